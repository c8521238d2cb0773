"""Loads what a sender has sent about a batch's OOM, so that the checks can compare the batch with it."""

from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal

import tsvd
from core.batches import batched
from core.bulk import among
from messages_app.cases import energy, links
from messages_app.cases.documents import COLUMNS, Document
from messages_app.models import Body, Message
from participants.models import Participant

_BODIES_PER_FETCH = 500


class Ledger:
    def __init__(self, sender: Participant, points: Iterable[str]) -> None:
        self._by_point: defaultdict[str, list[Document]] = defaultdict(list)
        self._stored_standing: dict[Document, str] = {}
        self._changed_energies: list[Document] = []
        self._contents: dict[Document, tsvd.Message] = {}
        self._resolved: set[str] = set()
        for batch in batched(set(points)):
            for columns in Message.unscoped.filter(sender=sender, point_eic__in=among(batch)).values(
                *COLUMNS
            ):
                document = Document(**columns)
                self._by_point[document.point_eic].append(document)
                self._stored_standing[document] = document.standing

    def add(self, document: Document, content: tsvd.Message) -> None:
        self._by_point[document.point_eic].append(document)
        self._contents[document] = content
        self._resolved.discard(document.point_eic)

    def unlinked(self, point: str) -> list[Document]:
        """Return the OOM's documents without resolving their links, for a caller that needs none."""
        return self._by_point[point]

    def of_point(self, point: str) -> list[Document]:
        """Return the OOM's documents in the order of issue, with their links and standings up to date."""
        if point not in self._resolved:
            self._by_point[point].sort()
            links.resolve(self._by_point[point])
            self._resolved.add(point)
        return self._by_point[point]

    def contents(self, documents: Iterable[Document]) -> dict[Document, tsvd.Message]:
        wanted = set(documents)
        unread = {document.pk: document for document in wanted - self._contents.keys()}
        for batch in batched(unread, _BODIES_PER_FETCH):
            for body in Body.unscoped.filter(pk__in=batch):
                self._contents[unread[body.pk]] = body.read()
        return {document: self._contents[document] for document in wanted}

    def settle_energies(self, added: Iterable[Document]) -> None:
        """Works out the energy of corrections anew, at the points where ``added`` bear on an invoice."""
        invoices = {each for each in added if each.kind.content is tsvd.Content.INVOICE}
        points = [
            documents
            for documents in map(self.of_point, {each.point_eic for each in invoices})
            if any(each.parent and (each in invoices or each.parent in invoices) for each in documents)
        ]
        chains = (chain for documents in points for chain in energy.corrected_invoices(documents))
        contents = self.contents(each for chain in chains for each in chain)
        for documents in points:
            stored = {each: _energies(each) for each in documents if each.pk}
            energy.settle(documents, contents)
            self._changed_energies += (each for each in stored if _energies(each) != stored[each])

    def changed_energies(self) -> list[Document]:
        """Return the stored messages whose energy the batch changes."""
        return self._changed_energies

    def changed_standings(self) -> dict[str, list[int | None]]:
        """Return the ids of the stored messages whose standing the batch changes, by their new standing."""
        changes = defaultdict(list)
        for point in self._by_point:
            for document in self.of_point(point):
                if self._stored_standing.get(document, document.standing) != document.standing:
                    changes[document.standing].append(document.pk)
        return changes


def _energies(document: Document) -> tuple[Decimal | None, Decimal | None]:
    return document.energy_kwh, document.stated_kwh
