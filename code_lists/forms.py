"""The form for searching a code list, and those for editing a list's code and an operator's own."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from code_lists.models import Code, OwnCode, day_after
from pages.forms import DayField
from pages.stale import RefusesStale
from spreadsheets.cells import shown


class SearchForm(forms.Form):
    text = forms.CharField(label=_("Code or description"), required=False, max_length=200)
    valid_on = DayField(label=_("Valid on"), required=False)


class CodeForm(forms.ModelForm[Code]):
    """The admin's form for one code. It shows and takes the last valid day, and stores the day after it."""

    start_date = DayField(label=_("Valid from"), required=False, help_text=_("Empty for no limit."))
    end_date = DayField(label=_("Valid to"), required=False, help_text=_("Inclusive. Empty for no limit."))

    class Meta:
        model = Code
        fields = (
            *("code_list", "item", "sub_item", "kind"),
            *("description_sk", "description_en", "start_date", "end_date"),
        )

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.initial["end_date"] = self.instance.last_date

    def clean_end_date(self) -> Any:
        return day_after(self.cleaned_data["end_date"])


class OwnCodeForm(RefusesStale, forms.ModelForm[OwnCode]):
    """An operator's own code. Once it is saved, invoices may carry it, so only its meaning can change."""

    class Meta:
        model = OwnCode
        fields = ("item", "sub_item", "kind", "description_sk", "description_en")

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        if self.instance.pk:
            del self.fields["item"], self.fields["sub_item"]

    def clean_item(self) -> str:
        return _typed_code(self.cleaned_data["item"])

    def clean_sub_item(self) -> str:
        return _typed_code(self.cleaned_data["sub_item"])


def _typed_code(text: str) -> str:
    code = shown(text)
    if " " in code or not code.isprintable():
        raise forms.ValidationError(_("A code has no spaces."))
    return code
