"""``Readings`` in MSCONS: a ``LOC`` for each meter, and in it a ``LIN`` for each register."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import groupby

from tsvd import causes
from tsvd.document.forms import Faults, Form, mark
from tsvd.document.nodes import UNREADABLE, Node
from tsvd.grammar.dates import spell_day
from tsvd.grammar.fields import BadValueError
from tsvd.grammar.mscons import MSCONS, MULTIPLIER
from tsvd.layouts import metering
from tsvd.layouts.envelope import read_envelope, read_point
from tsvd.layouts.periods import BILLED, CONSUMED, PeriodForm, period_between, read_period
from tsvd.layouts.sums import check_control_totals, check_number, half_last_digit
from tsvd.messages.readings import Reading, Readings, consumption_of
from tsvd.periods import Period
from tsvd.transactions import Content

_METER, _MULTIPLIER = "MG", "Z01"
_OPENING, _CLOSING, _CONSUMPTION = "139", "140", "Z04"
_OPENED_ON, _CLOSED_ON = "367", "368"

_message = metering.MeteringForm(Content.READINGS)
_meter = Form(MSCONS, "NAD/LOC/RFF", REFERENCEQUALIFIER=_METER)
_quantity = Form(MSCONS, f"{metering.LINE}/QTY")
_day = Form(MSCONS, f"{metering.LINE}/QTY/DTM", FORMAT="102")
_period = PeriodForm(MSCONS, f"{metering.LINE}/QTY/DTM", CONSUMED)
_characteristic = Form(MSCONS, f"{metering.LINE}/CCI", CHARACTERISTIC_ID=_MULTIPLIER)


def write_readings(message: Readings) -> bytes:
    faults: Faults = []
    numbered = enumerate(message.readings, start=1)
    locations = [
        metering.location_form(
            faults,
            PLACE_ID=message.point,
            RFF=[_meter(faults, REFERENCENUMBER=meter)],
            LIN=[_write_reading(faults, number, reading) for number, reading in group],
        )
        for meter, group in groupby(numbered, key=lambda pair: pair[1].meter)
    ]
    locations = locations or [metering.location_form(faults, PLACE_ID=message.point)]
    return _message(faults, message, locations, _quantities(message.readings))


def _write_reading(faults: Faults, number: int, reading: Reading) -> str:
    period = reading.period
    opened = [_day(faults, DATUMQUALIFIER=_OPENED_ON, DATUM=spell_day(period.start_date))]
    closed = [_day(faults, DATUMQUALIFIER=_CLOSED_ON, DATUM=spell_day(period.last_date))]
    quantities = (
        (_OPENING, reading.opening, opened),
        (_CLOSING, reading.closing, closed),
        (_CONSUMPTION, reading.consumption, _period(faults, period)),
    )
    try:
        factor = metering.factor_form(faults, MEASURMENT_VALUE=MULTIPLIER.spell(reading.multiplier))
    except BadValueError as fault:
        factor = mark(faults, fault.finding)
    return metering.line_form(
        faults,
        LINE_ITEM_NUMBER=number,
        ITEM_NUMBER=reading.register,
        MEA=[metering.unit_form(faults, MEASURMENT_UNIT_QUALIFIER=reading.unit)],
        QTY=[
            _quantity(faults, QUANTITY_QUALIFIER=qualifier, QUANTITY=quantity, DTM=dates)
            for qualifier, quantity, dates in quantities
        ],
        CCI=[_characteristic(faults, MEA=[factor])],
    )


def _quantities(readings: Sequence[Reading]) -> list[tuple[str, Decimal]]:
    return [
        (reading.unit, quantity)
        for reading in readings
        for quantity in (reading.opening, reading.closing, reading.consumption)
    ]


def read_readings(root: Node) -> Readings:
    period = read_period(root, BILLED)
    holders = metering.holders_in(root)
    readings = tuple(
        reading
        for party in holders
        for location in party.all("LOC")
        for reading in _read_meter(location, period)
    )
    if root.report.complete and readings:
        check_control_totals(root, _quantities(readings))
    return Readings(
        **read_envelope(root),
        period=period or metering.span_of([reading.period for reading in readings]),
        point=read_point(root, holders, metering.POINT),
        readings=readings,
    )


def _read_meter(location: Node, message_period: Period | None) -> list[Reading]:
    meter = location.need("RFF", _METER).text("REFERENCENUMBER")
    return [_read_reading(line, meter, message_period) for line in metering.lines_in(location)]


def _read_reading(line: Node, meter: str, message_period: Period | None) -> Reading:
    kinds = (_OPENING, _CLOSING, _CONSUMPTION)
    for quantity in line.all("QTY"):
        quantity.allow_only(quantity.segment.qualifier, kinds)
    opening, closing, consumed = (line.need("QTY", kind) for kind in kinds)
    period = read_period(consumed, CONSUMED) or _period_of_states(opening, closing, message_period)
    reading = Reading(
        meter=meter,
        register=line.text("ITEM_NUMBER"),
        unit=line.need("MEA").text("MEASURMENT_UNIT_QUALIFIER"),
        period=period,
        opening=opening.number("QUANTITY"),
        closing=closing.number("QUANTITY"),
        multiplier=_read_multiplier(line),
        consumption=consumed.number("QUANTITY"),
    )
    expected = consumption_of(opening=reading.opening, closing=reading.closing, multiplier=reading.multiplier)
    tolerance = half_last_digit(reading.consumption)
    check_number(consumed, "QUANTITY", causes.CONSUMPTION_DIFFERS, expected, tolerance=tolerance)
    return reading


def _period_of_states(opening: Node, closing: Node, message_period: Period | None) -> Period:
    if message_period and not (opening.all("DTM") and closing.all("DTM")):
        return message_period
    return period_between(opening.need("DTM", _OPENED_ON), closing.need("DTM", _CLOSED_ON))


def _read_multiplier(line: Node) -> Decimal:
    characteristic = line.find("CCI", _MULTIPLIER)
    if characteristic is None:
        return Decimal(1)
    measurement = characteristic.need("MEA")
    if text := measurement.sound(MULTIPLIER.name):
        try:
            return MULTIPLIER.read(str(text))
        except BadValueError as fault:
            line.report.add(fault.finding, measurement.field(MULTIPLIER.name))
    line.report.complete = False
    return UNREADABLE
