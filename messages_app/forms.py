"""The form that prefills the workbook template for quarter-hours."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

import tsvd
from messages_app.workbooks.intervals import LONGEST_PERIOD_DAYS
from pages.forms import DayField, EicField


class PrefillForm(forms.Form):
    first_day = DayField(label=_("Period from"))
    last_day = DayField(label=_("Period to"))
    point = EicField(label=_("OOM EIC"), required=False)
    document = forms.CharField(label=_("Document number"), max_length=35, required=False)
    register = forms.CharField(label=_("Register"), max_length=35, required=False, initial="PS15")
    unit = forms.ChoiceField(
        label=_("Unit"), choices=[(unit, unit) for unit in ("kW", "kWh")], required=False
    )

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if "first_day" in data and "last_day" in data:
            if 0 <= (data["last_day"] - data["first_day"]).days < LONGEST_PERIOD_DAYS:
                data["period"] = tsvd.Period.inclusive(data["first_day"], data["last_day"])
            else:
                self.add_error("last_day", _("The period must be from one day to one year long."))
        return data
