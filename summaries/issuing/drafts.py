"""Reads the new documents, batch by batch, and keeps only their sums."""

import hashlib
from collections import Counter
from collections.abc import Sequence
from datetime import datetime
from typing import cast

import tsvd
from messages_app import bodies
from messages_app.cases.documents import Document
from participants.actors import Actor
from participants.models import Participant
from spreadsheets.importers import Progress
from summaries.invoice import NO_MONEY, REMAINDER
from summaries.issuing import causes
from summaries.issuing.changes import BalanceChange, DocumentsToCutOff
from summaries.issuing.lines import LineSums
from summaries.models import HeldDocument, Summary

# Their references fit the size limit of one XML message, with room for the lines.
MOST_DOCUMENTS = 400_000
_MOST_WARNINGS_OF_A_CAUSE = 1_000
_WARNINGS: dict[str, tsvd.Cause] = {
    HeldDocument.Remark.ILLEGIBLE: causes.ILLEGIBLE,
    HeldDocument.Remark.OTHER_CURRENCY: causes.OTHER_CURRENCY,
}


def next_serial(actor: Actor, supplier: Participant) -> int:
    return Summary.visible_to(actor).filter(supplier=supplier).count() + 1


class SummaryDraft:
    """The documents and sums of the next summary for a supplier. Making one takes no lock."""

    def __init__(self, actor: Actor, supplier: Participant, *, cut_off: datetime, progress: Progress) -> None:
        # Read first: if another summary is issued while the documents are read, this shows it afterwards.
        self.serial = next_serial(actor, supplier)
        self.selection = DocumentsToCutOff.of(actor, supplier_eic=supplier.eic, cut_off=cut_off)
        self.sums = LineSums()
        self.counts_by_type: Counter[str] = Counter()
        self.period: tsvd.Period | None = None
        self.findings: list[tsvd.Finding] = []
        self.unlisted_warnings = 0
        self._warned: Counter[tsvd.Cause] = Counter()
        self._digest = hashlib.sha256()
        count = self.selection.new.count()
        if count > MOST_DOCUMENTS:
            self.findings.append(causes.TOO_MANY_DOCUMENTS.error(count=count, most=MOST_DOCUMENTS))
            return
        for batch in self.selection.changes():
            self._note(batch)
            self._add_lines(batch)
            progress(self.document_count / (count or 1))

    @property
    def document_count(self) -> int:
        return self.counts_by_type.total()

    @property
    def digest(self) -> str:
        """Differs whenever other documents would be held, or with other amounts."""
        return self._digest.hexdigest()

    def _note(self, batch: Sequence[BalanceChange]) -> None:
        for change in batch:
            document, so_far = change.document, self.period or change.document.period
            self.period = tsvd.Period(
                min(so_far.start_date, document.start_date), max(so_far.end_date, document.end_date)
            )
            self.counts_by_type[document.transaction] += 1
            self._digest.update(f"{document.pk}:{change.amount},".encode())
            if cause := _WARNINGS.get(change.remark):
                self._warn(cause, document)

    def _add_lines(self, batch: Sequence[BalanceChange]) -> None:
        moves = [move for change in batch for move in change.moves_in_euros]
        stored = bodies.by_id(moved.pk or 0 for moved, _sign in moves)
        for moved, sign in moves:
            invoice = cast(tsvd.Invoice, stored[moved.pk or 0].read())
            remainder = self.sums.add(invoice, net_amount=moved.net_amount or NO_MONEY, sign=sign)
            if sign > 0:
                if remainder:
                    self._warn(causes.TOTAL_DIFFERS, moved)
                if invoice.totals.surcharges:
                    self._warn(causes.SURCHARGES, moved)

    def _warn(self, cause: tsvd.Cause, document: Document) -> None:
        self._warned[cause] += 1
        if self._warned[cause] > _MOST_WARNINGS_OF_A_CAUSE:
            self.unlisted_warnings += 1
        else:
            place = tsvd.Place(header=f"{document.point_eic}, {document}")
            self.findings.append(cause.warning(place, item=REMAINDER))
