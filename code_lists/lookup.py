"""A code list in memory, to check and describe any number of lines without a query."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date

from code_lists.models import Code
from tsvd import Period, Text

_ANY_ITEM = ""
_EXAMPLES_SHOWN = 3


class CodeBook:
    """The codes of the list called ``name``, indexed for look-up.

    Codes are compared exactly, as the recipient's billing system would. ``own_codes`` are those that an
    operator keeps beside the list. An operator with no list has only those, and an empty ``name``.
    """

    def __init__(self, name: str, codes: Iterable[Code], own_codes: Iterable[Code] = ()) -> None:
        self.name = name
        # Where several rows describe one code, the last wins: own, then priced, then the latest.
        self._codes = sorted(codes, key=lambda code: (code.kind == Code.Kind.PRICED, code.span))
        self._codes += own_codes
        self._by_pair: dict[tuple[str, str], list[Code]] = defaultdict(list)
        self._item_spans: dict[str, set[tuple[date, date]]] = defaultdict(set)
        for code in self._codes:
            self._by_pair[code.item, code.sub_item].append(code)
            if code.item:
                self._item_spans[code.item].add(code.span)

    @property
    def is_complete(self) -> bool:
        """Whether a code that the book lacks is a mistake, which it is only if the operator uses a list."""
        return bool(self.name)

    def has(self, item: str, sub_item: str | None, period: Period) -> bool:
        """Return whether the code is valid on every day of the period, under one row or several."""
        if item not in self._item_spans:
            return False
        spans = [code.span for code in self._versions(item, sub_item)]
        spans += [
            (max(start, code.span[0]), min(end, code.span[1]))
            for code in self._versions(_ANY_ITEM, sub_item)
            for start, end in self._item_spans[item]
        ]
        covered_until = period.start_date
        for start, end in sorted(spans):
            if start <= covered_until < end:
                covered_until = end
        return covered_until >= period.end_date

    def describe(self, item: str, sub_item: str | None) -> Text | None:
        """Return the code's description, expired or not, or None if the list never had the code."""
        if item not in self._item_spans:
            return None
        if exact := self._versions(item, sub_item):
            return exact[-1].description
        if not (additions := self._versions(_ANY_ITEM, sub_item)):
            return None
        parts = [code.description for code in (*self._versions(item, None)[-1:], additions[-1])]
        return Text(en=" – ".join(part.en for part in parts), sk=" – ".join(part.sk for part in parts))

    def items(self, since: date) -> list[tuple[str, Text]]:
        by_item: dict[str, dict[str, Text]] = defaultdict(dict)
        for code in self._unexpired(since):
            if code.item:
                by_item[code.item][code.sub_item] = code.description
        return [(item, by_item[item].get("") or _needs_one_of(by_item[item])) for item in sorted(by_item)]

    def sub_items(self, since: date) -> list[tuple[str, Text]]:
        return _additional_codes(self._unexpired(since))

    def registers(self, since: date) -> list[tuple[str, Text]]:
        """Return the technical additional codes, which also name a meter's registers."""
        return _additional_codes(code for code in self._unexpired(since) if code.kind == Code.Kind.TECHNICAL)

    def _versions(self, item: str, sub_item: str | None) -> list[Code]:
        return self._by_pair.get((item, sub_item or ""), [])

    def _unexpired(self, since: date) -> list[Code]:
        return [code for code in self._codes if code.end_date is None or code.end_date > since]


def _additional_codes(codes: Iterable[Code]) -> list[tuple[str, Text]]:
    return sorted({code.sub_item: code.description for code in codes if code.sub_item}.items())


def _needs_one_of(sub_items: Iterable[str]) -> Text:
    """Return a description for an item that has a meaning only with an additional code."""
    names = sorted(sub_items)
    listed = ", ".join(names[:_EXAMPLES_SHOWN]) + (", …" if len(names) > _EXAMPLES_SHOWN else "")
    return Text(en=f"With an additional code: {listed}", sk=f"S doplnkovým kódom: {listed}")
