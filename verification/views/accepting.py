"""Accepts findings and takes that back: one from its own form, or many after a confirmation."""

from typing import Any

from django.contrib import messages as notices
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from pages import formats
from pages.tables import selected_ids
from participants.access import ActingRequest, requires
from participants.roles import Right
from tsvd import Period
from verification.forms import NoteForm
from verification.selectors.findings import Findings, in_state
from verification.selectors.totals import total_of
from verification.services import accepting
from verification.states import State
from verification.views.choosing import chosen_findings, warn_of_change, way_back


@requires(Right.CHECK_INVOICES)
@require_POST
def accept(request: ActingRequest, month: Period) -> HttpResponse:
    findings = in_state(chosen_findings(request, month), State.OPEN, actor=request.actor)
    if not findings.exists():
        notices.warning(request, _("Nothing was accepted: none of these findings is open."))
        return redirect(way_back(request, month))
    form = NoteForm(request.POST if "seen" in request.POST else None)
    if form.is_valid():
        note, seen = form.cleaned_data["note"], request.POST["seen"]
        try:
            count = accepting.accept(findings, note=note, seen=seen, actor=request.actor, now=timezone.now())
        except accepting.ChangedError:
            warn_of_change(request)
        else:
            notices.success(request, _("Findings accepted: %(count)s.") % {"count": formats.number(count)})
            return redirect(way_back(request, month))
    return _confirmation(request, month, findings, form=form)


@requires(Right.CHECK_INVOICES)
@require_POST
def take_back(request: ActingRequest, month: Period) -> HttpResponse:
    findings = in_state(chosen_findings(request, month), State.ACCEPTED, actor=request.actor)
    if not findings.exists():
        notices.warning(request, _("Nothing was taken back: none of these findings is accepted."))
        return redirect(way_back(request, month))
    if "seen" in request.POST:
        try:
            count = accepting.take_back(findings, seen=request.POST["seen"], actor=request.actor)
        except accepting.ChangedError:
            warn_of_change(request)
        else:
            notices.success(request, _("Findings open again: %(count)s.") % {"count": formats.number(count)})
            return redirect(way_back(request, month))
    return _confirmation(request, month, findings, form=None)


def _confirmation(
    request: ActingRequest, month: Period, findings: Findings, *, form: NoteForm | None
) -> HttpResponse:
    context: dict[str, Any] = {
        "form": form,
        # Taken before the total, so that a change between the two is refused and not accepted unseen.
        "seen": accepting.digest_of(findings.values_list("pk", "amount")),
        "total": total_of(findings),
        "selected": selected_ids(request),
        "page_url": way_back(request, month),
    }
    return render(request, "verification/confirm.html", context)
