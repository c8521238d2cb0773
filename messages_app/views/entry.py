"""The entry forms: typing, drafts, the preview and sending."""

from collections.abc import Sequence

from django.contrib import messages as notices
from django.http import Http404, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST, require_safe

import tsvd
from messages_app import selectors
from messages_app.cases.history import History
from messages_app.checks.parties import is_for_another_supplier
from messages_app.entry import autofill, correcting, decimal_marks, reading, tariff_lines
from messages_app.entry.kinds import KIND_OF_CONTENT, KINDS, EntryKind
from messages_app.entry.layout import form_context
from messages_app.entry.typed import Typed
from messages_app.models import Draft, Message
from messages_app.presentation import content_context
from messages_app.services import drafts, intake
from messages_app.submissions import Outcome
from messages_app.tables import DraftTable
from pages import formats
from pages.tables import selected_ids
from participants.access import ActingRequest, requires
from participants.roles import Right

sends = requires(Right.SEND_BILLING_DATA)
get_or_post = require_http_methods(["GET", "HEAD", "POST"])


def _kind(name: str) -> EntryKind:
    if name not in KINDS:
        raise Http404
    return KINDS[name]


def _draft(request: ActingRequest, pk: int) -> Draft:
    return get_object_or_404(Draft.visible_to(request.actor), pk=pk)


def _version(request: ActingRequest) -> int:
    text = request.POST.get("version", "")
    return int(text) if text.isdecimal() and len(text) < 9 else 0


def _form(
    request: ActingRequest,
    kind: EntryKind,
    typed: Typed,
    *,
    draft: Draft | None = None,
    corrects: Message | None = None,
    findings: Sequence[tsvd.Finding] = (),
) -> HttpResponse:
    version = _version(request) or (draft and draft.version)
    context = {
        **form_context(kind, typed, decimal_marks.without_repeats(findings), actor=request.actor),
        "question": decimal_marks.question_html(typed),
        "draft": draft,
        "version": version,
        "corrects": draft.corrects if draft else corrects,
        "basis": typed.head.get(correcting.BASIS),
    }
    return render(request, "messages_app/entry.html", context)


def _posted(
    request: ActingRequest, kind: EntryKind, draft: Draft | None, corrects: Message | None = None
) -> HttpResponse:
    actor, now = request.actor, timezone.now()
    typed = Typed.posted(request.POST, head=(*kind.head, correcting.BASIS), grid=kind.grid)
    action = request.POST.get("action", "")
    if corrects:
        typed.head |= correcting.fixed_head(corrects)
    if action in decimal_marks.ANSWERS:
        return _form(request, kind, decimal_marks.answered(typed, action), draft=draft, corrects=corrects)
    if action == "copy" and not corrects:
        source = autofill.copy_previous(kind, typed, actor=actor)
        _say_what_was_copied(request, source)
        return _form(request, kind, typed, draft=draft)
    if action == "tariff" and kind.has_items and not corrects:
        _say_what_was_offered(request, tariff_lines.fill_in(kind, typed, actor=actor))
        return _form(request, kind, typed, draft=draft)
    reading.fill_in_supplier(kind, typed, actor=actor)
    if draft is None:
        saved = drafts.create(actor=actor, kind=kind, typed=typed, now=now, corrects=corrects)
    else:
        saved = drafts.update(draft, actor=actor, version=_version(request), typed=typed, now=now)
        if saved.pk != draft.pk:
            notices.warning(
                request, _("The draft was changed or sent meanwhile, so yours is saved as a new one.")
            )
    next_url = reverse("messages:preview", args=[saved.pk])
    if action == "save":
        notices.success(request, _("The draft is saved."))
        next_url = saved.get_absolute_url()
    if request.accepts("text/html"):
        return redirect(next_url)
    return JsonResponse({"draft": saved.get_absolute_url(), "next": next_url})


def _say_what_was_copied(request: ActingRequest, source: object) -> None:
    if source is None:
        notices.warning(
            request, _("There is no earlier message to copy. Fill in the OOM first, and check it.")
        )
    else:
        text = _("Copied from %(source)s. Fill in the document number and the newly measured values.")
        notices.info(request, text % {"source": source})


def _say_what_was_offered(request: ActingRequest, offered: tariff_lines.TariffLines) -> None:
    reasons = " ".join(formats.text(each.text) for each in offered.reasons)
    if not offered.lines:
        notices.warning(request, reasons)
    elif reasons:
        text = _("The tariff's items are filled in, but not everything could be worked out. Add the rest.")
        notices.warning(request, f"{text} {reasons}")
    else:
        notices.info(request, _("The lines are worked out from the OOM's tariff and its readings in force."))


@sends
@get_or_post
def new(request: ActingRequest, kind: str) -> HttpResponse:
    entry_kind = _kind(kind)
    if request.method == "POST":
        return _posted(request, entry_kind, None)
    return _form(request, entry_kind, autofill.blank(entry_kind, today=timezone.localdate()))


