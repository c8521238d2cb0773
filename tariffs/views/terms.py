"""Giving an OOM new terms, and correcting or deleting those that it has."""

from collections.abc import Sequence
from functools import partial

from django.http import HttpResponse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from consumers.models import MeteringPoint
from consumers.views.saving import Page, one_at_a_time, save_or_show
from participants import audit
from participants.access import ActingRequest
from tariffs.forms.terms import TermsForm, values_of
from tariffs.models import Terms
from tariffs.selectors.prices import price_list
from tariffs.selectors.terms import first_day_if_new, terms_history
from tariffs.services import terms
from tariffs.views.points import (
    bills,
    changed_meanwhile,
    deleted,
    form_page,
    get_or_post,
    own_point,
    seen_digest,
    tab_url,
)


@audit.reads
@bills
@get_or_post
@one_at_a_time
def new(request: ActingRequest, eic: str) -> HttpResponse:
    point = own_point(request, eic)
    if history := terms_history(request.actor, point):
        initial = values_of(history[0].terms) | {"start_date": None}
    else:
        initial = {"start_date": first_day_if_new(request.actor, point, today=timezone.localdate())}
    return _answer(request, point, form_page("terms", _("New terms"), point), initial, replacing=())


@audit.reads
@bills
@get_or_post
@one_at_a_time
def edit(request: ActingRequest, eic: str, pk: int) -> HttpResponse:
    point = own_point(request, eic)
    if not (stored := Terms.visible_to(request.actor).filter(point=point, pk=pk).first()):
        return changed_meanwhile(request, point)
    initial = values_of(stored)
    page = form_page("terms", _("Correct the terms"), point, terms=stored, seen=seen_digest([initial]))
    return _answer(request, point, page, initial, replacing=[stored])


@bills
@require_POST
@one_at_a_time
def delete(request: ActingRequest, eic: str, pk: int) -> HttpResponse:
    point = own_point(request, eic)
    stored = Terms.visible_to(request.actor).filter(point=point, pk=pk).first()
    if not stored or request.POST.get("seen") != seen_digest([values_of(stored)]):
        return changed_meanwhile(request, point)
    plan = terms.load([], actor=request.actor, replacing=[stored])
    return deleted(request, point, _("The terms are deleted."), plan.findings)


def _answer(
    request: ActingRequest,
    point: MeteringPoint,
    page: Page,
    initial: dict[str, object],
    *,
    replacing: Sequence[Terms],
) -> HttpResponse:
    tariffs = price_list(request.actor.participant).keys()
    form = TermsForm(request.POST or None, point=point, tariffs=tariffs, initial=initial)
    plan = partial(terms.TermsPlan, actor=request.actor, replacing=replacing)
    save = partial(terms.load, actor=request.actor, replacing=replacing)
    return save_or_show(request, form, page, plan=plan, save=save, then=partial(tab_url, point))
