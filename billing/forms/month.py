"""The search above a month's list."""

from django import forms
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _

from billing.models import PointMonth
from billing.previews.omissions import OMISSIONS
from consumers.models import MeteringPoint
from consumers.selectors import point_named
from participants.actors import Actor
from participants.models import Participant

_ALL = _("All")


class StateSearch(forms.Form):
    text = forms.CharField(label=_("OOM (EIC or name)"), required=False)
    state = forms.ChoiceField(
        label=_("State"),
        choices=[("", _ALL), *((each.key, each.label) for each in PointMonth.State)],
        required=False,
    )
    reason = forms.ChoiceField(
        label=_("Reason"),
        choices=[("", _ALL), *((key, each.title) for key, each in OMISSIONS.items())],
        required=False,
    )
    supplier = forms.ModelChoiceField(
        Participant.objects.filter(is_supplier=True).order_by("name"),
        to_field_name="eic",
        label=_("Supplier"),
        required=False,
        empty_label=_ALL,
    )

    def found_in(self, rows: QuerySet[PointMonth], *, actor: Actor) -> QuerySet[PointMonth]:
        """Return the rows that match, and none if the search cannot be read."""
        if not self.is_valid():
            return rows.none()
        given, criteria = self.cleaned_data, Q()
        if given["text"]:
            criteria &= Q(point__in=MeteringPoint.visible_to(actor).filter(point_named(given["text"])))
        if given["state"]:
            criteria &= Q(state=PointMonth.State[given["state"].upper()])
        if given["reason"]:
            criteria &= Q(omission=given["reason"])
        if given["supplier"]:
            criteria &= Q(supplier_eic=given["supplier"].eic)
        return rows.filter(criteria)
