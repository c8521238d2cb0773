"""The actor: one user, acting for one participant, in one role."""

from dataclasses import dataclass

from participants.models import Membership, Participant, User
from participants.roles import GRANTS, Right, Role
from tsvd import Side


@dataclass(frozen=True, kw_only=True)
class Actor:
    user: User
    participant: Participant
    role: Role

    @property
    def key(self) -> str:
        """A text that tells a user's actors apart in forms and sessions."""
        return f"{self.participant.eic}:{self.role.value}"

    @property
    def side(self) -> Side | None:
        return GRANTS[self.role].side

    @property
    def kindred_roles(self) -> list[Role]:
        """The actor's role, and those that see the same data, such as PDS and PDS Admin."""
        return [role for role, grant in GRANTS.items() if grant.needs is GRANTS[self.role].needs]

    def can(self, right: Right) -> bool:
        return right in GRANTS[self.role].rights


def actors_of(user: User) -> list[Actor]:
    """Return every actor that the user may be right now. A role lapses with the market role that it needs."""
    memberships = Membership.objects.filter(user=user, user__is_active=True, participant__is_active=True)
    actors = (
        Actor(user=user, participant=membership.participant, role=Role(membership.role))
        for membership in memberships.select_related("participant").order_by("pk")
    )
    return [actor for actor in actors if actor.participant.admits(actor.role)]


def find_actor(user: User, *, participant: Participant, role: str, right: Right) -> Actor | None:
    """Return the actor who started some background work, or None if it no longer has ``right``."""
    matching = (actor for actor in actors_of(user) if (actor.participant, actor.role) == (participant, role))
    return next((actor for actor in matching if actor.can(right)), None)
