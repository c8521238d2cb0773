"""What a run reads beside the histories of its OOM."""

from billing.histories import POINTS_PER_SLICE, Histories
from billing.models import HandedMessage, RunMessage
from billing.runs.billed import INVOICE_CODES
from consumers.models import MeteringPoint
from core.batches import batched
from core.bulk import among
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
