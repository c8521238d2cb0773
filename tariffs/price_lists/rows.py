"""Turns rows of the ``tariffs`` layout into versions, and a version back into rows."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass, field
from datetime import date
from decimal import Decimal
from typing import Any

from spreadsheets.cells import shown
from spreadsheets.columns import Row
from tariffs.layouts.prices import BASIS_NAMES
from tariffs.price_lists import causes
from tariffs.pricing.inputs import Basis, PricedItem, Version
from tariffs.pricing.units import UNITS_OF_BASIS
from tsvd import UNITS, Finding, Place

_HIGHEST_PRICE = Decimal(1_000_000_000)


@dataclass(frozen=True)
class NamedVersion:
    """A version with its tariff's name. If it was read from rows, ``rows`` has one for each item."""

    name: str
    version: Version
    rows: Sequence[Row] = field(default=(), compare=False)

    def place(self, column: str, index: int = 0) -> Place:
        return self.rows[index].place(column) if self.rows else Place()


def versions_from(rows: Iterable[Row]) -> list[NamedVersion]:
    """Gather valid rows into versions, by tariff and first day."""
    gathered: defaultdict[tuple[str, date], list[Row]] = defaultdict(list)
    for row in rows:
        gathered[row.values["tariff"], row.values["start_date"]].append(row)
    return [
        NamedVersion(name, Version(start_date, tuple(map(_item, own))), own)
        for (name, start_date), own in sorted(gathered.items())
    ]


def _item(row: Row) -> PricedItem:
    values = row.values
    return PricedItem(
        item=values["item"],
        sub_item=values["sub_item"] or "",
        basis=Basis(values["basis"]),
        register=values["register"] or "",
        unit=values["unit"],
        price=values["price"],
        vat_rate=values["vat_rate"],
    )


def cells_of(item: PricedItem) -> dict[str, Any]:
    """Return the item as the cells that would be read as it, by column name."""
    return asdict(item) | {
        "basis": BASIS_NAMES[item.basis].sk,
        "unit": UNITS[item.unit].symbol.sk,
        "price": _without_trailing_zeros(item.price),
        "vat_rate": _without_trailing_zeros(item.vat_rate),
    }


def _without_trailing_zeros(number: Decimal) -> Decimal:
    return Decimal(f"{number.normalize():f}")


def code_of(item: PricedItem) -> str:
    return " ".join(filter(None, (item.item, item.sub_item)))


def identity(item: PricedItem) -> tuple[str, ...]:
    """Return what makes an item the same one in another version, whatever its unit and price."""
    return item.item, item.sub_item, item.basis, item.register.upper()


def errors_of(named: NamedVersion) -> Iterator[Finding]:
    """Yield what would keep the version from being billed, or bill something twice."""
    seen = set()
    for index, item in enumerate(named.version.items):
        basis, units = BASIS_NAMES[item.basis].sk, UNITS_OF_BASIS[item.basis]
        if item.unit not in units:
            yield causes.WRONG_UNIT.error(
                named.place("unit", index), unit=UNITS[item.unit].symbol, basis=basis, units=_symbols(units)
            )
        elif item.basis is Basis.ENERGY and not (item.register or UNITS[item.unit].kilowatt_hours):
            yield causes.REGISTER_NEEDED.error(named.place("register", index), unit=UNITS[item.unit].symbol)
        if item.register and item.basis not in (Basis.ENERGY, Basis.EXCESS):
            yield causes.REGISTER_NOT_USED.error(named.place("register", index), basis=basis)
        if abs(item.price) >= _HIGHEST_PRICE:
            yield causes.PRICE_TOO_HIGH.error(named.place("price", index))
        if identity(item) in seen:
            yield causes.REPEATED_ITEM.error(
                named.place("item", index),
                item=code_of(item),
                tariff=named.name,
                day=shown(named.version.start_date),
            )
        seen.add(identity(item))


def _symbols(units: Iterable[str]) -> str:
    return ", ".join(dict.fromkeys(UNITS[unit].symbol.sk for unit in units))
