"""Reads about participants and their users."""

from collections.abc import Iterable

from django.db.models import QuerySet

from pages.search import searchable
from participants.actors import Actor
from participants.models import SYSTEM_OPERATORS, Membership, Participant
from participants.roles import Right


def suppliers() -> QuerySet[Participant]:
    return Participant.objects.filter(is_supplier=True, is_active=True)


def operators() -> QuerySet[Participant]:
    return Participant.objects.filter(SYSTEM_OPERATORS, is_active=True)


def names_by_eic(eics: Iterable[str]) -> dict[str, str]:
    return dict(Participant.objects.filter(eic__in=set(eics)).values_list("eic", "name"))


def eics_matching(text: str) -> list[str]:
    """By a part of the name or of the EIC. Participants are few enough to be compared here."""
    wanted = searchable(text)
    rows = Participant.objects.values_list("eic", "name")
    return [eic for eic, name in rows if wanted in searchable(name) or wanted in searchable(eic)]


def colleagues(actor: Actor) -> QuerySet[Membership]:
    if not actor.can(Right.SEE_COLLEAGUES):
        return Membership.objects.none()
    return actor.participant.memberships.select_related("user").order_by("user__username", "role")
