"""Numbers, writes and stores the statements of an upload: all of them or none."""

import hashlib
import zlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime

from django.db import transaction
from django.db.models import Max
from django.utils import timezone

import tsvd
from participants import audit
from participants.actors import Actor
from participants.batches import batched
from participants.models import Participant
from renewables import causes
from renewables.models import Company, Evaluation, Line, Statement
from renewables.services.changes import Comparison
from renewables.services.drafting import Draft, Drafting
from renewables.services.registry import Registry
from spreadsheets.columns import Row
from spreadsheets.models import Job
from tsvd.eic import OKTE

_ROWS_PER_INSERT = 500
# Of a statement's list of those it corrects, which has room for 136.
_MOST_CORRECTED = 130
_COPIED = ("street", "city", "zip_code", "country")
_OPTIONAL = ("iban", "bic", "company_number", "tax_number", "vat_number", "sap_number")


@dataclass(frozen=True)
class Written:
    draft: Draft
    row: Statement
    content: tsvd.Statement


class Plan:
    """What the rows would publish. It writes nothing."""

    def __init__(self, rows: Sequence[Row], *, now: datetime) -> None:
        self._registry, self._now = Registry(), now
        comparison = Comparison(rows, self._registry, today=timezone.localdate(now))
        drafting = Drafting(comparison.changes, self._registry)
        self.changes, self.unchanged = comparison.changes, comparison.unchanged
        self.findings = [*comparison.findings, *drafting.findings]
        self.statements: list[Written] = []
        self._without_details: set[str] = set()
        self._warned: set[tuple[str, str]] = set()
        first = Statement.unscoped.aggregate(last=Max("pk", default=0))["last"] + 1
        self._rows = {
            draft: Statement(serial=serial) for serial, draft in enumerate(drafting.drafts, start=first)
        }
        for draft in self._rows:
            self._write(draft)
        # A row's purchase and its top-up each report the same.
        self.findings = list(dict.fromkeys(self.findings))

    def _write(self, draft: Draft) -> None:
        payer = draft.contract.payer
        issuer = self._company(draft.contract.payee.eic, draft)
        addressee = self._company(payer.eic if payer else OKTE, draft)
        if not (issuer and addressee):
            return
        row, content = self._rows[draft], self._content(draft, issuer, addressee)
        try:
            xml = tsvd.write(content)
        except tsvd.InvalidInputError as error:
            self.findings += (replace(each, place=draft.row.place("plant")) for each in error.findings)
            return
        self._warn_of_gaps(draft, content)
        row.compressed_xml, row.sha256 = zlib.compress(xml), hashlib.sha256(xml).hexdigest()
        totals = content.totals
        row.transaction, row.contract, row.meaning = draft.code, draft.contract, draft.meaning
        row.summary_id = self._rows[draft.summary].serial if draft.summary else None
        row.start_date, row.end_date = content.period.start_date, content.period.end_date
        row.mwh = totals.quantity if totals.quantity_change is None else totals.quantity_change
        row.net_amount, row.vat_rate, row.payable = totals.billed, draft.vat_rate, totals.payable
        self.statements.append(Written(draft, row, content))

    def _warn_of_gaps(self, draft: Draft, content: tsvd.Statement) -> None:
        payee = content.issuer
        gaps = {"IČ DPH": content.totals.vat is not None and not payee.vat_number, "IBAN": not payee.iban}
        for detail, is_missing in gaps.items():
            if is_missing and (content.sender, detail) not in self._warned:
                self._warned.add((content.sender, detail))
                place = draft.row.place("plant")
                self.findings.append(causes.DETAIL_MISSING.warning(place, eic=content.sender, detail=detail))

    def _company(self, eic: str, draft: Draft) -> Company | None:
        if eic not in self._registry.companies and eic not in self._without_details:
            self._without_details.add(eic)
            self.findings.append(causes.NO_DETAILS.error(draft.row.place("plant"), eic=eic))
        return self._registry.companies.get(eic)

    def _content(self, draft: Draft, issuer: Company, addressee: Company) -> tsvd.Statement:
        contract, number, period = draft.contract, self._rows[draft].access_ref, draft.period
        payee = _stated(issuer)
        corrected = [each.access_ref for each in draft.corrects]
        return tsvd.Statement(
            transaction=draft.code,
            reference=number,
            access_ref=number,
            created_at=self._now.replace(second=0, microsecond=0),
            sender=issuer.participant.eic,
            recipient=addressee.participant.eic,
            point="",
            period=period,
            issuer=replace(payee, iban=contract.iban, bic=contract.bic or None) if contract.iban else payee,
            addressee=_stated(addressee),
            legal_form=issuer.legal_form,
            register_entry=issuer.register_entry.strip() or None,
            contract=contract.number,
            variable_symbol=contract.variable_symbol,
            constant_symbol=contract.constant_symbol,
            issue_date=timezone.localdate(self._now),
            supply_date=period.last_date,
            summary=self._rows[draft.summary].access_ref if draft.summary else None,
            corrects=tuple(dict.fromkeys(corrected[:1] + corrected[-_MOST_CORRECTED:])),
            lines=tuple(draft.lines),
            totals=draft.totals,
        )


def _stated(company: Company) -> tsvd.Company:
    values = {name: getattr(company, name).strip() or None for name in (*_COPIED, *_OPTIONAL)}
    return tsvd.Company(name=" ".join(company.participant.name.split()), **values)  # type: ignore[arg-type]


@transaction.atomic
def publish(rows: Sequence[Row], *, actor: Actor, now: datetime, job: Job | None = None) -> Plan:
    """Writes nothing if the plan has an error."""
    # One publication at a time, so that serials have no gaps and appear in their order.
    list(Participant.objects.select_for_update(no_key=True).filter(is_market_operator=True).order_by("pk"))
    plan = Plan(rows, now=now)
    if tsvd.has_errors(plan.findings) or not plan.changes:
        return plan
    evaluation = Evaluation.unscoped.create(job=job, published_by=actor.user, published_at=now)
    for ids in batched(change.old.pk for change in plan.changes if change.old):
        Line.unscoped.filter(pk__in=ids).update(retired_by=evaluation)
    lines, statements = (
        [change.new for change in plan.changes if change.new],
        [each.row for each in plan.statements],
    )
    for each in (*lines, *statements):
        each.evaluation = evaluation  # type: ignore[attr-defined]
    Line.unscoped.bulk_create(lines, batch_size=_ROWS_PER_INSERT)
    Statement.unscoped.bulk_create(statements, batch_size=_ROWS_PER_INSERT)
    link = Statement.plants.through
    link.objects.bulk_create(
        (
            link(statement_id=each.row.pk, plant_id=plant.pk)
            for each in plan.statements
            for plant in each.draft.plants
        ),
        batch_size=_ROWS_PER_INSERT,
    )
    audit.record(audit.Action.SEND, actor, (each.access_ref for each in statements))
    return plan
