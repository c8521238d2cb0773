"""The upload of evaluations. A file is published whole or not at all."""

import hashlib
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from typing import Any

from django.conf import settings
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, override
from django_stubs_ext import StrOrPromise

import tsvd
from participants.actors import Actor
from participants.roles import Right
from renewables.layouts import SETTLEMENT
from renewables.models import Statement
from renewables.services import publishing
from renewables.services.publishing import Plan, Written
from renewables.wording import MEANINGS
from spreadsheets.columns import Row
from spreadsheets.files.sheet import MAX_ROWS
from spreadsheets.importers import (
    Importer,
    Progress,
    Review,
    Upload,
    each_with_progress,
    in_file_order,
    of_rows,
)
from spreadsheets.models import Job
from spreadsheets.reader import read_tables

_LISTED = 100


@dataclass
class Batch:
    read_at: datetime
    rows: list[Row] = field(default_factory=list)
    findings: list[tsvd.Finding] = field(default_factory=list)

    def add(self, upload: Upload, progress: Progress) -> None:
        contents = read_tables(
            *upload, [SETTLEMENT], progress=of_rows(progress), most_rows=MAX_ROWS - len(self.rows)
        )
        self.rows += (row for row in contents.rows(SETTLEMENT) if row.is_valid)
        self.findings += contents.findings


class SettlementImporter(Importer[Batch]):
    right = Right.PUBLISH_STATEMENTS
    title = gettext_lazy("Upload an evaluation")
    help_template = "renewables/upload_help.html"
    summary_template = "renewables/upload_summary.html"
    confirm_label = gettext_lazy("Publish the statements")

    def read(self, uploads: Sequence[Upload], *, actor: Actor, now: datetime, progress: Progress) -> Batch:
        batch = Batch(read_at=now)
        for upload, file_progress in each_with_progress(uploads, progress):
            batch.add(upload, file_progress)
        return batch

    def review(self, content: Batch, *, actor: Actor) -> Review:
        return _review_of(content, Plan(content.rows, now=content.read_at))

    def apply(self, content: Batch, *, actor: Actor, job: Job, now: datetime) -> Review:
        return _review_of(content, publishing.publish(content.rows, actor=actor, now=now, job=job))

    def describe(self, summary: dict[str, Any]) -> str:
        return _("statements: %(count)s, corrective: %(corrective)s, unchanged rows: %(unchanged)s") % summary


def _review_of(batch: Batch, plan: Plan) -> Review:
    digest, by_type = hashlib.sha256(), defaultdict(list)
    for each in plan.statements:
        content = each.content
        # Not its number or its time, which are given on publishing.
        said = (content.transaction, content.contract, content.issuer, content.addressee, content.corrects)
        digest.update(repr((*said, content.variable_symbol, content.lines, content.totals)).encode())
        by_type[content.transaction].append(each.row)
    corrective_first = sorted(plan.statements, key=lambda each: not each.content.corrects)
    summary = {
        "count": len(plan.statements),
        "corrective": sum(bool(each.content.corrects) for each in plan.statements),
        "unchanged": plan.unchanged,
        "types": [
            {**_named(rows[0]), "count": len(rows), **_amounts(rows)}
            for _code, rows in sorted(by_type.items())
        ],
        "listed": [_listed(each) for each in corrective_first[:_LISTED]],
        "unlisted": max(0, len(plan.statements) - _LISTED),
    }
    findings = in_file_order([*batch.findings, *plan.findings])
    return Review(findings=findings, changes=len(plan.statements), digest=digest.hexdigest(), summary=summary)


def _named(row: Statement) -> dict[str, Any]:
    return {"code": row.transaction, "name": {"en": row.kind.name.en, "sk": row.kind.name.sk}}


def _amounts(rows: Sequence[Statement]) -> dict[str, str]:
    """As text, which JSON keeps exactly."""
    return {
        name: f"{sum((getattr(row, name) for row in rows), Decimal(0)):f}"
        for name in ("net_amount", "payable")
    }


def _listed(each: Written) -> dict[str, Any]:
    content = each.content
    return {
        **_named(each.row),
        **_amounts([each.row]),
        "pk": each.row.pk,
        "meaning": _in_both_languages(MEANINGS[each.row.meaning]) if each.row.kind.is_summary else None,
        "issuer": content.issuer.name,
        "addressee": content.addressee.name,
        "period": str(content.period),
        "mwh": f"{each.row.mwh:f}",
    }


def _in_both_languages(text: StrOrPromise) -> dict[str, str]:
    words = {}
    for code, _name in settings.LANGUAGES:
        with override(code):
            words[code] = str(text)
    return words
