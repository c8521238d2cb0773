"""Reading price lists, which every signed-in user may do."""

from django.http import Http404, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.views.decorators.http import require_safe

from code_lists.selectors import code_book
from participants.access import SignedInRequest, signed_in
from participants.models import SYSTEM_OPERATORS, Participant
from participants.roles import Right
from spreadsheets.exports.responses import export_response
from tariffs.price_lists.overview import tariff_summaries, version_summaries
from tariffs.selectors import prices


def operator_or_404(eic: str) -> Participant:
    return get_object_or_404(Participant.objects.filter(SYSTEM_OPERATORS), eic=eic)


def _own_operator(request: SignedInRequest) -> Participant | None:
    """Return the operator whose price list the user may change, if there is one."""
    actor = request.actor
    return actor.participant if actor and actor.can(Right.SEND_BILLING_DATA) else None


@signed_in
@require_safe
def index(request: SignedInRequest) -> HttpResponse:
    """Show an operator its own price list above the others', and anyone else the list of operators."""
    own = _own_operator(request)
    if request.actor is None or own is None:
        return render(request, "tariffs/prices/index.html", {"operators": prices.operators_with_prices()})
    today = timezone.localdate()
    counts = prices.point_counts(request.actor, day=today)
    context = {
        "operator": own,
        "is_own": True,
        "tariffs": tariff_summaries(prices.price_list(own), counts, today=today),
        "operators": prices.operators_with_prices().exclude(pk=own.pk),
    }
    return render(request, "tariffs/prices/index.html", context)


@signed_in
@require_safe
def price_list(request: SignedInRequest, eic: str) -> HttpResponse:
    operator, own = operator_or_404(eic), _own_operator(request)
    if operator == own:
        return redirect("tariffs:price_lists")
    theirs = prices.price_list(operator)
    context = {
        "operator": operator,
        "tariffs": tariff_summaries(theirs, {}, today=timezone.localdate()),
        "may_copy": own is not None,
        "copyable": theirs.keys() - prices.price_list(own).keys() if own else (),
    }
    return render(request, "tariffs/prices/price_list.html", context)


@signed_in
@require_safe
def tariff(request: SignedInRequest, eic: str) -> HttpResponse:
    operator, name = operator_or_404(eic), request.GET.get("name", "")
    if not (versions := prices.price_list(operator).get(name)):
        raise Http404
    context = {
        "operator": operator,
        "is_own": operator == _own_operator(request),
        "name": name,
        "versions": version_summaries(name, versions, code_book(eic), today=timezone.localdate()),
    }
    return render(request, "tariffs/prices/tariff.html", context)


@signed_in
@require_safe
def export(request: SignedInRequest, eic: str, suffix: str) -> HttpResponseBase:
    return export_response(
        request, "tariffs", suffix=suffix, parameters={"operator": operator_or_404(eic).eic}
    )
