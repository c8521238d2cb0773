"""The form for searching a code list, and OKTE's form for editing one code."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from code_lists.models import Code, day_after
from pages.forms import DayField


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
