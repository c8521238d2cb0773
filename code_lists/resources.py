"""Import and export of codes in the admin."""

from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from import_export import fields, widgets

from code_lists.models import CODE_LENGTH, Code, CodeList, day_after
from pages import formats
from pages.forms import DayField
from participants.resources import ValidatedResource
from spreadsheets.cells import shown
from spreadsheets.columns import TextColumn
from tsvd import InvalidInputError, Place, Text
from tsvd.periods import ONE_DAY

_NO_TEXT = Text(en="", sk="")
_CODE_CELL = TextColumn(name="code", header="", label=_NO_TEXT, help=_NO_TEXT, max_length=CODE_LENGTH)


class _CodeWidget(widgets.CharWidget):
    """Parses a code like a cell of a clerk's workbook, so it refuses an EAN that Excel made 8,71687E+12."""

    def clean(self, value: Any, row: Any = None, **options: Any) -> str:
        try:
            return _CODE_CELL.parse(value, Place()) or ""
        except InvalidInputError as error:
            raise ValueError(formats.text(error.findings[0].text)) from None


class _ListWidget(widgets.ForeignKeyWidget):
    def clean(self, value: Any, row: Any = None, **options: Any) -> CodeList:
        if code_list := CodeList.objects.filter(name=shown(value)).first():
            return code_list
        raise ValueError(_("There is no code list “%(name)s”. Add it first.") % {"name": shown(value)})


class _KindWidget(widgets.CharWidget):
    def clean(self, value: Any, row: Any = None, **options: Any) -> str:
        if (kind := shown(value).upper()) in Code.Kind.values:
            return kind
        raise ValueError(_("Write PRL for priced or TEI for technical, not “%(value)s”.") % {"value": value})


class _DayWidget(widgets.Widget):
    def clean(self, value: Any, row: Any = None, **options: Any) -> date | None:
        try:
            return DayField().to_python(value)
        except ValidationError:
            raise ValueError(_("“%(value)s” is not a date such as 31.12.2026.") % {"value": value}) from None

    def render(self, value: date | None, *args: Any, **options: Any) -> date | str:
        return value or ""


class _LastDayWidget(_DayWidget):
    """Converts between a file's last valid day and the day after it, which the database stores."""

    def clean(self, value: Any, row: Any = None, **options: Any) -> date | None:
        return day_after(super().clean(value))

    def render(self, value: date | None, *args: Any, **options: Any) -> date | str:
        return value - ONE_DAY if value else ""


class CodeResource(ValidatedResource):
    code_list = fields.Field(attribute="code_list", widget=_ListWidget(CodeList, field="name"))
    item = fields.Field(attribute="item", widget=_CodeWidget())
    sub_item = fields.Field(attribute="sub_item", widget=_CodeWidget())
    kind = fields.Field(attribute="kind", widget=_KindWidget())
    valid_from = fields.Field(attribute="start_date", widget=_DayWidget())
    valid_to = fields.Field(attribute="end_date", widget=_LastDayWidget())

    class Meta:
        model = Code
        fields = (
            *("code_list", "item", "sub_item", "kind"),
            *("description_sk", "description_en", "valid_from", "valid_to"),
        )
        import_id_fields = ("code_list", "item", "sub_item", "kind", "valid_from")

    def before_import(self, dataset: Any, **options: Any) -> None:
        self._seen: set[tuple[object, ...]] = set()

    def import_instance(self, instance: Code, row: Any, **options: Any) -> None:
        """Refuses a repeated code, which would overwrite the earlier row without a word."""
        super().import_instance(instance, row, **options)
        key = (instance.code_list_id, instance.item, instance.sub_item, instance.kind, instance.start_date)
        if key in self._seen:
            raise ValidationError({"item": _("An earlier row of the file has the same code.")})
        self._seen.add(key)
