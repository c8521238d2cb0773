"""Gathers changes into statements: one for each contract and day or month, and the buyers' summaries."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from operator import attrgetter

import tsvd
from renewables import causes
from renewables.models import Contract, Line, Plant, Statement, Stream
from renewables.models.statements import DAILY_TYPES
from renewables.selectors.registry import Registry
from renewables.services.changes import LineChange
from spreadsheets.columns import Row
from tsvd import Code, StatementLine, StatementTotals
from tsvd.arithmetic import exact
from tsvd.grammar.renewables import FEE, MONTHLY, NEGATIVE_FEE, YEARLY

_FIRST_CODES = {
    Stream.DAILY.value: Code.DAILY_PURCHASE,
    Stream.PURCHASE.value: Code.MONTHLY_PURCHASE,
    Stream.TOP_UP.value: Code.TOP_UP,
}
_MEANINGS = (MONTHLY, YEARLY, FEE, NEGATIVE_FEE)
_ZERO, _MILLIONTH = Decimal("0.00"), Decimal("0.000001")


@dataclass(eq=False, kw_only=True, slots=True)
class StatementDraft:
    """A statement that has no number yet. An error in writing it is reported at ``row``."""

    code: str
    contract: Contract
    row: Row
    meaning: str = ""
    vat_rate: Decimal | None = None
    corrects: Sequence[Statement] = ()
    lines: list[StatementLine] = field(default_factory=list)
    plants: set[Plant] = field(default_factory=set)
    summary: "StatementDraft | None" = None
    parts: list["StatementDraft"] = field(default_factory=list)

    @property
    def kind(self) -> tsvd.Transaction:
        return tsvd.TRANSACTIONS[self.code]

    @property
    def period(self) -> tsvd.Period:
        return _span(self.lines)

    @property
    def totals(self) -> StatementTotals:
        """Return the statement's totals.

        A summary of purchases adds up its parts' VAT, each rounded separately; a summary of fees works out
        its own.
        """
        totals = tsvd.statement_totals(self.lines, vat_rate=self.vat_rate)
        if taxes := [vat for part in self.parts if (vat := part.totals.vat) is not None]:
            totals = replace(totals, vat=sum(taxes, _ZERO), payable=totals.billed + sum(taxes, _ZERO))
        return totals if self.kind.summed_up_by else replace(totals, vat_rate=None)


class Drafting:
    def __init__(self, changes: Sequence[LineChange], registry: Registry) -> None:
        self.findings: list[tsvd.Finding] = []
        self._registry, self._parts = registry, list[StatementDraft]()
        self._summaries: dict[tuple[tsvd.Period, int, str, int], StatementDraft] = {}
        groups = defaultdict(list)
        for change in sorted(
            changes, key=lambda each: (each.line.plant.eic, each.line.period, each.new is not None)
        ):
            groups[_slot(change.line), change.line.stream, change.line.contract_id].append(change)
        self._earlier = _monthly_statements({slot for slot, stream, _ in groups if stream != Stream.DAILY})
        for (slot, _stream, _contract), members in sorted(groups.items()):
            self._draft(members, slot)
        for summary in self._summaries.values():
            summary.lines = _summed(summary)

    @property
    def drafts(self) -> list[StatementDraft]:
        """Return all drafts, the summaries first, as in an answer of the ``Invoices`` service."""
        return [*(summary for _key, summary in sorted(self._summaries.items())), *self._parts]

    def _draft(self, changes: list[LineChange], slot: tsvd.Period) -> None:
        first, contract = changes[0], changes[0].line.contract
        code = _FIRST_CODES[first.line.stream]
        earlier = [each for each in self._earlier[slot, contract.pk] if each.kind.family == code]
        billing = YEARLY if contract.billing == Contract.Billing.YEARLY else MONTHLY
        part = StatementDraft(code=code, contract=contract, row=first.row, vat_rate=contract.vat_rate)
        part.meaning = billing if contract.buyer_id else ""
        if earlier:
            part.code, part.corrects = part.kind.corrected_by or "", earlier
            part.vat_rate, part.meaning = earlier[0].vat_rate, earlier[0].meaning
        for change in changes:
            before, after = (line.stated if line else None for line in (change.old, change.new))
            if before != after:
                part.lines.append(_with_differences(before, after) if earlier else change.line.stated)
                part.plants.add(change.line.plant)
        if contract.buyer_id:
            self._sum_up(part, changes, slot)
        if part.lines and (part.summary or not contract.buyer_id):
            self._parts.append(part)

    def _sum_up(self, part: StatementDraft, changes: list[LineChange], slot: tsvd.Period) -> None:
        with_okte = self._registry.contract_with_okte(part.contract.buyer_id, slot)
        if with_okte is None:
            values = {"buyer": part.contract.payer, "period": slot}
            self.findings.append(causes.NO_CONTRACT_WITH_OKTE.error(part.row.place("index"), **values))
            return
        if part.lines:
            part.summary = self._summary(part, with_okte, slot, part.meaning)
            part.summary.parts.append(part)
            part.summary.lines += part.lines
        for change in changes:
            for line in _fee_lines(change, is_correction=bool(part.corrects)):
                self._summary(part, with_okte, slot, line.meaning).lines.append(line)

    def _summary(
        self, part: StatementDraft, contract: Contract, slot: tsvd.Period, meaning: str
    ) -> StatementDraft:
        code = part.kind.summed_up_by
        assert code is not None  # noqa: S101 - only a purchase has a buyer
        key = (slot, contract.pk, code, _MEANINGS.index(meaning))
        if key not in self._summaries:
            summary = self._summaries[key] = StatementDraft(
                code=code, contract=contract, row=part.row, meaning=meaning
            )
            # The buyer's contract may have been replaced since the month was published.
            contracts = self._registry.contracts_with_okte(contract.buyer_id) if part.corrects else []
            own = sorted(
                (row for each in contracts for row in self._earlier[slot, each.pk]), key=attrgetter("pk")
            )
            alike = [each for each in own if each.meaning == meaning]
            if meaning in (FEE, NEGATIVE_FEE):
                summary.vat_rate = alike[0].vat_rate if alike else contract.vat_rate
            # The first fee may come with a correction.
            summary.corrects = alike or own
        return self._summaries[key]


def _slot(line: Line) -> tsvd.Period:
    return line.period if line.stream == Stream.DAILY else tsvd.Period.month_of(line.start_date)


def _monthly_statements(months: set[tsvd.Period]) -> defaultdict[tuple[tsvd.Period, int], list[Statement]]:
    found = defaultdict(list)
    for month in months:
        rows = Statement.unscoped.filter(start_date__gte=month.start_date, start_date__lt=month.end_date)
        for row in rows.exclude(transaction__in=DAILY_TYPES).defer("compressed_xml").order_by("pk"):
            found[month, row.contract_id].append(row)
    return found


def _with_differences(before: StatementLine | None, after: StatementLine | None) -> StatementLine:
    """Return a correction's line, with its changes of quantity and amount.

    A line that is taken back stays, with both at zero.
    """
    line = after or (before and replace(before, quantity=_ZERO, amount=_ZERO))
    assert line is not None  # noqa: S101 - the two differ
    return replace(
        line,
        quantity_change=line.quantity - (before.quantity if before else 0),
        amount_change=line.amount - (before.amount if before else 0),
    )


def _fee_lines(change: LineChange, *, is_correction: bool) -> Iterator[StatementLine]:
    """Yield the summary lines for a change of the buyer's fee.

    A fee that changes its sign leaves one summary and enters the other.
    """
    before, after = map(_fee_of, (change.old, change.new))
    if before == after:
        return
    pairs = (
        [(before, None), (None, after)]
        if before and after and before.meaning != after.meaning
        else [(before, after)]
    )
    for old, new in pairs:
        yield _with_differences(old, new) if is_correction or new is None else new


def _fee_of(line: Line | None) -> StatementLine | None:
    if line is None or not line.fee:
        return None
    meaning, mwh = FEE if line.fee > 0 else NEGATIVE_FEE, line.stated.quantity
    amount = tsvd.line_amount(mwh, line.fee)
    return StatementLine(meaning=meaning, period=line.period, quantity=mwh, price=line.fee, amount=amount)


def _summed(summary: StatementDraft) -> list[StatementLine]:
    """Return a summary's lines, one for each price. A 611 may have only one, at the average price."""
    by_price = defaultdict(list)
    for line in summary.lines:
        by_price[line.price].append(line)
    if summary.kind.is_daily:
        by_price = defaultdict(list, {_average_price(summary.lines): summary.lines})
    lines = []
    for price, members in sorted(by_price.items()):
        totals = tsvd.statement_totals(members)
        lines.append(
            StatementLine(
                meaning=summary.meaning,
                period=_span(members),
                quantity=totals.quantity,
                price=price,
                amount=totals.net,
                quantity_change=totals.quantity_change,
                amount_change=totals.net_change,
            )
        )
    return lines


def _average_price(lines: Sequence[StatementLine]) -> Decimal:
    """Return the lines' average price, weighted by the absolute value of each quantity.

    That keeps it within the range of the prices even if some quantities are negative.
    """
    with exact():
        weight = sum(abs(line.quantity) for line in lines)
        weighted = sum((abs(line.quantity) * line.price for line in lines), _ZERO)
        return (weighted / weight).quantize(_MILLIONTH) if weight else lines[0].price


def _span(lines: Sequence[StatementLine]) -> tsvd.Period:
    return tsvd.Period(
        min(line.period.start_date for line in lines), max(line.period.end_date for line in lines)
    )
