"""Sums up the plans of an upload's days and months as they come, without keeping them."""

import hashlib
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.conf import settings
from django.utils.translation import override
from django_stubs_ext import StrOrPromise

import tsvd
from renewables.models import Statement
from renewables.services.planning import PublicationPlan, Written
from renewables.tables import MEANINGS
from spreadsheets.findings import FindingList
from spreadsheets.importers import Review

_LISTED = 100


@dataclass(slots=True)
class _Sum:
    count: int = 0
    net_amount: Decimal = Decimal(0)
    payable: Decimal = Decimal(0)


class _Tally:
    def __init__(self, findings: FindingList) -> None:
        self._findings, self._digest = findings, hashlib.sha256()
        self._sums: defaultdict[str, _Sum] = defaultdict(_Sum)
        self._corrective: list[dict[str, Any]] = []
        self._ordinary: list[dict[str, Any]] = []
        self._corrective_count = self._unchanged = 0

    def add(self, plan: PublicationPlan) -> None:
        self._findings.extend(plan.findings)
        self._unchanged += plan.unchanged
        for each in plan.statements:
            content = each.content
            # The digest leaves out the number and the time, which are given on publishing.
            said = (
                content.transaction,
                content.contract,
                content.issuer,
                content.addressee,
                content.corrects,
            )
            self._digest.update(
                repr((*said, content.variable_symbol, content.lines, content.totals)).encode()
            )
            total = self._sums[content.transaction]
            total.count += 1
            total.net_amount += content.totals.billed
            total.payable += content.totals.payable
            self._corrective_count += bool(content.corrects)
            if len(listed := self._corrective if content.corrects else self._ordinary) < _LISTED:
                listed.append(_listed(each))

    def review(self) -> Review:
        count = sum(total.count for total in self._sums.values())
        summary = {
            "count": count,
            "corrective": self._corrective_count,
            "unchanged": self._unchanged,
            "types": [
                {**_named(code), "count": total.count, **_amounts(total)}
                for code, total in sorted(self._sums.items())
            ],
            "listed": [*self._corrective, *self._ordinary][:_LISTED],
            "unlisted": max(0, count - _LISTED),
        }
        return self._findings.review(changes=count, digest=self._digest.hexdigest(), summary=summary)


def review_of(plans: Iterable[PublicationPlan], *, of_reading: Iterable[tsvd.Finding]) -> Review:
    tally = _Tally(FindingList(of_reading))
    for plan in plans:
        tally.add(plan)
        del plan  # Or it would be held while the next one is made.
    return tally.review()


def _named(code: str) -> dict[str, Any]:
    name = tsvd.TRANSACTIONS[code].name
    return {"code": code, "name": {"en": name.en, "sk": name.sk}}


def _amounts(holder: Statement | _Sum) -> dict[str, str]:
    """Return the amounts as text, which JSON keeps exactly."""
    return {"net_amount": f"{holder.net_amount:f}", "payable": f"{holder.payable:f}"}


def _listed(each: Written) -> dict[str, Any]:
    content = each.content
    return {
        **_named(content.transaction),
        **_amounts(each.row),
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
