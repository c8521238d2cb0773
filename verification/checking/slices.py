"""Judges whatever has changed at a slice of a supplier's OOM. It writes nothing."""

import logging
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from core.bulk import among
from messages_app.cases import links
from messages_app.cases.documents import Document
from messages_app.models import Message
from participants.models import Participant
from tsvd import Content
from verification import rules
from verification.checking.digests import OUTDATED, SubjectDigests, digest_of
from verification.checking.loading import Bodies, Key, Point, load_points
from verification.models import PricePattern, RequestedMonth
from verification.rules import Contents, Fault, Outlier, Prices, Subject

logger = logging.getLogger(__name__)


class Judged(NamedTuple):
    """The columns of a ``CheckedMessage``."""

    message_id: int | None
    digest: int
    pattern_id: int | None = None
    is_counted: bool = False
    is_skipped: bool = False


@dataclass
class Results:
    judged: list[Judged] = field(default_factory=list)
    # Each with its operator's id.
    faults: list[tuple[int, Fault]] = field(default_factory=list)
    # The messages that were judged before, and are now judged anew or no longer in force.
    replaced: set[int] = field(default_factory=set)
    # Those whose judging failed. They keep the findings that they have.
    failed: set[int] = field(default_factory=set)
    patterns: dict[int, PricePattern] = field(default_factory=dict)
    patterns_left: set[int] = field(default_factory=set)

    def note_failure(self, document: Document) -> None:
        self.failed.add(document.pk or 0)
        self.judged.append(Judged(document.pk, OUTDATED, is_skipped=True))


def judge_slice(supplier: Participant, wanted: Mapping[Key, date]) -> Results:
    """Judge these OOM, each from the first day that may have changed."""
    points, judging = load_points(supplier, wanted), _Slice(supplier)
    changed = [(point, judging.changed_subjects(point)) for point in points]
    judging.judge([(point, subjects) for point, subjects in changed if subjects])
    return judging.results


