"""Pairs a list's rows with the documents received. It makes no queries."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import product

from summaries.reconciliation.listing import Listed, loosely
from summaries.reconciliation.received import Received
from tsvd import TRANSACTIONS
from tsvd.arithmetic import sum_of_money


@dataclass(slots=True, eq=False)
class Match:
    """The rows that share a number and an OOM, and the documents that they stand for."""

    rows: list[Listed]
    documents: list[Received] = field(default_factory=list)
    # Whether any document has their number, be it for another OOM or other days.
    is_number_known: bool = False

    @property
    def listed(self) -> Decimal | None:
        amounts = [row.amount for row in self.rows]
        return None if None in amounts or not amounts else sum_of_money(amounts)

    @property
    def held(self) -> Decimal:
        return amount_of(self.documents)


class _Index:
    """Finds documents by their number or message ID, at one OOM or at any."""

    def __init__(self, documents: Iterable[Received]) -> None:
        self._documents: defaultdict[tuple[str, str], list[Received]] = defaultdict(list)
        self._numbers: defaultdict[str, set[str]] = defaultdict(set)
        for each in documents:
            self._numbers[loosely(each.number)].add(each.number)
            for key in product({each.number, each.message_id}, {each.point, ""}):
                self._documents[key].append(each)

    def __contains__(self, name: str) -> bool:
        return (name, "") in self._documents

    def spellings(self, name: str) -> list[str]:
        """Return the name if a document has it, or else the numbers that it may stand for."""
        return [name] if name in self else sorted(self._numbers.get(loosely(name), ()))

    def name_of(self, row: Listed) -> str:
        spellings = self.spellings(row.message_id if row.message_id in self else row.number)
        return spellings[0] if len(spellings) == 1 else row.number

    def find(self, name: str, point: str) -> list[Received]:
        return [each for number in self.spellings(name) for each in self._documents.get((number, point), ())]


def amount_of(documents: Iterable[Received]) -> Decimal:
    return sum_of_money(each.amount for each in documents)


def match(rows: Sequence[Listed], documents: Sequence[Received]) -> list[Match]:
    """Return the rows in matches. No document is in two, and ``documents`` are in the order of arrival."""
    index = _Index(documents)
    grouped: defaultdict[tuple[str, str], list[Listed]] = defaultdict(list)
    for row in rows:
        grouped[index.name_of(row), row.point].append(row)
    matches, taken = [], set[Received]()
    # Rows that say more choose first: those with an OOM, and those that spell the number exactly.
    for name, point in sorted(grouped, key=lambda key: (not key[1], key[0] not in index)):
        found = Match(grouped[name, point], is_number_known=bool(index.spellings(name)))
        found.documents = _chosen(found, [each for each in index.find(name, point) if each not in taken])
        taken.update(found.documents)
        matches.append(found)
    _add_netted(matches, unlisted(matches, documents))
    return matches


def unlisted(matches: Iterable[Match], documents: Iterable[Received]) -> list[Received]:
    taken = {each for found in matches for each in found.documents}
    return [each for each in documents if each not in taken]


def extra_documents(matches: Iterable[Match], documents: Iterable[Received]) -> Iterator[Received]:
    """Yield the documents that the list should have and lacks.

    It need not have a cancellation that cancels nothing, nor one together with what it cancels.
    """
    lacking = {each.pk: each for each in unlisted(matches, documents) if each.is_expected}
    void = set()
    for each in lacking.values():
        if TRANSACTIONS[each.transaction].cancels:
            cancelled = [lacking.get(move.pk) for move in each.moves]
            if None not in cancelled and not amount_of([each, *filter(None, cancelled)]):
                void.update([each, *cancelled])
    return (each for each in lacking.values() if each not in void)


def _chosen(found: Match, candidates: list[Received]) -> list[Received]:
    """Return those of a number's documents that the rows mean. An operator may give a number again."""
    periods = {row.period for row in found.rows}
    candidates = [
        each
        for each in candidates
        if each.is_expected or any(period is None or period.overlaps(each.period) for period in periods)
    ]
    expected = [each for each in candidates if each.is_expected]
    likeliest = expected or candidates[-len(found.rows) :]
    if (listed := found.listed) is None:
        return likeliest
    singles = ([each] for each in reversed(expected or candidates))
    choices = (likeliest, *singles, *([candidates] if len(found.rows) >= len(candidates) else []))
    return next((choice for choice in choices if choice and amount_of(choice) == listed), likeliest)


def _add_netted(matches: Iterable[Match], others: Iterable[Received]) -> None:
    """Give a match the unlisted amendments of its invoices, if its amount is the one after them."""
    amendments = defaultdict(list)
    for each in others:
        if each.root_pk != each.pk:
            amendments[each.root_pk].append(each)
    for found in matches:
        own = [each for document in found.documents for each in amendments.get(document.pk, ())]
        if own and found.listed not in (None, found.held):
            own.sort(key=lambda each: each.pk)
            # The list may have been made before the latest of them.
            stages = (own[:count] for count in range(len(own), 0, -1))
            found.documents += next((x for x in stages if found.held + amount_of(x) == found.listed), [])
