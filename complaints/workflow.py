"""The table of a complaint's transitions: from which states, to which, and by whom."""

from collections.abc import Callable
from dataclasses import dataclass

from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy
from django_stubs_ext import StrOrPromise

from complaints.models import Complaint, Event, Kind, Party, State
from complaints.models.complaints import DECIDED, ENDED, UNDECIDED

Type = Event.Type


def _complainant(complaint: Complaint, party: str) -> bool:
    return party == Party.COMPLAINANT


def _handler(complaint: Complaint, party: str) -> bool:
    return party == complaint.handler


def _handler_who_may_uphold(complaint: Complaint, party: str) -> bool:
    """Return whether the party may uphold the complaint.

    A code list is its operator's, so OKTE approves a change only where there is no operator to ask.
    """
    is_anothers = complaint.kind == Kind.CODE_LIST and party == Party.OKTE and complaint.operator_id
    return _handler(complaint, party) and not is_anothers


def _handler_who_owes(complaint: Complaint, party: str) -> bool:
    return _handler(complaint, party) and not complaint.has_remedy


def _okte_with_an_operator(complaint: Complaint, party: str) -> bool:
    """Return whether the party is OKTE and can pass the complaint to an operator.

    It can even after upholding it, if it turns out to have nothing with which to put it right.
    """
    is_settled = complaint.state == State.UPHELD and complaint.has_remedy
    return party == complaint.handler == Party.OKTE and complaint.operator_id is not None and not is_settled


def _operator_asked_by_okte(complaint: Complaint, party: str) -> bool:
    return party == complaint.handler == Party.OPERATOR and complaint.kind != Kind.INVOICE


@dataclass(frozen=True)
class Transition:
    type: Event.Type
    sources: tuple[State, ...]
    target: State
    by: Callable[[Complaint, str], bool]
    label: StrOrPromise
    needs_text: bool = False
    # The party that handles the complaint afterwards, if that changes.
    hands_to: Party | None = None
    # Asked before a step that its maker cannot take back.
    question: StrOrPromise = ""

    def is_open_to(self, complaint: Complaint, party: str) -> bool:
        return complaint.state in self.sources and self.by(complaint, party)


_UNTOUCHED = (State.NEW, State.REOPENED)
_WITH_HANDLER = (*_UNTOUCHED, State.IN_PROGRESS)

_ALL = (
    Transition(Type.TAKEN_UP, _UNTOUCHED, State.IN_PROGRESS, _handler, _("Take up")),
    Transition(Type.ASKED, _WITH_HANDLER, State.WAITING, _handler, _("Ask the complainant"), needs_text=True),
    Transition(
        Type.ANSWERED, (State.WAITING,), State.IN_PROGRESS, _complainant, _("Answer"), needs_text=True
    ),
    Transition(
        Type.PASSED,
        (*UNDECIDED, State.UPHELD),
        State.NEW,
        _okte_with_an_operator,
        _("Pass to the operator"),
        hands_to=Party.OPERATOR,
    ),
    Transition(
        Type.RETURNED,
        UNDECIDED,
        State.NEW,
        _operator_asked_by_okte,
        _("Return to OKTE"),
        needs_text=True,
        hands_to=Party.OKTE,
    ),
    Transition(
        Type.UPHELD,
        UNDECIDED,
        State.UPHELD,
        _handler_who_may_uphold,
        _("Uphold"),
        question=_("Uphold the complaint? The decision cannot be taken back."),
    ),
    Transition(
        Type.PUT_RIGHT,
        (State.UPHELD,),
        State.UPHELD,
        _handler_who_owes,
        _("Declare put right"),
        needs_text=True,
    ),
    Transition(Type.REJECTED, UNDECIDED, State.REJECTED, _handler, _("Reject"), needs_text=True),
    Transition(
        Type.WITHDRAWN,
        UNDECIDED,
        State.WITHDRAWN,
        _complainant,
        pgettext_lazy("a complaint", "Withdraw"),
        question=_("Withdraw the complaint? It cannot be reopened."),
    ),
    Transition(Type.CLOSED, DECIDED, State.CLOSED, _complainant, _("Accept and close")),
    Transition(
        Type.REOPENED, (*DECIDED, State.CLOSED), State.REOPENED, _complainant, _("Reopen"), needs_text=True
    ),
)
TRANSITIONS = {each.type.value: each for each in _ALL}


def transitions_of(complaint: Complaint, party: str) -> list[Transition]:
    return [move for move in TRANSITIONS.values() if move.is_open_to(complaint, party)]


def whose_turn(complaint: Complaint) -> str:
    """Return the party that must act next, or "" if the complaint has ended.

    An upheld complaint stays with its handler until what was promised has come.
    """
    if complaint.state in ENDED:
        return ""
    is_owed = complaint.state == State.UPHELD and not complaint.has_remedy
    return complaint.handler if is_owed or complaint.state in _WITH_HANDLER else Party.COMPLAINANT


class RefusalError(Exception):
    """An action on a complaint was refused, and nothing was written. The text is for the user."""
