"""Fields that several of the forms have."""

from decimal import Decimal
from typing import Any

from django import forms
from django.utils.functional import lazy
from django.utils.translation import gettext as _

import tsvd
from complaints import attachments
from messages_app.workbooks import INVOICES
from pages import formats
from pages.forms import ManyFilesInput
from spreadsheets.cells import Notation
from spreadsheets.importers import Upload

LONGEST_TEXT = 10_000


def _limits() -> str:
    return _("Up to %(count)s files of %(size)s MB each: %(types)s.") % attachments.limits()


class AttachmentsField(forms.Field):
    def __init__(self, **options: Any) -> None:
        widget = ManyFilesInput(attrs={"accept": ",".join(attachments.SUFFIXES), "multiple": True})
        super().__init__(required=False, widget=widget, help_text=lazy(_limits, str)(), **options)

    def clean(self, value: Any) -> list[Upload]:
        return attachments.checked(value or [])


class TextField(forms.CharField):
    def __init__(self, *, rows: int = 4, **options: Any) -> None:
        super().__init__(max_length=LONGEST_TEXT, widget=forms.Textarea(attrs={"rows": rows}), **options)


class InvoiceNumberField(forms.CharField):
    """A quantity or a price, parsed as in the invoice form so that it can go into a correction."""

    def __init__(self, column: str, *, label: str, notation: Notation | None = None) -> None:
        attrs = {"inputmode": "decimal", "class": "form-control-sm number", "aria-label": label}
        super().__init__(required=False, label=label, widget=forms.TextInput(attrs=attrs))
        self.column = INVOICES.column(column)
        self.notation = notation or Notation(decimal_marks=formats.decimal_mark)

    def clean(self, value: Any) -> Decimal | None:
        text = super().clean(value)
        try:
            number: Decimal | None = self.column.parse(text, tsvd.Place(), notation=self.notation)
        except tsvd.InvalidInputError as error:
            raise forms.ValidationError(formats.text(error.findings[0].text)) from error
        return number


class FormWithFiles(forms.Form):
    uploads = AttachmentsField()

    def remind_of_files(self) -> None:
        """Ask for the files again when the form is shown anew. A browser never keeps the chosen ones."""
        if self.files and "uploads" not in self.errors:
            self.add_error("uploads", _("Choose the files again."))
