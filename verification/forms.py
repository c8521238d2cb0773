"""The search above a month's findings, and what is said when findings are accepted or disputed."""

from typing import Any, cast

from django import forms
from django.db.models import Q
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from complaints.forms.fields import TextField
from complaints.forms.filing import StatementForm
from participants.actors import Actor
from participants.models import Participant
from tsvd import Period, Side
from verification import states
from verification.models import Check
from verification.selectors import findings as selectors
from verification.selectors.findings import Findings
from verification.states import State

LONGEST_NOTE = 500
# Stands for every state but the settled one.
UNSETTLED = "unsettled"


class FindingSearch(forms.Form):
    """Finds an actor's findings of one month. With no state given, it finds the open ones."""

    partner = forms.ModelChoiceField(
        Participant.objects.none(), to_field_name="eic", required=False, empty_label=_("All")
    )
    kind = forms.ChoiceField(
        label=_("Kind of finding"), choices=[("", _("All")), *Check.choices], required=False
    )
    text = forms.CharField(label=_("OOM or document number"), required=False)
    state = forms.ChoiceField(label=_("State"), required=False)

    def __init__(self, query: QueryDict, *, actor: Actor, month: Period) -> None:
        super().__init__(query)
        self.actor, self.month = actor, month
        if actor.side is Side.SUPPLIER:
            label, role = (
                _("System operator"),
                Q(is_distribution_operator=True) | Q(is_transmission_operator=True),
            )
        else:
            label, role = _("Supplier"), Q(is_supplier=True)
        partner = cast("forms.ModelChoiceField[Participant]", self.fields["partner"])
        partner.label, partner.queryset = label, Participant.objects.filter(role).order_by("name")
        cast(forms.ChoiceField, self.fields["state"]).choices = [
            *((state.value, state.plural_label) for state in states.conditions(actor)),
            (UNSETTLED, _("All but the settled")),
        ]

    @property
    def shown_states(self) -> list[State]:
        if not self.is_valid():
            return []
        chosen = self.cleaned_data["state"] or State.OPEN
        if chosen == UNSETTLED:
            return [state for state in states.conditions(self.actor) if state is not State.SETTLED]
        return [State(chosen)]

    def found(self) -> Findings:
        """Return the findings that match, and none if the search cannot be read."""
        findings, shown = self.found_in_any_state(), self.shown_states
        if len(shown) == 1:
            return selectors.in_state(findings, shown[0], actor=self.actor)
        return findings.filter(settled_at=None)

    def found_in_any_state(self) -> Findings:
        findings = selectors.of_month(self.actor, self.month)
        if not self.is_valid():
            return findings.none()
        given: dict[str, Any] = self.cleaned_data
        if given["partner"]:
            findings = findings.filter(**{selectors.partner_field(self.actor): given["partner"]})
        if given["kind"]:
            findings = findings.filter(kind=given["kind"])
        if text := given["text"]:
            findings = findings.filter(selectors.naming(text, actor=self.actor))
        return findings


class NoteForm(forms.Form):
    note = forms.CharField(
        label=_("Note"),
        max_length=LONGEST_NOTE,
        help_text=_("Why you accept the difference. The operator sees neither the note nor the acceptance."),
        widget=forms.Textarea(attrs={"rows": 2, "autofocus": True}),
    )


class DisputeStatementForm(StatementForm):
    """The statement for complaints whose descriptions come from their findings."""

    description = TextField(
        label=_("Remark"),
        help_text=_("Each complaint gives the proof of its findings, and then this."),
        rows=2,
        required=False,
    )
