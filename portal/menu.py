"""The side menu, with only the pages that the acting role may open."""

from dataclasses import dataclass

from django.urls import reverse
from django.utils.translation import gettext as _

from participants.access import SignedInRequest
from participants.roles import Right


@dataclass(frozen=True)
class Link:
    label: str
    url: str
    is_current: bool


@dataclass(frozen=True)
class Section:
    title: str
    links: list[Link]


def _is_within(path: str, url: str) -> bool:
    return path == url or (url != "/" and path.startswith(url))


def menu(request: SignedInRequest) -> list[Section]:
    actor = request.actor

    def can(right: Right) -> bool:
        return bool(actor and actor.can(right))

    def links(*entries: tuple[bool, str, str]) -> list[Link]:
        urls = [url for shown, _label, url in entries if shown and _is_within(request.path, url)]
        closest = max(urls, key=len, default=None)
        return [Link(label, url, url == closest) for shown, label, url in entries if shown]

    sends, reads = can(Right.SEND_BILLING_DATA), can(Right.READ_MESSAGES)
    sees_points, reports = can(Right.READ_POINTS), can(Right.READ_REPORTS)
    sections = [
        Section("", links((True, _("Home"), reverse("home")))),
        Section(
            _("Billing"),
            links(
                (sends, _("Billing month"), reverse("billing:index")),
                (reads, _("Invoice check"), reverse("verification:index")),
                (
                    can(Right.CHECK_INVOICES),
                    _("Reconciliation"),
                    reverse("jobs:upload", args=["reconciliation"]),
                ),
                (sends, _("Price lists"), reverse("tariffs:price_lists")),
                (sends, _("Billing settings"), reverse("billing:settings")),
            ),
        ),
        Section(
            _("Send"),
            links(
                (sends, _("New invoice"), reverse("messages:new", args=["invoices"])),
                (sends, _("New readings"), reverse("messages:new", args=["readings"])),
                (sends, _("New quarter-hours"), reverse("messages:new", args=["intervals"])),
                (sends, _("Table of quarter-hours"), reverse("jobs:upload", args=["quarter-hours"])),
                (can(Right.SEND_MESSAGES), _("Upload messages"), reverse("jobs:upload", args=["messages"])),
                (sends, _("Drafts"), reverse("messages:drafts")),
            ),
        ),
        Section(
            _("Messages"),
            links(
                (reads, _("Received messages"), reverse("messages:list", args=["received"])),
                (reads, _("Sent messages"), reverse("messages:list", args=["sent"])),
                (reads, _("Summary invoices"), reverse("summaries:index")),
                (can(Right.READ_RECEIPTS), _("SOAP and e-mail intake"), reverse("gateway:receipts")),
                (can(Right.WORK_ON_COMPLAINTS), _("Complaints"), reverse("complaints:index")),
            ),
        ),
        Section(
            _("Reports"),
            links(
                (reports, _("Completeness"), reverse("reports:completeness")),
                (reports, _("Volumes and amounts"), reverse("reports:volumes")),
                (reports, _("Time to delivery"), reverse("reports:delivery")),
                (reports, _("Refusals"), reverse("reports:refusals")),
                (reports, _("Outcomes of complaints"), reverse("reports:complaints")),
                (can(Right.ASSIGN_CONSUMERS), _("Yearly consumption"), reverse("reports:categories")),
            ),
        ),
        Section(
            _("Registry"),
            links(
                (sees_points, _("Metering points"), reverse("consumers:points")),
                (can(Right.KEEP_CONSUMERS), _("Consumers"), reverse("consumers:consumers")),
                (sees_points, _("Category check"), reverse("consumers:category_check")),
            ),
        ),
        Section(
            _("Renewables"),
            links(
                (can(Right.READ_STATEMENTS), _("Statements"), reverse("renewables:index")),
                (can(Right.READ_STATEMENTS), _("Plants"), reverse("renewables:plants")),
                (can(Right.PUBLISH_STATEMENTS), _("Evaluations due"), reverse("renewables:due")),
            ),
        ),
        Section(
            _("Look up"),
            links(
                (True, _("Templates and schemas"), reverse("messages:templates")),
                (not sends, _("Price lists"), reverse("tariffs:price_lists")),
                (True, _("Code lists"), reverse("code_lists:index")),
                (can(Right.USE_EXPORTS), _("Exports"), reverse("exports:index")),
            ),
        ),
        Section(
            _("Manage"),
            links(
                (can(Right.SEE_CONNECTION), _("Connection"), reverse("gateway:connection")),
                (can(Right.OVERSEE_GATEWAY), _("Queues and channels"), reverse("gateway:overview")),
                (can(Right.MANAGE_COLLEAGUES), _("Users"), reverse("colleagues:index")),
                (can(Right.SEE_BILLING_DETAILS), _("Billing details"), reverse("billing_details")),
                (can(Right.READ_AUDIT_LOG), _("Audit log"), reverse("audit_log")),
                (request.user.is_staff, _("Administration"), reverse("admin:index")),
            ),
        ),
    ]
    return [section for section in sections if section.links]
