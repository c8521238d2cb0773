"""The home page: what is new, what failed, and what to do next, for the acting role."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.contrib import admin
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from billing.months import last_ended
from billing.months import name as month_name
from billing.selectors import months as billed_months
from billing.services import month_states
from complaints import selectors as complaints
from complaints.services import mailing
from core.queries import MoreThan, capped_count
from gateway import selectors as gateway
from messages_app import selectors as messages
from messages_app.models import Delivery, Message
from messages_app.tables import ReceivedTable, SentTable
from pages import formats
from participants.access import SignedInRequest, signed_in
from participants.actors import Actor
from participants.roles import Right
from participants.selectors import certificates_to_renew
from renewables import selectors as renewables
from renewables.models.statements import DAILY_TYPES
from renewables.selectors import due
from renewables.tables import StatementTable
from reports import gap_counts
from spreadsheets.models import Job
from spreadsheets.selectors import jobs
from summaries.selectors import still_due
from summaries.tables import SummaryTable
from tsvd import Period, Side
from verification.selectors.totals import Total, open_by_month

_LATEST_MESSAGES = 10
_LATEST_MONTHS = 4


@dataclass(frozen=True)
class Figure:
    """A count on the home page that links to its rows. ``tone`` colours it when it is not zero."""

    label: str
    # None while it is being counted.
    count: int | None
    url: str
    tone: str = "primary"

    @property
    def text(self) -> str:
        if self.count is None:
            return "…"
        return formats.number(self.count) + ("+" if isinstance(self.count, MoreThan) else "")


def _new_messages_url() -> str:
    return f"{reverse('messages:list', args=['received'])}?state=delivered"


def _operator_figures(actor: Actor) -> Iterator[Figure]:
    sent = reverse("messages:list", args=["sent"])
    held = messages.sent(actor).filter(delivery__state=Delivery.State.HELD)
    yield Figure(_("New requests from suppliers"), capped_count(messages.unread(actor)), _new_messages_url())
    yield Figure(_("Unsent drafts"), messages.drafts(actor).count(), reverse("messages:drafts"))
    yield Figure(_("Held for an unregistered recipient"), capped_count(held), f"{sent}?state=held", "warning")


def _billing(actor: Actor, *, now: datetime) -> dict[str, Any]:
    """Return last month's totals and the months with stale invoices, if the operator bills by the run."""
    if not (actor.can(Right.SEND_BILLING_DATA) and billed_months.uses_the_run(actor)):
        return {}
    return {
        "is_current": month_states.refresh_or_ask(actor, now=now),
        "totals": billed_months.totals_of(actor, last_ended(timezone.localdate(now))),
        "stale_months": billed_months.stale_months(actor),
    }


def _supplier_figures(actor: Actor) -> Iterator[Figure]:
    new = _new_messages_url()
    unread = messages.unread(actor)
    yield Figure(_("New messages"), capped_count(unread), new)
    warned = capped_count(unread.filter(warning_count__gt=0))
    yield Figure(_("New messages with warnings"), warned, f"{new}&warnings=on", "warning")


def _open_findings(actor: Actor) -> list[tuple[Period, str, Total]]:
    """Return the latest months that have open findings, named, and then the earlier ones in one row."""
    rows = [(month, month_name(month), total) for month, total in open_by_month(actor).items()]
    if len(earlier := rows[_LATEST_MONTHS:]) > 1:
        month, name, _total = earlier[0]
        label = _("%(month)s and earlier") % {"month": name}
        rows[_LATEST_MONTHS:] = [(month, label, sum((row[2] for row in earlier), Total()))]
    return rows


def _upload_figures(actor: Actor) -> Iterator[Figure]:
    """Yield the counts of waiting and faulty uploads, each linked to its oldest upload.

    Only an operator, who uploads daily, sees a zero.
    """
    wanted = (
        (_("Uploads waiting for confirmation"), {"state": Job.State.PREVIEW}, "warning"),
        (_("Uploads with errors"), {"needs_attention": True}, "danger"),
    )
    for label, criteria, tone in wanted:
        found = jobs(actor).filter(**criteria)
        if oldest := found.last():
            yield Figure(label, found.count(), oldest.get_absolute_url(), tone)
        elif actor.side is Side.OPERATOR:
            yield Figure(label, 0, reverse("jobs:upload", args=["messages"]))


def _gateway_figures(actor: Actor, *, now: datetime) -> Iterator[Figure]:
    """Yield the counts of recent refusals and of stuck queues, unless they are zero."""
    if refused := capped_count(gateway.recent_refusals(actor, now=now)):
        query = {"state": "refused", "first_day": str((now - gateway.RECENT).date())}
        yield Figure(
            _("Refused at the SOAP and e-mail intake in 7 days"),
            refused,
            reverse("gateway:receipts", query=query),
            "danger",
        )
    if stuck := gateway.stuck_count(actor):
        page = "gateway:overview" if actor.can(Right.OVERSEE_GATEWAY) else "gateway:connection"
        yield Figure(_("Queues that fail or have parked messages"), stuck, reverse(page), "danger")


