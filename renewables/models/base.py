"""Which of the settlement's rows an actor may see."""

from django.db.models import Q

from participants.actors import Actor
from participants.roles import Right, Role
from participants.scoping import EVERY_ROW


def own_rows(actor: Actor, prefix: str = "") -> Q | None:
    """Return a filter for the rows under the actor's contracts, or None if it may see none.

    ``prefix`` is the path from the model to its contract.
    """
    if actor.can(Right.PUBLISH_STATEMENTS):
        return EVERY_ROW
    side = {Role.BUYER: "buyer", Role.PRODUCER: "producer"}.get(actor.role)
    return Q(**{prefix + side: actor.participant}) if side else None
