"""Adding an OOM, editing its details and changing its supplier."""

from collections.abc import Callable
from functools import partial

from django.conf import settings
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from consumers.models import MeteringPoint, Supply
from consumers.point_forms import DetailsForm, NewPointForm, SupplyForm
from consumers.services import point_edits
from consumers.services.points import PointPlan
from consumers.views.saving import Page, one_at_a_time, save_or_show
from participants import audit
from participants.access import ActingRequest, requires
from participants.roles import Right
from spreadsheets.row_forms import RowForm

loads = requires(Right.LOAD_POINTS)
get_or_post = require_http_methods(["GET", "HEAD", "POST"])


@loads
@get_or_post
@one_at_a_time
def new(request: ActingRequest) -> HttpResponse:
    form = NewPointForm(request.POST or None, actor=request.actor)
    bills = request.actor.can(Right.SEND_BILLING_DATA)
    route = settings.ISFU_PAGE_AFTER_NEW_POINT if bills else "consumers:point"
    page = Page("consumers/change_base.html", {"title": _("New OOM"), "back": reverse("consumers:points")})
    return _answer(request, form, page, then=lambda: reverse(route, args=[form.cleaned_data["point"]]))


@audit.reads
@loads
@get_or_post
@one_at_a_time
def edit(request: ActingRequest, eic: str) -> HttpResponse:
    point = get_object_or_404(MeteringPoint.visible_to(request.actor), eic=eic)
    context = {"title": _("Edit the details"), "point": point, "back": point.get_absolute_url()}
    form = DetailsForm(request.POST or None, point=point)
    return _answer(request, form, Page("consumers/change_base.html", context), then=point.get_absolute_url)


@audit.reads
@loads
@get_or_post
@one_at_a_time
def change_supplier(request: ActingRequest, eic: str) -> HttpResponse:
    point = get_object_or_404(MeteringPoint.visible_to(request.actor), eic=eic)
    supplies = (
        Supply.visible_to(request.actor).filter(point=point).select_related("supplier", "balance_group")
    )
    context = {
        "title": _("Change the supplier"),
        "point": point,
        "back": point.get_absolute_url(),
        "supplies": supplies.order_by("-start_date"),
    }
    page = Page("consumers/change_supplier.html", context, always_previews=True)
    return _answer(request, SupplyForm(request.POST or None, point=point), page, then=point.get_absolute_url)


def _answer(request: ActingRequest, form: RowForm, page: Page, *, then: Callable[[], str]) -> HttpResponse:
    actor, now = request.actor, timezone.now()
    plan, save = partial(PointPlan, actor=actor, now=now), partial(point_edits.save, actor=actor, now=now)
    return save_or_show(request, form, page, plan=plan, save=save, then=then)
