"""The buttons with which a handler puts right what is complained of."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.contrib import messages as notices
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe
from django_htmx.http import HttpResponseClientRefresh

from complaints.models import Redo
from complaints.services import regeneration, remedies
from complaints.views.detail import complaint_or_404, number_in
from complaints.workflow import RefusalError
from pages.tables import selected_ids
from participants.access import ActingRequest, requires
from participants.roles import Right


@contextmanager
def _saying_why_not(request: ActingRequest) -> Iterator[None]:
    try:
        yield
    except RefusalError as refusal:
        notices.error(request, str(refusal))


@requires(Right.SEND_BILLING_DATA)
@require_POST
def correct(request: ActingRequest, pk: int) -> HttpResponse:
    complaint = complaint_or_404(request, pk)
    with _saying_why_not(request):
        draft = remedies.start_correction(complaint, actor=request.actor, now=timezone.now())
        if complaint.stored_lines:
            notices.info(request, _("The disputed lines hold the complainant's expected values. Check them."))
        return redirect(draft)
    return redirect(complaint)


@requires(Right.OVERSEE_GATEWAY)
@require_POST
def resend(request: ActingRequest, pk: int) -> HttpResponse:
    complaint, version = complaint_or_404(request, pk), number_in(request.POST, "version")
    with _saying_why_not(request):
        remedies.resend(
            complaint, selected_ids(request), actor=request.actor, version=version, now=timezone.now()
        )
        notices.success(request, _("The message is queued again for the supplier's system."))
    return redirect(complaint)


@requires(Right.OVERSEE_GATEWAY)
@require_POST
def transform(request: ActingRequest, pk: int) -> HttpResponse:
    complaint = complaint_or_404(request, pk)
    with _saying_why_not(request):
        regeneration.request(complaint, actor=request.actor)
    return redirect(complaint)


@requires(Right.OVERSEE_GATEWAY)
@require_safe
def transform_progress(request: ActingRequest, pk: int) -> HttpResponse:
    is_running = Redo.visible_to(request.actor).filter(
        complaint=complaint_or_404(request, pk), finished_at=None
    )
    return HttpResponse(status=204) if is_running.exists() else HttpResponseClientRefresh()


@requires(Right.OVERSEE_GATEWAY)
@require_POST
def send_regenerated(request: ActingRequest, pk: int) -> HttpResponse:
    complaint, version = complaint_or_404(request, pk), number_in(request.POST, "version")
    with _saying_why_not(request):
        regeneration.send(complaint, actor=request.actor, version=version, now=timezone.now())
        notices.success(request, _("The message has been sent."))
    return redirect(complaint)
