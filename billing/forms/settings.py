"""The form of an operator's billing settings."""

from datetime import date

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from billing import numbering
from billing.models import BillingSettings
from pages.stale import RefusesStale
from tariffs.pricing.inputs import DayCount


def _pattern_field(label: StrOrPromise, help_text: StrOrPromise) -> forms.CharField:
    return forms.CharField(
        label=label,
        help_text=help_text,
        max_length=BillingSettings._meta.get_field("invoice_pattern").max_length,
        validators=[numbering.validate_pattern],
        widget=forms.TextInput(attrs={"class": "code", "autocomplete": "off"}),
    )


class SettingsForm(RefusesStale, forms.ModelForm[BillingSettings]):
    invoice_pattern = _pattern_field(
        _("Numbers of invoices"), _("Their corrections and cancellations get these numbers too.")
    )
    readings_pattern = _pattern_field(
        _("Numbers of readings"), _("So do their corrections and cancellations, and quarter-hours.")
    )
    day_count = forms.ChoiceField(
        label=_("A day of a month that is billed only in part counts as"),
        choices=[
            (DayCount.OF_MONTH.value, _("Its share of that month: 1/28 to 1/31")),
            (DayCount.OF_YEAR.value, _("12/365 of a month")),
        ],
        help_text=_("A change applies to billed months too, whose invoices may then need correcting."),
    )

    class Meta:
        model = BillingSettings
        fields = ("invoice_pattern", "readings_pattern", "day_count")

    def examples(self, day: date) -> list[tuple[forms.BoundField, list[str], str]]:
        """Return each pattern's field, with its first numbers for the day's month or else its fault."""
        return [(self[name], *_example(self[name], day)) for name in ("invoice_pattern", "readings_pattern")]


def _example(field: forms.BoundField, day: date) -> tuple[list[str], str]:
    try:
        pattern = field.field.clean(field.value())
    except ValidationError as error:
        return [], error.messages[0]
    return [numbering.example(pattern, day, serial=serial) for serial in (1, 2)], ""
