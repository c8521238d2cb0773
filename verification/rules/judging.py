"""Judges one subject by all the rules, in the order that counts each euro once.

Whole days come first, then the arithmetic, the energy and the chain at the invoice's own prices, and last the
prices, on the quantities that are left.
"""

from collections.abc import Callable, Iterable, Sequence
from itertools import combinations

import tsvd
from messages_app.cases.documents import Document
from tsvd.arithmetic import exact
from verification.models import Check
from verification.rules import arithmetic, chain, energy, tariff, tariff_prices, usual_prices, vat
from verification.rules.days import DisputedDays
from verification.rules.faults import Fault
from verification.rules.lines import ZERO, JudgedLine, lines_of, total
from verification.rules.subjects import InvoiceInForce, Subject, SupplyAndTerms
from verification.rules.usual_prices import Outlier, Prices
from verification.rules.without_tariff import Measured, note_possible_losses

Contents = Callable[[Document], tsvd.Message]


def judge(
    subject: Subject,
    facts: SupplyAndTerms,
    contents: Contents,
    outliers_of: Callable[[Prices], Sequence[Outlier]] = lambda _prices: (),
) -> list[Fault]:
    """Return the subject's faults. ``outliers_of`` tells which of a regular invoice's prices are unusual."""
    judging = _Judging(subject, facts, contents)
    with exact():
        if subject.bill is None:
            judging.judge_chains(list)
        elif subject.bill.can_be_judged:
            judging.judge_invoice(subject.bill, outliers_of)
    return [each for each in judging.faults if each.proof]


def prices_of(subject: Subject, contents: Contents) -> Prices:
    """Return the prices by which a regular invoice takes part in the statistic."""
    with exact():
        return usual_prices.prices_in(
            _lines(subject.bill, contents) if subject.bill else (), month=subject.month
        )


class _Judging:
    def __init__(self, subject: Subject, facts: SupplyAndTerms, contents: Contents) -> None:
        self._subject, self._facts, self._contents = subject, facts, contents
        self._period = subject.document.period
        self.faults: list[Fault] = []

    def judge_invoice(self, bill: InvoiceInForce, outliers_of: Callable[[Prices], Sequence[Outlier]]) -> None:
        subject, documents = self._subject, _invoices(bill, self._contents)
        lines = lines_of(documents[0], documents[1:])
        days = DisputedDays(self._period, lines, net=total(each.totals.net for each in documents))
        if self._facts.supplied is not None:
            days.find_not_supplied(self._fault(Check.NOT_SUPPLIED), self._facts.supplied)
        if earlier := [(each.invoice, _lines(each, self._contents)) for each in subject.overlapped]:
            days.find_billed_twice(self._fault(Check.BILLED_TWICE), earlier)
        vat.find(self._fault(Check.VAT_RATE), lines, last_date=self._period.last_date)
        outliers = (
            outliers_of(usual_prices.prices_in(lines, month=subject.month)) if subject.is_regular else ()
        )
        if not days.share:
            self.judge_chains(list)
            return
        lines = [each for each in lines if each.share]
        arithmetic.find(self._fault(Check.ARITHMETIC), lines, documents, share=days.share)
        if subject.is_regular:
            self._judge_values([each for each in lines if each.period.overlaps(self._period)], outliers)

    def judge_chains(self, metered: Callable[[], Sequence[energy.Metered]]) -> None:
        before = [(each, row) for each in self._subject.before_chained for row in self._rows([each])]
        for readings in self._subject.chained:
            fault = self._fault(Check.BROKEN_CHAIN, readings.root)
            if steps := chain.find(fault, self._rows([readings]), before):
                chain.price(fault, steps, metered())

    def _judge_values(self, lines: Sequence[JudgedLine], outliers: Sequence[Outlier]) -> None:
        subject, rows = self._subject, self._rows(self._subject.readings)
        is_read = subject.is_read_whole() and not self._is_read_twice()
        items = self._charged(lines, rows if is_read else ())
        of_energy = [each for each in items if each.is_energy]
        active = [each for each in of_energy if each.lines[0].base_unit == energy.KWH]
        if active and all(each.is_known for each in active):
            metered = energy.by_tariff([each for each in of_energy if each.is_known])
            energy.find(self._fault(Check.BILLED_NOT_MEASURED), metered, subject.readings)
            self.judge_chains(lambda: metered)
        else:
            self._judge_energy_without_tariff(Measured(rows, lines), is_read=is_read)
        if subject.spans:
            tariffs = [each.terms.tariff for each in subject.spans]
            tariff_prices.find(self._fault(Check.PRICE), items, tariffs=tariffs)
        elif outliers and not self._facts.has_individual_contract:
            usual_prices.find(self._fault(Check.PRICE), lines, outliers, month=subject.month)

    def _charged(self, lines: Sequence[JudgedLine], rows: Sequence[tsvd.Reading]) -> list[tariff.Charged]:
        if not (spans := self._subject.spans):
            return []
        curves = map(self._contents, self._subject.intervals if rows else ())
        series = [row for each in curves if isinstance(each, tsvd.Intervals) for row in each.series]
        return tariff.charged(
            lines, period=self._period, spans=spans, facts=self._facts, readings=rows, series=series
        )

    def _judge_energy_without_tariff(self, measured: Measured, *, is_read: bool) -> None:
        percents = {each.losses_percent or ZERO for each in self._facts.terms_on(self._period)}
        may_be_losses = not percents and measured.may_be_losses
        if len(percents) == 1:
            measured.add_losses(*percents)
        elif may_be_losses and measured.kwh and self._had_same_share(measured):
            measured.add_losses((measured.billed / measured.kwh - 1) * 100)
        if not is_read or len(percents) > 1 or measured.is_right:
            self.judge_chains(lambda: list(measured.paired()))
            return
        fault, metered = self._fault(Check.BILLED_NOT_MEASURED), list(measured.paired())
        energy.find(fault, metered, self._subject.readings)
        if may_be_losses and fault.proof:
            note_possible_losses(fault, measured)
        self.judge_chains(lambda: metered)

    def _had_same_share(self, measured: Measured) -> bool:
        previous = self._subject.previous
        if previous is None or previous.bill is None or not previous.is_read_whole():
            return False
        kwh = total(each.energy_kwh or ZERO for each in previous.readings)
        return measured.has_share_of(billed=previous.bill.energy_kwh, measured=kwh)

    def _is_read_twice(self) -> bool:
        """Return whether two sets of readings in force give one meter's register for the same day."""
        return any(
            one.period.overlaps(other.period) and any(each in other.registers for each in one.registers)
            for one, other in combinations(self._subject.readings, 2)
        )

    def _rows(self, documents: Iterable[Document]) -> list[tsvd.Reading]:
        messages = (self._contents(each) for each in documents if each.is_legible)
        return [row for each in messages if isinstance(each, tsvd.Readings) for row in each.readings]

    def _fault(self, kind: Check, message: Document | None = None) -> Fault:
        bill = self._subject.bill
        self.faults.append(Fault(kind, message or self._subject.document, bill.invoice if bill else None))
        return self.faults[-1]


def _invoices(bill: InvoiceInForce, contents: Contents) -> list[tsvd.Invoice]:
    return [each for each in map(contents, bill.documents) if isinstance(each, tsvd.Invoice)]


def _lines(bill: InvoiceInForce, contents: Contents) -> list[JudgedLine]:
    invoice, *corrections = _invoices(bill, contents)
    return lines_of(invoice, corrections)
