"""What a participant's administrator does to its users. Nobody grants more than they have."""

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
    """Whoever sets a user's password and certificate can become that user, with all of their roles."""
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
    """Saves a new person, or with ``account`` a new system, and gives its password."""
    user.set_unusable_password()
    user.save()
    set_roles(user, roles, actor=actor)
    if account:
        account.user = user
    return renew_password(user, actor=actor)


@transaction.atomic
def set_roles(user: User, roles: Collection[str], *, actor: Actor) -> None:
    """Roles that the actor could not grant are left as they are."""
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
