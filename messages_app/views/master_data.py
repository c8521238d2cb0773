"""The page on which a supplier or an operator composes UTILMD 020 or 021 for a metering point."""

from django.contrib import messages as notices
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

import tsvd
from consumers.selectors import find_point
from messages_app import selectors
from messages_app.entry.master_data import FORMS
from messages_app.models import Channel
from messages_app.presentation import content_context
from messages_app.services import intake
from messages_app.submissions import Outcome, Submission
from pages import formats
from participants.access import ActingRequest, requires
from participants.roles import Right
from tsvd.periods import ONE_DAY


@requires(Right.SEND_MASTER_DATA)
@require_http_methods(["GET", "HEAD", "POST"])
def compose(request: ActingRequest, eic: str, code: str) -> HttpResponse:
    actor, now, action = request.actor, timezone.now(), request.POST.get("action")
    point = find_point(actor, eic=eic)
    if point is None or code not in FORMS:
        raise Http404
    initial = {
        "process": FORMS[code].usual_process,
        "number": selectors.sent(actor).filter(point_eic=eic).count() + 1,
        "valid_from": timezone.localdate() + ONE_DAY,
    }
    form = FORMS[code](request.POST or None, point=point, actor=actor, initial=initial)
    context = {"form": form, "point": point, "kind": tsvd.TRANSACTIONS[code]}
    if form.is_valid() and action != "edit":
        batch = [Submission(message=form.message(actor=actor, now=now), channel=Channel.FORM)]
        [verdict] = (
            intake.accept(batch, actor=actor, now=now)
            if action == "send"
            else intake.review(batch, actor=actor)
        )
        if verdict.outcome is Outcome.ALREADY_SENT:
            notices.info(request, _("This message had already been sent, so it was not sent again."))
        elif verdict.stored_pk:
            notices.success(request, _("The message has been sent."))
        if verdict.stored_pk:
            return redirect("messages:detail", verdict.stored_pk)
        if verdict.outcome is Outcome.ACCEPTED:
            preview = {
                **content_context(verdict.message, actor=actor),
                "form": form,
                "findings": verdict.remarks,
            }
            return render(request, "messages_app/master_data_preview.html", preview)
        for finding in verdict.findings:
            form.add_error(None, formats.text(finding.text))
    return render(request, "messages_app/master_data.html", context)
