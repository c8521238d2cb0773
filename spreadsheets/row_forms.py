"""Forms that stand for rows of a template, so that what is typed passes the same checks as an upload."""

from collections.abc import Iterable, Mapping
from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from pages import formats
from pages.stale import RefusesStale
from spreadsheets.columns import ChoiceColumn, Column, DateColumn, DecimalColumn, Layout, PercentColumn, Row
from tsvd import Finding, InvalidInputError, Place


class _CellInput(forms.TextInput):
    """Shows a stored value as a clerk would type it."""

    def format_value(self, value: Any) -> str | None:
        if isinstance(value, date):
            return formats.typed_day(value)
        if isinstance(value, Decimal):
            return f"{value.normalize():f}".replace(".", formats.decimal_mark())
        return super().format_value(value)


class ColumnField(forms.Field):
    """A field that a column parses. Its label, help and widget are the column's, unless given."""

    def __init__(self, column: Column, **options: Any) -> None:
        self.column = column
        defaults: dict[str, Any] = {
            "label": formats.text(column.label),
            "help_text": formats.text(column.help),
            "required": column.required,
            "widget": _widget(column),
        }
        super().__init__(**defaults | options)

    def to_python(self, value: Any) -> Any:
        # The label says "%", so 0,5 cannot be meant as a half.
        if isinstance(self.column, PercentColumn) and str(value)[-1:].isdigit():
            value = f"{value} %"
        try:
            return self.column.parse(value, Place())
        except InvalidInputError as error:
            raise forms.ValidationError([formats.text(each.text) for each in error.findings]) from None


def _widget(column: Column) -> forms.Widget:
    if isinstance(column, ChoiceColumn):
        return forms.Select(choices=[(each.value, each.label or each.value) for each in column.choices])
    attributes: dict[str, Any] = {"autocomplete": "off"}
    if isinstance(column, DateColumn):
        attributes["placeholder"] = _("dd.mm.yyyy")
    if isinstance(column, DecimalColumn):
        attributes["inputmode"] = "decimal"
    return _CellInput(attributes)


class RowForm(RefusesStale, forms.Form):
    """The base of forms that give rows of ``layout``. A finding about a cell stands at the cell's field."""

    layout: Layout

    def rows(self) -> list[Row]:
        """Return the rows that the valid form stands for."""
        return [self.row(self.cleaned_data)]

    def row(self, values: Mapping[str, Any], fields: Mapping[str, str] | None = None) -> Row:
        """Return a row of parsed values. ``fields`` names those fields that are not named as their column."""
        cells = {column.name: values.get(column.name) for column in self.layout.columns}
        return Row(cells, lambda column: Place(header=(fields or {}).get(column, column)))

    def add_errors(self, findings: Iterable[Finding]) -> None:
        """Show the errors among the findings, each once, however many rows have it."""
        errors = ((each.place.header, formats.text(each.text)) for each in findings if each.is_error)
        for name, text in dict.fromkeys(errors):
            self.add_error(name if name in self.fields else None, text)

    def warnings_among(self, findings: Iterable[Finding]) -> list[Finding]:
        """Return the warnings to show before saving, each once."""
        return list({each.text: each for each in findings if not each.is_error}.values())
