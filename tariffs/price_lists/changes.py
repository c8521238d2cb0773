"""Compares a version with the one that it replaces or follows, and warns of likely mistakes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from code_lists.lookup import CodeBook
from spreadsheets.cells import folded, shown
from tariffs.price_lists import causes
from tariffs.price_lists.rows import NamedVersion, code_of, errors_of, identity
from tariffs.pricing.inputs import Basis, PricedItem, PriceList, Version
from tariffs.pricing.units import base_of
from tsvd import UNITS, Finding, Period, Text, format_number

_SUSPICIOUS_FACTOR = 10


class ItemChange(NamedTuple):
    """An item in two versions. One side is None if the item was added or dropped."""

    old: PricedItem | None
    new: PricedItem | None

    @property
    def old_price(self) -> Decimal | None:
        """The old price for the new unit, or None if the two cannot be compared."""
        if self.old is None or self.new is None:
            return None
        (old_base, old_size), (new_base, new_size) = base_of(self.old.unit), base_of(self.new.unit)
        if self.new.basis is Basis.ENERGY and old_base != new_base:
            return None
        return self.old.price * new_size / old_size

    @property
    def percent(self) -> Decimal | None:
        """How much the price has risen."""
        return (self.new.price / self.old_price - 1) * 100 if self.new and self.old_price else None

    @property
    def is_jump(self) -> bool:
        if not (self.new and self.old_price):
            return False
        lower, higher = sorted((abs(self.old_price), abs(self.new.price)))
        return higher >= lower * _SUSPICIOUS_FACTOR


def item_changes(old: Version | None, new: Version) -> list[ItemChange]:
    """Pair the new version's items with the old one's. The dropped items come last."""
    unpaired = {identity(item): item for item in (old.items if old else ())}
    paired = [ItemChange(unpaired.pop(identity(item), None), item) for item in new.items]
    return paired + [ItemChange(item, None) for item in unpaired.values()]


@dataclass(frozen=True)
class VersionChange:
    """A version to be saved, beside the stored one of its day and the one that will precede it."""

    named: NamedVersion
    replaced: Version | None
    previous: Version | None

    @property
    def is_unchanged(self) -> bool:
        return self.replaced == self.named.version


def version_changes(versions: Sequence[NamedVersion], stored: PriceList) -> list[VersionChange]:
    before = {name: {each.start_date: each for each in own} for name, own in stored.items()}
    after = {name: dict(own) for name, own in before.items()}
    for named in versions:
        after.setdefault(named.name, {})[named.version.start_date] = named.version

    def previous(name: str, day: date) -> Version | None:
        return after[name].get(max((start for start in after[name] if start < day), default=date.min))

    return [
        VersionChange(
            named,
            replaced=before.get(named.name, {}).get(named.version.start_date),
            previous=previous(named.name, named.version.start_date),
        )
        for named in versions
    ]


def findings_of(changes: Sequence[VersionChange], stored: PriceList, book: CodeBook | None) -> list[Finding]:
    """Return the errors of the versions, and the warnings about those that change something."""
    findings = []
    spellings = {_loosely(name): name for name in stored}
    for change in changes:
        named = change.named
        if (known := spellings.setdefault(_loosely(named.name), named.name)) != named.name:
            findings.append(
                causes.NAME_SPELT_OTHERWISE.error(named.place("tariff"), name=named.name, known=known)
            )
        findings += errors_of(named)
        if not change.is_unchanged:
            findings += [*price_jumps(change), *_dropped_items(change), *unknown_items(named, book)]
    return findings


def _loosely(name: str) -> str:
    """Drop what a slip of the hand changes in a name. Such a slip would split a tariff's items in two."""
    return folded(name).rstrip(".,;:")


def price_jumps(change: VersionChange) -> Iterator[Finding]:
    """Warn of each price that is ten times or a tenth of the previous version's.

    An item that the previous version lacks is compared with the version that is being replaced.
    """
    earlier = {
        identity(item): (item, version.start_date)
        for version in (change.replaced, change.previous)
        if version
        for item in version.items
    }
    named = change.named
    for index, new in enumerate(named.version.items):
        if identity(new) not in earlier:
            continue
        old, day = earlier[identity(new)]
        if ItemChange(old, new).is_jump:
            values = {"item": code_of(new), "old": _price(old), "new": _price(new), "day": shown(day)}
            yield causes.PRICE_JUMP.warning(named.place("price", index), tariff=named.name, **values)


def _dropped_items(change: VersionChange) -> Iterator[Finding]:
    named, earlier = change.named, change.replaced or change.previous
    kept = set(map(code_of, named.version.items))
    for code in dict.fromkeys(map(code_of, earlier.items if earlier else ())):
        if code not in kept:
            day = shown(named.version.start_date)
            yield causes.ITEM_DROPPED.warning(named.place("tariff"), tariff=named.name, item=code, day=day)


def unknown_items(named: NamedVersion, book: CodeBook | None) -> Iterator[Finding]:
    if book is None or not book.is_complete:
        return
    day = named.version.start_date
    for index, item in enumerate(named.version.items):
        if not book.has(item.item, item.sub_item, Period.inclusive(day, day)):
            yield causes.UNKNOWN_ITEM.warning(named.place("item", index), item=code_of(item), day=shown(day))


def _price(item: PricedItem) -> Text:
    number, symbol = format_number(item.price), UNITS[item.unit].symbol
    return Text(en=f"{number} €/{symbol.en}", sk=f"{number.replace('.', ',')} €/{symbol.sk}")
