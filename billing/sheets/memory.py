"""Remembers the confirmed meanings of an operator's columns, and finds them again in next month's sheet."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from datetime import datetime

from billing.models import SheetLayout
from billing.sheets.headers import Heading
from billing.sheets.meanings import NOT_READ
from billing.sheets.tables import digest
from participants.actors import Actor
from spreadsheets.free_tables import letter

# A sheet is an earlier one if they share this much of their headers, so a column can come or go.
_ALIKE = 2 / 3
_MOST_RECALLED = 100


def keys_of(headers: Sequence[str]) -> list[str]:
    """Return what each column is remembered by: its header without days and months.

    Columns whose headers differ only in those share a key. Equal headers are told apart by their order,
    and empty ones by their letter.
    """
    seen: Counter[str] = Counter()
    keys = []
    for index, header in enumerate(headers):
        seen[header] += 1
        keys.append(f"{' '.join(Heading(header).words)}#{seen[header]}" if header else letter(index))
    return keys


def by_key(headers: Sequence[str], meanings: Mapping[int, str]) -> dict[str, str | None]:
    """Return the columns' meanings as they are stored. None stands for one that is to be guessed again."""
    shared: defaultdict[str, set[str]] = defaultdict(set)
    keys = keys_of(headers)
    for index, meaning in meanings.items():
        shared[keys[index]].add(meaning)
    stored: dict[str, str | None] = dict.fromkeys(keys)
    for key, given in shared.items():
        read = given - {NOT_READ}
        if len(read) < 2:
            stored[key] = read.pop() if read else NOT_READ
    return stored


class Memory:
    def __init__(self, actor: Actor) -> None:
        latest = SheetLayout.visible_to(actor).order_by("-confirmed_at")[:_MOST_RECALLED]
        self._layouts: list[dict[str, str | None]] = [layout.meanings for layout in latest]

    def recall(self, headers: Sequence[str]) -> dict[int, str]:
        """Return the meanings from the most similar sheet that was confirmed, by the index of the column."""
        keys = keys_of(headers)

        def likeness(stored: Mapping[str, object]) -> float:
            return len(stored.keys() & keys) / len(stored.keys() | keys)

        stored = max(self._layouts, key=likeness, default={})
        if likeness(stored) < _ALIKE:
            return {}
        return {index: meaning for index, key in enumerate(keys) if (meaning := stored.get(key)) is not None}


def remember(stored: Mapping[str, str | None], *, actor: Actor, now: datetime) -> None:
    layout = SheetLayout(
        operator=actor.participant, signature=digest(sorted(stored)), meanings=stored, confirmed_at=now
    )
    SheetLayout.visible_to(actor).bulk_create(
        [layout],
        update_conflicts=True,
        unique_fields=["operator", "signature"],
        update_fields=["meanings", "confirmed_at"],
    )
