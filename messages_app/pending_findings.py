"""Tells the lists which messages have a finding of the invoice check that is open or in complaint.

A finding on readings counts for the invoice that bills them too.
"""

from collections.abc import Collection
from typing import Any

from django.conf import settings
from django.db.models import Q, QuerySet
from django.utils.module_loading import import_string

from participants.actors import Actor


def among(ids: Collection[int], *, actor: Actor) -> dict[int, bool]:
    """Return the ids of the messages that have any, each with whether one is open."""
    rows = _findings(actor).filter(Q(message__in=ids) | Q(invoice__in=ids)).order_by("is_open")
    return {
        pk: is_open
        for message, invoice, is_open in rows.values_list("message", "invoice", "is_open")
        for pk in (message, invoice)
        if pk
    }


def condition(actor: Actor, *, is_open: bool | None = None) -> Q:
    """Return the filter for the messages that have an open one, one in complaint, or by default either."""
    rows = _findings(actor) if is_open is None else _findings(actor).filter(is_open=is_open)
    return Q(pk__in=rows.values("message").union(rows.exclude(invoice=None).values("invoice"), all=True))


def _findings(actor: Actor) -> QuerySet[Any]:
    findings: QuerySet[Any] = import_string(settings.ISFU_PENDING_FINDINGS)(actor)
    return findings
