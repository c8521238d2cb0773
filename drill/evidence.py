"""Checks the portal's delivery promises against what the partners saw and what the database holds."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import pairwise


@dataclass(frozen=True)
class Copy:
    """A message in one place. ``number`` is the sender's own, and ``identifier`` that of the transfer."""

    number: str
    supplier: str
    # None where the portal wrote the XML from a workbook.
    xml: bytes | None
    identifier: str = ""
    # What that XML must then hold.
    fragments: tuple[bytes, ...] = ()


@dataclass(frozen=True)
class Answer:
    """An APERAK, as the operator's endpoint got it."""

    number: str
    identifier: str
    is_positive: bool


@dataclass
class Evidence:
    """Each list is in the order of events. ``stored`` is in the order of the database's keys."""

    acknowledged_by_soap: list[Copy] = field(default_factory=list)
    acknowledged_by_upload: list[Copy] = field(default_factory=list)
    stored: list[Copy] = field(default_factory=list)
    arrived: list[Copy] = field(default_factory=list)
    answers: list[Answer] = field(default_factory=list)
    # For each look at a running import: its file, how many of its messages were stored, and of how many.
    imports_seen: list[tuple[str, int, int]] = field(default_factory=list)
    # For each kind of work, how much of it has not ended well.
    unfinished: dict[str, int] = field(default_factory=dict)
    # What the partners had to do again. These prove nothing, but show that the faults hit.
    repeats: Counter[str] = field(default_factory=Counter)

    @property
    def acknowledged(self) -> list[Copy]:
        return [*self.acknowledged_by_soap, *self.acknowledged_by_upload]


def _stored_once(evidence: Evidence) -> Iterator[str]:
    counts = Counter(copy.number for copy in evidence.stored)
    for sent in evidence.acknowledged:
        if counts[sent.number] != 1:
            yield f"{sent.number} is stored {counts[sent.number]} times"


def _delivered(evidence: Evidence) -> Iterator[str]:
    due = {(copy.number, copy.supplier) for copy in (*evidence.acknowledged, *evidence.stored)}
    arrived = {(copy.number, copy.supplier) for copy in evidence.arrived}
    yield from (f"{number} did not reach {supplier}" for number, supplier in sorted(due - arrived))
    yield from (f"{number} was not meant for {supplier}" for number, supplier in sorted(arrived - due))


def _identical(evidence: Evidence) -> Iterator[str]:
    versions = defaultdict(set)
    for copy in (*evidence.acknowledged, *evidence.stored, *evidence.arrived):
        if copy.xml is not None:
            versions[copy.number].add(copy.xml)
    yield from (f"{number} has {len(seen)} versions" for number, seen in versions.items() if len(seen) > 1)
    for sent in evidence.acknowledged:
        if any(fragment not in xml for xml in versions[sent.number] for fragment in sent.fragments):
            yield f"{sent.number} does not hold the workbook's values"


def _in_order(evidence: Evidence) -> Iterator[str]:
    places = {copy.number: place for place, copy in enumerate(evidence.stored)}
    streams = {"sent by SOAP": evidence.acknowledged_by_soap, "uploaded": evidence.acknowledged_by_upload}
    for supplier in sorted({copy.supplier for copy in evidence.arrived}):
        streams[f"reached {supplier}"] = [copy for copy in evidence.arrived if copy.supplier == supplier]
    for name, stream in streams.items():
        firsts = dict.fromkeys(copy.number for copy in stream if copy.number in places)
        for earlier, later in pairwise(firsts):
            if places[earlier] > places[later]:
                yield f"{name}: {earlier} before {later}, but stored after it"


def _same_identifier(evidence: Evidence) -> Iterator[str]:
    transfers = (evidence.arrived, evidence.answers)
    if all(len({each.number for each in seen}) == len(seen) for seen in transfers):
        yield "nothing was repeated, so this is not shown"
    yield from _renamed("message", evidence.arrived)
    yield from _renamed("APERAK for", evidence.answers)


def _renamed(kind: str, transfers: Iterable[Copy | Answer]) -> Iterator[str]:
    counts = Counter(number for number, _identifier in {(each.number, each.identifier) for each in transfers})
    return (
        f"{kind} {number} came under {count} identifiers" for number, count in counts.items() if count > 1
    )


def _whole_imports(evidence: Evidence) -> Iterator[str]:
    for name, stored, size in dict.fromkeys(evidence.imports_seen):
        if stored not in (0, size):
            yield f"{name} was seen with {stored} of its {size} messages"


def _answered(evidence: Evidence) -> Iterator[str]:
    accepted = {answer.number for answer in evidence.answers if answer.is_positive}
    for sent in evidence.acknowledged_by_soap:
        if sent.number not in accepted:
            yield f"{sent.number} got no positive APERAK"


def _finished(evidence: Evidence) -> Iterator[str]:
    return (f"{kind} left unfinished: {count}" for kind, count in evidence.unfinished.items() if count)


PROMISES: dict[str, Callable[[Evidence], Iterator[str]]] = {
    "stored once": _stored_once,
    "delivered to its supplier": _delivered,
    "with identical bytes": _identical,
    "in order": _in_order,
    "a repeat has the same identifier": _same_identifier,
    "no import half applied": _whole_imports,
    "every SOAP upload answered": _answered,
    "everything in a final state": _finished,
}


def breaches(evidence: Evidence) -> dict[str, list[str]]:
    return {promise: list(check(evidence)) for promise, check in PROMISES.items()}
