"""The page that confirms and sends the cancellation of one message or a selection."""

import re

from django.contrib import messages as notices
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from messages_app import selectors
from messages_app.services import cancelling
from pages.tables import selected_ids
from participants.access import ActingRequest, requires
from participants.roles import Right

_NUMBER_FIELD = re.compile(r"number-([0-9]{1,18})")


@requires(Right.SEND_BILLING_DATA)
@require_POST
def cancel(request: ActingRequest) -> HttpResponse:
    messages = list(selectors.sent(request.actor).filter(pk__in=selected_ids(request)))
    numbers = {
        int(found[1]): request.POST.get(name, "")
        for name in request.POST
        if (found := _NUMBER_FIELD.fullmatch(str(name)))
    }
    if numbers:
        plan = cancelling.cancel(messages, numbers=numbers, actor=request.actor, now=timezone.now())
    else:
        plan = cancelling.plan(messages, actor=request.actor)
    back = messages[0].get_absolute_url() if len(messages) == 1 else reverse("messages:list", args=["sent"])
    if url_has_allowed_host_and_scheme(wanted := request.POST.get("back", ""), None) and wanted[0] == "/":
        back = wanted
    if plan.is_sent:
        notices.success(request, _("Cancellations sent: %(count)s.") % {"count": len(plan.steps)})
        return redirect(back)
    if not plan.steps:
        notices.info(
            request,
            _("There is nothing to cancel: the messages are void, or their type has no cancellation."),
        )
        return redirect(back)
    if numbers and not any(step.errors for step in plan.steps):
        notices.warning(
            request, _("Nothing was sent, because something changed after the preview. Check it again.")
        )
    context = {"plan": plan, "selected": messages, "back": back, "page_url": back}
    return render(request, "messages_app/cancel.html", context)
