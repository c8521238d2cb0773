"""Template tags for the count of unread notices and the complaints about a case."""

from django import template
from django.db.models import QuerySet

from complaints import selectors
from complaints.models import Complaint
from messages_app.cases.history import Case
from participants.actors import Actor

register = template.Library()

register.simple_tag(selectors.unread_count, name="unread_notices")


@register.simple_tag
def complaints_about(actor: Actor, case: Case) -> QuerySet[Complaint]:
    return selectors.about_message(actor, [entry.row.pk for entry in case.entries])
