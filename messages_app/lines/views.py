"""Downloads the lines of a search, and makes, lists and downloads the exports of new lines."""

import django_tables2 as tables
from django.contrib import messages as notices
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_http_methods, require_safe

from core.queries import capped_count, without_compiling
from messages_app.lines import selectors, services
from messages_app.lines.exporters import EXPORTERS
from messages_app.lines.table import LineTable
from messages_app.models import LineExport
from pages import formats
from pages.downloads import back_to_invalid_search
from pages.tables import Table, badge, styled
from participants.access import ActingRequest, requires
from participants.roles import Right
from spreadsheets.exports.exporters import InvalidSearchError
from spreadsheets.exports.responses import export_response


class LineExportTable(Table):
    number = tables.Column(gettext_lazy("Export no."))
    files = tables.TemplateColumn(
        verbose_name=gettext_lazy("File"), template_name="messages_app/lines/files.html"
    )
    description = tables.Column(gettext_lazy("Parameters"))
    message_count = tables.Column(gettext_lazy("Messages"), attrs=styled("number"))
    created_at = tables.Column(gettext_lazy("Requested"))
    downloaded_at = tables.Column(gettext_lazy("First downloaded"), empty_values=())

    class Meta(Table.Meta):
        orderable = False
        empty_text = gettext_lazy("Your company has made no such export yet.")

    def render_message_count(self, value: int) -> str:
        return formats.number(value)

    def render_created_at(self, record: LineExport) -> str:
        return f"{formats.moment(record.created_at)}, {record.created_by}"

    def render_downloaded_at(self, record: LineExport) -> str:
        if record.downloaded_at is None:
            return badge(_("Not downloaded yet"), "warning")
        return f"{formats.moment(record.downloaded_at)}, {record.downloaded_by}"


@requires(Right.READ_MESSAGES)
@require_safe
def download_found(request: ActingRequest, kind: str, suffix: str) -> HttpResponseBase:
    return export_response(request, kind, suffix=suffix, page=_list_path(request))


@requires(Right.READ_MESSAGES)
@require_safe
def download_export(request: ActingRequest, kind: str, number: str, suffix: str) -> HttpResponseBase:
    return export_response(request, kind, suffix=suffix, parameters={"number": int(number)})


@requires(Right.READ_MESSAGES)
@require_http_methods(["GET", "HEAD", "POST"])
def new_lines(request: ActingRequest, kind: str) -> HttpResponse:
    """Show how much of the search is new, with the earlier exports. A post makes the next export."""
    exporter = EXPORTERS[kind]
    try:
        selection = selectors.LineSearch.of_search(request.GET, request)
    except InvalidSearchError:
        return back_to_invalid_search(request, _list_path(request))
    if request.method == "POST":
        _export_new(request, exporter.table, selection)
        return redirect(request.get_full_path())
    exports = selectors.exports(exporter.table, request.actor)
    context = {
        "title": exporter.title,
        "description": selection.description,
        "list_path": _list_path(request),
        "table": LineExportTable(exports).for_page(request),
    }
    last = exports.first()
    if last and last.downloaded_at is None:
        context["waiting"] = last
    else:
        with without_compiling():
            context["count"] = capped_count(selectors.new_messages(exporter.table, selection, request.actor))
    return render(request, "messages_app/lines/new.html", context)


def _export_new(request: ActingRequest, table: LineTable, selection: selectors.LineSearch) -> None:
    try:
        export = services.export_new(table, selection, actor=request.actor, now=timezone.now())
    except services.NotDownloadedError:
        notices.warning(request, _("No further export was made, because the last one is still waiting."))
        return
    if export and export.message_count == services.MOST_MESSAGES:
        text = _("One export holds at most %(count)s messages. Any others stay new for the next.")
        notices.warning(request, text % {"count": formats.number(services.MOST_MESSAGES)})


def _list_path(request: ActingRequest) -> str:
    return reverse("messages:list", args=[selectors.box_of(request.actor)])
