"""The list of uploads, and the list of one upload's findings."""

import django_tables2 as tables
from django.utils.translation import gettext_lazy as _

from pages import formats
from pages.tables import Table, styled
from spreadsheets.importers import importer_for
from spreadsheets.models import Job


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