@sends
@require_safe
def copy(request: ActingRequest, pk: int) -> HttpResponse:
    source = get_object_or_404(selectors.sent(request.actor), pk=pk)
    kind = KIND_OF_CONTENT[source.kind.content]
    _say_what_was_copied(request, source)
    return _form(request, kind, autofill.following(kind, source, actor=request.actor))


@sends
@get_or_post
def correct(request: ActingRequest, pk: int) -> HttpResponse:
    message = get_object_or_404(selectors.sent(request.actor), pk=pk)
    history = History(request.actor, message.point_eic)
    chain = history.chain_of(message)
    if chain and chain.root.row.kind.corrected_by:
        original, kind = chain.root.row, KIND_OF_CONTENT[message.kind.content]
        if request.method == "POST":
            return _posted(request, kind, None, original)
        if chain.can_be_corrected:
            return _form(request, kind, correcting.opened(chain, history), corrects=original)
    notices.warning(request, _("Only readings and invoices that are in force can be corrected."))
    return redirect(message)


@sends
@require_POST
def correct_selected(request: ActingRequest) -> HttpResponse:
    messages = selectors.sent(request.actor).filter(pk__in=selected_ids(request))
    started = drafts.start_corrections(messages, actor=request.actor, now=timezone.now())
    if not started:
        notices.warning(request, _("Only readings and invoices that are in force can be corrected."))
        return redirect("messages:list", "sent")
    text = _(
        "Corrections to fill in: %(count)s. Each opens after the one before, and all wait among the drafts."
    )
    notices.info(request, text % {"count": len(started)})
    return redirect(started[0])


@sends
@get_or_post
def edit(request: ActingRequest, pk: int) -> HttpResponse:
    draft = _draft(request, pk)
    if request.method == "POST":
        return _posted(request, KINDS[draft.kind], draft, draft.corrects)
    if draft.message:
        return redirect(draft.message)
    return _form(request, KINDS[draft.kind], Typed(**draft.typed), draft=draft)


@sends
@require_POST
def live(request: ActingRequest, kind: str) -> JsonResponse:
    """Return the totals and hints that the form shows while it is being typed.

    The server works out the sums, so that no float touches them.
    """
    entry_kind = _kind(kind)
    typed = Typed.posted(request.POST, head=(*entry_kind.head, correcting.BASIS), grid=entry_kind.grid)
    completed = correcting.as_it_will_be_read(typed, actor=request.actor)
    sums = entry_kind.add_up(reading.line_values(entry_kind, completed))
    hints = autofill.hints(entry_kind, typed, actor=request.actor)
    question = decimal_marks.question_html(typed)
    return JsonResponse(
        {"computed": sums.computed, "totals": sums.totals_html, "question": question, **hints}
    )


@sends
@require_safe
def preview(request: ActingRequest, pk: int) -> HttpResponse:
    """Shows the message as the supplier will see it, or the form again with its errors."""
    draft = _draft(request, pk)
    if draft.message:
        return redirect(draft.message)
    kind, typed = KINDS[draft.kind], Typed(**draft.typed)
    entered = drafts.read(draft, actor=request.actor, now=timezone.now())
    if entered.submission is None:
        return _form(request, kind, typed, draft=draft, findings=entered.findings)
    [verdict] = intake.review([entered.submission], actor=request.actor)
    if verdict.outcome is Outcome.REFUSED:
        return _form(request, kind, typed, draft=draft, findings=verdict.findings)
    context = {
        **content_context(verdict.message, actor=request.actor),
        "draft": draft,
        "findings": verdict.remarks,
        "remarks": verdict.remarks_digest,
        "is_for_another_supplier": is_for_another_supplier(verdict),
        "twin": selectors.sent(request.actor).filter(pk=verdict.stored_pk or 0).first(),
    }
    return render(request, "messages_app/preview.html", context)


@sends
@require_POST
def send(request: ActingRequest, pk: int) -> HttpResponse:
    draft = _draft(request, pk)
    verdict = drafts.send(
        draft,
        actor=request.actor,
        version=_version(request),
        remarks=request.POST.get("remarks", ""),
        now=timezone.now(),
    )
    message = _draft(request, pk).message
    if message is None:
        notices.warning(
            request, _("Nothing was sent, because something changed after the preview. Check it again.")
        )
        return redirect("messages:preview", pk)
    if verdict and verdict.outcome is Outcome.ACCEPTED:
        notices.success(request, _("The message has been sent."))
    else:
        notices.info(request, _("This message had already been sent, so it was not sent again."))
    return redirect(draft.following or draft.return_path or message)


@sends
@require_POST
def delete(request: ActingRequest, pk: int) -> HttpResponse:
    draft = _draft(request, pk)
    if not drafts.delete(draft, actor=request.actor, version=_version(request) or None):
        notices.warning(request, _("The draft was changed or sent meanwhile, so it was not deleted."))
        return redirect(draft)
    notices.info(request, _("The draft was deleted."))
    return redirect(draft.following or draft.return_path or "messages:drafts")


@sends
@require_safe
def draft_list(request: ActingRequest) -> HttpResponse:
    table = DraftTable(selectors.drafts(request.actor)).for_page(request)
    return render(request, "messages_app/drafts.html", {"table": table})
