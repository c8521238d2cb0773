"""Numbers and writes the statements that an upload would publish. It stores nothing."""

import hashlib
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from itertools import count

from django.db.models import Max
from django.utils import timezone

import tsvd
from renewables import causes
from renewables.models import Company, Statement
from renewables.selectors.registry import Registry
from renewables.services import slots
from renewables.services.changes import Comparison, LineChange
from renewables.services.drafting import Drafting, StatementDraft
from spreadsheets.columns import Row
from spreadsheets.importers import Progress, no_progress
from spreadsheets.reader.packed import KeptRow, unpacked
from tsvd.eic import OKTE

# The most statements that a correction names. The format has room for 136.
_MOST_CORRECTED = 130
_COPIED = ("street", "city", "zip_code", "country")
_OPTIONAL = ("iban", "bic", "company_number", "tax_number", "vat_number", "sap_number")


@dataclass(frozen=True, slots=True)
class Written:
    draft: StatementDraft
    row: Statement
    content: tsvd.Statement


@dataclass(frozen=True, kw_only=True)
class PublicationPlan:
    """What the rows of one day or month would publish."""

    findings: Sequence[tsvd.Finding]
    changes: Sequence[LineChange] = ()
    unchanged: int = 0
    statements: Sequence[Written] = ()


def plans(
    rows: Sequence[KeptRow], *, now: datetime, progress: Progress = no_progress
) -> Iterator[PublicationPlan]:
    """Yield a plan for each day and month, one at a time. The statements' serials run on across plans."""
    planner, done = _Planner(now=now), 0
    for slot in slots.by_slot(rows):
        progress(done / len(rows))
        done += len(slot)
        if len(slot) > slots.MOST_ROWS:
            place = unpacked(slot[slots.MOST_ROWS]).place("first_date")
            yield PublicationPlan(findings=[causes.TOO_MANY_ROWS.error(place, limit=slots.MOST_ROWS)])
        else:
            yield planner.plan(list(map(unpacked, slot)))


class _Planner:
    def __init__(self, *, now: datetime) -> None:
        self._registry, self._now = Registry(), now
        self._serials = count(Statement.unscoped.aggregate(last=Max("pk", default=0))["last"] + 1)
        self._without_details: set[str] = set()
        self._warned: set[tuple[str, str]] = set()
        # These two belong to the plan that is being made.
        self._rows: dict[StatementDraft, Statement] = {}
        self._findings: list[tsvd.Finding] = []

    def plan(self, rows: Sequence[Row]) -> PublicationPlan:
        comparison = Comparison(rows, self._registry, today=timezone.localdate(self._now))
        drafting = Drafting(comparison.changes, self._registry)
        self._findings = [*comparison.findings, *drafting.findings]
        self._rows = {draft: Statement(serial=next(self._serials)) for draft in drafting.drafts}
        statements = [written for draft in self._rows if (written := self._write(draft))]
        self._rows = {}
        return PublicationPlan(
            # A row's purchase and its top-up each report the same.
            findings=list(dict.fromkeys(self._findings)),
            changes=comparison.changes,
            unchanged=comparison.unchanged,
            statements=statements,
        )

    def _write(self, draft: StatementDraft) -> Written | None:
        payer = draft.contract.payer
        issuer = self._company(draft.contract.payee.eic, draft)
        addressee = self._company(payer.eic if payer else OKTE, draft)
        if not (issuer and addressee):
            return None
        row, content = self._rows[draft], self._content(draft, issuer, addressee)
        try:
            xml = tsvd.write(content)
        except tsvd.InvalidInputError as error:
            self._findings += (replace(each, place=draft.row.place("plant")) for each in error.findings)
            return None
        self._warn_of_gaps(draft, content)
        row.compressed_xml, row.sha256 = zlib.compress(xml), hashlib.sha256(xml).hexdigest()
        totals = content.totals
        row.transaction, row.contract, row.meaning = draft.code, draft.contract, draft.meaning
        row.summary_id = self._rows[draft.summary].serial if draft.summary else None
        row.start_date, row.end_date = content.period.start_date, content.period.end_date
        row.mwh = totals.quantity if totals.quantity_change is None else totals.quantity_change
        row.net_amount, row.vat_rate, row.payable = totals.billed, draft.vat_rate, totals.payable
        return Written(draft, row, content)

    def _warn_of_gaps(self, draft: StatementDraft, content: tsvd.Statement) -> None:
        payee = content.issuer
        gaps = {"IČ DPH": content.totals.vat is not None and not payee.vat_number, "IBAN": not payee.iban}
        for detail, is_missing in gaps.items():
            if is_missing and (content.sender, detail) not in self._warned:
                self._warned.add((content.sender, detail))
                place = draft.row.place("plant")
                self._findings.append(causes.DETAIL_MISSING.warning(place, eic=content.sender, detail=detail))

    def _company(self, eic: str, draft: StatementDraft) -> Company | None:
        if eic not in self._registry.companies and eic not in self._without_details:
            self._without_details.add(eic)
            self._findings.append(causes.NO_DETAILS.error(draft.row.place("plant"), eic=eic))
        return self._registry.companies.get(eic)

    def _content(self, draft: StatementDraft, issuer: Company, addressee: Company) -> tsvd.Statement:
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
