"""Says what there is to judge at an OOM, and which messages bear on each thing. It opens no XML."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import NamedTuple

import tsvd
from messages_app.cases.documents import Document
from messages_app.completeness import READING_CODES
from tariffs.pricing import PointTerms, PriceList
from tariffs.pricing.spans import Span, cut

CURRENCY = "EUR"

_ORIGINALS = frozenset(
    tsvd.codes_where(lambda kind: kind.content is tsvd.Content.INVOICE and kind.sent_by and not kind.amends)
)
_CORRECTIONS = frozenset(tsvd.codes_where(lambda kind: kind.corrects in _ORIGINALS))


@dataclass(frozen=True, slots=True, kw_only=True)
class SupplyAndTerms:
    """What the registry and the price list say of an OOM, as far as the supplier may know it."""

    # The supplier's own days, the oldest first. None if the registry does not know the OOM.
    supplied: Sequence[tsvd.Period] | None = None
    # The oldest first. Only those that hold on the supplier's own days are ever used.
    terms: Sequence[PointTerms] = ()
    price_list: PriceList = field(default_factory=dict)
    has_individual_contract: bool = False

    def own_days(self, period: tsvd.Period) -> list[tsvd.Period]:
        return period.without(period.without(self.supplied or ()))

    def terms_on(self, period: tsvd.Period) -> list[PointTerms]:
        """Return the terms of the supplier's own days in the period, or none unless each of them has some."""
        days = self.own_days(period) if self.terms else []
        if not days or days[0].start_date < self.terms[0].start_date:
            return []
        ends = [*(each.start_date for each in self.terms[1:]), date.max]
        return [
            terms
            for terms, end in zip(self.terms, ends, strict=True)
            if any(terms.start_date < each.end_date and each.start_date < end for each in days)
        ]

    def spans(self, period: tsvd.Period) -> list[Span]:
        """Return the spans of the supplier's own days in the period, or none unless each has a tariff."""
        if not self.terms or self.has_individual_contract:
            return []
        parts = [cut(days, self.terms, self.price_list) for days in self.own_days(period)]
        return [] if any(faults for _, faults in parts) else [span for spans, _ in parts for span in spans]


class InvoiceInForce(NamedTuple):
    """An invoice in force, with its corrections in force in the order of issue."""

    invoice: Document
    corrections: tuple[Document, ...] = ()

    @property
    def documents(self) -> tuple[Document, ...]:
        return self.invoice, *self.corrections

    @property
    def can_be_judged(self) -> bool:
        return all(each.is_legible and each.currency == CURRENCY for each in self.documents)

    @property
    def energy_kwh(self) -> Decimal:
        return sum((each.energy_kwh or Decimal(0) for each in self.documents), Decimal(0))


@dataclass(slots=True, kw_only=True)
class Subject:
    """An invoice, or readings that no invoice bills, with all else that its findings depend on."""

    document: Document
    bill: InvoiceInForce | None = None
    spans: Sequence[Span] = ()
    # The readings in force and the quarter-hours of its days. The latter only where they split a reading.
    readings: Sequence[Document] = ()
    intervals: Sequence[Document] = ()
    # The readings whose opening states are judged with it, and those that may hold the day before.
    chained: list[Document] = field(default_factory=list)
    before_chained: list[Document] = field(default_factory=list)
    # The regular invoices for some of its days that were issued before it.
    overlapped: Sequence[InvoiceInForce] = ()
    previous: "Subject | None" = None
    # Whether it stands for its OOM in the month's statistic of prices.
    is_counted: bool = False

    @property
    def month(self) -> date:
        return self.document.period.last_date.replace(day=1)

    @property
    def is_regular(self) -> bool:
        """Whether it is an invoice that is compared with readings, prices and other invoices."""
        return self.bill is not None and self.document.kind.is_regular_invoice and self.bill.can_be_judged

    @property
    def own_documents(self) -> tuple[Document, ...]:
        return *(self.bill.documents if self.bill else ()), *self.readings, *self.chained

    def sources(self) -> Iterator[Document]:
        """Yield the documents whose XML its judging may open."""
        yield from (*self.own_documents, *self.intervals, *self.before_chained)
        yield from (each for bill in self.overlapped for each in bill.documents)

    def is_read_whole(self) -> bool:
        """Return whether legible readings cover all its days and no others."""
        start_date, end_date = self.document.start_date, self.document.end_date
        return all(
            each.is_legible and start_date <= each.start_date and each.end_date <= end_date
            for each in self.readings
        ) and not self.document.period.without([each.period for each in self.readings])


def subjects_of(documents: Sequence[Document], facts: SupplyAndTerms) -> list[Subject]:
    """Return what is to be judged among documents that are linked and in the order of issue."""
    in_force = [each for each in documents if each.is_in_force]
    readings = [each for each in in_force if each.transaction in READING_CODES]
    intervals = [each for each in in_force if each.transaction == tsvd.Code.INTERVALS and each.is_legible]
    subjects = [Subject(document=bill.invoice, bill=bill) for bill in _bills(in_force)]
    regular = [each for each in subjects if each.is_regular]
    billers = defaultdict(list)
    for subject in regular:
        subject.spans = facts.spans(subject.document.period)
        subject.readings = _overlapping(readings, subject.document)
        if len(subject.spans) > 1:
            subject.intervals = _overlapping(intervals, subject.document)
        for each in subject.readings:
            billers[each].append(subject)
    _relate(regular)
    legible = [each for each in readings if each.is_legible]
    for each in legible:
        if (biller := _biller(each, billers[each])) is None:
            subjects.append(biller := Subject(document=each.root))
        biller.chained.append(each)
        biller.before_chained += (
            other
            for other in legible
            if other.start_date < each.end_date and each.start_date <= other.end_date
        )
    return subjects


def _bills(in_force: Sequence[Document]) -> list[InvoiceInForce]:
    corrections = defaultdict(list)
    for each in in_force:
        if each.transaction in _CORRECTIONS:
            corrections[each.root].append(each)
    return [
        InvoiceInForce(each, tuple(corrections[each])) for each in in_force if each.transaction in _ORIGINALS
    ]


def _overlapping(documents: Sequence[Document], one: Document) -> list[Document]:
    return [each for each in documents if each.start_date < one.end_date and one.start_date < each.end_date]


def _relate(regular: Sequence[Subject]) -> None:
    """Give each regular invoice its previous one and those that it overlaps. They are in order of issue."""
    for index, subject in enumerate(regular):
        start_date, end_date = subject.document.start_date, subject.document.end_date
        subject.overlapped = [
            each.bill
            for each in regular[:index]
            if each.document.end_date > start_date and each.document.start_date < end_date and each.bill
        ]
        ended = (each for each in regular if each.document.end_date <= start_date)
        subject.previous = max(ended, key=_end_date, default=None)
    first_of_month: dict[date, Subject] = {}
    for subject in sorted(regular, key=_end_date):
        subject.is_counted = first_of_month.setdefault(subject.month, subject) is subject


def _end_date(subject: Subject) -> date:
    return subject.document.end_date


def _biller(readings: Document, overlapping: Sequence[Subject]) -> Subject | None:
    """Return the first invoice of the readings' days, preferring one with energy and with the same period."""
    return min(
        overlapping,
        key=lambda each: (not each.document.energy_kwh, each.document.period != readings.period),
        default=None,
    )
