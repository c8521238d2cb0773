"""The rows that reports count. OKTE counts the whole market's, although it may not open their pages."""

from django.db.models import QuerySet

from messages_app import scoping
from messages_app.models import Message
from participants.actors import Actor
from participants.roles import Right
from spreadsheets.models import Job, JobFinding
from tsvd import Side


def sees_whole_market(actor: Actor) -> bool:
    return actor.can(Right.READ_REPORTS) and actor.can(Right.OVERSEE_GATEWAY)


def counted_messages(actor: Actor) -> QuerySet[Message]:
    return Message.unscoped.all() if sees_whole_market(actor) else Message.visible_to(actor)


def counted_billing_data(actor: Actor) -> QuerySet[Message]:
    """Return the counted messages that can be billing data: those an operator sent or a supplier got.

    Using only that one of the scope's two conditions spares the database an OR.
    """
    if sees_whole_market(actor) or not actor.can(Right.READ_MESSAGES):
        return counted_messages(actor)
    return scoping.sent_by(actor) if actor.side is Side.OPERATOR else scoping.delivered_to(actor)


def counted_upload_findings(actor: Actor) -> QuerySet[JobFinding]:
    findings = JobFinding.unscoped.all()
    return findings if sees_whole_market(actor) else findings.filter(job__in=Job.visible_to(actor))
