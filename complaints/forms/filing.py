"""The forms for filing: the complainant's statement, missing data, and a change of a code list."""

from typing import Any

from django import forms
from django.urls import reverse_lazy
from django.utils.translation import gettext_lazy as _

import tsvd
from code_lists.changes import Action, CodeChange
from code_lists.models import CODE_LENGTH, Code, CodeList
from complaints.forms.fields import AttachmentsField, FormWithFiles, TextField
from complaints.models import Wanted
from complaints.services.filing import FilingDetails
from pages.forms import DayField, EicField

_NO_SPACES: dict[str, Any] = {
    "regex": r"^\S+$",
    "strip": True,
    "error_messages": {"invalid": _("A code has no spaces.")},
}


class StatementForm(FormWithFiles):
    description = TextField(label=_("Description and reasons"))
    uploads = AttachmentsField(label=_("Evidence"))
    contact_name = forms.CharField(label=_("Contact person"), max_length=200)
    contact_phone = forms.CharField(label=_("Telephone"), max_length=40, required=False)
    reply_address = forms.CharField(
        label=_("Address for the reply"),
        max_length=250,
        help_text=_("Postal, or an e-mail address, which is also told of the decision."),
    )

    field_order = ("description", "uploads")

    @property
    def statement(self) -> FilingDetails:
        return FilingDetails(**self.cleaned_data)


class GapForm(forms.Form):
    point = EicField(label=_("OOM"))
    first_day = DayField(label=_("Period from"))
    last_day = DayField(label=_("Period to"))
    wanted = forms.ChoiceField(label=_("What is missing"), choices=Wanted.choices)

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["point"].widget.attrs |= {
            "list": "points",
            "autocomplete": "off",
            "hx-get": reverse_lazy("consumers:suggest_points"),
            "hx-trigger": "input changed delay:200ms",
            "hx-target": "#points",
        }

    def clean(self) -> dict[str, Any]:
        values = self.cleaned_data
        if {"first_day", "last_day"} <= values.keys() and values["last_day"] < values["first_day"]:
            self.add_error("last_day", _("The period must end after it starts."))
        return values

    @property
    def subject(self) -> dict[str, Any]:
        values = self.cleaned_data
        period = tsvd.Period.inclusive(values["first_day"], values["last_day"])
        return {"point": values["point"], "period": period, "wanted": values["wanted"]}


class ChangeForm(forms.Form):
    code_list = forms.ModelChoiceField(CodeList.objects.all(), label=_("Code list"))
    action = forms.ChoiceField(label=_("Change"), choices=Action.choices)
    from_date = DayField(label=_("Wanted from"))
    item = forms.RegexField(label=_("Item code"), max_length=CODE_LENGTH, required=False, **_NO_SPACES)
    sub_item = forms.RegexField(
        label=_("Additional code"), max_length=CODE_LENGTH, required=False, **_NO_SPACES
    )
    kind = forms.ChoiceField(label=_("Kind of code"), choices=Code.Kind.choices)
    description_sk = forms.CharField(label=_("Code's description in Slovak"), max_length=200, required=False)
    description_en = forms.CharField(label=_("Code's description in English"), max_length=200, required=False)

    def clean(self) -> dict[str, Any]:
        values = self.cleaned_data
        if values.get("item") == values.get("sub_item") == "":
            self.add_error("item", _("Enter an item code, an additional code or both."))
        if values.get("action") != Action.END and values.get("description_sk") == "":
            self.add_error("description_sk", forms.Field.default_error_messages["required"])
        if not self.errors:
            self.change.check(values["code_list"], day=values["from_date"])
        return values

    @property
    def change(self) -> CodeChange:
        return CodeChange(**{name: self.cleaned_data[name] for name in CodeChange.__dataclass_fields__})
