"""Chooses the time of a message that the portal writes, so that it follows what it may amend or replace."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime, timedelta

from messages_app.cases.documents import Document
from tsvd import Content

_MEASURED = {Content.READINGS, Content.INTERVALS}


def time_after(document: Document, sent: Iterable[Document]) -> datetime:
    """Return the first minute, from its own on, at which ``document`` follows the related ones of ``sent``.

    Those are its OOM's documents. Unrelated ones do not count, so that one wrong date does not spread to
    every later month.
    """
    last = max((each for each in sent if document < each and _are_related(document, each)), default=None)
    if last is None:
        return document.created_at
    minute = last.created_at.replace(second=0, microsecond=0)
    return minute if last < replace(document, created_at=minute) else minute + timedelta(minutes=1)


def _are_related(one: Document, other: Document) -> bool:
    """Return whether the order of two documents of one OOM can decide which is in force."""
    # An 870 cancels quarter-hours too.
    are_alike = one.kind.family == other.kind.family or {one.kind.content, other.kind.content} <= _MEASURED
    if not are_alike or one.recipient_eic != other.recipient_eic:
        return False
    return one.period.overlaps(other.period) or not _names(one).isdisjoint(_names(other))


def _names(document: Document) -> set[str]:
    return {document.access_ref, document.original_ref, document.document_number, document.original_id} - {""}
