"""Recognises a row of headers, and says what is wrong with one that nearly fits."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from difflib import SequenceMatcher

from spreadsheets.cells import folded, shown
from spreadsheets.columns import Column, Layout
from spreadsheets.reader import causes
from tsvd import Finding, Place, Text

# Close enough for “Násobytel”, too far for “Suma s DPH” beside “Suma bez DPH”.
_ALIKE = 0.8
_SHORTEST_STEM = 4


@dataclass(frozen=True, slots=True)
class Header:
    """A recognised row of headers. ``positions`` has the index, from 0, of each column that is there."""

    layout: Layout
    cells: Sequence[object]
    positions: Mapping[str, int]
    findings: tuple[Finding, ...]


class HeaderFinder:
    def __init__(self, layouts: Iterable[Layout]) -> None:
        self._known = [(layout, {folded(c.header): c for c in layout.columns}) for layout in layouts]

    def find(self, cells: Sequence[object], row: Place) -> Header | None:
        """Return the row as a header of the layout that fits best, or None if it is no header.

        A row is a header if it names half as many columns as a layout requires, and at least two.
        """
        keys = [folded(cell) if cell != "" else "" for cell in cells]
        present = set(keys)
        candidates = []
        for layout, columns in self._known:
            required = {key for key, column in columns.items() if column.required}
            named = len(present & columns.keys())
            if named >= max(min(2, len(columns)), len(required) / 2):
                candidates.append(((required <= present, named, -len(required)), layout, columns))
        if not candidates:
            return None
        _fit, layout, columns = max(candidates, key=lambda candidate: candidate[0])
        return _header(layout, columns, cells, keys, row)


def _header(
    layout: Layout, columns: Mapping[str, Column], cells: Sequence[object], keys: list[str], row: Place
) -> Header:
    positions: dict[str, int] = {}
    findings = []
    absent = {key: column for key, column in columns.items() if key not in keys}
    unread = {"", *map(folded, layout.unread_headers)}
    for index, key in enumerate(keys):
        if key in unread:
            continue
        place, value = replace(row, column=index + 1), shown(cells[index])
        if column := columns.get(key):
            if positions.setdefault(column.name, index) != index:
                findings.append(causes.REPEATED_HEADER.error(place, header=column.header))
        elif meant := _meant(key, absent):
            names = [absent[known].header for known in meant]
            either = Text(en="” or “".join(names), sk="“ alebo „".join(names))
            findings.append(causes.MISSPELT_HEADER.error(place, value=value, header=either))
            del absent[meant[0]]
        else:
            findings.append(causes.UNKNOWN_COLUMN.warning(place, value=value))
    findings += [
        causes.MISSING_COLUMN.error(row, layout=layout.title, header=column.header)
        for column in absent.values()
        if column.required
    ]
    return Header(layout, cells, positions, tuple(findings))


def _meant(key: str, absent: Iterable[str]) -> list[str]:
    """Return the absent header that ``key`` misspells, shortens (“DPH”) or adds to (“Spotreba kWh”).

    If ``key`` is the beginning of several (“Názov”), return all of them, in the template's order.
    """
    key = key.strip("%()[]€:.") or key
    likeness = {known: SequenceMatcher(None, key[:100], known).ratio() for known in absent}
    close = [
        known
        for known, ratio in likeness.items()
        if ratio >= _ALIKE
        or key.startswith(known)
        or (len(key) >= _SHORTEST_STEM and known.startswith(key))
        or (len(key) >= _SHORTEST_STEM - 1 and known.endswith(key))
    ]
    begun = [known for known in close if known.startswith(key)]
    return begun if len(begun) > 1 else sorted(close, key=likeness.__getitem__, reverse=True)[:1]
