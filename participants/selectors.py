"""Queries for participants, their users, certificates and audit entries."""

from collections.abc import Iterable
from datetime import datetime

from django.db.models import Exists, OuterRef, Q, QuerySet

from core.search import searchable
from participants.actors import Actor
from participants.models import SYSTEM_OPERATORS, AuditEntry, Certificate, Participant, User
from participants.models.credentials import EXPIRY_NOTICE
from participants.roles import Right


def suppliers() -> QuerySet[Participant]:
    return Participant.objects.filter(is_supplier=True, is_active=True)


def operators() -> QuerySet[Participant]:
    return Participant.objects.filter(SYSTEM_OPERATORS, is_active=True)


def names_by_eic(eics: Iterable[str]) -> dict[str, str]:
    return dict(Participant.objects.filter(eic__in=set(eics)).values_list("eic", "name"))


def eics_matching(text: str) -> list[str]:
    """Return the EICs of the participants whose name or EIC contains ``text``.

    Participants are few enough to be compared in Python.
    """
    wanted = searchable(text)
    rows = Participant.objects.values_list("eic", "name")
    return [eic for eic, name in rows if wanted in searchable(name) or wanted in searchable(eic)]


def colleagues(actor: Actor) -> QuerySet[User]:
    if not actor.can(Right.MANAGE_COLLEAGUES):
        return User.objects.none()
    members = User.objects.filter(pk__in=actor.participant.memberships.values("user"))
    return members.select_related("service_account").order_by("username")


def expiring_certificates(*, now: datetime) -> QuerySet[Certificate]:
    """Return the certificates that end within the notice period, unless their user has a successor."""
    successors = Certificate.objects.filter(
        user=OuterRef("user"), starts_at__lte=OuterRef("expires_at"), expires_at__gt=now + EXPIRY_NOTICE
    )
    ending = Certificate.objects.filter(expires_at__range=(now, now + EXPIRY_NOTICE), user__is_active=True)
    return ending.exclude(Exists(successors)).select_related("user").order_by("expires_at")


def certificates_to_renew(user: User, actor: Actor | None, *, now: datetime) -> QuerySet[Certificate]:
    """Return the expiring certificates of the user and, for an administrator, of their colleagues."""
    return expiring_certificates(now=now).filter(
        Q(user=user) | Q(user__in=colleagues(actor) if actor else [])
    )


def audit_entries(actor: Actor) -> QuerySet[AuditEntry]:
    entries = AuditEntry.objects.select_related("participant").order_by("-pk")
    if not actor.can(Right.READ_AUDIT_LOG):
        return entries.none()
    return entries if actor.can(Right.OVERSEE_GATEWAY) else entries.filter(participant=actor.participant)
