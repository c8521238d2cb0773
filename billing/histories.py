"""Loads all that billing needs to know of some OOM, with a few queries for any number of them."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import NamedTuple

import tsvd
from consumers.models import MeteringPoint, Supply
from core.bulk import among
from messages_app.cases.dating import time_after
from messages_app.cases.documents import Document
from messages_app.checks.ledger import Ledger
from messages_app.models import Channel, Message, Outbox
from messages_app.submissions import Submission
from participants.actors import Actor
from tariffs.models import MeterRegister, Terms
from tariffs.pricing.inputs import PointTerms
from tsvd.references import reference_number, serial_at

# As many as are loaded, checked and written at a time.
POINTS_PER_SLICE = 500


class SupplierDays(NamedTuple):
    """An unbroken run of days on which one supplier supplies an OOM. An open end is ``date.max``."""

    supplier: str
    period: tsvd.Period


@dataclass(slots=True)
class PointHistory:
    """An OOM with its suppliers, terms and meters, each the oldest first."""

    point: MeteringPoint
    supplies: list[SupplierDays] = field(default_factory=list)
    terms: list[PointTerms] = field(default_factory=list)
    meters: list[MeterRegister] = field(default_factory=list)


class Histories:
    """The histories of one slice of the actor's OOM, and the messages sent about them."""

    def __init__(self, actor: Actor, eics: Iterable[str]) -> None:
        self.operator = actor.participant
        self._actor = actor
        self._next_serial: int | None = None
        points = MeteringPoint.visible_to(actor).filter(operator=actor.participant, eic__in=among(list(eics)))
        by_id = {point.pk: PointHistory(point) for point in points.order_by("eic")}
        self._by_eic = {history.point.eic: history for history in by_id.values()}
        self._ledger = Ledger(actor.participant, self._by_eic)
        ids = among(list(by_id))
        supplies = Supply.visible_to(actor).filter(point__in=ids).order_by("start_date")
        for pk, supplier, start, end in supplies.values_list(
            "point", "supplier__eic", "start_date", "end_date"
        ):
            _append_supply(by_id[pk].supplies, supplier, tsvd.Period(start, end or date.max))
        for terms in Terms.visible_to(actor).filter(point__in=ids).order_by("start_date"):
            by_id[terms.point_id].terms.append(terms.for_pricing())
        for register in MeterRegister.visible_to(actor).filter(point__in=ids).order_by("start_date", "pk"):
            by_id[register.point_id].meters.append(register)

    def __iter__(self) -> Iterator[PointHistory]:
        return iter(self._by_eic.values())

    def __getitem__(self, eic: str) -> PointHistory:
        return self._by_eic[eic]

    def documents(self, eic: str) -> list[Document]:
        """Return the OOM's documents in the order of issue, linked and with their standings."""
        return self._ledger.of_point(eic)

    def contents(self, documents: Iterable[Document]) -> dict[Document, tsvd.Message]:
        """Return the documents' messages. Ask once for the whole slice; asking again costs no query."""
        return self._ledger.contents(documents)

    def made_by_billing(self, documents: Iterable[Document]) -> set[Document]:
        """Return those of the documents that the portal worked out, as against those that a clerk wrote."""
        by_pk = {each.pk: each for each in documents if each.pk}
        if not by_pk:
            return set()
        made = Message.visible_to(self._actor).filter(pk__in=among(by_pk), channel=Channel.RUN)
        return {by_pk[pk] for pk in made.values_list("pk", flat=True)}

    def next_reference(self, now: datetime) -> str:
        """Return a reference number that orders a message after those before. The intake replaces it."""
        if self._next_serial is None:
            stored = (
                Outbox.unscoped.filter(sender=self.operator).values_list("next_serial", flat=True).first()
            )
            self._next_serial = max(stored or 0, serial_at(now))
        self._next_serial += 1
        return reference_number(self._next_serial)

    def assume_sent(self, submissions: Iterable[Submission]) -> None:
        """Count these messages among the documents, so that a preview can bill readings not yet sent."""
        for each in submissions:
            document = Document.of_message(each.message, original_id=each.original_id)
            document.created_at = time_after(document, self._ledger.unlinked(document.point_eic))
            self._ledger.add(document, each.message)


def _append_supply(supplies: list[SupplierDays], supplier: str, period: tsvd.Period) -> None:
    # A change of balance group cuts a supply into rows, but neither begins nor ends it.
    if supplies and supplies[-1].supplier == supplier and supplies[-1].period.end_date == period.start_date:
        period = tsvd.Period(supplies.pop().period.start_date, period.end_date)
    supplies.append(SupplierDays(supplier, period))
