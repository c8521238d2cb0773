"""Which rows make one message, and which messages an unreadable row puts in doubt."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from spreadsheets.columns import Row

# Type, document number and OOM. None stands for a cell that could not be read.
Key = tuple[str | None, str | None, str | None]


@dataclass(frozen=True, slots=True)
class Group:
    """It ``is_whole`` if it ``has_key`` and no row with an unreadable key could belong to it."""

    key: Key
    rows: Sequence[Row]
    has_key: bool
    is_whole: bool


def grouped(rows: Iterable[Row]) -> tuple[list[Group], int]:
    """The groups in the order of their first rows, and how many messages they stand for.

    Rows with an unreadable key count as a message only if there is none that they could belong to.
    """
    by_key: defaultdict[Key, list[Row]] = defaultdict(list)
    for row in rows:
        values = row.values
        by_key[values.get("transaction"), values.get("document"), values.get("point")].append(row)
    partial = {key for key in by_key if None in key}
    masks = {tuple(part is not None for part in key) for key in partial}
    placed: set[tuple[str | None, ...]] = set()
    groups = []
    for key, members in by_key.items():
        if key in partial:
            groups.append(Group(key, members, has_key=False, is_whole=False))
            continue
        views = {
            tuple(part if kept else None for part, kept in zip(key, mask, strict=True)) for mask in masks
        }
        doubts = views & partial
        placed |= doubts
        groups.append(Group(key, members, has_key=True, is_whole=not doubts))
    return groups, len(groups) - len(placed)
