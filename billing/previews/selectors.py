"""Queries on a preview's entries. ``preview`` is what ``Preview.summary`` returned."""

from collections.abc import Iterator, Mapping
from typing import Any

from django.db.models import F, QuerySet
from django.db.models.functions import Abs

from billing.models import PreviewEntry, RunMessage
from participants.actors import Actor
from tariffs.pricing import Explanation


def entries(preview: Mapping[str, Any], actor: Actor) -> QuerySet[PreviewEntry]:
    return PreviewEntry.visible_to(actor).filter(preview=preview["id"])


def invoices(preview: Mapping[str, Any], actor: Actor) -> QuerySet[PreviewEntry]:
    """Return what the run sends: the outliers first, then by the size of the amount."""
    order = (F("deviation").desc(nulls_last=True), Abs("difference").desc(), "position")
    return entries(preview, actor).filter(omission="").order_by(*order)


def left_out(preview: Mapping[str, Any], actor: Actor) -> QuerySet[PreviewEntry]:
    return entries(preview, actor).exclude(omission="").order_by("position")


def left_out_of(preview: Mapping[str, Any], actor: Actor) -> Iterator[PreviewEntry]:
    """Yield all that the run leaves out, without holding it in memory."""
    return left_out(preview, actor).iterator()


def explanation_of_message(actor: Actor, *pks: int) -> Explanation | None:
    """Return the explanation that the run stored with one of these messages, if it did."""
    stored = RunMessage.visible_to(actor).filter(pk__in=pks).values_list("explanation", flat=True)
    return next(filter(None, stored), None)


def explanation_of(entry: PreviewEntry, actor: Actor) -> Explanation | None:
    """Return how an entry's invoice came about, or None if the entry only cancels."""
    sent = [each["pk"] for each in entry.details.get("messages", ()) if each["pk"]]
    return explanation_of_message(actor, *sent) if sent else entry.details.get("explanation")
