"""Gives a summary its parties' billing details: when it is issued or, if they were missing then, later."""

from dataclasses import asdict, fields, replace

from django.core.exceptions import PermissionDenied
from django.db import transaction

from participants import audit
from participants.actors import Actor
from participants.countries import is_country
from participants.models import BillingDetails, Participant
from participants.roles import Right
from summaries import einvoice, stored
from summaries.invoice import InvoiceParty, SummaryInvoice
from summaries.models import Summary


def party_of(participant: Participant) -> InvoiceParty:
    """Return the participant with its billing details as they are now."""
    names = [each.name for each in fields(InvoiceParty) if each.name not in ("eic", "name")]
    details = BillingDetails.unscoped.filter(participant=participant).values(*names).first()
    return InvoiceParty(eic=participant.eic, name=participant.name, **details or {})


def completed(summary: Summary) -> SummaryInvoice:
    """Return the invoice with today's details in place of those that it does not state."""
    invoice = summary.invoice
    return replace(
        invoice,
        operator=_filled_in(invoice.operator, party_of(summary.operator)),
        supplier=_filled_in(invoice.supplier, party_of(summary.supplier)),
    )


@transaction.atomic
def add_missing(summary: Summary, *, actor: Actor) -> Summary:
    """Add the missing details if the summary then has an e-invoice, and return it as it is afterwards.

    One that has an e-invoice is left alone, so that the e-invoice is the same at every download.
    """
    if not actor.can(Right.SEND_BILLING_DATA):
        raise PermissionDenied
    summary = Summary.visible_to(actor).select_for_update(no_key=True).get(pk=summary.pk)
    invoice = completed(summary)
    if einvoice.missing_details(summary.invoice) and not einvoice.missing_details(invoice):
        summary.stored_invoice, summary.invoice = stored.to_json(invoice), invoice
        summary.save(update_fields=["stored_invoice"])
        audit.record(audit.Action.CHANGE, actor, [f"Summary invoice {summary.pk}: billing details added"])
    return summary


def _filled_in(stated: InvoiceParty, today: InvoiceParty) -> InvoiceParty:
    missing = {name for name, value in asdict(stated).items() if not value.strip()}
    if not is_country(stated.country):
        missing.add("country")
    if stated.iban not in ("", today.iban):
        # Today's BIC is that of another account.
        missing.discard("bic")
    return replace(stated, **{name: getattr(today, name) for name in missing})
