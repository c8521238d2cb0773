"""Checks the search behind an export, and puts it in words."""

from django import forms

from spreadsheets.exports.exporters import InvalidSearchError


def require_valid(form: forms.BaseForm) -> None:
    if not form.is_valid():
        raise InvalidSearchError(", ".join(form.errors))


def in_words(form: forms.BaseForm, *lead: object) -> str:
    """Return ``lead`` and the fields that are filled in, such as "Sent messages; Type: 910 Invoice"."""
    filled = (field for field in form if field.value() and field.label)
    return "; ".join([*map(str, lead), *map(_criterion, filled)])


def _criterion(field: forms.BoundField) -> str:
    if isinstance(field.field.widget, forms.CheckboxInput):
        return str(field.label)
    labels = {str(value): label for value, label in getattr(field.field, "choices", ())}
    return f"{field.label}: {labels.get(str(field.value()), field.value())}"
