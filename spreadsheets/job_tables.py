"""The lists of uploads and of exports."""

import django_tables2 as tables
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from pages import formats
from pages.tables import Table, styled
from spreadsheets.exports.exporters import exporter_for
from spreadsheets.importers import importer_for
from spreadsheets.models import Export, Job


class JobTable(Table):
    name = tables.Column(_("Files"), linkify=True)
    created_at = tables.Column(_("Uploaded"))
    user = tables.Column(_("User"))
    state = tables.TemplateColumn(verbose_name=_("State"), template_name="spreadsheets/state.html")
    summary = tables.Column(_("Content"), empty_values=({},))
    error_count = tables.Column(_("Errors"), attrs=styled("number"))
    warning_count = tables.Column(_("Warnings"), attrs=styled("number"))

    class Meta(Table.Meta):
        orderable = False
        empty_text = _("Nothing has been uploaded yet. Start by dropping a file above.")

    def render_created_at(self, record: Job) -> str:
        return formats.moment(record.created_at)

    def render_summary(self, record: Job) -> str:
        return importer_for(record.kind).describe(record.summary)


class ExportTable(Table):
    kind = tables.Column(_("Export"))
    description = tables.Column(_("Parameters"))
    created_at = tables.Column(_("Requested"), attrs=styled("text-nowrap"))
    state = tables.TemplateColumn(verbose_name=_("State"), template_name="spreadsheets/state.html")
    row_count = tables.Column(_("Records"), attrs=styled("number"))
    file_name = tables.Column(_("File"))

    class Meta(Table.Meta):
        orderable = False
        empty_text = _("No exports. A large file that you ask for in a list or a report will wait here.")

    def render_kind(self, value: str) -> str:
        return str(exporter_for(value).title)

    def render_created_at(self, record: Export) -> str:
        return formats.moment(record.created_at)

    def render_row_count(self, record: Export) -> str:
        is_known = record.row_count or record.state == Export.State.DONE
        return formats.number(record.row_count) if is_known else ""

    def render_file_name(self, record: Export) -> str:
        if record.state == Export.State.WORKING:
            return _progress(record)
        if record.state != Export.State.DONE:
            return ""
        return format_html('<a href="{}">{}</a>', reverse("exports:download", args=[record.pk]), record)


def _progress(export: Export) -> str:
    if not export.expected_count:
        return format_html('<progress aria-label="{}"></progress>', export)
    bar = (
        '<div class="d-flex gap-2 text-nowrap">'
        '<progress aria-label="{}" max="100" value="{percent}"></progress> {percent} %</div>'
    )
    return format_html(bar, export, percent=100 * export.row_count // export.expected_count)
