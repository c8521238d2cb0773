"""One complaint: its page, its thread and its files."""

import re
from typing import Any

from django.contrib import messages as notices
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from complaints import selectors, wording, workflow
from complaints.forms.replies import NoteForm, ReplyForm
from complaints.models import Attachment, Event, Kind
from complaints.services import thread, transitions
from complaints.services.notices import mark_read, people_at
from complaints.subjects import subject_context
from complaints.workflow import RefusalError
from pages.downloads import attachment
from participants import audit
from participants.access import ActingRequest, requires
from participants.roles import Right

takes_part = requires(Right.WORK_ON_COMPLAINTS)


def complaint_or_404(request: ActingRequest, pk: int) -> Any:
    return get_object_or_404(selectors.complaints(request.actor), pk=pk)


def number_in(values: Any, name: str) -> int:
    """Return the named value as a number, or else zero, which is no id and no version."""
    text = values.get(name, "")
    return int(text) if re.fullmatch(r"[0-9]{1,18}", text) else 0


@audit.reads
@takes_part
@require_http_methods(["GET", "HEAD", "POST"])
def detail(request: ActingRequest, pk: int) -> HttpResponse:
    """Show a complaint, and take a comment, a note or a transition.

    A refused post shows the complaint as it is now, with what was typed.
    """
    complaint, action = complaint_or_404(request, pk), request.POST.get("action")
    reply, note = ReplyForm(initial={"from_date": complaint.start_date}), NoteForm(prefix="note")
    if request.method == "POST":
        if action == Event.Type.NOTE:
            form = note = NoteForm(request.POST, request.FILES, prefix="note")
        else:
            form = reply = ReplyForm(request.POST, request.FILES)
        if form.is_valid() and _write(request, complaint, form, action=action):
            return redirect(f"{complaint.get_absolute_url()}#thread-end")
        form.remind_of_files()
        complaint = complaint_or_404(request, pk)
    mark_read(actor=request.actor, complaint=complaint, now=timezone.now())
    return render(
        request, "complaints/detail.html", {**_context(request, complaint), "reply": reply, "note": note}
    )


def _write(request: ActingRequest, complaint: Any, form: NoteForm, *, action: str | None) -> bool:
    values = form.cleaned_data
    said = {"text": values["text"], "uploads": values["uploads"], "key": values["key"].hex}
    said |= {"actor": request.actor, "now": timezone.now()}
    try:
        if action in workflow.TRANSITIONS:
            version = number_in(request.POST, "version")
            transitions.make(complaint, action, version=version, from_date=values["from_date"], **said)
        else:
            thread.comment(complaint, is_internal=action == Event.Type.NOTE, **said)
    except RefusalError as refusal:
        form.add_error(None, str(refusal))
    return not form.errors


def _context(request: ActingRequest, complaint: Any) -> dict[str, Any]:
    seat = thread.seat_of(complaint, request.actor)
    allowed = workflow.transitions_of(complaint, seat.party)
    return {
        **subject_context(complaint, actor=request.actor, party=seat.party),
        "complaint": complaint,
        "seat": seat,
        "colleagues": people_at(seat),
        "events": selectors.events(request.actor, complaint),
        "moves": allowed,
        "asks_for_date": complaint.kind == Kind.CODE_LIST
        and workflow.TRANSITIONS[Event.Type.UPHELD] in allowed,
        "state_badge": wording.state_badge(complaint),
        "deadline_badge": wording.deadline_badge(complaint, today=timezone.localdate()),
        "handler_name": wording.name_of(complaint, complaint.handler),
        "turn_name": wording.name_of(complaint, complaint.turn),
    }


@takes_part
@require_safe
def news(request: ActingRequest, pk: int) -> HttpResponse:
    """Tell the open page, which polls, if the complaint has changed.

    The page is not reloaded, so that nothing typed is lost.
    """
    complaint = complaint_or_404(request, pk)
    if complaint.version == number_in(request.GET, "version"):
        return HttpResponse(status=204)
    return render(request, "complaints/news.html", {"complaint": complaint})


@takes_part
@require_POST
def assign(request: ActingRequest, pk: int) -> HttpResponse:
    complaint, chosen = complaint_or_404(request, pk), number_in(request.POST, "assignee")
    colleagues = people_at(thread.seat_of(complaint, request.actor))
    try:
        thread.assign(
            complaint,
            actor=request.actor,
            assignee=get_object_or_404(colleagues, pk=chosen) if chosen else None,
            instead_of=number_in(request.POST, "instead_of") or None,
            now=timezone.now(),
        )
    except RefusalError as refusal:
        notices.error(request, str(refusal))
    return redirect(complaint)


@takes_part
@require_safe
def download_attachment(request: ActingRequest, pk: int) -> HttpResponse:
    file = get_object_or_404(Attachment.visible_to(request.actor), pk=pk)
    return attachment(bytes(file.content), name=file.name, content_type="application/octet-stream")


@takes_part
@require_safe
def download_xml(request: ActingRequest, pk: int) -> HttpResponse:
    """Download the message complained of, which OKTE could not open otherwise."""
    message = complaint_or_404(request, pk).message
    if message is None:
        raise Http404
    return attachment(message.body.xml, name=message.file_name, content_type="application/xml")
