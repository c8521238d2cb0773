"""Files complaints from findings, and links findings to the complaints that are about them."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any, NamedTuple

from django.core.exceptions import PermissionDenied
from django.db import transaction

from complaints.lines import DisputedLine
from complaints.models import Complaint
from complaints.services import filing, thread
from core import bulk
from participants.actors import Actor
from participants.roles import Right
from verification import claims
from verification.models import InvoiceFinding
from verification.selectors import disputes
from verification.selectors.findings import Findings, open_findings
from verification.services.accepting import ChangedError, digest_of


class Outcome(NamedTuple):
    filed: list[Complaint]
    added_to: list[Complaint]
    is_cut: bool


def digest_of_plan(plan: disputes.Plan) -> str:
    return digest_of((each.pk, each.amount) for each in plan.findings)


@transaction.atomic
def dispute(
    findings: Findings,
    statement: filing.FilingDetails,
    *,
    seen: str,
    skips_underbilled: bool = False,
    actor: Actor,
    now: datetime,
) -> Outcome:
    """File a complaint for each invoice of the open findings, or add them to the one that it has.

    ``seen`` is the digest of the plan that the clerk saw. Raises ``ChangedError`` if it differs now.
    """
    if not actor.can(Right.CHECK_INVOICES):
        raise PermissionDenied
    filing.lock_complainant(actor.participant)
    plan = disputes.plan(findings, actor=actor, locks=True)
    if not plan.findings or digest_of_plan(plan) != seen:
        raise ChangedError
    new = plan.not_underbilled if skips_underbilled else plan.new
    filed = filing.dispute_invoices([each.dispute for each in new], statement, actor=actor, now=now)
    if plan.additions:
        remark = f"\n\n{statement.description}".rstrip()
        texts = [(complaint, claims.description_of(own) + remark) for complaint, own in plan.additions]
        thread.comment_on_each(texts, actor=actor, uploads=statement.uploads, now=now)
    linked = [*zip(filed, (each.findings for each in new), strict=True), *plan.additions]
    for complaint, own in linked:
        for finding in own:
            finding.complaint = complaint
    _save_links([finding for _complaint, own in linked for finding in own], actor=actor)
    return Outcome(filed, [each.complaint for each in plan.additions], plan.is_cut)


def on_invoices_disputed(*, complaints: Sequence[Complaint], actor: Actor, **_signal: Any) -> None:
    """Link to new complaints the open findings that they cover, so that those filed by hand count too."""
    by_invoice = {each.message_id: each for each in complaints}
    findings = open_findings(actor).filter(invoice__in=bulk.among(filter(None, by_invoice)))
    covered = []
    for finding in findings.order_by("pk").select_for_update(of=["self"], no_key=True):
        finding.complaint = complaint = by_invoice[finding.invoice_id]
        if claims.is_covered(finding, [DisputedLine.from_json(each) for each in complaint.stored_lines]):
            covered.append(finding)
    _save_links(covered, actor=actor)


def _save_links(findings: Sequence[InvoiceFinding], *, actor: Actor) -> None:
    InvoiceFinding.visible_to(actor).bulk_update(findings, ["complaint"], batch_size=500)
