"""Reads and writes ``Intervals`` as MSCONS: a ``LIN`` for each series, with a ``QTY`` per quarter-hour."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime
from decimal import Decimal
from itertools import groupby

from tsvd import causes
from tsvd.document.forms import Faults, Form
from tsvd.document.nodes import Node
from tsvd.findings import Cause, Finding
from tsvd.grammar.dates import FIRST_YEAR, LAST_YEAR, spell_quarter_hours
from tsvd.grammar.mscons import MSCONS
from tsvd.layouts import metering
from tsvd.layouts.envelope import read_envelope, read_point
from tsvd.layouts.interval_times import OFF_THE_QUARTER, Placed, double_at, gap_between, place, start_of
from tsvd.layouts.periods import BILLED, CONSUMED, read_period
from tsvd.layouts.sums import check_control_totals
from tsvd.messages.intervals import QUARTER_HOUR, Intervals, Series
from tsvd.periods import Period
from tsvd.transactions import Content

OUTSIDE_PERIOD = Cause(
    "values-outside-period",
    "116",
    en="The message is for {period}, but its values are for {span}. Correct the period or the times.",
    sk="Správa je za obdobie {period}, ale hodnoty sú za {span}. Opravte obdobie alebo časy.",
)

_VALUE, _RESOLUTION, _QUARTER_HOURLY = "136", "Z03", "QHR"
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)

_message = metering.MeteringForm(Content.INTERVALS)
_quantity = Form(MSCONS, f"{metering.LINE}/QTY", QUANTITY_QUALIFIER=_VALUE)
_start, _end = (
    Form(MSCONS, f"{metering.LINE}/QTY/DTM", DATUMQUALIFIER=qualifier, FORMAT="303") for qualifier in CONSUMED
)
_resolution = Form(MSCONS, f"{metering.LINE}/CCI", CHARACTERISTIC_ID=_RESOLUTION)(
    [], MEA=[metering.factor_form([], MEASURMENT_VALUE=_QUARTER_HOURLY)]
)


def write_intervals(message: Intervals) -> bytes:
    faults: Faults = []
    misplaced = dict(_misplaced(message.series))
    lines = [
        metering.line_form(
            faults,
            LINE_ITEM_NUMBER=index + 1,
            ITEM_NUMBER=series.register,
            MEA=[metering.unit_form(faults, MEASURMENT_UNIT_QUALIFIER=series.unit)],
            QTY=_write_values(faults, series, misplaced.get(index)),
            CCI=[_resolution],
        )
        for index, series in enumerate(message.series)
    ]
    location = metering.location_form(faults, PLACE_ID=message.point, LIN=lines)
    return _message(faults, message, [location], _quantities(message.series))


def _write_values(faults: Faults, series: Series, fault: Finding | None) -> list[str]:
    if fault:
        # Every later time would only repeat the fault of the first.
        return [_quantity(faults, QUANTITY=series.values[0], DTM=[_start(faults, DATUM=fault)])]
    times = spell_quarter_hours(series.start_at, len(series.values) + 1) if series.values else []
    return [
        _quantity(faults, QUANTITY=value, DTM=(_start(faults, DATUM=start), _end(faults, DATUM=end)))
        for value, start, end in zip(series.values, times, times[1:], strict=False)
    ]


def _misplaced(every_series: Sequence[Series]) -> Iterator[tuple[int, Finding]]:
    """Yield the index and the error of each series whose start is invalid, leaves a gap or overlaps."""
    ends: dict[tuple[str, str], int] = {}
    for index, series in sorted(enumerate(every_series), key=lambda pair: pair[1].start_at):
        if not series.values:
            continue
        slot, rest = divmod(series.start_at - _EPOCH, QUARTER_HOUR)
        end = ends.pop((series.register, series.unit), slot)
        if not FIRST_YEAR - 1 <= series.start_at.year <= LAST_YEAR:
            yield (
                index,
                causes.YEAR_OUT_OF_RANGE.error(value=series.start_at, first=FIRST_YEAR, last=LAST_YEAR),
            )
        elif rest:
            yield index, OFF_THE_QUARTER.error(value=series.start_at)
        else:
            ends[series.register, series.unit] = max(end, slot + len(series.values))
            if slot > end:
                yield index, gap_between(series.register, end, slot)
            elif slot < end:
                yield index, double_at(series.register, slot)


def _quantities(every_series: Sequence[Series]) -> list[tuple[str, Decimal]]:
    return [(series.unit, value) for series in every_series for value in series.values]


def read_intervals(root: Node) -> Intervals:
    holders = metering.holders_in(root)
    lines = [line for party in holders for each in party.all("LOC") for line in metering.lines_in(each)]
    series, is_whole = _read_series(lines)
    stated, span = read_period(root, BILLED), metering.span_of([each.period for each in series])
    if root.report.complete and series:
        # A gap or a double already explains a wrong sum.
        if is_whole:
            check_control_totals(root, _quantities(series))
        _check_period(root, stated, span)
    return Intervals(
        **read_envelope(root),
        period=stated or span,
        point=read_point(root, holders, metering.POINT),
        series=series,
    )


def _read_series(lines: Sequence[Node]) -> tuple[tuple[Series, ...], bool]:
    """Return a series for each unbroken run in each line, and whether there is no gap and no double."""
    registers: defaultdict[tuple[str, str, int | None], list[tuple[int, Node]]] = defaultdict(list)
    for number, line in enumerate(lines):
        register, unit = line.text("ITEM_NUMBER"), line.need("MEA").text("MEASURMENT_UNIT_QUALIFIER")
        # Lines whose register cannot be read are not known to continue one another.
        key = (register, unit, None if register and unit else number)
        registers[key] += ((number, quantity) for quantity in _values_in(line))
    found: list[tuple[int, Series]] = []
    is_whole = True
    for (register, unit, _), numbered in registers.items():
        placed = place(register, [quantity for _, quantity in numbered])
        is_whole &= bool(placed) and len(numbered) == len(placed) == placed[-1].slot - placed[0].slot + 1
        for number, run in _runs(placed, [number for number, _ in numbered]):
            values = tuple(numbered[each.position][1].number("QUANTITY") for each in run)
            values += lines[number].report.folded.get(lines[number].element, ())
            series = Series(register=register, unit=unit, start_at=start_of(run[0].slot), values=values)
            found.append((number, series))
    return tuple(series for _, series in sorted(found, key=lambda pair: pair[0])), is_whole


def _runs(placed: Sequence[Placed], line_numbers: Sequence[int]) -> Iterator[tuple[int, list[Placed]]]:
    runs = groupby(enumerate(placed), lambda pair: (line_numbers[pair[1].position], pair[1].slot - pair[0]))
    for (number, _), pairs in runs:
        yield number, [each for _, each in pairs]


def _values_in(line: Node) -> Sequence[Node]:
    """Return a line's ``QTY`` nodes, or none if the line says that they are not quarter-hours."""
    resolution = line.need("CCI", _RESOLUTION).need("MEA")
    is_other = resolution.sound("MEASURMENT_VALUE") not in (None, _QUARTER_HOURLY)
    resolution.allow_only("MEASURMENT_VALUE", (_QUARTER_HOURLY,))
    quantities = () if is_other else line.all("QTY")
    for quantity in quantities:
        if quantity.qualifier != _VALUE:
            quantity.allow_only("QUANTITY_QUALIFIER", (_VALUE,))
            line.report.complete = False
    if not quantities:
        line.report.complete = False
    return quantities


def _check_period(root: Node, stated: Period | None, span: Period) -> None:
    if stated and (span.start_date < stated.start_date or span.end_date > stated.end_date):
        blamed = root.need("DTM", BILLED[0] if span.start_date < stated.start_date else BILLED[1])
        root.report.warning(OUTSIDE_PERIOD, blamed.field("DATUM"), period=stated, span=span)
