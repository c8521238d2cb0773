"""Commands that act as one of the portal's users."""

from django.core.management.base import CommandParser

from participants.actors import Actor, actors_of
from participants.models import User
from participants.roles import Right, Role
from portal.management.base import PortalCommand, WrongCallError
from portal.management.preconditions import require_database


class ActingCommand(PortalCommand):
    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--user", required=True, metavar="NAME", help="The user to act as.")
        parser.add_argument("--role", choices=Role.values, help="The role, if the user has several.")
        parser.add_argument("--participant", metavar="EIC", help="The participant, if the user has several.")

    def actors(self, right: Right, options: dict[str, str]) -> list[Actor]:
        """Return the user's actors that have ``right``.

        There must be at least one, all of one participant.
        """
        require_database()
        user = User.objects.filter(username=options["user"]).first()
        if user is None:
            raise WrongCallError(f"There is no user {options['user']!r}.")
        actors = [
            actor
            for actor in actors_of(user)
            if actor.can(right)
            and options["role"] in (None, actor.role)
            and options["participant"] in (None, actor.participant.eic)
        ]
        if not actors:
            raise WrongCallError(f"The user {user.username!r} has no role that may do this.")
        if len(eics := sorted({actor.participant.eic for actor in actors})) > 1:
            raise WrongCallError(f"The user acts for {', '.join(eics)}. Choose one with --participant.")
        return actors

    def actor(self, right: Right, options: dict[str, str]) -> Actor:
        """Return the one actor to act as.

        If the user's roles would see different data, ``--role`` must choose.
        """
        first, *others = self.actors(right, options)
        if any(other.role not in first.kindred_roles for other in others):
            roles = ", ".join(each.role.value for each in (first, *others))
            raise WrongCallError(f"The user has the roles {roles}. Choose one with --role.")
        return first
