"""The pages of a participant's own billing details."""

from django.contrib import messages as notices
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_safe

from pages import stale
from participants.access import ActingRequest, requires
from participants.actors import Actor
from participants.forms import BillingDetailsForm
from participants.models import BillingDetails, Participant
from participants.roles import Right, Role


@requires(Right.SEE_BILLING_DETAILS)
@require_safe
def show(request: ActingRequest) -> HttpResponse:
    actor = request.actor
    context = {
        "details": BillingDetails.visible_to(actor).first(),
        "may_edit": actor.can(Right.KEEP_BILLING_DETAILS),
        "is_kept_by_okte": actor.role is Role.SEPS,
    }
    return render(request, "participants/billing_details.html", context)


@requires(Right.KEEP_BILLING_DETAILS)
@require_http_methods(["GET", "HEAD", "POST"])
def edit(request: ActingRequest) -> HttpResponse:
    if request.method != "POST":
        return _form_page(request, BillingDetailsForm(instance=_stored_or_new(request.actor)))
    with transaction.atomic():
        # The first details have no row of their own to lock yet. The admin locks the row that it changes.
        stale.lock_row(Participant, pk=request.actor.participant.pk)
        stale.lock_row(BillingDetails, participant=request.actor.participant)
        form = BillingDetailsForm(request.POST, instance=_stored_or_new(request.actor))
        if not form.is_valid():
            return _form_page(request, form)
        form.save()
    notices.success(request, _("The changes are saved."))
    return redirect("billing_details")


def _stored_or_new(actor: Actor) -> BillingDetails:
    return BillingDetails.visible_to(actor).first() or BillingDetails(participant=actor.participant)


def _form_page(request: ActingRequest, form: BillingDetailsForm) -> HttpResponse:
    return render(request, "participants/billing_details_form.html", {"form": form})
