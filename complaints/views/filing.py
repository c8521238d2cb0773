"""Filing a complaint of each kind."""

import re
from collections.abc import Callable, Sequence
from typing import Any

from django import forms
from django.contrib import messages as notices
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST, require_safe

import tsvd
from complaints import selectors
from complaints.forms import decimal_marks
from complaints.forms.disputes import DisputeForm
from complaints.forms.filing import ChangeForm, GapForm, StatementForm
from complaints.models import Complaint, Party, Wanted
from complaints.selectors import evidence
from complaints.selectors.message_trace import MessageSearch
from complaints.services import filing
from complaints.workflow import RefusalError
from messages_app import selectors as messages
from pages import formats
from participants.access import ActingRequest, requires
from participants.roles import Right
from tsvd.periods import ONE_DAY

_MOST_INVOICES = 200

complains = requires(Right.COMPLAIN_OF_MESSAGES)
get_or_post = require_http_methods(["GET", "HEAD", "POST"])


def _submitted(request: ActingRequest) -> Any:
    """Return the posted data, unless the post only opens the form with a selection."""
    return request.POST if "description" in request.POST else None


def _page(
    request: ActingRequest,
    template: str,
    file: Callable[[filing.FilingDetails], Sequence[Complaint]],
    *,
    subject: forms.Form | None = None,
    **context: Any,
) -> HttpResponse:
    """Show a filing form, and file the complaint once ``subject`` and the statement are both valid."""
    data, other = _submitted(request), None
    form = StatementForm(data, data and request.FILES, initial=selectors.last_contact(request.actor))
    if form.is_valid() and (subject is None or subject.is_valid()):
        try:
            return _filed(request, file(form.statement))
        except RefusalError as refusal:
            form.add_error(None, str(refusal))
            other = refusal.complaint if isinstance(refusal, filing.AlreadyOpenError) else None
    form.remind_of_files()
    context |= {"form": form, "subject": subject, "other": other}
    return render(request, f"complaints/filing/{template}.html", context)


def _filed(request: ActingRequest, complaints: Sequence[Complaint]) -> HttpResponse:
    if len(complaints) == 1:
        notices.success(request, _("The complaint %(number)s has been filed.") % {"number": complaints[0]})
        return redirect(complaints[0])
    notices.success(request, _("Complaints filed: %(count)s.") % {"count": len(complaints)})
    return redirect(reverse("complaints:index", query={"show": selectors.Queue.MINE.value}))


@requires(Right.REQUEST_CODES)
@require_safe
def choose(request: ActingRequest) -> HttpResponse:
    return render(request, "complaints/filing/choose.html")


@complains
@get_or_post
def dispute(request: ActingRequest) -> HttpResponse:
    values = (request.POST if request.method == "POST" else request.GET).getlist("selected")
    ids = [int(value) for value in values if re.fullmatch(r"[0-9]{1,18}", value)]
    if len(ids) > _MOST_INVOICES:
        notices.warning(
            request, _("Dispute at most %(count)s invoices at a time.") % {"count": _MOST_INVOICES}
        )
        return redirect("messages:list", "received")
    selection = selectors.disputable(request.actor, messages.received(request.actor).filter(pk__in=ids))
    data = _submitted(request) and decimal_marks.answered(request.POST)
    subject = DisputeForm(data, chains=selection.chains)

    def file(statement: filing.FilingDetails) -> list[Complaint]:
        if selection.left_out:
            raise RefusalError(
                _("Some invoices have just been left out. Check the rest and send the form again.")
            )
        return filing.dispute_invoices(subject.disputes, statement, actor=request.actor, now=timezone.now())

    page_url = reverse("complaints:dispute", query={"selected": ids})
    context = {"left_out": selection.left_out, "question": data and decimal_marks.question_html(data)}
    return _page(request, "invoice", file, subject=subject, page_url=page_url, **context)


