"""Queries for findings. Every page, count and export starts from these."""

from collections.abc import Iterable
from typing import Any

from django.db.models import Case, Q, QuerySet, Value, When

from core.queries import MOST_COUNTED
from messages_app import scoping
from messages_app.models import Message
from messages_app.selectors import of_month as messages_of_month
from participants.actors import Actor
from tsvd import Period, Side, eic
from verification import states
from verification.models import InvoiceFinding
from verification.states import State

Findings = QuerySet[InvoiceFinding]


def in_state(findings: Findings, state: State, *, actor: Actor) -> Findings:
    return findings.filter(states.conditions(actor)[state])


def open_findings(actor: Actor) -> Findings:
    """Return the findings that wait for the actor: not settled, in no complaint, and not accepted by it."""
    return in_state(InvoiceFinding.visible_to(actor), State.OPEN, actor=actor)


def pending(actor: Actor) -> QuerySet[Any]:
    """Return the findings that are open or in complaint, each with ``is_open``."""
    known = states.conditions(actor)
    rows = InvoiceFinding.visible_to(actor).filter(
        known[State.OPEN] | known[State.IN_COMPLAINT], settled_at=None
    )
    return rows.annotate(is_open=Case(When(known[State.OPEN], then=True), default=False))


def of_month(actor: Actor, month: Period) -> Findings:
    return InvoiceFinding.visible_to(actor).filter(month=month.start_date)


def about(actor: Actor, messages: Iterable[Message]) -> Findings:
    """Return the findings on these messages, and on the readings that they bill."""
    ids = [message.pk for message in messages]
    return InvoiceFinding.visible_to(actor).filter(Q(message__in=ids) | Q(invoice__in=ids))


def naming(text: str, *, actor: Actor) -> Q:
    """Filters for the findings whose OOM, document number or invoice's number holds the text."""
    in_point = Q(point_eic=text.upper()) if len(text) == eic.LENGTH else Q(point_eic__contains=text.upper())
    # The messages' index finds a rare number sooner than each finding's messages can be read.
    named = _own_messages(actor).filter(access_ref__icontains=text).values_list("pk", flat=True)
    if len(ids := list(named[: MOST_COUNTED + 1])) > MOST_COUNTED:
        return in_point | Q(message__access_ref__icontains=text) | Q(invoice__access_ref__icontains=text)
    return in_point | Q(message__in=ids) | Q(invoice__in=ids)


def state_of(actor: Actor) -> Case:
    """Return the expression for a finding's ``State``, as the actor knows it."""
    known = states.conditions(actor).items()
    return Case(*(When(condition, then=Value(state.value)) for state, condition in known))


def listed(findings: Findings, *, actor: Actor) -> QuerySet[Any]:
    """Return the findings by euros at stake, each with its ``state`` and with what a page shows of it.

    The related rows are fetched apart, so that the database joins only those of one page.
    """
    return (
        findings.annotate(state=state_of(actor))
        .prefetch_related("message", "invoice", "supplier", "operator", "complaint", "accepted_by")
        .order_by("-at_stake", "pk")
    )


def partner_field(actor: Actor) -> str:
    """Return the name of the finding's field for the party that is not the actor."""
    return "operator" if actor.side is Side.SUPPLIER else "supplier"


def has_messages(actor: Actor, month: Period) -> bool:
    """Return whether the supplier has received, or the operator has sent, anything for the month."""
    own = _own_messages(actor)
    # The order makes the database start at the month. With ``exists`` it would read through the other months.
    return messages_of_month(own, month).order_by("end_date").values("pk").first() is not None


def _own_messages(actor: Actor) -> QuerySet[Message]:
    return scoping.delivered_to(actor) if actor.side is Side.SUPPLIER else scoping.sent_by(actor)
