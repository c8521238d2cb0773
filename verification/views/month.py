"""A month's findings, for the supplier that received the invoices and for the operator that sent them."""

from typing import Any

from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_POST, require_safe
from django_htmx.http import HttpResponseClientRefresh

from billing import months
from pages.tables import ROWS_PER_PAGE, ForgivingPaginator
from participants.access import ActingRequest, requires
from participants.models import Participant
from participants.roles import Right
from spreadsheets.exports.responses import export_response
from tsvd import Period
from verification import checking, states
from verification.forms import FindingSearch
from verification.selectors import findings as selectors
from verification.selectors import totals
from verification.selectors.totals import Total
from verification.states import State


@requires(Right.READ_MESSAGES)
@require_safe
def index(request: ActingRequest) -> HttpResponse:
    """Lead to the latest month with open findings, or else to the last one that has ended."""
    latest = selectors.open_findings(request.actor).order_by("-month").values_list("month", flat=True).first()
    month = Period.month_of(latest) if latest else months.last_ended(timezone.localdate())
    return redirect("verification:month", month)


@requires(Right.READ_MESSAGES)
@require_safe
def month_page(request: ActingRequest, month: Period) -> HttpResponse:
    actor = request.actor
    # Asked first, so that a check which ends meanwhile cannot make the month look clean.
    progress = checking.progress(actor, month)
    search = FindingSearch(request.GET, actor=actor, month=month)
    found = selectors.listed(search.found(), actor=actor)
    of_month = selectors.of_month(actor, month)
    has_findings = of_month.exists()
    context = {
        "month": month,
        "month_name": months.name(month),
        "neighbours": months.neighbours(month),
        "progress": progress,
        "skipped": checking.skipped(actor, month),
        "has_findings": has_findings,
        "has_unsettled": of_month.filter(settled_at=None).exists(),
        "has_messages": has_findings or selectors.has_messages(actor, month),
        "search": search,
        "page": ForgivingPaginator(found, ROWS_PER_PAGE).page(request.GET.get("page")),
        **_totals(search),
    }
    return render(request, "verification/month.html", context)


def _totals(search: FindingSearch) -> dict[str, Any]:
    """Return the search's totals in each state and, for the states shown, by partner and by kind."""
    groups = totals.groups_of(search.found_in_any_state(), actor=search.actor)
    by_state = totals.added_by(lambda group: group.state, groups)
    shown = [group for group in groups if group.state in search.shown_states]
    by_partner = totals.added_by(lambda group: group.partner_id, shown)
    partners = Participant.objects.in_bulk(by_partner)
    shows = {group.state for group in shown}
    return {
        "by_state": [(state, by_state.get(state, Total())) for state in states.conditions(search.actor)],
        "by_partner": [(partners[pk], total) for pk, total in by_partner.items()],
        "by_kind": totals.added_by(lambda group: group.kind, shown).items(),
        "total": sum(by_partner.values(), Total()),
        "shows_open": State.OPEN in shows,
        "shows_accepted": State.ACCEPTED in shows,
        "can_tick": search.actor.can(Right.CHECK_INVOICES) and bool(shows & {State.OPEN, State.ACCEPTED}),
    }


@requires(Right.READ_MESSAGES)
@require_safe
def progress(request: ActingRequest, month: Period) -> HttpResponse:
    """Answer with nothing while the check goes on, and then with a notice that it has ended.

    The page is not reloaded under a clerk who may be typing a note, unless it shows no findings yet.
    """
    if checking.progress(request.actor, month).is_owed:
        return HttpResponse(status=204)
    if "reload" in request.GET:
        return HttpResponseClientRefresh()
    return render(request, "verification/checked.html")


@requires(Right.READ_MESSAGES)
@require_POST
def check_earlier(request: ActingRequest, month: Period) -> HttpResponse:
    """Have a worker check the month's messages that were delivered before the check existed."""
    checking.request_month(request.actor, month, now=timezone.now())
    return redirect("verification:month", month)


@requires(Right.READ_MESSAGES)
@require_safe
def export(request: ActingRequest, month: Period, suffix: str) -> HttpResponseBase:
    page = reverse("verification:month", args=[month])
    parameters = {"month": months.key(month)}
    return export_response(request, "invoice-check", suffix=suffix, page=page, parameters=parameters)
