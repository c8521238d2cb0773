"""Works out which complaints some findings would make, before anything is filed."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from django.utils.translation import gettext as _

from complaints import selectors as complaints
from complaints.forms.disputes import Candidate
from complaints.models import Complaint
from complaints.services.filing import Dispute
from core.bulk import among
from messages_app.models import Message
from participants.actors import Actor
from verification import claims
from verification.models import InvoiceFinding
from verification.selectors.findings import Findings, in_state, state_of
from verification.selectors.totals import Total, total_of_amounts
from verification.states import State

MOST_INVOICES = 1_000


class NewComplaint(NamedTuple):
    dispute: Dispute
    findings: Sequence[InvoiceFinding]

    @property
    def is_underbilled(self) -> bool:
        return (self.dispute.claimed_amount or 0) > 0


class Addition(NamedTuple):
    """Findings on an invoice that has an open complaint already."""

    complaint: Complaint
    findings: Sequence[InvoiceFinding]


@dataclass
class Plan:
    new: list[NewComplaint] = field(default_factory=list)
    additions: list[Addition] = field(default_factory=list)
    # Each with the reason.
    left_out: list[tuple[Message, str]] = field(default_factory=list)
    # Whether more invoices were chosen than can be disputed in one go.
    is_cut: bool = False

    @property
    def findings(self) -> list[InvoiceFinding]:
        return [finding for _subject, findings in (*self.new, *self.additions) for finding in findings]

    @property
    def total(self) -> Total:
        return total_of_amounts(each.amount or Decimal(0) for each in self.findings)

    @property
    def not_underbilled(self) -> list[NewComplaint]:
        return [each for each in self.new if not each.is_underbilled]


def plan(chosen: Findings, *, actor: Actor, locks: bool = False) -> Plan:
    """Return a complaint for each invoice of the chosen open findings, the most euros first.

    An invoice can have only one open complaint, so that takes all its open findings, chosen or not.
    """
    chosen = in_state(chosen, State.OPEN, actor=actor).order_by("-at_stake", "pk")
    ids = list(dict.fromkeys(chosen.exclude(invoice=None).values_list("invoice", flat=True)))
    result = Plan(is_cut=len(ids) > MOST_INVOICES)
    for finding in chosen.filter(invoice=None).select_related("message")[:MOST_INVOICES]:
        result.left_out.append((finding.message, _("No invoice bills these readings yet.")))
    ids = ids[:MOST_INVOICES]
    open_ones, with_others = _findings_on(ids, actor=actor, locks=locks)
    invoices = Message.visible_to(actor).in_bulk(open_ones)
    selection = complaints.disputable(actor, (invoices[pk] for pk in ids if pk in invoices))
    for invoice, reason, complaint in selection.left_out:
        if complaint:
            # It is the complaint's own message, so pages need not fetch it again.
            complaint.message = invoice
            result.additions.append(Addition(complaint, open_ones[invoice.pk]))
        else:
            result.left_out.append((invoice, reason))
    for candidate in map(Candidate, selection.chains):
        findings = open_ones[candidate.pk]
        if claims.is_outdated(candidate, findings):
            reason = _("The invoice has just been amended, and is being checked again.")
            result.left_out.append((candidate.chain.root.row, reason))
        else:
            dispute = claims.dispute_of(candidate, findings, are_all=candidate.pk not in with_others)
            result.new.append(NewComplaint(dispute, findings))
    return result


def _findings_on(
    invoice_ids: Sequence[int], *, actor: Actor, locks: bool
) -> tuple[dict[int, list[InvoiceFinding]], set[int]]:
    """Return each invoice's open findings, and the invoices that have unsettled ones besides."""
    unsettled = InvoiceFinding.visible_to(actor).filter(invoice__in=among(invoice_ids), settled_at=None)
    if locks:
        list(unsettled.order_by("pk").select_for_update(no_key=True).values_list("pk"))
    open_ones: dict[int, list[InvoiceFinding]] = defaultdict(list)
    with_others = set()
    for finding in unsettled.annotate(state=state_of(actor)).order_by("-at_stake", "pk"):
        if finding.state == State.OPEN:
            open_ones[finding.invoice_id or 0].append(finding)
        else:
            with_others.add(finding.invoice_id or 0)
    return open_ones, with_others
