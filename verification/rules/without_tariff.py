"""Pairs lines of energy with registers by their quantities, where no tariff says what each item bills."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from decimal import Decimal

import tsvd
from messages_app import digests
from tariffs.pricing.units import base_of, to_whole
from tsvd import Text, registers
from verification.rules.energy import KWH, TOLERANCE, Metered, agree
from verification.rules.faults import Fault
from verification.rules.lines import ONE, ZERO, JudgedLine, in_proportion, total

_MOST_LOSSES = Decimal("0.06")

_MAY_BE_LOSSES = Text(
    en="The {percent} % above the readings may be a transformer's losses, but neither the OOM's terms nor "
    "its previous invoice show that share.",
    sk="Rozdiel {percent} % oproti odpočtu môžu byť straty transformátora, ale taký podiel nevyplýva "
    "z podmienok OOM ani z predchádzajúcej faktúry.",
)


class Measured:
    """The active energy of readings by register, for an invoice whose tariff is not known."""

    def __init__(self, readings: Sequence[tsvd.Reading], lines: Sequence[JudgedLine]) -> None:
        self._kwh: defaultdict[str, Decimal] = defaultdict(Decimal)
        self._consumed: set[str] = set()
        self._losses: dict[str, Decimal] = {}
        for each in readings:
            unit, size = base_of(each.unit)
            if registers.counts_as_energy(each, readings):
                self._consumed.add(each.register)
            if each.register in self._consumed or (unit == KWH and registers.is_feed_in(each.register)):
                self._kwh[each.register] += each.consumption * size
        by_item = defaultdict(list)
        for line in lines:
            if line.base_unit == KWH and line.price:
                by_item[digests.energy_item(line.billed)].append(line)
        self._items = [(own, total(each.base_quantity for each in own)) for own in _joined(by_item.values())]
        # As everywhere, an invoice's energy is that of its largest item.
        self.billed = max((kwh for _, kwh in self._items), key=abs, default=ZERO)

    @property
    def kwh(self) -> Decimal:
        return total(self._kwh[name] for name in self._consumed)

    @property
    def is_right(self) -> bool:
        """Whether the energy is billed whole under one item, or each register under an item of its own."""
        if not self._consumed or not self._items or agree(self.billed, self.kwh):
            return True
        named = [self._register_of(kwh) for _, kwh in self._items]
        largest = self._register_of(self.billed)
        return largest is not None and (
            any(agree(kwh, self.kwh) for _, kwh in self._items)
            or all(
                any(agree(self._kwh[each], self._kwh[name]) for name in named if name) for each in self._used
            )
        )

    @property
    def _used(self) -> list[str]:
        return [name for name in self._consumed if self._kwh[name] > TOLERANCE]

    @property
    def may_be_losses(self) -> bool:
        return 0 < self.billed - self.kwh <= self.kwh * _MOST_LOSSES + TOLERANCE

    def has_share_of(self, *, billed: Decimal, measured: Decimal) -> bool:
        """Return whether another invoice billed the same share above its readings, but for rounding."""
        if not 0 < measured < billed:
            return False
        rounding = Decimal(len(self._consumed)) / 2 * (ONE + self.kwh / measured)
        return abs(self.billed - self.kwh * billed / measured) <= max(rounding, TOLERANCE)

    def add_losses(self, percent: Decimal) -> None:
        for name in self._consumed:
            self._losses[name] = to_whole(self._kwh[name] * percent / 100)
            self._kwh[name] += self._losses[name]

    def paired(self) -> Iterator[Metered]:
        """Pair the lines with registers by their quantities."""
        is_whole_billed = any(agree(kwh, self.kwh) for _, kwh in self._items)
        for lines, kwh in self._items:
            is_whole = agree(kwh, self.kwh) or (kwh == self.billed and not self._is_by_register(kwh))
            if is_whole or (kwh > self.kwh and not self._register_of(kwh)):
                yield from self._whole(lines)
            elif name := self._register_of(kwh):
                yield self._metered(lines, [name])
            elif not is_whole_billed and self.billed:
                # Its base is unknown, so it is taken to be as wrong as the largest item.
                yield Metered(lines, (), in_proportion(kwh * self.kwh / self.billed, lines))

    def _is_by_register(self, kwh: Decimal) -> bool:
        name = self._register_of(kwh)
        return name is not None and (name not in self._consumed or self.is_right)

    def _whole(self, lines: Sequence[JudgedLine]) -> Iterator[Metered]:
        """Pair the lines of an item that bills all the energy. Its rates may have a line each."""
        left, names = list(lines), sorted(self._consumed, key=lambda name: (self._kwh[name], name))
        if len(left) > 1 and len({each.period for each in left}) == 1:
            for line in lines:
                name = next((each for each in names if agree(line.base_quantity, self._kwh[each])), None)
                if name and len(left) > 1 and len(names) > 1:
                    left.remove(line)
                    names.remove(name)
                    yield self._metered([line], [name])
            if len(left) == len(names):
                left.sort(key=lambda each: each.base_quantity)
                yield from (self._metered([line], [name]) for line, name in zip(left, names, strict=True))
                return
        yield self._metered(left, names)

    def _metered(self, lines: Sequence[JudgedLine], names: Sequence[str]) -> Metered:
        due = in_proportion(total(self._kwh[name] for name in names), lines)
        return Metered(lines, names, due, total(self._losses.get(name, ZERO) for name in names))

    def _register_of(self, kwh: Decimal) -> str | None:
        return next((name for name, own in sorted(self._kwh.items()) if agree(kwh, own)), None)


def _joined(items: Collection[list[JudgedLine]]) -> Iterable[list[JudgedLine]]:
    """Join the items that bill different days, as they do after a change of tariff, the longest first."""
    if len({line.period for lines in items for line in lines}) == 1:
        return items
    joined: list[list[JudgedLine]] = []
    for lines in sorted(items, key=lambda own: -sum(days.days for days in {each.period for each in own})):
        for group in joined:
            if not any(one.period.overlaps(other.period) for one in lines for other in group):
                group += lines
                break
        else:
            joined.append(list(lines))
    return joined


def note_possible_losses(fault: Fault, measured: Measured) -> None:
    percent = (measured.billed / measured.kwh - 1) * 100
    fault.prove(_MAY_BE_LOSSES, percent=percent.quantize(Decimal("0.1")))
