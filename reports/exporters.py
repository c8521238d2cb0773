"""The exports of reports: the table of any report, and the workbooks that close a month's gaps."""

from collections.abc import Iterable, Mapping
from typing import IO, Any

from django.http import Http404
from django.utils.text import slugify
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from core.queries import without_compiling
from participants.actors import Actor
from participants.roles import Right
from reports import prefilling
from reports.forms import GapForm
from reports.listings import in_batches
from reports.months import month_key
from reports.selectors.completeness import supplies_due
from reports.selectors.gaps import gaps_of, incomplete
from reports.views.pages import Report, report_at
from spreadsheets.exports.exporters import Content, Exporter, ExportRequest
from spreadsheets.exports.searches import in_words, require_valid
from spreadsheets.template_workbooks import write_template


class ReportTable(Exporter):
    """The table of the report whose page is at ``path``. A new report needs no exporter of its own."""

    right = Right.USE_EXPORTS
    title = _("Report")

    def allows(self, actor: Actor, parameters: Mapping[str, Any]) -> bool:
        return actor.can(report_at(parameters["path"]).right)

    def content(self, request: ExportRequest) -> Content:
        declared = report_at(request.parameters["path"])
        form = declared.form_class(request.query, actor=request.actor, today=request.today)
        require_valid(form)
        with without_compiling():
            built = declared.build(form)
        if not isinstance(built, Report):
            raise Http404
        listing, title = built.listing, str(declared.title)
        headers = [str(column.header) for column in listing.columns]
        return Content(
            records=listing.records,
            write=lambda stream, records: request.file_format.write(
                stream, title=title, headers=headers, rows=listing.values_of(records)
            ),
            name=f"{slugify(title)}-{request.today}",
            description=in_words(form, title),
        )


class GapWorkbook(Exporter):
    """The template of readings or of invoices, with rows for what a month still lacks."""

    right = Right.SEND_BILLING_DATA
    title = _("OOM with missing data")
    suffixes = ("xlsx",)

    def content(self, request: ExportRequest) -> Content:
        actor = request.actor
        form = GapForm(request.query, actor=actor, today=request.today)
        require_valid(form)
        month, wanted = form.cleaned_data["month"], form.cleaned_data["wanted"]
        if wanted not in prefilling.LAYOUTS:
            raise Http404
        layout = prefilling.LAYOUTS[wanted]
        supplies = incomplete(form.narrowed(supplies_due(actor, month)), wanted, actor=actor)

        def write(stream: IO[bytes], found: Iterable[Any]) -> None:
            gaps = (gap for batch in in_batches(found) for gap in gaps_of(batch, actor=actor, month=month))
            rows = prefilling.rows_for(gaps, wanted, actor=actor)
            write_template(stream, layout, language=get_language(), rows=rows)

        return Content(
            records=supplies[: prefilling.MOST_SUPPLIES],
            write=write,
            name=f"{layout.name}-{month_key(month.start_date)}",
            description=in_words(form),
        )
