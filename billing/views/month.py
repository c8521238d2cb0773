"""The month's page, on which a clerk drops a sheet, starts the run and sees each OOM's state."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST, require_safe
from django_htmx.http import HttpResponseClientRefresh

from billing import months
from billing.forms.month import StateSearch
from billing.month_table import StateTable
from billing.runs import services as runs
from billing.selectors import months as selectors
from billing.selectors.setup import setup_of
from billing.services import month_states
from participants.access import ActingRequest, requires
from participants.roles import Right
from spreadsheets.forms import UploadForm
from spreadsheets.job_tables import JobTable
from spreadsheets.models import Job
from tsvd import Period

_RUNS_SHOWN = 20


@requires(Right.SEND_BILLING_DATA)
@require_safe
def index(request: ActingRequest) -> HttpResponse:
    month_states.refresh_or_ask(request.actor, now=timezone.now())
    return redirect("billing:month", selectors.month_to_work_on(request.actor, today=timezone.localdate()))


@requires(Right.SEND_BILLING_DATA)
@require_http_methods(["GET", "HEAD", "POST"])
def month_page(request: ActingRequest, month: Period) -> HttpResponse:
    """Show the month. A post brings a sheet of meter states, and starts the run on it."""
    actor, now = request.actor, timezone.now()
    upload = UploadForm(request.POST, request.FILES) if request.method == "POST" else UploadForm()
    if upload.is_valid():
        return redirect(
            runs.start_run(actor=actor, month=month, uploads=upload.cleaned_data["uploads"], now=now)
        )
    is_current = month_states.refresh_or_ask(actor, now=now, opened=month)
    search = StateSearch(request.GET)
    found = search.found_in(selectors.states_in(actor, month), actor=actor)
    jobs = list(selectors.runs_of(actor, month)[:_RUNS_SHOWN])
    context = {
        "month": month,
        "neighbours": months.neighbours(month),
        "is_current": is_current,
        "setup": setup_of(actor),
        "upload": upload,
        "totals": selectors.totals_of(actor, month),
        "stale_months": selectors.stale_months(actor),
        "search": search,
        "table": StateTable(found.select_related("point")).for_page(request),
        "count_to_hand_over": found.filter(selectors.CAN_BE_HANDED_OVER).count(),
        "open_run": next((job for job in jobs[:1] if job.is_working or job.state == Job.State.PREVIEW), None),
        "runs": JobTable(jobs) if jobs else None,
    }
    return render(request, "billing/month.html", context)


@requires(Right.SEND_BILLING_DATA)
@require_safe
def progress(request: ActingRequest, month: Period) -> HttpResponse:
    """Have the month's page reloaded once its states are up to date."""
    if month_states.refresh_or_ask(request.actor, now=timezone.now(), opened=month):
        return HttpResponseClientRefresh()
    return HttpResponse(status=204)


@requires(Right.SEND_BILLING_DATA)
@require_POST
def start(request: ActingRequest, month: Period) -> HttpResponse:
    """Start the run on the readings that have been sent."""
    return redirect(runs.start_run(actor=request.actor, month=month, now=timezone.now()))


@requires(Right.SEND_BILLING_DATA)
@require_POST
def hand_over(request: ActingRequest, month: Period) -> HttpResponse:
    """Hand the run the period that ``one`` names, or else all that the search finds."""
    actor = request.actor
    found = StateSearch(request.GET).found_in(selectors.states_in(actor, month), actor=actor)
    rows = found.filter(selectors.CAN_BE_HANDED_OVER).select_related("point")
    chosen = [row for row in rows if "all" in request.POST or request.POST.get("one") == row.key]
    if count := runs.hand_over(
        actor=actor, periods=[(row.point.eic, row.period) for row in chosen], now=timezone.now()
    ):
        text = _("Periods handed to the run: %(count)s. Nothing is sent until you confirm a preview.")
        messages.success(request, text % {"count": count})
    else:
        messages.warning(request, _("Nothing was handed over. The list has changed since you opened it."))
    return redirect(reverse("billing:month", args=[month], query=request.GET))
