"""Reads about participants and their users."""

from collections.abc import Iterable

from django.db.models import QuerySet

from participants.actors import Actor
from participants.models import Membership, Participant
from participants.roles import Right


def suppliers() -> QuerySet[Participant]:
    return Participant.objects.filter(is_supplier=True, is_active=True)


def names_by_eic(eics: Iterable[str]) -> dict[str, str]:
    return dict(Participant.objects.filter(eic__in=set(eics)).values_list("eic", "name"))


def colleagues(actor: Actor) -> QuerySet[Membership]:
    if not actor.can(Right.SEE_COLLEAGUES):
        return Membership.objects.none()
    return actor.participant.memberships.select_related("user").order_by("user__username", "role")
