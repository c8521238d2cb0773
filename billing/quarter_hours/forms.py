"""The forms for a table's options and for a pasted table."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.conf import settings
from django.core.files.uploadedfile import UploadedFile
from django.utils.datastructures import MultiValueDict
from django.utils.translation import gettext_lazy as _

from billing.quarter_hours.options import UNITS, Times
from messages_app.workbooks import INTERVALS
from pages import formats
from spreadsheets.importers import OptionsForm, Upload
from tsvd import InvalidInputError
from tsvd.findings import NOWHERE

_PASTED_FILE = _("pasted-table.csv")
_FROM_THE_TABLE = ("", _("as the table says"))


class TableOptionsForm(OptionsForm):
    point = forms.CharField(
        label=_("OOM, unless the table names it"),
        required=False,
        max_length=200,
        widget=forms.TextInput(attrs={"placeholder": _("EIC, name or meter"), "autocomplete": "off"}),
    )
    unit = forms.ChoiceField(
        label=_("Unit"), required=False, choices=[_FROM_THE_TABLE, *((symbol, symbol) for symbol in UNITS)]
    )
    times = forms.ChoiceField(
        label=_("The times are"),
        required=False,
        choices=[
            _FROM_THE_TABLE,
            (Times.STARTS.value, _("starts of the quarter-hours")),
            (Times.ENDS.value, _("ends of the quarter-hours")),
        ],
    )
    register = forms.CharField(
        label=_("Register"),
        required=False,
        widget=forms.TextInput(attrs={"placeholder": _("the OOM's usual one")}),
    )
    sends_readings = forms.BooleanField(
        label=_("Also send readings"),
        required=False,
        help_text=_("An 810 with the sum of the quarter-hours, ready to be billed."),
    )

    def clean_register(self) -> str:
        try:
            return INTERVALS.column("register").parse(self.cleaned_data["register"], NOWHERE) or ""
        except InvalidInputError as error:
            raise forms.ValidationError(formats.text(error.findings[0].text)) from None


class _TableInput(forms.Textarea):
    """A text area whose text may come as a file, which a script makes of it to pass the limit on forms."""

    def value_from_datadict(
        self, data: Mapping[str, Any], files: MultiValueDict[str, UploadedFile], name: str
    ) -> Any:
        file = files.get(name)
        return (
            file.read(settings.ISFU_MAX_UPLOAD_BYTES + 1).decode(errors="replace") if file else data.get(name)
        )


class PasteForm(forms.Form):
    table = forms.CharField(
        strip=False,
        widget=_TableInput,
        error_messages={"required": _("Copy the table in your spreadsheet, and paste it here.")},
    )

    def clean_table(self) -> bytes:
        # A byte-order mark says that the text is UTF-8.
        data = str(self.cleaned_data["table"]).encode("utf-8-sig", errors="replace")
        if len(data) > settings.ISFU_MAX_UPLOAD_BYTES:
            raise forms.ValidationError(_("The table is too large. Paste it in several parts."))
        return data

    def upload(self) -> Upload:
        return Upload(str(_PASTED_FILE), self.cleaned_data["table"])
