from django import template

from participants.actors import Actor
from participants.roles import Right

register = template.Library()


@register.filter
def can(actor: Actor | None, right: str) -> bool:
    """Return whether the actor has the right, for showing a button. The view makes its own check."""
    return bool(actor and actor.can(Right[right]))
