"""Starts the job that previews a summary invoice, and stores the invoice once it is confirmed."""

from datetime import datetime

from django.utils.translation import gettext as _

from billing import months
from core import bulk
from participants import audit
from participants.actors import Actor
from participants.models import Participant
from spreadsheets import services as jobs
from spreadsheets.models import Job
from summaries import stored
from summaries.invoice import SummaryInvoice
from summaries.issuing.drafts import SummaryDraft
from summaries.issuing.particulars import Particulars
from summaries.models import HeldDocument, Summary
from tsvd import Period

KIND = "summary-invoice"


def create_job(
    actor: Actor,
    supplier: Participant,
    particulars: Particulars,
    *,
    now: datetime,
    month: Period | None = None,
    needs_e_invoice: bool = False,
) -> Job:
    """Create the job that issues a summary. ``month`` is only the page that the clerk came from.

    With ``needs_e_invoice``, missing billing details are errors and not a warning.
    """
    options = {
        **particulars.to_options(),
        "supplier": supplier.eic,
        "month": month and months.key(month),
        "needs_e_invoice": needs_e_invoice,
    }
    name = _("Summary invoice for %(supplier)s") % {"supplier": supplier.name}
    return jobs.start_import(actor=actor, kind=KIND, uploads=(), now=now, options=options, name=name)


def store(
    invoice: SummaryInvoice, draft: SummaryDraft, *, actor: Actor, supplier: Participant, now: datetime
) -> Summary:
    """Store the invoice with its draft's documents. The caller holds the operator's lock."""
    summary = Summary.visible_to(actor).create(
        operator=actor.participant,
        supplier=supplier,
        serial=draft.serial,
        number=invoice.number,
        issue_date=invoice.issue_date,
        due_date=invoice.due_date,
        net_amount=invoice.net,
        payable=invoice.payable,
        document_count=invoice.document_count,
        stored_invoice=stored.to_json(invoice),
        issued_by=actor.user,
        issued_at=now,
    )
    for batch in draft.selection.changes():
        rows = [(each.document.pk, summary.pk, each.amount, each.remark) for each in batch]
        bulk.insert(HeldDocument, ("message_id", "summary_id", "amount", "remark"), rows)
    audit.record(audit.Action.SEND, actor, [f"Summary invoice {summary.pk} for {supplier.eic}"])
    return summary
