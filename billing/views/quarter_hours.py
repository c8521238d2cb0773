"""The page that takes a pasted table of quarter-hours to the same preview as a file."""

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.http import require_http_methods

from billing.quarter_hours.forms import PasteForm, TableOptionsForm
from billing.quarter_hours.options import KIND
from pages import formats
from participants.access import ActingRequest, requires
from participants.roles import Right
from spreadsheets import services


@requires(Right.SEND_BILLING_DATA)
@require_http_methods(["GET", "HEAD", "POST"])
def paste(request: ActingRequest) -> HttpResponse:
    data = request.POST if request.method == "POST" else None
    form, options_form = PasteForm(data, None if data is None else request.FILES), TableOptionsForm(data)
    if form.is_valid() and options_form.is_valid():
        job = services.start_import(
            actor=request.actor,
            kind=KIND,
            uploads=[form.upload()],
            now=timezone.now(),
            options={**options_form.options(), "decimal_mark": formats.decimal_mark()},
        )
        services.dispatch(job.pk)
        return redirect(job)
    return render(request, "billing/quarter_hours/paste.html", {"form": form, "options_form": options_form})
