"""Sums up an upload of meter states as its slices come, for the preview and the result."""

import hashlib
from collections import Counter
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

import tsvd
from billing import months
from billing.histories import Histories
from billing.states.readings import SliceReadings
from billing.states.resolving import Resolved
from messages_app.submissions import Verdict
from participants.selectors import names_by_eic
from spreadsheets.findings import FindingList
from spreadsheets.importers import Review

_MOST_LISTED = 500


def missing_summary(resolved: Resolved) -> dict[str, Any]:
    """Return the meters that a sheet leaves out, as ``billing/states/missing.html`` shows them."""
    listed = [each._asdict() for each in resolved.missing[:_MOST_LISTED]]
    return {"count": len(resolved.missing), "meters": listed, "unlisted": len(resolved.missing) - len(listed)}


class StatesTotals:
    def __init__(self, resolved: Resolved, findings: FindingList) -> None:
        self._resolved, self._findings = resolved, findings
        self._counts: Counter[str] = Counter(refused=len(resolved.refused))
        self._energy_kwh = Decimal(0)
        self._listed: list[dict[str, Any]] = []
        self._months: Counter[tsvd.Period] = Counter()
        self._digest = hashlib.sha256()

    def add(self, histories: Histories, readings: SliceReadings, verdicts: Sequence[Verdict]) -> None:
        self._findings.extend(readings.findings)
        self._counts["refused"] += len(readings.held)
        self._counts["unchanged"] += len(list(histories)) - len(readings.held) - len(readings.by_point)
        for verdict in verdicts:
            document = verdict.document
            kind = "cancelled" if document.kind.cancels else "corrected" if document.kind.corrects else "new"
            self._counts[kind] += 1
            self._months[tsvd.Period.month_of(document.period.last_date)] += 1
            self._findings.extend(verdict.remarks)
            self._digest.update((document.fingerprint + verdict.remarks_digest).encode())
            if kind == "new":
                self._energy_kwh += document.energy_kwh or 0
            if len(self._listed) < _MOST_LISTED:
                self._listed.append(_listed(verdict, histories))

    def review(self, sheet: Mapping[str, Any]) -> Review:
        counts = {
            name: self._counts[name] for name in ("new", "corrected", "cancelled", "unchanged", "refused")
        }
        changes = counts["new"] + counts["corrected"] + counts["cancelled"]
        names = names_by_eic(each["supplier"] for each in self._listed)
        summary = {
            **counts,
            "energy_kwh": str(self._energy_kwh),
            "month": next((months.key(month) for month, _count in self._months.most_common(1)), None),
            "messages": [each | {"supplier": names.get(each["supplier"], "")} for each in self._listed],
            "unlisted": changes - len(self._listed),
            "missing": missing_summary(self._resolved),
            "sheet": sheet,
        }
        return self._findings.review(changes=changes, digest=self._digest.hexdigest(), summary=summary)


def _listed(verdict: Verdict, histories: Histories) -> dict[str, Any]:
    message, document = verdict.message, verdict.document
    rows = message.readings if isinstance(message, tsvd.Readings) and not document.kind.cancels else ()
    return {
        "pk": verdict.stored_pk,
        "transaction": message.transaction,
        "access_ref": message.access_ref,
        "original": document.original_ref,
        "is_cancellation": bool(document.kind.cancels),
        "eic": message.point,
        "name": histories[message.point].point.name,
        "supplier": message.recipient,
        "period": str(message.period),
        "rows": [_row(each) for each in rows],
    }


def _row(reading: tsvd.Reading) -> dict[str, Any]:
    numbers = {name: getattr(reading, name) for name in ("opening", "closing", "multiplier", "consumption")}
    return {
        "meter": reading.meter,
        "register": reading.register,
        "unit": reading.unit,
        **{name: None if value is None else tsvd.format_number(value) for name, value in numbers.items()},
    }
