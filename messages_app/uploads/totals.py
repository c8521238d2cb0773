"""Sums up an upload's verdicts as they come, without keeping them."""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from django.utils import translation

from consumers.routing import point_records
from messages_app.submissions import Outcome, Verdict
from messages_app.uploads.unticked import FURTHER, Unticked
from pages import formats
from participants.selectors import names_by_eic
from spreadsheets.findings import FindingList
from spreadsheets.importers import Review
from tsvd import Period

_LISTED_MESSAGES = 100
_LEFT_OUT = "left_out"
_PARTIES = ("recipient", "supplier")


@dataclass(slots=True)
class _Sum:
    count: int = 0
    net_amount: Decimal | None = None
    energy_kwh: Decimal | None = None

    def add(self, count: int, net_amount: Decimal | None, energy_kwh: Decimal | None) -> None:
        self.count += count
        self.net_amount = _plus(self.net_amount, net_amount)
        self.energy_kwh = _plus(self.energy_kwh, energy_kwh)


# By recipient, type and currency.
_Sums = defaultdict[tuple[str, str, str], _Sum]


class UploadTotals:
    def __init__(self, findings: FindingList, *, ticked: Sequence[str] | None = None) -> None:
        self.unticked = Unticked(ticked, most_listed=_LISTED_MESSAGES)
        self._findings = findings
        self._outcomes: Counter[str] = Counter()
        self._left_out: list[dict[str, Any]] = []
        self._sums: _Sums = defaultdict(_Sum)
        # What a tick in each box would add to them.
        self._sums_of_boxes: defaultdict[str, _Sums] = defaultdict(lambda: defaultdict(_Sum))
        self._listed: list[dict[str, Any]] = []
        self._digest = hashlib.sha256()

    def add(self, verdicts: Sequence[Verdict]) -> None:
        for verdict in verdicts:
            document = verdict.document
            outcome = _LEFT_OUT if self.unticked.leaves_out(verdict) else verdict.outcome.value
            box = self.unticked.box_of(verdict) if outcome == _LEFT_OUT else ""
            self._outcomes[outcome] += 1
            self._findings.extend(verdict.remarks)
            if len(self._listed) < _LISTED_MESSAGES:
                self._listed.append(_listed(verdict, outcome, box))
            if outcome == _LEFT_OUT and len(self._left_out) < _LISTED_MESSAGES:
                self._left_out.append(_listed(verdict, outcome, box) | {"supplier": _supplier_of(verdict)})
            if verdict.outcome is Outcome.ACCEPTED:
                # The same whatever is ticked, because the preview is made before that.
                doubt = "?" if self.unticked.needs_a_tick(verdict) else ""
                self._digest.update((document.fingerprint + verdict.remarks_digest + doubt).encode())
                sums = self._sums_of_boxes[box] if box else self._sums
                total = sums[document.recipient_eic, document.transaction, document.currency]
                total.add(1, document.net_amount, document.energy_kwh)

    def review(self, *, count: int, unchanged: int = 0) -> Review:
        """Return the review of the upload, with its summary.

        ``count`` is the number of all its messages. Of those without a verdict, ``unchanged`` had only
        values that are in force already, and the others could not be built.
        """
        judged = self._outcomes.total()
        unjudged = {Outcome.ALREADY_SENT: unchanged, Outcome.REFUSED: count - judged - unchanged}
        outcomes = self._outcomes + Counter(unjudged)
        parties = [each.get(role, "") for each in (*self._listed, *self._left_out) for role in _PARTIES]
        recipients = [key[0] for sums in (self._sums, *self._sums_of_boxes.values()) for key in sums]
        names = names_by_eic([*recipients, *parties])
        summary: dict[str, Any] = {
            **{outcome.value: outcomes[outcome] for outcome in Outcome},
            "recipients": _totals_by_recipient(self._sums, names),
            "messages": [_named(each, names) for each in self._listed],
            "unlisted": judged - len(self._listed),
        }
        if left_out := outcomes[_LEFT_OUT]:
            summary[_LEFT_OUT] = {
                "count": left_out,
                "messages": [_named(each, names) for each in self._left_out],
                "further": {"count": left_out - len(self._left_out), "box": FURTHER},
                "totals": {
                    box: _totals_by_recipient(sums, names) for box, sums in self._sums_of_boxes.items()
                },
            }
        review = self._findings.review(
            changes=outcomes[Outcome.ACCEPTED], digest=self._digest.hexdigest(), summary=summary
        )
        return replace(review, left_out=left_out)


def as_ticked(summary: dict[str, Any], ticked: Collection[str]) -> dict[str, Any]:
    """Returns a preview's summary with the messages of the ticked boxes among those to be sent."""
    left_out = summary.get(_LEFT_OUT, {})
    added = [row for box, rows in left_out.get("totals", {}).items() if box in ticked for row in rows]
    if not added:
        return summary
    count, rows = sum(row["count"] for row in added), [*summary["recipients"], *added]
    sums: _Sums = defaultdict(_Sum)
    for row in rows:
        amounts = (None if row[name] is None else Decimal(row[name]) for name in ("net_amount", "energy_kwh"))
        sums[row["eic"], row["transaction"], row["currency"]].add(row["count"], *amounts)
    accepted = Outcome.ACCEPTED.value
    return summary | {
        accepted: summary[accepted] + count,
        "recipients": _totals_by_recipient(sums, {row["eic"]: row["name"] for row in rows}),
        "messages": [
            each | {"outcome": accepted} if each["box"] and each["box"] in ticked else each
            for each in summary["messages"]
        ],
        _LEFT_OUT: left_out | {"count": left_out["count"] - count},
    }


def _totals_by_recipient(sums: _Sums, names: dict[str, str]) -> list[dict[str, Any]]:
    return [
        {
            "eic": recipient,
            "name": names.get(recipient, ""),
            "transaction": code,
            "count": total.count,
            "currency": currency,
            "net_amount": _exact(total.net_amount),
            "energy_kwh": _exact(total.energy_kwh),
        }
        for (recipient, code, currency), total in sorted(sums.items())
    ]


def _listed(verdict: Verdict, outcome: str, box: str) -> dict[str, Any]:
    message = verdict.message
    return {
        "box": box,
        "pk": verdict.stored_pk,
        "outcome": outcome,
        "transaction": message.transaction,
        "access_ref": message.access_ref,
        "point": message.point,
        "recipient": message.recipient,
        "period": {language: _period_in(language, message.period) for language in ("en", "sk")},
        "currency": verdict.document.currency,
        "net_amount": _exact(_plus(None, verdict.document.net_amount)),
        "energy_kwh": _exact(_plus(None, verdict.document.energy_kwh)),
    }


def _supplier_of(verdict: Verdict) -> str:
    message = verdict.message
    record = point_records([message.point]).get(message.point)
    supplier = record.supplier_throughout(message.period) if record else None
    return supplier or ""


def _named(listed: dict[str, Any], names: dict[str, str]) -> dict[str, Any]:
    return listed | {role: names.get(listed[role], listed[role]) for role in _PARTIES if role in listed}


def _period_in(language: str, period: Period) -> str:
    with translation.override(language):
        return formats.period(period)


def _plus(total: Decimal | None, value: Decimal | None) -> Decimal | None:
    return total if value is None else value + (0 if total is None else total)


def _exact(value: Decimal | None) -> str | None:
    """Return the number as text, which JSON keeps exactly."""
    return None if value is None else str(value)
