"""The tab of an OOM's page with its terms and meters, and what its forms share."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from itertools import groupby
from typing import Any

from django.contrib import messages as notices
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_safe

from code_lists.selectors import code_book
from consumers.models import MeteringPoint
from consumers.views.saving import Page
from pages import formats
from pages.stale import digest
from participants import audit
from participants.access import ActingRequest, requires
from participants.roles import Right
from tariffs.models import MeterRegister, Terms
from tariffs.price_lists.tables import item_rows
from tariffs.price_lists.versions import version_on
from tariffs.pricing.inputs import PriceList
from tariffs.selectors.meters import LatestState, latest_states, meters_of
from tariffs.selectors.prices import price_list
from tariffs.selectors.terms import terms_history
from tsvd import Finding

bills = requires(Right.SEND_BILLING_DATA)
get_or_post = require_http_methods(["GET", "HEAD", "POST"])


@audit.reads
@bills
@require_safe
def tab(request: ActingRequest, eic: str) -> HttpResponse:
    actor, point, today = request.actor, own_point(request, eic), timezone.localdate()
    history, prices = terms_history(actor, point), price_list(actor.participant)
    current = next((each for each in history if each.covers(today)), None)
    states = latest_states(actor, [eic])
    unregistered = sorted((each for each in states.values() if not each.is_registered), key=lambda s: s.meter)
    context = {
        "point": point,
        "history": history,
        "current": current,
        "tariffs": prices.keys(),
        "items": current and _current_items(request, current.terms, prices, today),
        "meters": [
            (meter, [(each, _state_of(each, eic, states)) for each in meter.registers])
            for meter in meters_of(actor, point)
        ],
        "unregistered": [list(own) for _meter, own in groupby(unregistered, lambda each: each.meter)],
    }
    return render(request, "tariffs/point/tab.html", context)


def _current_items(
    request: ActingRequest, terms: Terms, prices: PriceList, today: date
) -> list[dict[str, Any]]:
    version = version_on(prices.get(terms.tariff, ()), today)
    return item_rows(None, version, code_book(request.actor.participant.eic)) if version else []


def _state_of(
    register: MeterRegister, eic: str, states: Mapping[tuple[str, str, str], LatestState]
) -> LatestState | None:
    """Return the latest state of a register that is still fitted, if it has been read since it was."""
    state = states.get((eic, register.meter, register.register))
    return state if state and register.end_date is None and state.day >= register.start_date else None


def own_point(request: ActingRequest, eic: str) -> MeteringPoint:
    return get_object_or_404(
        MeteringPoint.visible_to(request.actor), eic=eic, operator=request.actor.participant
    )


def tab_url(point: MeteringPoint) -> str:
    return reverse("tariffs:point", args=[point.eic])


def form_page(template: str, title: str, point: MeteringPoint, **context: Any) -> Page:
    return Page(
        f"tariffs/point/{template}.html", {"title": title, "point": point, "back": tab_url(point), **context}
    )


def changed_meanwhile(request: ActingRequest, point: MeteringPoint) -> HttpResponse:
    """Answer a request about terms or a meter that are no longer as its page showed them."""
    notices.warning(
        request, _("Somebody changed this meanwhile, so nothing was done. This is how it stands now.")
    )
    return redirect(tab_url(point))


def deleted(
    request: ActingRequest, point: MeteringPoint, notice: str, warnings: Iterable[Finding]
) -> HttpResponse:
    """Answer a deletion with the tab, which says what follows from it."""
    notices.success(request, notice)
    for text in dict.fromkeys(each.text for each in warnings):
        notices.warning(request, formats.text(text))
    return redirect(tab_url(point))


def seen_digest(rows: Sequence[Mapping[str, Any]]) -> str:
    """Return a digest of what a page shows, so that its button deletes nothing else."""
    return digest(repr([digest(value) for row in rows for value in row.values()]))
