"""The pages behind a reconciliation's result: all the entries of one group, and the download."""

from django.core.paginator import Paginator
from django.http import Http404, HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.views.decorators.http import require_safe

from pages.tables import ROWS_PER_PAGE
from participants.access import ActingRequest, requires
from participants.roles import Right
from spreadsheets.exports.responses import export_response
from summaries.reconciliation.importer import KIND
from summaries.reconciliation.selectors import result_or_404


@requires(Right.CHECK_INVOICES)
@require_safe
def entries(request: ActingRequest, pk: int, group: str) -> HttpResponse:
    job, result = result_or_404(request.actor, pk)
    found = next((each for each in result.groups if each.group == group), None)
    if found is None:
        raise Http404
    page = Paginator(found, ROWS_PER_PAGE).get_page(request.GET.get("page"))
    context = {"job": job, "result": result, "entries": found, "page": page}
    return render(request, "summaries/reconciliation/entries.html", context)


@requires(Right.CHECK_INVOICES)
@require_safe
def download(request: ActingRequest, pk: int) -> HttpResponseBase:
    return export_response(request, KIND, suffix="xlsx", parameters={"job": pk})
