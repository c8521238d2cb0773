"""The pages of summary invoices: the list, one invoice with its files, and the form that issues one."""

from pathlib import PurePath

from django.contrib import messages
from django.http import Http404, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from participants import audit
from participants.access import ActingRequest, requires
from participants.roles import Right
from spreadsheets import services as jobs
from spreadsheets.exports.responses import export_response
from summaries import einvoice, files, selectors
from summaries.forms import DocumentSearch, ParticularsForm, SummarySearch
from summaries.issuing import billing_details
from summaries.issuing.services import create_job
from summaries.tables import DocumentTable, SummaryTable
from tsvd import Period, Side

reads, issues = requires(Right.READ_MESSAGES), requires(Right.SEND_BILLING_DATA)


@reads
@require_safe
def index(request: ActingRequest) -> HttpResponse:
    own, partner = (
        ("operator", "supplier") if request.actor.side is Side.OPERATOR else ("supplier", "operator")
    )
    search = SummarySearch(request.GET)
    found = search.found_in(selectors.summaries(request.actor).defer("stored_invoice"), partner=partner)
    context = {
        "title": _("Summary invoices"),
        "form": search,
        "issues": request.actor.can(Right.SEND_BILLING_DATA),
        "table": SummaryTable(found, exclude=[own]).for_page(request),
    }
    return render(request, "summaries/index.html", context)


@audit.reads
@reads
@require_safe
def detail(request: ActingRequest, pk: int) -> HttpResponse:
    summary = get_object_or_404(selectors.summaries(request.actor), pk=pk)
    search = DocumentSearch(request.GET)
    missing = einvoice.missing_details(summary.invoice)
    context = {
        "summary": summary,
        "invoice": summary.invoice,
        "missing": missing,
        "still_missing": missing and einvoice.missing_details(billing_details.completed(summary)),
        "may_add_details": request.actor.can(Right.SEND_BILLING_DATA),
        "search": search,
        "table": DocumentTable(search.found_in(selectors.documents_of(summary))).for_page(request),
    }
    return render(request, "summaries/detail.html", context)


@issues
@require_POST
def add_details(request: ActingRequest, pk: int) -> HttpResponse:
    summary = get_object_or_404(selectors.summaries(request.actor), pk=pk)
    summary = billing_details.add_missing(summary, actor=request.actor)
    if einvoice.missing_details(summary.invoice):
        messages.error(request, _("This summary cannot be made into an e-invoice."))
    else:
        messages.success(request, _("The billing details are added, and the e-invoice is ready."))
    return redirect(summary)


@reads
@require_safe
def download(request: ActingRequest, pk: int, file: str) -> HttpResponseBase:
    summary = get_object_or_404(selectors.summaries(request.actor), pk=pk)
    if file not in files.WRITERS:
        raise Http404
    if file == files.E_INVOICE and einvoice.missing_details(summary.invoice):
        messages.error(request, _("This summary cannot be made into an e-invoice."))
        return redirect(summary)
    suffix = PurePath(file).suffix.removeprefix(".")
    return export_response(
        request, "summary-invoice", suffix=suffix, parameters={"summary": pk, "file": file}
    )


@issues
@require_safe
def waiting(request: ActingRequest, month: Period) -> HttpResponse:
    """The panel of the month's page. It is fetched apart, since it adds up all of the operator's invoices."""
    return render(
        request, "summaries/waiting.html", {"month": month, "rows": selectors.waiting(request.actor)}
    )


@issues
@require_http_methods(["GET", "HEAD", "POST"])
def new(request: ActingRequest, month: Period, eic: str) -> HttpResponse:
    actor, today = request.actor, timezone.localdate()
    supplier = get_object_or_404(selectors.suppliers(), eic=eic)
    initial = {"number": selectors.next_number(actor, today=today), **ParticularsForm.default_dates(today)}
    form = ParticularsForm(request.POST if request.method == "POST" else None, initial=initial)
    if form.is_valid():
        job = create_job(actor, supplier, form.particulars(), now=timezone.now(), month=month)
        jobs.dispatch(job.pk)
        return redirect(job)
    return render(request, "summaries/new.html", {"form": form, "supplier": supplier, "month": month})
