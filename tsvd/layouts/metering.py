"""What readings and quarter-hour values share in MSCONS: the party that holds them, and their sums."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal

from tsvd.arithmetic import exact
from tsvd.document.forms import Faults, Form
from tsvd.document.nodes import Node
from tsvd.grammar.mscons import MSCONS
from tsvd.layouts.envelope import EnvelopeForm
from tsvd.layouts.periods import UNREADABLE_PERIOD
from tsvd.messages.base import Message
from tsvd.periods import Period
from tsvd.transactions import Content

POINT = "90"
LINE = "NAD/LOC/LIN"

location_form = Form(MSCONS, "NAD/LOC", PLACE_QUALIFIER=POINT, CODE_LIST_RESPONSIBLE_AGENCY="305")
line_form = Form(MSCONS, LINE)
unit_form = Form(MSCONS, f"{LINE}/MEA", MEASURMENT_APPLICATION="AAZ", MEASURMENT_VALUE="0")
factor_form = Form(MSCONS, f"{LINE}/CCI/MEA", MEASURMENT_APPLICATION="SV", MEASURMENT_UNIT_QUALIFIER="ZZ")

_detail = Form(MSCONS, "NAD", ACTION="GN")
_control = Form(MSCONS, "CNT", CONTROL_QUALIFIER="1")


class MeteringForm:
    def __init__(self, content: Content) -> None:
        self._envelope = EnvelopeForm(MSCONS, content, release="96A")

    def __call__(
        self,
        faults: Faults,
        message: Message,
        locations: Sequence[str],
        quantities: Iterable[tuple[str, Decimal]],
    ) -> bytes:
        # The sums would only repeat the faults of their numbers and units.
        controls = [] if faults else _write_control_totals(faults, quantities)
        detail = _detail(faults, PARTNER=message.sender, LOC=locations)
        return self._envelope(faults, message, DETAIL=[detail], CNT=controls)


def _write_control_totals(faults: Faults, quantities: Iterable[tuple[str, Decimal]]) -> list[str]:
    sums: defaultdict[str, Decimal] = defaultdict(Decimal)
    with exact():
        for unit, quantity in quantities:
            sums[unit] += quantity
    return [
        _control(faults, CONTROL_VALUE=total, MEASURMENT_UNIT_QUALIFIER=unit) for unit, total in sums.items()
    ]


def holders_in(root: Node) -> list[Node]:
    """Return the ``NAD`` segments that hold values, or should."""
    return [party for party in root.all("NAD") if party.qualifier == "GN" or party.all("LOC")]


def lines_in(location: Node) -> Sequence[Node]:
    if not location.all("LIN"):
        location.report.complete = False
    return location.all("LIN")


def span_of(periods: Sequence[Period]) -> Period:
    if not periods:
        return UNREADABLE_PERIOD
    return Period(min(each.start_date for each in periods), max(each.end_date for each in periods))