@complains
@require_POST
def dispute_question(request: ActingRequest) -> HttpResponse:
    """Answers the dispute form's script with the question about a decimal mark, or with nothing."""
    return HttpResponse(decimal_marks.question_html(request.POST))


@complains
@get_or_post
def missing(request: ActingRequest) -> HttpResponse:
    """Show what the portal knows of missing data, and file a complaint about them.

    The address names the OOM and the period. The statement is asked for below what the portal knows.
    """
    actor, today = request.actor, timezone.localdate()
    month = tsvd.Period.month_of(today.replace(day=1) - ONE_DAY)
    initial = {"first_day": month.start_date, "last_day": month.last_date, "point": request.GET.get("point")}
    gap = GapForm(request.GET if "wanted" in request.GET else None, initial=initial)
    search = _search(request, gap)
    if search is None:
        return render(request, "complaints/filing/missing.html", {"gap": gap})

    def file(statement: filing.FilingDetails) -> list[Complaint]:
        return [filing.report_missing(statement, **gap.subject, actor=actor, now=timezone.now())]

    traces = list(search.whereabouts(party=Party.COMPLAINANT))
    return _page(request, "missing", file, gap=gap, search=search, traces=traces)


def _search(request: ActingRequest, gap: GapForm) -> MessageSearch | None:
    if not gap.is_valid():
        return None
    actor, point, period = request.actor, gap.subject["point"], gap.subject["period"]
    try:
        operator = filing.operator_owing(actor, point=point, period=period, today=timezone.localdate())
    except RefusalError as refusal:
        gap.add_error(None, str(refusal))
        return None
    return MessageSearch(supplier=actor.participant, operator=operator, **gap.subject)


@complains
@require_POST
def from_gap(request: ActingRequest) -> HttpResponse:
    """File a complaint about missing data with one click on a report's row.

    If such a message has come or is not expected, the clerk is shown that instead.
    """
    gap = GapForm(request.POST)
    search = _search(request, gap)
    if search is None or search.has_anything_in_force() or search.expects_nothing():
        query = {name: request.POST.get(name, "") for name in gap.fields}
        return redirect(reverse("complaints:missing", query=query))
    values = {
        "data": Wanted(search.wanted).label,
        "point": search.point,
        "period": formats.period(search.period),
    }
    description = (
        _("%(data)s for the OOM %(point)s and the period %(period)s: we have nothing in force.") % values
    )
    contact = selectors.last_contact(request.actor)
    contact["reply_address"] = contact["reply_address"] or _("ISFU Portal")
    statement = filing.FilingDetails(description=description, **contact)  # type: ignore[arg-type]
    try:
        complaint = filing.report_missing(statement, **gap.subject, actor=request.actor, now=timezone.now())
    except filing.AlreadyOpenError as refusal:
        notices.info(request, str(refusal))
        return redirect(refusal.complaint)
    return _filed(request, [complaint])


@complains
@get_or_post
def incorrect(request: ActingRequest, pk: int) -> HttpResponse:
    message = get_object_or_404(messages.received(request.actor), pk=pk)

    def file(statement: filing.FilingDetails) -> list[Complaint]:
        return [filing.report_incorrect(message, statement, actor=request.actor, now=timezone.now())]

    return _page(request, "incorrect", file, message=message, findings=evidence.findings(message))


@requires(Right.REQUEST_CODES)
@get_or_post
def code_list(request: ActingRequest) -> HttpResponse:
    next_month = tsvd.Period.month_of(timezone.localdate()).end_date
    subject = ChangeForm(
        _submitted(request), initial={"code_list": request.GET.get("list"), "from_date": next_month}
    )

    def file(statement: filing.FilingDetails) -> list[Complaint]:
        wish = {name: subject.cleaned_data[name] for name in ("code_list", "from_date")}
        now = timezone.now()
        return [filing.request_change(statement, change=subject.change, **wish, actor=request.actor, now=now)]

    return _page(request, "code_list", file, subject=subject)
