"""The entries of a result, and how a job keeps any number of them."""

import base64
import json
import zlib
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple, overload

from django.db import models
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from core.batches import batched
from summaries.invoice import NO_MONEY
from summaries.models import HeldDocument
from summaries.reconciliation.received import ESTIMATE
from tsvd import Period
from tsvd.arithmetic import sum_of_money

_ENTRIES_PER_PART = 1_000


class Group(models.TextChoices):
    MISSING = "missing", _("Missing: listed, but never received")
    EXTRA = "extra", _("Extra: received, but not listed")
    DIFFERENT = "different", _("Different: listed with another amount")
    ITEMS = "items", _("Items whose amounts differ")
    OWN_TOTAL = "total", _("The list's total is not the sum of its lines")
    OTHER_DAYS = "other-days", _("In agreement, but from other days: check that they were not paid before")

    @property
    def is_of_documents(self) -> bool:
        return self not in (Group.ITEMS, Group.OWN_TOTAL)


class Note(models.TextChoices):
    OTHER_USE = "other_use", _("This number came only for another OOM or other days, or is listed already")
    SEVERAL_ROWS = "several_rows", _("The sum of several rows")
    OPPOSITE_SIGN = "opposite_sign", _("The sign is the opposite")
    CANCELLED = "cancelled", pgettext_lazy("document", "Cancelled since")
    OTHER_DAYS = "other_days", _("From other days")


_NOTES = {
    **dict(Note.choices),
    **dict(HeldDocument.Remark.choices),
    ESTIMATE: _("An estimate does not count"),
}


class Discrepancy(NamedTuple):
    """A document or an item on which the list and the portal disagree. An amount that is absent is None."""

    name: str
    listed: Decimal | None = None
    held: Decimal | None = None
    point: str = ""
    period: Period | None = None
    # The first row of the table or line of the invoice that names it.
    position: int | None = None
    # The key, type and document number of each message behind ``held``.
    messages: Sequence[Sequence[Any]] = ()
    note: str = ""

    @property
    def difference(self) -> Decimal | None:
        """Its share of the remainder. A missing document has none if the list gives it no amount."""
        if self.listed is None and self.held is None:
            return None
        return (self.listed or NO_MONEY) - (self.held or NO_MONEY)

    @property
    def note_text(self) -> str:
        return str(_NOTES.get(self.note, ""))


def sum_up(entries: Sequence[Discrepancy]) -> dict[str, Any]:
    """Return a group's count and its share of the remainder, as JSON."""
    differences = [each.difference for each in entries if each.difference is not None]
    return {"count": len(entries), "difference": str(sum_of_money(differences)) if differences else None}


def pack(entries: Sequence[Discrepancy]) -> list[str]:
    """Return a group's entries, the largest differences first, in parts that are unpacked one at a time."""
    ordered = sorted(
        entries, key=lambda each: (-abs(each.difference or NO_MONEY), each.position or 0, each.name)
    )
    parts = (json.dumps(list(map(_to_json, batch))) for batch in batched(ordered, _ENTRIES_PER_PART))
    return [base64.b64encode(zlib.compress(part.encode())).decode() for part in parts]


class Discrepancies:
    """A packed group. It can be counted, gone through and sliced."""

    def __init__(self, group: str, sums: Mapping[str, Any], parts: Sequence[str]) -> None:
        self.group = Group(group)
        self.difference = Decimal(sums["difference"]) if sums["difference"] else None
        self._count: int = sums["count"]
        self._parts = parts

    def __len__(self) -> int:
        return self._count

    def __iter__(self) -> Iterator[Discrepancy]:
        return _unpacked(self._parts)

    @overload
    def __getitem__(self, wanted: int) -> Discrepancy: ...

    @overload
    def __getitem__(self, wanted: slice) -> list[Discrepancy]: ...

    def __getitem__(self, wanted: int | slice) -> Discrepancy | list[Discrepancy]:
        if not isinstance(wanted, slice):
            return self[wanted : wanted + 1][0]
        start, stop, _step = wanted.indices(self._count)
        first, skipped = divmod(start, _ENTRIES_PER_PART)
        parts = self._parts[first : (stop - 1) // _ENTRIES_PER_PART + 1]
        return list(_unpacked(parts))[skipped : skipped + stop - start]


def _to_json(entry: Discrepancy) -> list[object]:
    name, listed, held, point, period, *rest = entry
    amounts = [None if amount is None else str(amount) for amount in (listed, held)]
    return [name, amounts, point, period and [str(period.start_date), str(period.end_date)], *rest]


def _unpacked(parts: Sequence[str]) -> Iterator[Discrepancy]:
    for part in parts:
        for name, amounts, point, days, *rest in json.loads(zlib.decompress(base64.b64decode(part))):
            listed, held = (None if amount is None else Decimal(amount) for amount in amounts)
            yield Discrepancy(
                name, listed, held, point, days and Period(*map(date.fromisoformat, days)), *rest
            )
