"""Tells the lists which messages have an open finding of the invoice check, whose app lies above this one."""

from collections.abc import Collection
from typing import Any

from django.conf import settings
from django.db.models import Q, QuerySet
from django.utils.module_loading import import_string

from participants.actors import Actor


def among(ids: Collection[int], *, actor: Actor) -> set[int]:
    """Return the ids of those of the messages that have one."""
    return set(_findings(actor).filter(message__in=ids).values_list("message", flat=True))


def condition(actor: Actor) -> Q:
    """Return the filter for the messages that have one."""
    return Q(pk__in=_findings(actor).values("message"))


def _findings(actor: Actor) -> QuerySet[Any]:
    findings: QuerySet[Any] = import_string(settings.ISFU_OPEN_FINDINGS)(actor)
    return findings
