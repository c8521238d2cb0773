"""What a run reads beside the histories of its OOM."""

import tsvd
from billing.histories import POINTS_PER_SLICE, Histories
from billing.models import HandedMessage, RunMessage
from billing.runs.billed import INVOICE_CODES
from consumers.models import MeteringPoint
from core.batches import batched
from core.bulk import among
from messages_app.cases.documents import Document
from messages_app.completeness import READING_CODES
from participants.actors import Actor


def slices_of(actor: Actor) -> list[list[str]]:
    """Return the EICs of the operator's OOM in order, as many together as a run takes at a time."""
    eics = MeteringPoint.visible_to(actor).filter(operator=actor.participant).values_list("eic", flat=True)
    return list(batched(sorted(eics), POINTS_PER_SLICE))


def own_messages(actor: Actor, histories: Histories) -> set[int | None]:
    """Return the ids of the slice's invoices and amendments that the run made or was handed."""
    ids = [
        each.pk
        for history in histories
        for each in histories.documents(history.point.eic)
        if each.pk and each.transaction in INVOICE_CODES
    ]
    made, handed = (
        model.visible_to(actor).filter(pk__in=among(ids)).values_list("pk", flat=True)
        for model in (RunMessage, HandedMessage)
    )
    return set(made.union(handed)) if ids else set()


def unmetered_invoices(histories: Histories) -> set[Document]:
    """Return the invoices in force that the run made while an OOM that is now metered had no meter.

    The registry keeps no history of that, but any other invoice of the run's has its readings' period.
    """
    never_read: list[Document] = []
    for history in histories:
        documents = () if history.point.is_unmetered else histories.documents(history.point.eic)
        read = {(each.start_date, each.end_date) for each in documents if each.transaction in READING_CODES}
        invoices = (each for each in documents if each.transaction == tsvd.Code.INVOICE and each.is_in_force)
        never_read += (each for each in invoices if (each.start_date, each.end_date) not in read)
    return histories.made_by_billing(never_read)
