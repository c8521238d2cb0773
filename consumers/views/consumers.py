"""Consumers: the list, generating an EIC, and a consumer's page."""

from django.contrib import messages as notices
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST, require_safe

import tsvd
from consumers import details, selectors, utilmd
from consumers.forms import ConsumerForm
from consumers.layouts import NO, YES
from consumers.models import Assignment, ConsumerRecord
from consumers.services import consumers
from consumers.tables import AssignmentTable, ConsumerTable
from pages import formats, stale
from pages.downloads import attachment
from participants import audit
from participants.access import ActingRequest, requires
from participants.roles import Right
from spreadsheets.exports.responses import export_response

_SUGGESTIONS = 15

keeps = requires(Right.KEEP_CONSUMERS)
get_or_post = require_http_methods(["GET", "HEAD", "POST"])


@keeps
@require_safe
def search(request: ActingRequest) -> HttpResponse:
    records = selectors.records_matching(request.actor, text=request.GET.get("text", ""))
    exclude = [] if request.actor.can(Right.OVERSEE_REGISTRY) else ["participant"]
    table = ConsumerTable(records.select_related("participant").order_by("-pk"), exclude=exclude)
    return render(request, "consumers/consumers.html", {"table": table.for_page(request)})


@keeps
@require_safe
def suggest(request: ActingRequest) -> HttpResponse:
    records = selectors.records_matching(request.actor, text=request.GET.get("consumer", ""))
    options = [
        (record.consumer.eic, f"{record.full_name} ({record.consumer.number})")
        for record in records.order_by("search_name")[:_SUGGESTIONS]
    ]
    return render(request, "pages/options.html", {"options": options})


@keeps
@require_POST
def export(request: ActingRequest) -> HttpResponseBase:
    suffix, text = request.POST.get("format", ""), request.POST.get("text", "").replace("\0", "")
    return export_response(request, "consumers", suffix=suffix, parameters={"text": text}, description=text)


@keeps
@get_or_post
def new(request: ActingRequest) -> HttpResponse:
    actor, form = request.actor, ConsumerForm(request.POST or None)
    if not form.is_valid():
        return render(request, "consumers/new.html", {"form": form})
    number = form.row.values["number"]
    own = selectors.own_records(actor).filter(consumer__number=number)
    if record := own.first():
        notices.info(request, _("You already have this consumer, so nothing was changed. Here it is."))
        return redirect(record)
    # An EIC cannot be taken back, so a warning is shown once before it is given.
    warnings = consumers.ConsumerPlan([form.row], actor=actor).findings
    doubted = " ".join(form.row.values[warning.place.header] for warning in warnings)
    if warnings and request.POST.get("warned_of") != doubted:
        return render(
            request, "consumers/new.html", {"form": form, "findings": warnings, "warned_of": doubted}
        )
    plan = consumers.register([form.row], actor=actor, now=timezone.now())
    notices.success(request, _("The consumer's EIC is %(eic)s.") % {"eic": plan.eics[number]})
    return redirect(own.get())


@audit.reads
@keeps
@get_or_post
@stale.locks(ConsumerRecord)
def detail(request: ActingRequest, pk: int) -> HttpResponse:
    is_change = request.method == "POST"
    records = selectors.own_records(request.actor) if is_change else ConsumerRecord.visible_to(request.actor)
    record = get_object_or_404(records, pk=pk)
    initial = {name: getattr(record, name) for name in ConsumerRecord.DETAILS}
    initial |= {"number": record.consumer.number, "is_business": YES if record.is_business else NO}
    form = ConsumerForm(request.POST if is_change else None, initial=initial)
    is_own = record.participant == request.actor.participant
    for name, field in form.fields.items():
        field.disabled = name == "number" or not is_own
    if form.is_valid():
        consumers.rewrite(record, form.row, now=timezone.now())
        notices.success(request, _("The changes are saved."))
        for doubt in details.doubts(form.row):
            notices.warning(request, formats.text(doubt.text))
        return redirect(record)
    assignments = Assignment.visible_to(request.actor).filter(consumer=record.consumer)
    table = AssignmentTable(assignments.select_related("point").order_by("-start_date", "point__eic"))
    context = {"record": record, "form": form, "is_own": is_own, "table": table.for_page(request)}
    return render(request, "consumers/consumer.html", context)


@keeps
@require_safe
def download_752(request: ActingRequest, pk: int) -> HttpResponse:
    message = utilmd.as_752(
        get_object_or_404(ConsumerRecord.visible_to(request.actor), pk=pk), now=timezone.now()
    )
    return attachment(tsvd.write(message), name=message.file_name, content_type="application/xml")
