"""Renders every form in Bootstrap's markup, with errors at the field."""

from typing import Any

from django import forms
from django.forms.renderers import TemplatesSetting
from django.utils.translation import gettext_lazy as _

from pages import formats
from tsvd import eic
from tsvd.grammar.dates import FIRST_YEAR, LAST_YEAR


class BootstrapBoundField(forms.BoundField):
    def build_widget_attrs(self, attrs: dict[str, Any], widget: forms.Widget | None = None) -> dict[str, Any]:
        attrs = super().build_widget_attrs(attrs, widget)
        widget = widget or self.field.widget
        if isinstance(widget, forms.CheckboxInput | forms.RadioSelect):
            style = "form-check-input"
        else:
            style = "form-select" if isinstance(widget, forms.Select) else "form-control"
        classes = (widget.attrs.get("class"), style, self.errors and "is-invalid")
        return {**attrs, "class": " ".join(str(name) for name in classes if name)}


class BootstrapRenderer(TemplatesSetting):
    bound_field_class = BootstrapBoundField
    form_template_name = "pages/form.html"
    field_template_name = "pages/field.html"


class ManyFilesInput(forms.FileInput):
    allow_multiple_selected = True


class DayField(forms.DateField):
    """A date typed as text, day first in both languages.

    A browser's own date picker would follow the browser's locale.
    """

    def __init__(self, **options: Any) -> None:
        widget = forms.DateInput(format="%d.%m.%Y", attrs={"placeholder": _("dd.mm.yyyy")})
        options.setdefault("widget", widget)
        super().__init__(input_formats=["%d.%m.%Y", "%d. %m. %Y", "%Y-%m-%d"], **options)

    def validate(self, value: Any) -> None:
        super().validate(value)
        if value and not FIRST_YEAR <= value.year <= LAST_YEAR:
            raise forms.ValidationError(_("Check the year."), code="invalid")


class EicField(forms.CharField):
    def __init__(self, **options: Any) -> None:
        options.setdefault("widget", forms.TextInput(attrs={"class": "code"}))
        super().__init__(**options)

    def to_python(self, value: Any) -> str:
        return "".join(str(super().to_python(value)).upper().split())

    def validate(self, value: Any) -> None:
        super().validate(value)
        if value and (fault := eic.fault(value)):
            raise forms.ValidationError(formats.text(fault.text), code=fault.cause)
