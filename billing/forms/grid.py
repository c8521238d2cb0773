"""The search above the grid of meter states."""

from django import forms
from django.utils.translation import gettext_lazy as _


class GridSearchForm(forms.Form):
    search = forms.CharField(label=_("Meter, OOM or name"), required=False)
    only_empty = forms.BooleanField(label=_("Only those without a state"), required=False)
