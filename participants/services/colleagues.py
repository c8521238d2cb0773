"""Lets a participant's administrator manage its users. Nobody grants more rights than they have."""

import secrets
from collections.abc import Collection

from django.core.exceptions import PermissionDenied
from django.db import transaction

from participants.actors import Actor
from participants.models import Membership, ServiceAccount, User
from participants.roles import GRANTS, Right, Role


def grantable_roles(actor: Actor) -> list[Role]:
    own = GRANTS[actor.role]
    if Right.MANAGE_COLLEAGUES not in own.rights:
        return []
    return [
        role
        for role, grant in GRANTS.items()
        if grant.rights <= own.rights and grant.needs in (None, own.needs)
    ]


def may_manage(actor: Actor, user: User) -> bool:
    """Return whether the actor may edit the user and set their credentials.

    Whoever does so can become that user, so the actor must be able to grant all of the user's roles.
    """
    grantable = grantable_roles(actor)
    memberships = list(user.memberships.all())
    is_within = all(
        each.participant_id == actor.participant.pk and each.role in grantable for each in memberships
    )
    return bool(memberships) and is_within and not (user.is_staff or user.is_superuser)


@transaction.atomic
def add_user(
    user: User, *, roles: Collection[str], actor: Actor, account: ServiceAccount | None = None
) -> str:
    """Save a new person or, with ``account``, a new system, and return its password."""
    user.set_unusable_password()
    user.save()
    set_roles(user, roles, actor=actor)
    if account:
        account.user = user
    return renew_password(user, actor=actor)


@transaction.atomic
def set_roles(user: User, roles: Collection[str], *, actor: Actor) -> None:
    """Set the user's roles in the actor's participant, leaving alone those that the actor cannot grant."""
    grantable = grantable_roles(actor)
    if user == actor.user or not set(roles) <= set(grantable):
        raise PermissionDenied
    for role in roles:
        Membership.objects.get_or_create(user=user, participant=actor.participant, role=role)
    user.memberships.filter(participant=actor.participant, role__in=grantable).exclude(
        role__in=roles
    ).delete()


def renew_password(user: User, *, actor: Actor) -> str:
    if not may_manage(actor, user):
        raise PermissionDenied
    if account := getattr(user, "service_account", None):
        password: str = account.renew_password()
        account.save()
        return password
    password = secrets.token_urlsafe(12)
    user.set_password(password)
    user.save(update_fields=["password"])
    return password
