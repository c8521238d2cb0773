"""What has become of a finding, as each of its two parties may know it."""

from django.db import models
from django.db.models import Q
from django.utils.translation import pgettext, pgettext_lazy

from complaints.models.complaints import ENDED
from participants.actors import Actor
from participants.roles import Right

_STANDS = Q(settled_at=None)
# A complaint that has ended without a remedy gives its finding back to the supplier.
_NO_COMPLAINT = Q(complaint=None) | Q(complaint__state__in=ENDED)


class State(models.TextChoices):
    OPEN = "open", pgettext_lazy("finding", "Open")
    IN_COMPLAINT = "complaint", pgettext_lazy("finding", "In complaint")
    ACCEPTED = "accepted", pgettext_lazy("finding", "Accepted")
    SETTLED = "settled", pgettext_lazy("finding", "Settled")

    @property
    def plural_label(self) -> str:
        return {
            State.OPEN: pgettext("findings", "Open"),
            State.IN_COMPLAINT: pgettext("findings", "In complaint"),
            State.ACCEPTED: pgettext("findings", "Accepted"),
            State.SETTLED: pgettext("findings", "Settled"),
        }[self]

    @property
    def tone(self) -> str:
        return {
            State.OPEN: "danger",
            State.IN_COMPLAINT: "warning",
            State.ACCEPTED: "secondary",
            State.SETTLED: "success",
        }[self]


def conditions(actor: Actor) -> dict[State, Q]:
    """Return the states that the actor knows of, each with its filter. A finding meets exactly one.

    To the operator an accepted finding is still open, so that no list or count gives an acceptance away.
    """
    waiting = _STANDS & _NO_COMPLAINT
    if actor.can(Right.CHECK_INVOICES):
        own = {State.OPEN: waiting & Q(accepted_at=None), State.ACCEPTED: waiting & ~Q(accepted_at=None)}
    else:
        own = {State.OPEN: waiting}
    known = {**own, State.IN_COMPLAINT: _STANDS & ~_NO_COMPLAINT, State.SETTLED: ~_STANDS}
    return {state: known[state] for state in State if state in known}
