"""The list of a user's exports, and their download."""

from collections.abc import Iterator

from django.http import HttpResponse, StreamingHttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.http import content_disposition_header
from django.views.decorators.http import require_safe

from participants.access import ActingRequest, requires
from participants.roles import Right
from spreadsheets.exports.services import KEPT_FOR
from spreadsheets.job_tables import ExportTable
from spreadsheets.models import Export
from spreadsheets.writer import FORMATS


@requires(Right.READ_POINTS)
@require_safe
def index(request: ActingRequest) -> HttpResponse:
    table = ExportTable(Export.visible_to(request.actor).order_by("-pk")).for_page(request)
    context = {
        "table": table,
        # From the rows shown: a second query could see an export done that the page shows as working.
        "is_working": any(row.record.state == Export.State.WORKING for row in table.paginated_rows),
        "days": KEPT_FOR.days,
    }
    return render(request, "spreadsheets/exports.html", context)


@requires(Right.READ_POINTS)
@require_safe
def download(request: ActingRequest, pk: int) -> StreamingHttpResponse:
    export = get_object_or_404(Export.visible_to(request.actor), pk=pk, state=Export.State.DONE)
    headers = {
        "Content-Disposition": content_disposition_header(as_attachment=True, filename=export.file_name),
        "Content-Length": export.size,
    }
    return StreamingHttpResponse(
        _content(export), content_type=FORMATS[export.suffix].content_type, headers=headers
    )


def _content(export: Export) -> Iterator[bytes]:
    for pk in list(export.parts.order_by("pk").values_list("pk", flat=True)):
        yield bytes(export.parts.get(pk=pk).content)
