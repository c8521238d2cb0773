"""The page of an operator's billing settings."""

from typing import Any

from django.contrib import messages
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_safe

from billing import months
from billing.forms.settings import SettingsForm
from billing.models import BillingSettings
from billing.services import settings
from participants.access import ActingRequest, requires
from participants.roles import Right
from tariffs.services.locking import lock_operator


@requires(Right.SEND_BILLING_DATA)
@require_http_methods(["GET", "HEAD", "POST"])
def edit(request: ActingRequest) -> HttpResponse:
    actor = request.actor
    if request.method != "POST":
        form = SettingsForm(instance=BillingSettings.of(actor))
        return render(request, "billing/settings.html", _context(form))
    with transaction.atomic():
        lock_operator(actor)
        form = SettingsForm(request.POST, instance=BillingSettings.of(actor))
        if not form.is_valid():
            return render(request, "billing/settings.html", _context(form))
        settings.save(form.instance, changed=form.changed_data, actor=actor)
    messages.success(request, _("The settings were saved."))
    return redirect("billing:settings")


@requires(Right.SEND_BILLING_DATA)
@require_safe
def examples(request: ActingRequest) -> HttpResponse:
    """Show the numbers that the patterns give, while the clerk types them."""
    return render(request, "billing/number_examples.html", _context(SettingsForm(request.GET)))


def _context(form: SettingsForm) -> dict[str, Any]:
    month = months.last_ended(timezone.localdate())
    return {"form": form, "examples": form.examples(month.last_date), "month_name": months.name(month)}
