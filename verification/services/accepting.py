"""Accepts findings with a note, and takes that back."""

import hashlib
from collections.abc import Iterable, Mapping
from datetime import datetime
from decimal import Decimal

from django.core.exceptions import PermissionDenied
from django.db import transaction

from core import bulk
from core.batches import batched
from participants import audit
from participants.actors import Actor
from participants.roles import Right
from verification.models import InvoiceFinding
from verification.selectors.findings import Findings, in_state
from verification.states import State


class ChangedError(Exception):
    """The findings or their amounts are no longer those that the clerk saw. Nothing was written."""


def digest_of(amounts: Iterable[tuple[int, Decimal | None]]) -> str:
    """Return what stands for these findings, given as ids with their amounts, in a page's form."""
    return hashlib.sha256(repr(sorted(amounts)).encode()).hexdigest()[:32]


def accept(findings: Findings, *, note: str, seen: str, actor: Actor, now: datetime) -> int:
    """Accept the open ones among the findings, and return their number. ``seen`` is their digest."""
    values = {"accepted_at": now, "accepted_by": actor.user, "note": note}
    return _change(findings, State.OPEN, values, event="accepted", seen=seen, actor=actor)


def take_back(findings: Findings, *, seen: str, actor: Actor) -> int:
    """Open the accepted ones among the findings again, and return their number."""
    values = {"accepted_at": None, "accepted_by": None, "note": ""}
    return _change(findings, State.ACCEPTED, values, event="opened again", seen=seen, actor=actor)


@transaction.atomic
def _change(
    findings: Findings, state: State, values: Mapping[str, object], *, event: str, seen: str, actor: Actor
) -> int:
    if not actor.can(Right.CHECK_INVOICES):
        raise PermissionDenied
    own = in_state(findings.filter(supplier=actor.participant), state, actor=actor)
    # The lock keeps the check from changing an amount between the comparison and the write.
    locked = own.order_by("pk").select_for_update(of=["self"], no_key=True)
    rows = list(locked.values_list("pk", "amount", "message__document_number", "kind"))
    if digest_of(row[:2] for row in rows) != seen:
        raise ChangedError
    for batch in batched(rows, 10_000):
        InvoiceFinding.visible_to(actor).filter(pk__in=bulk.among(row[0] for row in batch)).update(**values)
    audit.record(audit.Action.CHANGE, actor, (f"{number} {kind} {event}" for *_, number, kind in rows))
    return len(rows)
