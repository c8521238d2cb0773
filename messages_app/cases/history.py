"""A metering point's messages as one actor may see them, linked into chains and cases."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

import tsvd
from core.bulk import among
from messages_app import selectors
from messages_app.cases import links, quarter_hours, right_values
from messages_app.cases.documents import Document
from messages_app.models import Message, Standing, Validity
from participants.actors import Actor
from tsvd import Code, Content


@dataclass(frozen=True)
class Entry:
    row: Message
    document: Document


@dataclass(frozen=True)
class Balance:
    """What is in force of one family of messages. Estimates and bills are never added together."""

    kind: tsvd.Transaction
    currency: str
    energy_kwh: Decimal | None
    net_amount: Decimal | None
    # Quarter-hours have a balance for each register.
    register: str = ""


@dataclass(frozen=True)
class Chain:
    """A document, first, and then its corrections and cancellations in the order of issue."""

    entries: Sequence[Entry]

    @property
    def root(self) -> Entry:
        return self.entries[0]

    @property
    def counting(self) -> list[Entry]:
        """The entries in force, which make up the balance.

        A cancellation and its document drop out together.
        """
        return [each for each in self.entries if each.document.validity is Validity.IN_FORCE]

    @property
    def can_be_corrected(self) -> bool:
        return bool(self.root.row.kind.corrected_by) and self._is_alive and self._is_legible

    @property
    def _is_legible(self) -> bool:
        return all(entry.row.is_legible for entry in (self.root, *self.counting))

    @property
    def _is_alive(self) -> bool:
        return self.root.document.standing in (Standing.IN_FORCE, Standing.CORRECTED)

    def to_cancel(self, message: Message) -> list[Message]:
        """Return the messages to cancel so that ``message`` is cancelled, or none if it cannot be.

        The corrections that build on it go too, the last first.
        """
        if message.kind.cancels or not self._is_legible:
            return []
        if message.kind.content is Content.INTERVALS:
            # Those that have readings are cancelled with the readings.
            return [message] if self._is_alive and self.root.document.parent is None else []
        if message.kind.content is Content.READINGS:
            return [self.root.row] if self._is_alive and self.root.row.kind.cancelled_by else []
        in_force = [entry.row for entry in reversed(self.counting) if entry.row.kind.cancelled_by]
        return in_force[: in_force.index(message) + 1] if message in in_force else []

    @cached_property
    def values(self) -> tsvd.Message:
        """The original message with the lines or readings now in force.

        The original must be in force or corrected.
        """
        first, *others = (entry.row.body.read() for entry in self.counting)
        return right_values.as_corrected(first, others) if isinstance(first, tsvd.Invoice) else first

    @property
    def energy_kwh(self) -> Decimal | None:
        return _total(entry.row.energy_kwh for entry in self.counting)

    @property
    def net_amount(self) -> Decimal:
        return _total(entry.row.net_amount for entry in self.counting) or Decimal("0.00")


@dataclass(frozen=True)
class Case:
    """The chains between one operator and one supplier whose periods overlap."""

    chains: Sequence[Chain]

    @property
    def period(self) -> tsvd.Period:
        roots = [chain.root.row for chain in self.chains]
        return tsvd.Period(min(row.start_date for row in roots), max(row.end_date for row in roots))

    @property
    def entries(self) -> list[Entry]:
        return [entry for chain in self.chains for entry in chain.entries]

    @property
    def balances(self) -> list[Balance]:
        return balances_of(self.chains)


class History:
    def __init__(self, actor: Actor, point: str, rows: Iterable[Message] | None = None) -> None:
        """``rows`` are the point's messages, if they have been fetched already."""
        rows = selectors.messages(actor).filter(point_eic=point) if rows is None else rows
        self.entries = sorted(
            (Entry(row, Document.of_row(row)) for row in rows), key=lambda each: each.document
        )
        by_sender = defaultdict(list)
        for entry in self.entries:
            by_sender[entry.row.sender_id].append(entry.document)
        for documents in by_sender.values():
            links.resolve(documents)
        by_root = defaultdict(list)
        for entry in sorted(self.entries, key=lambda each: each.document.root is not each.document):
            if entry.row.kind.content is not Content.MASTER_DATA:
                by_root[entry.document.root].append(entry)
        self.chains = [Chain(entries) for entries in by_root.values()]

    @cached_property
    def cases(self) -> list[Case]:
        """The chains grouped into cases, the latest first."""
        groups: list[list[Chain]] = []
        for chain in sorted(self.chains, key=lambda each: (_parties(each), each.root.row.start_date)):
            last = groups[-1] if groups else None
            if (
                last
                and _parties(last[0]) == _parties(chain)
                and Case(last).period.overlaps(chain.root.row.period)
            ):
                last.append(chain)
            else:
                groups.append([chain])
        cases = (Case(sorted(group, key=lambda each: each.root.row.kind.family)) for group in groups)
        return sorted(cases, key=lambda case: case.period, reverse=True)

    def chain_of(self, message: Message) -> Chain | None:
        return next((chain for chain in self.chains if _holds(chain.entries, message)), None)

    def case_of(self, message: Message) -> Case | None:
        return next((case for case in self.cases if _holds(case.entries, message)), None)

    def quarter_hours_of(self, readings: Message) -> list[Message]:
        """Return the 890s in force that go with an 810."""
        return [
            entry.row
            for entry in self.entries
            if entry.row.kind.content is Content.INTERVALS
            and entry.document.is_in_force
            and entry.document.parent is not None
            and entry.document.parent.pk == readings.pk
        ]


def histories_of(actor: Actor, points: Iterable[str]) -> dict[str, History]:
    """Return each point's history, with one query for all."""
    by_point: dict[str, list[Message]] = {point: [] for point in points}
    for row in selectors.messages(actor).filter(point_eic__in=among(by_point)):
        by_point[row.point_eic].append(row)
    return {point: History(actor, point, rows) for point, rows in by_point.items()}


def balances_of(chains: Iterable[Chain]) -> list[Balance]:
    families = defaultdict(list)
    for chain in sorted(chains, key=lambda each: each.root.document):
        families[chain.root.row.kind.family, chain.root.row.currency].append(chain)
    balances: list[Balance] = []
    for (family, currency), members in sorted(families.items()):
        if family == Code.INTERVALS and (rows := [each.row for chain in members for each in chain.counting]):
            energies = quarter_hours.kwh_by_register(rows).items()
            balances += (Balance(rows[0].kind, "", kwh, None, register) for register, kwh in energies)
            continue
        energy = _total(chain.energy_kwh for chain in members)
        if energy is None and not any(chain.counting for chain in members):
            energy = Decimal(0)
        net_amount = _total(chain.net_amount for chain in members) if currency else None
        balances.append(Balance(tsvd.TRANSACTIONS[family], currency, energy, net_amount))
    return balances


def _total(values: Iterable[Decimal | None]) -> Decimal | None:
    present = [value for value in values if value is not None]
    return sum(present, Decimal(0)) if present else None


def _parties(chain: Chain) -> tuple[int, str]:
    return chain.root.row.sender_id, chain.root.row.recipient_eic


def _holds(entries: Iterable[Entry], message: Message) -> bool:
    return any(entry.row.pk == message.pk for entry in entries)