class _Slice:
    def __init__(self, supplier: Participant) -> None:
        self._supplier, self._digest_of = supplier, SubjectDigests()
        self._requested = set(
            RequestedMonth.unscoped.filter(supplier=supplier).values_list("operator", "month")
        )
        self._outliers: dict[int, list[Outlier]] = {}
        # The present prices of the patterns that previous invoices have.
        self._stored_prices: dict[int | None, Prices] = {}
        self.results = Results()

    def changed_subjects(self, point: Point) -> list[tuple[Subject, int]]:
        """Return the subjects to judge with their digests. ``point.checked`` keeps what still holds."""
        try:
            point.documents.sort()
            links.resolve(point.documents)
            subjects = rules.subjects_of(point.documents, point.facts)
            digests = [
                (each, self._digest_of(each, point.facts)) for each in subjects if self._is_due(each, point)
            ]
        except Exception:
            logger.exception("The messages about %s could not be checked", point.eic)
            self._give_up(point)
            return []
        now = {subject.document: digest for subject, digest in digests}
        for document, stored in list(point.checked.items()):
            if document.end_date > point.since and now.get(document) != stored.digest:
                del point.checked[document]
                self.results.replaced.add(document.pk or 0)
                self.results.patterns_left.update(filter(None, [stored.pattern_id]))
        return [(subject, digest) for subject, digest in digests if subject.document not in point.checked]

    def _give_up(self, point: Point) -> None:
        """List all the OOM's invoices as not checked."""
        for each in point.documents:
            if each.kind.content is Content.INVOICE and not each.kind.amends:
                self.results.replaced.add(each.pk or 0)
                self.results.note_failure(each)
        self.results.patterns_left.update(
            each.pattern_id for each in point.checked.values() if each.pattern_id
        )

    def _is_due(self, subject: Subject, point: Point) -> bool:
        """Return whether it may have changed. What came before the check existed waits for a request."""
        return subject.document.end_date > point.since and (
            not point.unnumbered
            or subject.document in point.checked
            or any(
                each not in point.unnumbered
                or (point.operator_id, _month_of(each.period.last_date)) in self._requested
                for each in subject.own_documents
            )
        )

    def judge(self, changed: Sequence[tuple[Point, list[tuple[Subject, int]]]]) -> None:
        needed: list[Document] = []
        pattern_ids = set()
        for point, subjects in changed:
            for subject, _digest in subjects:
                needed += subject.sources()
                if pattern_id := _previous_pattern(subject, point):
                    pattern_ids.add(pattern_id)
                elif subject.previous and subject.previous.bill:
                    needed += subject.previous.bill.documents
        if not changed:
            return
        self._load_patterns(
            pattern_ids, {subject.month for _, subjects in changed for subject, _ in subjects}
        )
        bodies = Bodies(needed)
        for point, subjects in changed:
            contents = bodies.reader()
            for subject, digest in subjects:
                try:
                    self._judge(subject, digest, point, contents)
                except Exception:
                    logger.exception("The message %s could not be checked", subject.document.document_number)
                    self.results.note_failure(subject.document)

    def _load_patterns(self, ids: Iterable[int], months: Collection[date]) -> None:
        stored = PricePattern.unscoped
        self._stored_prices = dict(stored.filter(pk__in=among(ids)).values_list("pk", "present"))
        unusual = stored.filter(supplier=self._supplier, outliers__isnull=False, month__in=months)
        self._outliers = {
            pk: [Outlier(*each) for each in found or ()]
            for pk, found in unusual.values_list("pk", "outliers")
        }

    def _judge(self, subject: Subject, digest: int, point: Point, contents: Contents) -> None:
        pattern_id = None

        def outliers_of(present: Prices) -> Sequence[Outlier]:
            nonlocal pattern_id
            pattern_id = self._pattern(
                subject, point, self._previous_prices(subject, point, contents), present
            )
            return self._outliers.get(pattern_id, ())

        faults = rules.judge(subject, point.facts, contents, outliers_of)
        if not all(Message.can_hold(net_amount=each.amount) for each in faults):
            raise OverflowError("The difference is too large to be stored.")
        is_skipped = subject.bill is not None and not subject.bill.can_be_judged
        self.results.judged.append(
            Judged(subject.document.pk, digest, pattern_id, subject.is_counted, is_skipped)
        )
        self.results.faults += ((point.operator_id, each) for each in faults)

    def _previous_prices(self, subject: Subject, point: Point, contents: Contents) -> Prices:
        if subject.previous is None:
            return {}
        if pattern_id := _previous_pattern(subject, point):
            # It is missing only if another worker has written since, and then these results are not kept.
            return self._stored_prices.get(pattern_id, {})
        try:
            return rules.prices_of(subject.previous, contents)
        except Exception:
            logger.exception("The prices of %s could not be read", subject.previous.document.document_number)
            return {}

    def _pattern(self, subject: Subject, point: Point, previous: Prices, present: Prices) -> int:
        """Return the id of the invoice's pattern of prices, and note that the pattern has changed."""
        previous = {item: prices[-1:] for item, prices in previous.items() if item in present}
        owners = (self._supplier.pk, point.operator_id, subject.month)
        pk = digest_of(owners, sorted(previous.items()), sorted(present.items()))
        if pk not in self.results.patterns:
            self.results.patterns[pk] = PricePattern(
                pk=pk,
                supplier=self._supplier,
                operator_id=point.operator_id,
                month=subject.month,
                previous=previous,
                present=present,
            )
        return pk


def _previous_pattern(subject: Subject, point: Point) -> int | None:
    """Return the pattern of the previous invoice, if that is stored and still holds."""
    stored = point.checked.get(subject.previous.document) if subject.previous else None
    return stored.pattern_id if stored else None


def _month_of(day: date) -> date:
    return day.replace(day=1)
