"""The way of a form that changes an OOM: check it, show what the clerk must agree to, then save it."""

from collections.abc import Callable
from functools import wraps
from typing import Any, NamedTuple, TypeVar, cast

from django.contrib import messages as notices
from django.db import transaction
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from consumers.importers import Planner
from consumers.models import MeteringPoint
from consumers.reviews import review_of
from pages.stale import lock_row
from participants.access import ActingRequest
from participants.models import Participant
from spreadsheets.row_forms import RowForm

_View = TypeVar("_View", bound=Callable[..., HttpResponseBase])


def one_at_a_time(view: _View) -> _View:
    """Make a view handle a post under the locks of an upload: the participant's, then the OOM's."""

    @wraps(view)
    def locking(request: ActingRequest, **arguments: Any) -> HttpResponseBase:
        if request.method != "POST":
            return view(request, **arguments)
        with transaction.atomic():
            lock_row(Participant, pk=request.actor.participant.pk)
            if "eic" in arguments:
                lock_row(MeteringPoint, eic=arguments["eic"])
            return view(request, **arguments)

    return cast(_View, locking)


class Page(NamedTuple):
    """The page of a form. Its template extends ``consumers/change_base.html``."""

    template: str
    context: dict[str, Any]
    # Whether the changes are shown before saving even if they draw no warning.
    always_previews: bool = False


def save_or_show(
    request: ActingRequest,
    form: RowForm,
    page: Page,
    *,
    plan: Planner,
    save: Planner,
    then: Callable[[], str],
) -> HttpResponse:
    """Save the form and go to the address that ``then`` gives, or show its errors or its preview.

    A preview is confirmed by its digest, so nothing but what the clerk saw is saved.
    """
    context = page.context | {"form": form, "always_previews": page.always_previews}
    if not form.is_valid():
        return render(request, page.template, context)
    rows = form.rows()
    planned = plan(rows)
    form.add_errors(planned.findings)
    if form.errors:
        return render(request, page.template, context)
    if not planned.changes:
        notices.info(request, _("That is how it stands already, so nothing was changed."))
        return redirect(then())
    review, warnings = review_of([planned], of_reading=()), form.warnings_among(planned.findings)
    if (warnings or page.always_previews) and request.POST.get("agreed") != review.digest:
        return render(request, page.template, context | {"findings": warnings, "preview": review})
    form.add_errors(save(rows).findings)
    if form.errors:
        return render(request, page.template, context)
    notices.success(request, _("The changes are saved."))
    return redirect(then())
