"""Groups rows into messages, and marks those that an unreadable row could belong to."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from spreadsheets.columns import Row
from spreadsheets.reader.packed import KeptRow, column_of, unpacked

# Type, document number and OOM. None stands for a cell that could not be read.
Key = tuple[str | None, str | None, str | None]

_KEY_COLUMNS = ("transaction", "document", "point")


@dataclass(frozen=True, slots=True)
class Group:
    """The rows of one message.

    It ``is_whole`` if it ``has_key`` and no row with an unreadable key could belong to it.
    """

    key: Key
    rows: Sequence[Row]
    has_key: bool
    is_whole: bool


@dataclass(frozen=True, slots=True)
class PackedGroup:
    key: Key
    rows: Sequence[KeptRow]
    is_whole: bool

    def unpacked(self) -> Group:
        return Group(self.key, tuple(map(unpacked, self.rows)), None not in self.key, self.is_whole)


def grouped(rows: Sequence[KeptRow]) -> tuple[list[PackedGroup], int]:
    """Return the groups in the order of their first rows, and how many messages they stand for.

    Rows with an unreadable key count as a message only if there is none that they could belong to.
    """
    by_key: defaultdict[Key, list[KeptRow]] = defaultdict(list)
    keys = zip(*(column_of(rows, name) for name in _KEY_COLUMNS), strict=True)
    for key, row in zip(keys, rows, strict=True):
        by_key[key].append(row)
    partial = {key for key in by_key if None in key}
    masks = {tuple(part is not None for part in key) for key in partial}
    placed: set[tuple[str | None, ...]] = set()
    groups = []
    for key, members in by_key.items():
        if key in partial:
            groups.append(PackedGroup(key, tuple(members), is_whole=False))
            continue
        views = {
            tuple(part if kept else None for part, kept in zip(key, mask, strict=True)) for mask in masks
        }
        doubts = views & partial
        placed |= doubts
        groups.append(PackedGroup(key, tuple(members), is_whole=not doubts))
    return groups, len(groups) - len(placed)