def _complaint_figures(actor: Actor, *, now: datetime) -> Iterator[Figure]:
    counts = complaints.queue_counts(actor, today=timezone.localdate(now))
    for queue, label, tone in (
        (complaints.Queue.OURS, _("Complaints waiting for us"), "warning"),
        (complaints.Queue.OVERDUE, _("Complaints overdue"), "danger"),
    ):
        yield Figure(label, counts[queue], reverse("complaints:index", query={"show": queue.value}), tone)


def _report_figures(actor: Actor, *, now: datetime) -> Iterator[Figure]:
    count, deadline = gap_counts.last_months(actor, now=now)
    label = _("OOM with data missing for last month")
    if count:
        label = f"{label} ({deadline.in_words})"
    yield Figure(label, count, reverse("reports:completeness"), deadline.tone)


def _evaluation_figures(*, now: datetime) -> Iterator[Figure]:
    waiting = [each for each in due.duties(now=now) if each.lacking]
    tone = "danger" if any(each.is_late for each in waiting) else "warning"
    yield Figure(_("Renewables evaluations to load"), len(waiting), reverse("renewables:due"), tone)


def _warnings(request: SignedInRequest, *, now: datetime) -> Iterator[str]:
    for certificate in certificates_to_renew(request.user, request.actor, now=now):
        values = {"user": certificate.user.username, "time": formats.moment(certificate.expires_at)}
        yield (
            _("The certificate of %(user)s is valid only until %(time)s. Register a new one in time.")
            % values
        )
    if request.actor and request.actor.can(Right.OVERSEE_GATEWAY):
        yield from gateway.hub_warnings(now=now)
        if (lane := mailing.QUEUE.trouble()) and lane.reason:
            yield _("Notices of complaints cannot be mailed. %(reason)s") % {
                "reason": formats.text(lane.reason)
            }


def _staff_figures(request: SignedInRequest) -> Iterator[Figure]:
    """Yield the counts for OKTE's staff.

    They go through the admin, so each is shown only to those who may open its list.
    """
    wanted = (
        (_("Messages on their way"), Message, {"delivery__state__exact": "queued"}, "primary"),
        (_("Held for an unregistered recipient"), Message, {"delivery__state__exact": "held"}, "warning"),
        (_("Failed uploads"), Job, {"state__exact": "failed"}, "danger"),
    )
    for label, model, criteria, tone in wanted:
        model_admin = admin.site.get_model_admin(model)
        if model_admin.has_view_permission(request):
            page = reverse(
                f"admin:{model._meta.app_label}_{model._meta.model_name}_changelist", query=criteria
            )
            yield Figure(
                label, capped_count(model_admin.get_queryset(request).filter(**criteria)), page, tone
            )


@signed_in
@require_safe
def home(request: SignedInRequest) -> HttpResponse:
    actor, now = request.actor, timezone.now()
    figures = list(_staff_figures(request)) if request.user.is_staff else []
    context: dict[str, Any] = {"figures": figures, "warnings": list(_warnings(request, now=now))}
    short = {"orderable": False, "exclude": ["selected"]}
    if actor and actor.side is Side.OPERATOR:
        figures += _operator_figures(actor)
        context |= _billing(actor, now=now)
        context |= {"box": "sent", "table": SentTable(messages.sent(actor)[:_LATEST_MESSAGES], **short)}
    elif actor and actor.side is Side.SUPPLIER:
        figures += _supplier_figures(actor)
        table = ReceivedTable(messages.received(actor)[:_LATEST_MESSAGES], **short)
        context |= {"box": "received", "table": table}
        if to_pay := list(still_due(actor, today=timezone.localdate(now))[:_LATEST_MESSAGES]):
            hidden = ["supplier", "issue_date", "document_count", "net_amount"]
            context["summaries_due"] = SummaryTable(to_pay, orderable=False, exclude=hidden)
    if actor and actor.can(Right.READ_MESSAGES):
        context["open_findings"] = _open_findings(actor)
    if actor and actor.can(Right.WORK_ON_COMPLAINTS):
        figures += _complaint_figures(actor, now=now)
    if actor and actor.can(Right.READ_REPORTS):
        figures += _report_figures(actor, now=now)
    if actor and actor.can(Right.PUBLISH_STATEMENTS):
        figures += _evaluation_figures(now=now)
    elif actor and actor.can(Right.READ_STATEMENTS):
        monthly = renewables.statements(actor).exclude(transaction__in=DAILY_TYPES)[:_LATEST_MESSAGES]
        context["statements"] = StatementTable(monthly, orderable=False)
    if actor and actor.can(Right.UPLOAD_FILES):
        figures += [*_upload_figures(actor), *_gateway_figures(actor, now=now)]
    return render(request, "portal/home.html", context)
