"""The grid in which a month's meter states are typed."""

from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse, JsonResponse, QueryDict
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST

from billing import months
from billing.forms.grid import GridSearchForm
from billing.models.sheets import TYPED_LENGTH
from billing.sheets import grid, submitting, typed
from participants.access import ActingRequest, requires
from participants.roles import Right
from tsvd import Period
from tsvd.periods import ONE_DAY

POINTS_PER_PAGE = 200
# The hidden twin of a field holds what the page last knew to be saved.
_SAVED = "saved_"


@requires(Right.SEND_BILLING_DATA)
@require_http_methods(["GET", "HEAD", "POST"])
def grid_page(request: ActingRequest, month: Period) -> HttpResponse:
    if request.method == "POST":
        return _save_and_go_on(request, month)
    form = GridSearchForm(request.GET)
    eics = grid.metered_points(request.actor, month, **_search(form))
    page = Paginator(eics, POINTS_PER_PAGE).get_page(request.GET.get("page"))
    rows = grid.rows_of(request.actor, month, page)
    # While a grid is filled in column by column, an empty field is no fault yet.
    fields = grid.fields_of(rows) if "mend" in request.GET else []
    grid.mark_lacking(fields)
    registers = list(dict.fromkeys(register for row in rows for register in row.fields))
    context = {
        "month": month,
        "month_name": months.name(month),
        "day_before": month.start_date - ONE_DAY,
        "form": form,
        "is_searched": bool(_search(form)),
        "page": page,
        "registers": registers,
        "rows": [(row, [row.fields.get(register) for register in registers]) for row in rows],
        "first_wrong": next((each.name for each in fields if each.outcome.error), None),
        "typed_count": typed.of_month(request.actor, month).count(),
        "longest": TYPED_LENGTH,
    }
    return render(request, "billing/sheet/grid.html", context)


@requires(Right.SEND_BILLING_DATA)
@require_POST
def save(request: ActingRequest, month: Period) -> HttpResponse:
    """Keeps the fields that have just been typed into, and answers with what each comes to."""
    fields = grid.type_into(request.POST.dict(), actor=request.actor, month=month)
    outcomes = {
        each.name: {"consumption": each.outcome.consumption, "error": each.outcome.error} for each in fields
    }
    return JsonResponse({"fields": outcomes, "count": typed.of_month(request.actor, month).count()})


def _save_and_go_on(request: ActingRequest, month: Period) -> HttpResponse:
    """Every button of the page posts it, so that neither a search nor paging loses what was typed."""
    grid.type_into(_changed(request.POST), actor=request.actor, month=month)
    if "preview" in request.POST:
        return _preview(request, month)
    if "clear" in request.POST:
        typed.of_month(request.actor, month).delete()
        return _to_grid(month)
    page = {"page": request.POST["page"]} if "page" in request.POST else {}
    return _to_grid(month, **_search(GridSearchForm(request.POST)), **page)


def _preview(request: ActingRequest, month: Period) -> HttpResponse:
    actor = request.actor
    fields = grid.typed_fields(actor, month)
    grid.mark_lacking(fields)
    if wrong := [each for each in fields if each.outcome.error]:
        messages.error(request, _("Mend the marked states first (%(count)s).") % {"count": len(wrong)})
        before = sum(eic < wrong[0].key.eic for eic in grid.metered_points(actor, month))
        return _to_grid(month, page=before // POINTS_PER_PAGE + 1, mend=1)
    if not any(each.outcome.value is not None for each in fields):
        messages.warning(request, _("Type at least one state first."))
        return _to_grid(month)
    return redirect(submitting.start_run(fields, actor=actor, month=month, now=timezone.now()))


def _changed(posted: QueryDict) -> dict[str, str]:
    """Return the fields changed on this page. The others may hold what a colleague has typed meanwhile."""
    texts = {name: posted.get(name, "") for name in posted}
    return {name: text for name, text in texts.items() if text != texts.get(_SAVED + name, text)}


def _search(form: GridSearchForm) -> dict[str, Any]:
    return {name: value for name, value in form.cleaned_data.items() if value} if form.is_valid() else {}


def _to_grid(month: Period, **query: Any) -> HttpResponse:
    return redirect(reverse("billing:grid", args=[month], query=query))
