"""Browsing, exporting and adopting code lists."""

from django.contrib import messages as notices
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

import tsvd
from code_lists import selectors, services
from code_lists.forms import SearchForm
from code_lists.tables import CodeTable
from participants.access import ActingRequest, SignedInRequest, requires, signed_in
from participants.roles import Right
from spreadsheets.exports.responses import export_response


@signed_in
@require_safe
def index(request: SignedInRequest) -> HttpResponse:
    context = {
        "code_lists": selectors.code_lists(),
        "use": request.actor and selectors.use_of(request.actor.participant.eic),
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
