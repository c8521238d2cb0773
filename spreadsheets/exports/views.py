"""The list of a user's exports, and their download."""

from collections.abc import Iterator

from django.contrib import messages as notices
from django.core.exceptions import PermissionDenied
from django.http import HttpResponse, HttpResponseBase, StreamingHttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from participants.access import ActingRequest, requires
from participants.roles import Right
from spreadsheets.exports import services
from spreadsheets.exports.exporters import CONTENT_TYPES, exporter_for
from spreadsheets.exports.responses import on_last_part
from spreadsheets.job_tables import ExportTable
from spreadsheets.models import Export


@requires(Right.USE_EXPORTS)
@require_safe
def index(request: ActingRequest) -> HttpResponse:
    table = ExportTable(Export.visible_to(request.actor).defer("record_ids").order_by("-pk")).for_page(
        request
    )
    context = {
        "table": table,
        # From the rows shown: a second query could see an export done that the page shows as working.
        "is_working": any(row.record.state == Export.State.WORKING for row in table.paginated_rows),
        "days": services.KEPT_FOR.days,
    }
    return render(request, "spreadsheets/exports.html", context)


@requires(Right.USE_EXPORTS)
@require_safe
def download(request: ActingRequest, pk: int) -> HttpResponseBase:
    export = get_object_or_404(Export.visible_to(request.actor), pk=pk, state=Export.State.DONE)
    exporter, asked, ids = (
        exporter_for(export.kind),
        services.request_of(export, request.actor),
        export.record_ids,
    )
    if not exporter.allows(request.actor, export.parameters):
        raise PermissionDenied
    if ids and export.downloaded_at is None and exporter.is_outdated(asked, ids):
        services.start_again(export, now=timezone.now())
        notices.info(request, _("The file is no longer up to date, so it is being prepared again."))
        return redirect("exports:index")
    headers = {
        "Content-Disposition": content_disposition_header(as_attachment=True, filename=export.file_name),
        "Content-Length": export.size,
    }
    response = StreamingHttpResponse(
        _content(export), content_type=CONTENT_TYPES[export.suffix], headers=headers
    )
    if ids:
        on_last_part(request, response, lambda: services.record_download(exporter, asked, ids, export=export))
    return response


def _content(export: Export) -> Iterator[bytes]:
    for pk in list(export.parts.order_by("pk").values_list("pk", flat=True)):
        yield bytes(export.parts.get(pk=pk).content)
