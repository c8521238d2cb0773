"""The table of a list's codes, for the page and for export."""

from collections.abc import Iterable
from datetime import date
from typing import IO

import django_tables2
from django.utils.translation import gettext_lazy as _

from code_lists.models import Code
from pages import formats
from pages.tables import Table, badge, styled
from spreadsheets.writer import FileFormat
from tsvd import Text


class CodeTable(Table):
    item = django_tables2.Column(_("Item code"), attrs=styled("code"), empty_values=())
    sub_item = django_tables2.Column(_("Additional code"), attrs=styled("code"))
    description = django_tables2.Column(_("Description"))
    kind = django_tables2.Column(_("Kind of code"))
    start_date = django_tables2.Column(_("Valid from"))
    last_date = django_tables2.Column(_("Valid to"))

    class Meta(Table.Meta):
        orderable = False
        empty_text = _("No codes were found.")

    def render_item(self, value: str) -> str:
        return value or badge(_("any item"), "secondary")

    def render_description(self, value: Text) -> str:
        return formats.text(value)

    def render_start_date(self, value: date) -> str:
        return formats.day(value)

    def render_last_date(self, value: date) -> str:
        return formats.day(value)


def write_codes(stream: IO[bytes], codes: Iterable[Code], *, file_format: FileFormat) -> None:
    """Write the codes to a file, in the page's columns. The item is empty where the page says “any item”."""
    headers = [str(column.verbose_name) for column in CodeTable.base_columns.values()]
    rows = (
        (
            *(code.item, code.sub_item, formats.text(code.description), code.get_kind_display()),
            *(code.start_date, code.last_date),
        )
        for code in codes
    )
    file_format.write(stream, title=str(_("Item codes")), headers=headers, rows=rows)
