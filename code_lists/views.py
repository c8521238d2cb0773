"""Browsing, exporting and adopting code lists, and an operator's own codes."""

from django.contrib import messages as notices
from django.db import transaction
from django.http import HttpResponse, HttpResponseBase, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST, require_safe

import tsvd
from code_lists import selectors, services
from code_lists.forms import OwnCodeForm, SearchForm
from code_lists.models import OwnCode
from code_lists.suggestions import item_name
from code_lists.tables import CodeTable
from pages.stale import lock_row
from participants.access import ActingRequest, SignedInRequest, requires, signed_in
from participants.models import SYSTEM_OPERATORS, Participant
from participants.roles import Right
from spreadsheets.exports.responses import export_response


@signed_in
@require_safe
def index(request: SignedInRequest) -> HttpResponse:
    context = {
        "code_lists": selectors.code_lists(),
        "use": request.actor and selectors.use_of(request.actor.participant.eic),
        "own_code_counts": selectors.own_code_counts(),
        "may_add_own_codes": selectors.may_add_own_codes(request.actor),
        "transactions": [tsvd.TRANSACTIONS[code] for code in tsvd.relayed_codes()],
        "units": tsvd.UNITS.values(),
    }
    return render(request, "code_lists/index.html", context)


@signed_in
@require_safe
def detail(request: SignedInRequest, pk: int) -> HttpResponse:
    code_list = get_object_or_404(selectors.code_lists(), pk=pk)
    form = SearchForm(request.GET)
    codes = selectors.codes_matching(code_list, **form.cleaned_data) if form.is_valid() else []
    context = {
        "code_list": code_list,
        "use": request.actor and selectors.use_of(request.actor.participant.eic),
        "may_adopt": selectors.may_adopt(request.actor, code_list),
        "may_give_up": selectors.may_give_up(request.actor, code_list),
        "may_add_own_codes": selectors.may_add_own_codes(request.actor),
        "form": form,
        "table": CodeTable(codes).for_page(request),
    }
    return render(request, "code_lists/detail.html", context)


@signed_in
@require_safe
def export(request: SignedInRequest, pk: int, suffix: str) -> HttpResponseBase:
    page = reverse("code_lists:detail", args=[pk])
    return export_response(request, "item-codes", suffix=suffix, page=page, parameters={"code_list": pk})


@requires(Right.CHOOSE_CODE_LIST)
@require_POST
def adopt(request: ActingRequest, pk: int) -> HttpResponse:
    """Adopt a code list or, with ``give_up`` in the post, stop using it."""
    code_list = get_object_or_404(selectors.code_lists(), pk=pk)
    try:
        if "give_up" in request.POST:
            services.give_up(actor=request.actor, code_list=code_list)
            done = _("Your company no longer uses the code list %(name)s.")
        else:
            services.adopt(actor=request.actor, code_list=code_list)
            done = _("Your company now uses the code list %(name)s, with all its later changes.")
    except services.NotAllowedError as refusal:
        notices.error(request, str(refusal))
    else:
        notices.success(request, done % {"name": code_list.name})
    return redirect("code_lists:detail", pk)


@requires(Right.SEND_BILLING_DATA)
@require_safe
def item_names(request: ActingRequest) -> JsonResponse:
    """Return the meaning of each pair of ``item`` and ``sub_item`` in the address, for a form being typed."""
    book = selectors.code_book(request.actor.participant.eic)
    pairs = zip(request.GET.getlist("item"), request.GET.getlist("sub_item"), strict=False)
    return JsonResponse({"names": [item_name(book, {"item": item, "sub_item": sub}) for item, sub in pairs]})


@signed_in
@require_safe
def own_codes(request: SignedInRequest, eic: str) -> HttpResponse:
    operator = get_object_or_404(Participant.objects.filter(SYSTEM_OPERATORS), eic=eic)
    actor = request.actor
    is_own = bool(actor and actor.can(Right.SEND_BILLING_DATA) and actor.participant == operator)
    context = {
        "operator": operator,
        "use": selectors.use_of(eic),
        "codes": selectors.own_codes(eic),
        "is_own": is_own,
        "may_add": is_own and selectors.may_add_own_codes(actor),
    }
    return render(request, "code_lists/own_codes.html", context)


@requires(Right.SEND_BILLING_DATA)
@require_http_methods(["GET", "HEAD", "POST"])
def own_code(request: ActingRequest, pk: int | None = None) -> HttpResponse:
    """Add a code of the operator's own or, with ``pk``, edit one."""
    if request.method != "POST":
        return _own_code_page(request, OwnCodeForm(instance=_own_code(request, pk)))
    with transaction.atomic():
        lock_row(Participant, pk=request.actor.participant.pk)
        form = OwnCodeForm(request.POST, instance=_own_code(request, pk))
        if not form.is_valid():
            return _own_code_page(request, form)
        services.save_own_code(form.instance, actor=request.actor)
    notices.success(request, _("The code %(code)s is saved.") % {"code": form.instance})
    return redirect("code_lists:own_codes", request.actor.participant.eic)


@requires(Right.SEND_BILLING_DATA)
@require_POST
def delete_own_code(request: ActingRequest, pk: int) -> HttpResponse:
    code = _own_code(request, pk)
    services.delete_own_code(code, actor=request.actor)
    notices.info(request, _("The code %(code)s was deleted.") % {"code": code})
    return redirect("code_lists:own_codes", request.actor.participant.eic)


def _own_code(request: ActingRequest, pk: int | None) -> OwnCode:
    operator = request.actor.participant
    if pk is None:
        return OwnCode(operator=operator)
    return get_object_or_404(selectors.own_codes(operator.eic), pk=pk)


def _own_code_page(request: ActingRequest, form: OwnCodeForm) -> HttpResponse:
    return render(request, "code_lists/own_code.html", {"form": form, "code": form.instance})
