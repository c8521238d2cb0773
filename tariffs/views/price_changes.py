"""Changing one's own price list. A tariff is named by ``name`` in the address, and a version by ``from``."""

from datetime import date

from django.contrib import messages as notices
from django.db import transaction
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST

from code_lists.selectors import code_book
from code_lists.suggestions import type_ahead
from pages import formats
from participants.access import ActingRequest, requires
from participants.roles import Right
from tariffs.forms.prices import NewVersionsForm, VersionForm
from tariffs.layouts.prices import TARIFFS
from tariffs.price_lists.versions import digest_of, next_new_year, version_from
from tariffs.selectors.prices import price_list
from tariffs.services import prices
from tariffs.services.locking import lock_operator
from tariffs.views.prices import operator_or_404
from tsvd import InvalidInputError

bills = requires(Right.SEND_BILLING_DATA)
get_or_post = require_http_methods(["GET", "HEAD", "POST"])


@bills
@get_or_post
def version(request: ActingRequest) -> HttpResponse:
    """Edit a version. Without ``from`` add one, and without ``name`` add a tariff."""
    if request.method != "POST":
        return _version_page(request, _version_form(request))
    with transaction.atomic():
        lock_operator(request.actor)
        form = _version_form(request)
        if not form.is_valid() or form.has_unread_warnings:
            return _version_page(request, form)
        named = form.version
        prices.move(actor=request.actor, named=named, former_day=form.former_day or named.version.start_date)
    values = {"name": named.name, "day": formats.day(named.version.start_date)}
    notices.success(request, _("The tariff %(name)s from %(day)s is saved.") % values)
    if form.name and min(named.version.start_date, form.former_day or date.max) < timezone.localdate():
        text = _("It applies to past days. If they are billed, the month's page offers the corrections.")
        notices.info(request, text)
    return redirect(_tariff_url(request, named.name))


@bills
@require_POST
@transaction.atomic
def delete_version(request: ActingRequest) -> HttpResponse:
    lock_operator(request.actor)
    name, day = request.GET.get("name", ""), _first_day(request)
    versions = price_list(request.actor.participant).get(name, ())
    stored = version_from(versions, day) if day else None
    if stored is None or request.POST.get("digest", digest_of(stored)) != digest_of(stored):
        notices.warning(request, _("The version was changed or deleted meanwhile, so nothing was done."))
        return redirect(_tariff_url(request, name) if versions else "tariffs:price_lists")
    try:
        prices.delete(actor=request.actor, name=name, start_date=stored.start_date)
    except prices.TariffInUseError as refusal:
        notices.error(request, str(refusal))
        return redirect(_tariff_url(request, name))
    values = {"name": name, "day": formats.day(stored.start_date)}
    notices.info(request, _("The tariff %(name)s from %(day)s was deleted.") % values)
    return redirect(_tariff_url(request, name) if len(versions) > 1 else "tariffs:price_lists")


@bills
@get_or_post
def new_versions(request: ActingRequest) -> HttpResponse:
    initial = {"start_date": next_new_year(timezone.localdate())}
    form = NewVersionsForm(request.POST if request.method == "POST" else None, initial=initial)
    if not form.is_valid():
        return render(request, "tariffs/prices/new_versions.html", {"form": form})
    day = form.cleaned_data["start_date"]
    if names := prices.start_versions(actor=request.actor, day=day):
        text = _("Tariffs with a new version from %(day)s: %(count)s. Now enter their new prices.")
        notices.success(request, text % {"day": formats.day(day), "count": len(names)})
    else:
        notices.info(
            request, _("Nothing was added: each tariff has a version from that day, or begins later.")
        )
    return redirect("tariffs:price_lists")


@bills
@require_POST
def copy(request: ActingRequest, eic: str) -> HttpResponse:
    try:
        names = prices.copy(
            actor=request.actor, source=operator_or_404(eic), names=request.POST.getlist("name")
        )
    except InvalidInputError as refusal:
        notices.error(request, formats.text(refusal.findings[0].text))
        return redirect("tariffs:price_list", eic)
    if not names:
        notices.warning(request, _("Nothing was copied. Tick the tariffs that you do not have yet."))
        return redirect("tariffs:price_list", eic)
    text = _("Tariffs copied: %(count)s. They are yours now, and do not follow the original's changes.")
    notices.success(request, text % {"count": len(names)})
    return redirect("tariffs:price_lists")


def _first_day(request: ActingRequest) -> date | None:
    try:
        return date.fromisoformat(request.GET["from"]) if "from" in request.GET else None
    except ValueError:
        raise Http404 from None


def _tariff_url(request: ActingRequest, name: str) -> str:
    return reverse("tariffs:tariff", args=[request.actor.participant.eic], query={"name": name})


def _version_form(request: ActingRequest) -> VersionForm:
    stored, today = price_list(request.actor.participant), timezone.localdate()
    name, day, is_posted = request.GET.get("name", ""), _first_day(request), request.method == "POST"
    versions = stored.get(name, ())
    # A post keeps what was typed, even if a colleague has deleted the version meanwhile.
    if not is_posted and ((name and not versions) or (day and not version_from(versions, day))):
        raise Http404
    proposed_day = next_new_year(max(today, versions[-1].start_date)) if versions else date(today.year, 1, 1)
    return VersionForm(
        request.POST if is_posted else None,
        actor=request.actor,
        stored=stored,
        name=name,
        former_day=day,
        proposed_day=proposed_day,
    )


def _version_page(request: ActingRequest, form: VersionForm) -> HttpResponse:
    book, today = code_book(request.actor.participant.eic), timezone.localdate()
    choices = {name: [(each, "") for each in TARIFFS.column(name).drop_down] for name in ("basis", "unit")}
    context = {
        "form": form,
        "lines": form.lines(book),
        "blank_line": form.blank_line(),
        "suggestions": type_ahead(book, today=today) | choices,
        "names_url": reverse("code_lists:item_names") if book else "",
        "has_begun": form.former_day and form.former_day <= today,
        "back_url": _tariff_url(request, form.name) if form.name else reverse("tariffs:price_lists"),
    }
    return render(request, "tariffs/prices/version.html", context)
