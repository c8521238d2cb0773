"""``Readings`` in MSCONS: a ``LOC`` for each meter, and in it a ``LIN`` for each register."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from itertools import groupby

from tsvd import causes
from tsvd.arithmetic import exact
from tsvd.document.forms import Faults, Form, mark
from tsvd.document.nodes import UNREADABLE, Node
from tsvd.grammar.dates import spell_day
from tsvd.grammar.fields import BadValueError
from tsvd.grammar.mscons import MSCONS, MULTIPLIER
from tsvd.layouts.envelope import EnvelopeForm, read_envelope, read_point
from tsvd.layouts.periods import BILLED, CONSUMED, UNREADABLE_PERIOD, PeriodForm, period_between, read_period
from tsvd.layouts.sums import check_control_totals, check_number, half_last_digit
from tsvd.messages.readings import Reading, Readings, consumption_of
from tsvd.periods import Period

_POINT, _METER, _MULTIPLIER = "90", "MG", "Z01"
_OPENING, _CLOSING, _CONSUMPTION = "139", "140", "Z04"
_OPENED_ON, _CLOSED_ON = "367", "368"
_LINE = "NAD/LOC/LIN"

_envelope = EnvelopeForm(MSCONS, release="96A")
_detail = Form(MSCONS, "NAD", ACTION="GN")
_location = Form(MSCONS, "NAD/LOC", PLACE_QUALIFIER=_POINT, CODE_LIST_RESPONSIBLE_AGENCY="305")
_meter = Form(MSCONS, "NAD/LOC/RFF", REFERENCEQUALIFIER=_METER)
_line = Form(MSCONS, _LINE)
_unit = Form(MSCONS, f"{_LINE}/MEA", MEASURMENT_APPLICATION="AAZ", MEASURMENT_VALUE="0")
_quantity = Form(MSCONS, f"{_LINE}/QTY")
_day = Form(MSCONS, f"{_LINE}/QTY/DTM", FORMAT="102")
_period = PeriodForm(MSCONS, f"{_LINE}/QTY/DTM", CONSUMED)
_characteristic = Form(MSCONS, f"{_LINE}/CCI", CHARACTERISTIC_ID=_MULTIPLIER)
_factor = Form(MSCONS, f"{_LINE}/CCI/MEA", MEASURMENT_APPLICATION="SV", MEASURMENT_UNIT_QUALIFIER="ZZ")
_control = Form(MSCONS, "CNT", CONTROL_QUALIFIER="1")


def write_readings(message: Readings) -> bytes:
    faults: Faults = []
    numbered = enumerate(message.readings, start=1)
    locations = [
        _location(
            faults,
            PLACE_ID=message.point,
            RFF=[_meter(faults, REFERENCENUMBER=meter)],
            LIN=[_write_reading(faults, number, reading) for number, reading in group],
        )
        for meter, group in groupby(numbered, key=lambda pair: pair[1].meter)
    ]
    locations = locations or [_location(faults, PLACE_ID=message.point)]
    # The sums would only repeat the faults of their numbers and units.
    controls = [] if faults else _write_control_totals(faults, message.readings)
    detail = _detail(faults, PARTNER=message.sender, LOC=locations)
    return _envelope(faults, message, DETAIL=[detail], CNT=controls)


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
        factor = _factor(faults, MEASURMENT_VALUE=MULTIPLIER.spell(reading.multiplier))
    except BadValueError as fault:
        factor = mark(faults, fault.finding)
    return _line(
        faults,
        LINE_ITEM_NUMBER=number,
        ITEM_NUMBER=reading.register,
        MEA=[_unit(faults, MEASURMENT_UNIT_QUALIFIER=reading.unit)],
        QTY=[
            _quantity(faults, QUANTITY_QUALIFIER=qualifier, QUANTITY=quantity, DTM=dates)
            for qualifier, quantity, dates in quantities
        ],
        CCI=[_characteristic(faults, MEA=[factor])],
    )


def _write_control_totals(faults: Faults, readings: Sequence[Reading]) -> list[str]:
    sums: defaultdict[str, Decimal] = defaultdict(Decimal)
    with exact():
        for unit, quantity in _quantities(readings):
            sums[unit] += quantity
    return [
        _control(faults, CONTROL_VALUE=total, MEASURMENT_UNIT_QUALIFIER=unit) for unit, total in sums.items()
    ]


def _quantities(readings: Sequence[Reading]) -> list[tuple[str, Decimal]]:
    return [
        (reading.unit, quantity)
        for reading in readings
        for quantity in (reading.opening, reading.closing, reading.consumption)
    ]


def read_readings(root: Node) -> Readings:
    period = read_period(root, BILLED)
    holders = [party for party in root.all("NAD") if party.qualifier == "GN" or party.all("LOC")]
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
        period=period or _span(readings),
        point=read_point(root, holders, _POINT),
        readings=readings,
    )


def _read_meter(location: Node, message_period: Period | None) -> list[Reading]:
    meter = location.need("RFF", _METER).text("REFERENCENUMBER")
    if not location.all("LIN"):
        location.report.complete = False
    return [_read_reading(line, meter, message_period) for line in location.all("LIN")]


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


def _span(readings: Sequence[Reading]) -> Period:
    if not readings:
        return UNREADABLE_PERIOD
    periods = [reading.period for reading in readings]
    return Period(min(each.start_date for each in periods), max(each.end_date for each in periods))
