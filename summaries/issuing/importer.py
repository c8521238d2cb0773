"""Issuing a summary invoice as a job: a preview, and then one short transaction.

The documents' XML is read before that transaction. It holds the operator's lock, as a billing run does, but
not the outbox's, so messages can be sent all the while.
"""

import hashlib
import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any, Self

from django.http import QueryDict
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

import tsvd
from code_lists.selectors import code_book
from pages import formats
from participants.actors import Actor
from participants.models import Participant
from participants.roles import Right
from spreadsheets.importers import Importer, Link, Progress, Review, Upload, no_progress
from spreadsheets.models import Job
from summaries import einvoice, stored
from summaries.forms import ParticularsForm
from summaries.invoice import SummaryInvoice
from summaries.issuing import causes, services
from summaries.issuing.billing_details import party_of
from summaries.issuing.drafts import SummaryDraft, next_serial
from summaries.issuing.particulars import Particulars
from summaries.models import Summary
from tariffs.services.locking import lock_operator

# XML gives an amount eighteen digits, of which two are cents.
_LARGEST_AMOUNT = 10**16


@dataclass
class SummaryRequest:
    """The summary that the clerk asks for, and its draft once that is made."""

    supplier: Participant
    particulars: Particulars
    draft: SummaryDraft | None = None

    def current_draft(self, actor: Actor, progress: Progress = no_progress) -> SummaryDraft:
        """Return the draft, made anew if another summary was issued since it was begun."""
        while self.draft is None or self.draft.serial != next_serial(actor, self.supplier):
            self.draft = SummaryDraft(
                actor, self.supplier, cut_off=self.particulars.cut_off, progress=progress
            )
        return self.draft

    def issued(self, actor: Actor) -> Summary | None:
        """Return the summary that has the number already."""
        return Summary.visible_to(actor).filter(number=self.particulars.number).first()


class SummaryImporter(Importer[SummaryRequest]):
    right = Right.SEND_BILLING_DATA
    title = gettext_lazy("Summary invoice")
    summary_template = "summaries/preview.html"
    options_template = "summaries/options.html"
    confirm_label = gettext_lazy("Issue for these documents")
    nothing_to_do_text = gettext_lazy(
        "Nothing was issued. Either this number has its summary already, or summaries hold every document "
        "up to the cut-off."
    )
    has_upload_page = False

    def __init__(self, options: Mapping[str, Any] | None = None) -> None:
        self._options = options or {}

    def with_options(self, options: Mapping[str, Any]) -> Self:
        return type(self)(options)

    def options_form(self, job: Job, data: QueryDict | None, *, actor: Actor) -> ParticularsForm:
        return ParticularsForm.showing(Particulars.from_options(job.options), data)

    def way_back(self, job: Job) -> Link:
        if job.state == Job.State.DONE and "issued" in job.summary:
            return Link(
                _("Open the summary invoice"), reverse("summaries:detail", args=[job.summary["issued"]])
            )
        if month := job.options["month"]:
            return Link(_("Back to the month"), reverse("billing:month", args=[month]))
        return Link(_("Summary invoices"), reverse("summaries:index"))

    def covers(self, job: Job, earlier: Job) -> bool:
        """An issued summary makes the earlier previews for its supplier useless."""
        return bool(job.change_count) and job.options["supplier"] == earlier.options["supplier"]

    def read(
        self, uploads: Sequence[Upload], *, actor: Actor, now: datetime, progress: Progress
    ) -> SummaryRequest:
        supplier = Participant.objects.get(eic=self._options["supplier"])
        order = SummaryRequest(supplier, Particulars.from_options(self._options))
        if not order.issued(actor):
            order.current_draft(actor, progress)
        return order

    def review(self, content: SummaryRequest, *, actor: Actor) -> Review:
        if issued := content.issued(actor):
            if issued.supplier == content.supplier:
                summary = {"issued": issued.pk, "invoice": issued.stored_invoice}
                return Review(findings=[], changes=0, digest="", summary=summary)
            taken = causes.NUMBER_TAKEN.error(number=issued.number, supplier=issued.supplier.name)
            return Review(findings=[taken], changes=0, digest="", summary={})
        draft = content.current_draft(actor)
        if draft.period is None:
            return Review(findings=draft.findings, changes=0, digest="", summary={})
        invoice = _invoice(content, draft, period=draft.period, actor=actor)
        summary = {"invoice": stored.to_json(invoice), "types": sorted(draft.counts_by_type.items())}
        return Review(
            findings=[*self._findings_of(invoice), *draft.findings],
            unlisted_warnings=draft.unlisted_warnings,
            changes=draft.document_count,
            digest=hashlib.sha256(json.dumps([summary, draft.digest]).encode()).hexdigest(),
            summary=summary,
        )

    def apply(self, content: SummaryRequest, *, actor: Actor, job: Job, now: datetime) -> Review:
        lock_operator(actor)
        review = self.review(content, actor=actor)
        if not review.changes or tsvd.has_errors(review.findings):
            return review
        invoice, draft = stored.from_json(review.summary["invoice"]), content.current_draft(actor)
        issued = services.store(invoice, draft, actor=actor, supplier=content.supplier, now=now)
        return replace(review, summary=review.summary | {"issued": issued.pk})

    def describe(self, summary: dict[str, Any]) -> str:
        return describe(stored.from_json(summary["invoice"])) if summary else ""

    def _findings_of(self, invoice: SummaryInvoice) -> Iterator[tsvd.Finding]:
        amounts = [invoice.net, invoice.payable, *(line.amount for line in invoice.lines)]
        amounts += (each for vat in invoice.vat for each in (vat.base, vat.tax))
        if max(map(abs, amounts)) >= _LARGEST_AMOUNT:
            yield causes.TOTAL_TOO_LARGE.error()
        if missing := einvoice.missing_details(invoice):
            yield from missing if self._options["needs_e_invoice"] else [causes.NO_E_INVOICE.warning()]
        if any(line.amount and line.vat_rate is None for line in invoice.lines):
            yield causes.NO_VAT.warning()


def describe(invoice: SummaryInvoice) -> str:
    return _("%(number)s. Documents: %(count)s. Without VAT: %(net)s €. Payable: %(payable)s €.") % {
        "number": invoice.number,
        "count": formats.number(invoice.document_count),
        "net": formats.money(invoice.net),
        "payable": formats.money(invoice.payable),
    }


def _invoice(
    order: SummaryRequest, draft: SummaryDraft, *, period: tsvd.Period, actor: Actor
) -> SummaryInvoice:
    given = order.particulars
    return SummaryInvoice(
        number=given.number,
        operator=party_of(actor.participant),
        supplier=party_of(order.supplier),
        issue_date=given.issue_date,
        supply_date=given.supply_date or min(period.last_date, given.issue_date),
        due_date=given.due_date,
        variable_symbol=given.symbol,
        period=period,
        cut_off=given.cut_off,
        lines=draft.sums.lines(code_book(actor.participant.eic)),
        advances=given.advances,
        document_count=draft.document_count,
    )
