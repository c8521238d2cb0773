"""Reads and writes ``Readings`` as MSCONS: a ``LOC`` for each meter, with a ``LIN`` for each register."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import groupby

from tsvd import causes
from tsvd.document.forms import Faults, Form, mark
from tsvd.document.nodes import UNREADABLE, Node
from tsvd.findings import Cause
from tsvd.grammar.dates import spell_day
from tsvd.grammar.fields import BadValueError
from tsvd.grammar.mscons import MSCONS, MULTIPLIER
from tsvd.layouts import metering
from tsvd.layouts.envelope import read_envelope, read_point
from tsvd.layouts.periods import (
    BILLED,
    CONSUMED,
    UNREADABLE_PERIOD,
    PeriodForm,
    period_between,
    read_day,
    read_period,
)
from tsvd.layouts.sums import check_control_totals, check_number, half_last_digit
from tsvd.messages.readings import Reading, Readings, consumption_of
from tsvd.periods import Period
from tsvd.registers import NO_UNIT, implied_unit
from tsvd.transactions import Content
from tsvd.units import UNITS

UNIT_IMPLIED = Cause(
    "unit-implied",
    "102",
    en="Register {register} states no unit (MEA). By its code, the portal reads it in {unit}.",
    sk="Register {register} neuvádza jednotku (MEA). Podľa jeho kódu ho portál číta v {unit}.",
)
UNIT_UNKNOWN = Cause(
    "unit-unknown",
    "102",
    en="Register {register} states no unit (MEA) and its code implies none, so the portal does not count it "
    "as energy.",
    sk="Register {register} neuvádza jednotku (MEA) a nevyplýva ani z jeho kódu, preto ho portál "
    "nezapočítava do energie.",
)
ONLY_A_READING_DAY = Cause(
    "only-a-reading-day",
    "116",
    en="The message gives the day of the reading but no period, so the portal files it under that one day. "
    "Add DTM 167 and 168.",
    sk="Správa uvádza deň odpočtu, ale nie obdobie, preto ju portál zaradí k tomuto jednému dňu. "
    "Doplňte DTM 167 a 168.",
)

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
            RFF=[_meter(faults, REFERENCENUMBER=meter)] if meter else (),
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
            if quantity is not None or qualifier == _CONSUMPTION
        ],
        CCI=[_characteristic(faults, MEA=[factor])],
    )


def _quantities(readings: Sequence[Reading]) -> list[tuple[str, Decimal]]:
    return [
        (reading.unit, quantity)
        for reading in readings
        for quantity in (reading.opening, reading.closing, reading.consumption)
        if quantity is not None
    ]


def read_readings(root: Node) -> Readings:
    period = read_period(root, BILLED)
    holders = metering.holders_in(root)
    lines = [
        (line, _read_meter(location))
        for party in holders
        for location in party.all("LOC")
        for line in metering.lines_in(location)
    ]
    periods = _read_periods(root, [line for line, _ in lines], period)
    readings = tuple(_read_reading(*pair, own) for pair, own in zip(lines, periods, strict=True))
    if root.report.complete and readings:
        check_control_totals(root, _stated_quantities([line for line, _ in lines], readings))
    return Readings(
        **read_envelope(root),
        period=period or metering.span_of([reading.period for reading in readings]),
        point=read_point(root, holders, metering.POINT),
        readings=readings,
    )


def _stated_quantities(lines: Sequence[Node], readings: Sequence[Reading]) -> list[tuple[str, Decimal]]:
    return [
        (reading.unit, quantity.number("QUANTITY"))
        for line, reading in zip(lines, readings, strict=True)
        for quantity in line.all("QTY")
    ]


def _read_meter(location: Node) -> str | None:
    reference = location.first("RFF", _METER)
    return reference.text("REFERENCENUMBER") if reference else None


def _read_reading(line: Node, meter: str | None, period: Period) -> Reading:
    states = (line.find("QTY", kind) for kind in (_OPENING, _CLOSING))
    opening, closing = (state.number("QUANTITY") if state else None for state in states)
    register, multiplier = line.text("ITEM_NUMBER"), _read_multiplier(line)
    if opening is None or closing is None:
        consumption = line.need("QTY", _CONSUMPTION).number("QUANTITY")
    else:
        consumption = _read_consumption(
            line, consumption_of(opening=opening, closing=closing, multiplier=multiplier)
        )
    return Reading(
        meter=meter,
        register=register,
        unit=_read_unit(line, register),
        is_unit_implied=not line.all("MEA"),
        period=period,
        opening=opening,
        closing=closing,
        multiplier=multiplier,
        consumption=consumption,
    )


def _read_consumption(line: Node, of_states: Decimal) -> Decimal:
    stated = line.find("QTY", _CONSUMPTION)
    if stated is None:
        return of_states
    consumption = stated.number("QUANTITY")
    if consumption != of_states:
        tolerance = half_last_digit(consumption)
        check_number(stated, "QUANTITY", causes.CONSUMPTION_DIFFERS, of_states, tolerance=tolerance)
    return consumption


def _read_unit(line: Node, register: str) -> str:
    if stated := line.find("MEA"):
        return stated.text("MEASURMENT_UNIT_QUALIFIER")
    unit = implied_unit(register)
    cause = UNIT_UNKNOWN if unit == NO_UNIT else UNIT_IMPLIED
    line.report.warning(cause, line.element, register=register, unit=UNITS[unit].symbol)
    return unit


def _read_periods(root: Node, lines: Sequence[Node], message_period: Period | None) -> list[Period]:
    """Return each register's period.

    A register without dates has the message's period, or else that of the other registers.
    """
    periods = [_read_own_period(line, message_period) for line in lines]
    if lines and not message_period and not any(periods):
        message_period = period_between(*(root.need("DTM", qualifier) for qualifier in BILLED))
    fallback = message_period or metering.span_of([period for period in periods if period])
    return [period or fallback for period in periods]


def _read_own_period(line: Node, message_period: Period | None) -> Period | None:
    for quantity in line.all("QTY"):
        quantity.allow_only(quantity.segment.qualifier, (_OPENING, _CLOSING, _CONSUMPTION))
    consumed = line.find("QTY", _CONSUMPTION)
    if consumed and (period := read_period(consumed, CONSUMED)):
        return period
    opened, closed = _day_of_state(line, _OPENING, _OPENED_ON), _day_of_state(line, _CLOSING, _CLOSED_ON)
    if opened and closed:
        return period_between(opened, closed)
    if closed and message_period is None:
        line.report.warning(ONLY_A_READING_DAY, closed.element)
        day = read_day(closed)
        return Period.inclusive(day, day) if day else UNREADABLE_PERIOD
    return None


def _day_of_state(line: Node, kind: str, qualifier: str) -> Node | None:
    """Return the ``DTM`` of an opening or closing meter state.

    The guide names no qualifier for it, so any date of the state will do.
    """
    state = line.find("QTY", kind)
    return state and (state.find("DTM", qualifier) or next(iter(state.all("DTM")), None))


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
