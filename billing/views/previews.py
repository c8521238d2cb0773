"""The pages behind a run's preview: all its invoices, one of them explained, and what it leaves out."""

from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from billing import months
from billing.previews import selectors
from billing.previews.calculations import period_of
from billing.previews.changes import changes
from billing.previews.tables import InvoiceSearch, InvoiceTable, LeftOutSearch, LeftOutTable
from billing.runs.plans import Action
from participants.access import ActingRequest, requires
from participants.roles import Right
from spreadsheets.models import Job
from spreadsheets.selectors import jobs


def _run(request: ActingRequest, pk: int) -> tuple[Job, dict[str, Any]]:
    job = get_object_or_404(jobs(request.actor), pk=pk)
    if not isinstance(preview := job.summary.get("preview"), dict):
        raise Http404
    return job, preview


def _list_page(request: ActingRequest, job: Job, title: str, **context: object) -> HttpResponse:
    month = months.name(months.from_key(job.summary["preview"]["month"]))
    return render(request, "billing/preview/list.html", {"job": job, "title": f"{title}: {month}", **context})


@requires(Right.SEND_BILLING_DATA)
@require_safe
def invoices(request: ActingRequest, pk: int) -> HttpResponse:
    job, preview = _run(request, pk)
    form = InvoiceSearch(request.GET, preview=preview)
    table = InvoiceTable(form.matching(selectors.invoices(preview, request.actor)), job=job)
    return _list_page(request, job, _("The run's invoices"), form=form, table=table.for_page(request))


@requires(Right.SEND_BILLING_DATA)
@require_safe
def left_out(request: ActingRequest, pk: int) -> HttpResponse:
    job, preview = _run(request, pk)
    form = LeftOutSearch(request.GET, preview=preview)
    table = LeftOutTable(form.matching(selectors.left_out(preview, request.actor)), job=job)
    return _list_page(request, job, _("Left out of the run"), form=form, table=table.for_page(request))


@requires(Right.SEND_BILLING_DATA)
@require_safe
def invoice(request: ActingRequest, pk: int, position: int) -> HttpResponse:
    job, preview = _run(request, pk)
    entry = get_object_or_404(selectors.invoices(preview, request.actor), position=position)
    explanation, earlier = selectors.explanation_of(entry, request.actor), entry.details.get("earlier")
    context = {
        "job": job,
        "entry": entry,
        "action": Action(entry.action),
        "supplier": next(each for each in preview["suppliers"] if each["eic"] == entry.supplier),
        "explanation": explanation,
        "changes": changes(entry.details["old_lines"], explanation) if "old_lines" in entry.details else None,
        "billed_net": (entry.net or 0) - (entry.difference or 0),
        "earlier": earlier and {**earlier, "period": period_of(earlier["days"])},
    }
    return render(request, "billing/preview/invoice.html", context)
