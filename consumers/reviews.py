"""Sums up the plans of an upload's slices as they come, without keeping them."""

import hashlib
import json
from collections.abc import Iterable
from dataclasses import asdict, fields
from datetime import date
from operator import attrgetter
from typing import Any

from consumers.services.plans import RegistryChange, RegistryPlan, day_in_words
from core.batches import batched
from spreadsheets.findings import FindingList
from spreadsheets.importers import Review
from tsvd import Finding, Text

_LISTED_CHANGES = 200
_ALL_OF_A_CHANGE = attrgetter(*(each.name for each in fields(RegistryChange)))


def review_of(plans: Iterable[RegistryPlan], *, of_reading: Iterable[Finding]) -> Review:
    findings, digest = FindingList(of_reading), hashlib.sha256()
    listed: list[dict[str, Any]] = []
    count = unchanged = late = 0
    for plan in plans:
        for changes in batched(plan.changes):
            digest.update(json.dumps(list(map(_ALL_OF_A_CHANGE, changes)), default=_spelled).encode())
        # A warning, such as of a withdrawn assignment, is a part of what the clerk agrees to.
        digest.update(json.dumps([each.text.en for each in plan.findings if not each.is_error]).encode())
        findings.extend(plan.findings)
        listed += map(_listed, plan.changes[: _LISTED_CHANGES - len(listed)])
        count += len(plan.changes)
        unchanged += plan.unchanged
        late += sum(change.is_late for change in plan.changes)
    summary = {
        "changes": count,
        "unchanged": unchanged,
        "late": late,
        "listed": listed,
        "unlisted": count - len(listed),
    }
    return findings.review(changes=count, digest=digest.hexdigest(), summary=summary)


def _spelled(value: date | Text) -> int | str:
    return value.toordinal() if isinstance(value, date) else value.en


def _listed(change: RegistryChange) -> dict[str, Any]:
    days = {"day": change.day, "last_day": change.last_day}
    in_words = {name: day and day_in_words(day) for name, day in days.items()}
    return asdict(change) | in_words | {"has_no_end": bool(change.day and not change.last_day)}
