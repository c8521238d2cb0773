"""Links one sender's messages about one metering point, and says which are in force.

The result depends on the set of messages alone, never on the order in which they arrived.
docs/cases.md gives the rules.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from messages_app.cases.documents import Document
from messages_app.models import Standing
from tsvd import Code

READINGS, INTERVALS = Code.READINGS, Code.INTERVALS
READINGS_CORRECTION, READINGS_CANCELLATION = Code.READINGS_CORRECTION, Code.READINGS_CANCELLATION


def resolve(documents: Iterable[Document]) -> None:
    """Set ``parent``, ``standing`` and ``voided_by`` of each document, for each recipient separately."""
    by_recipient = defaultdict(list)
    for document in documents:
        document.standing, document.parent, document.voided_by = Standing.IN_FORCE, None, None
        by_recipient[document.recipient_eic].append(document)
    for own in by_recipient.values():
        _Case(own).resolve()


class _Case:
    def __init__(self, documents: Iterable[Document]) -> None:
        self._all = sorted(documents)
        self._of_type: defaultdict[str, list[Document]] = defaultdict(list)
        for document in self._all:
            self._of_type[document.transaction].append(document)

    def resolve(self) -> None:
        amendments = [document for document in self._all if document.kind.amends]
        for document in amendments:
            if document.transaction == READINGS_CANCELLATION and self._names_one_890(document):
                self._cancel(document, INTERVALS)
            elif document.kind.cancels:
                self._cancel(document, document.kind.cancels)
        for document in amendments:
            if document.kind.corrects:
                self._link_correction(document)
        self._cancel_through_corrections()
        _replace_repeats(self._of_type[READINGS])
        self._settle_corrected_readings()
        self._cancel_intervals()
        self._settle_intervals()

    def _named(self, document: Document, code: str | None) -> list[Document]:
        """Return the documents of type ``code`` that ``document`` refers to.

        With no reference, they are those that share its document number.
        """
        others = [other for other in self._of_type[code or ""] if other is not document]
        exact = [other for other in others if other.document_number == document.original_id]
        name = document.original_ref or document.access_ref
        return exact or [other for other in others if other.access_ref == name]

    def _cancel(self, cancellation: Document, code: str) -> None:
        """Link a cancellation to the document of type ``code`` that it cancels, and void that.

        Of several documents with one number it takes one: preferably that whose values it repeats.
        """
        named = self._named(cancellation, code)
        fitting = [
            other
            for other in named
            if other.document_number == cancellation.original_id or _mirrors(cancellation, other)
        ]
        # A later document with other values is the replacement, issued under the old number.
        candidates = fitting or [other for other in named if other < cancellation]
        in_force = [other for other in candidates if other.is_in_force]
        done = [other for other in candidates if other.voided_by and other < cancellation]
        if done and not any(other < cancellation for other in in_force):
            # Sent twice. It must not cancel the same data if that is sent again later.
            cancellation.parent = done[-1]
            _void(cancellation, Standing.REPEATED, by=done[-1].voided_by or done[-1])
        elif target := _nearest(cancellation, in_force):
            cancellation.parent = target
            _void(target, Standing.CANCELLED, by=cancellation)

    def _link_correction(self, correction: Document) -> None:
        original = _belongs_to(correction, self._named(correction, correction.kind.corrects))
        # Some senders refer to the previous correction instead. Taking no other that leads back here
        # keeps a ring of references from forming.
        others = [
            each for each in self._named(correction, correction.transaction) if each.root is not correction
        ]
        correction.parent = original or _belongs_to(correction, others)

    def _cancel_through_corrections(self) -> None:
        """Link each 870 that names an 860, or an unknown 810 whose 860 the hub has, and void its target."""
        for cancellation in self._of_type[READINGS_CANCELLATION]:
            if cancellation.parent:
                continue
            orphans = [
                each
                for each in self._of_type[READINGS_CORRECTION]
                if not each.parent and each.original_ref == cancellation.original_ref != ""
            ]
            for correction in self._named(cancellation, READINGS_CORRECTION) or orphans:
                if correction < cancellation and correction.root.is_in_force:
                    cancellation.parent = correction.root
                    _void(correction.root, Standing.CANCELLED, by=cancellation)

    def _settle_corrected_readings(self) -> None:
        """Void corrected readings. An 860 states the readings anew, so only the last of a chain holds."""
        chains: defaultdict[object, list[Document]] = defaultdict(list)
        for correction in self._of_type[READINGS_CORRECTION]:
            root = correction.root
            if root.voided_by:
                _void(correction, root.standing, by=root.voided_by)
            elif root.transaction == READINGS:
                chains[root] = [*(chains[root] or [root]), correction]
            else:
                chains[root.original_ref or root.access_ref].append(correction)
        for *superseded, latest in chains.values():
            for document in superseded:
                _void(document, Standing.CORRECTED, by=latest)

    def _cancel_intervals(self) -> None:
        """Void the 890s that an 870 cancels, by naming one of them or the missing 810 that they name."""
        for cancellation in self._of_type[READINGS_CANCELLATION]:
            if cancellation.parent is None:
                self._cancel(cancellation, INTERVALS)
            if not cancellation.original_ref or not cancellation.is_in_force:
                continue
            for intervals in self._of_type[INTERVALS]:
                if (
                    intervals.original_ref == cancellation.original_ref
                    and intervals.is_in_force
                    and intervals < cancellation
                    and not self._named(intervals, READINGS)
                    and not self._names_one_890(cancellation)
                ):
                    cancellation.parent = cancellation.parent or intervals
                    _void(intervals, Standing.CANCELLED, by=cancellation)

    def _names_one_890(self, cancellation: Document) -> bool:
        return any(each.document_number == cancellation.original_id for each in self._of_type[INTERVALS])

    def _settle_intervals(self) -> None:
        for intervals in self._of_type[INTERVALS]:
            readings = intervals.parent = self._readings_of(intervals)
            while readings and readings.standing == Standing.REPLACED:
                readings = intervals.parent = readings.voided_by
            if readings and readings.voided_by and readings.standing == Standing.CANCELLED:
                _void(intervals, Standing.CANCELLED, by=intervals.voided_by or readings.voided_by)
        _replace_repeats(self._of_type[INTERVALS])

    def _readings_of(self, intervals: Document) -> Document | None:
        named = self._named(intervals, READINGS)
        if named or intervals.original_ref:
            return _belongs_to(intervals, named)
        covering = [
            other
            for other in self._of_type[READINGS]
            if other.start_date <= intervals.start_date and intervals.end_date <= other.end_date
        ]
        return _nearest(intervals, _not_cancelled_before(intervals, covering))


def _void(document: Document, standing: str, *, by: Document) -> None:
    document.standing, document.voided_by = standing, by


def _mirrors(cancellation: Document, other: Document) -> bool:
    def size(document: Document) -> tuple[object, ...]:
        return document.period, abs(document.net_amount or 0), abs(document.own_kwh or 0)

    return size(cancellation) == size(other)


def _nearest(document: Document, candidates: Sequence[Document]) -> Document | None:
    """Return the last candidate issued before the document or, failing that, the first one after."""
    earlier = [other for other in candidates if other < document]
    return earlier[-1] if earlier else next(iter(candidates), None)


def _not_cancelled_before(document: Document, candidates: Sequence[Document]) -> list[Document]:
    return [
        other
        for other in candidates
        if not (other.standing == Standing.CANCELLED and other.voided_by and other.voided_by < document)
    ]


def _belongs_to(document: Document, named: Sequence[Document]) -> Document | None:
    return _nearest(document, _not_cancelled_before(document, named) or named)


def _replace_repeats(documents: Sequence[Document]) -> None:
    standing: list[Document] = []
    for document in documents:
        for earlier in standing:
            if _restates(document, earlier):
                _void(earlier, Standing.REPLACED, by=document)
        standing = [each for each in (*standing, document) if each.is_in_force]


def _restates(later: Document, earlier: Document) -> bool:
    """Return whether ``later`` replaces ``earlier``.

    It does if it gives all of the earlier one's values anew, or is a new version under the same number.
    """
    if later.start_date > earlier.start_date or later.end_date < earlier.end_date:
        return False
    if later.transaction == READINGS:
        if later.period != earlier.period:
            return False
        if later.access_ref == earlier.access_ref and later.register_names & earlier.register_names:
            return True
    return all(register in later.registers for register in earlier.registers)
