"""Pairs an invoice's lines of energy with the registers that they bill, and finds where the two differ."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from decimal import Decimal

from messages_app.cases.documents import Document
from tariffs.pricing.units import to_six_places
from tsvd import Text
from verification.rules.faults import Fault, Quantity
from verification.rules.lines import ZERO, JudgedLine, in_proportion, total
from verification.rules.tariff import Charged

KWH = "KWH"
TOLERANCE = Decimal(1)

_DIFFERS = Text(
    en="{items}: {billed} is billed, but the readings {numbers} give {due}.",
    sk="{items}: účtuje sa {billed}, ale z odpočtu {numbers} vychádza {due}.",
)
_WITH_LOSSES = Text(
    en="{items}: {billed} is billed, but the readings {numbers} give {due}, with {losses} of losses.",
    sk="{items}: účtuje sa {billed}, ale z odpočtu {numbers} vychádza {due} vrátane strát {losses}.",
)


@dataclass(slots=True)
class Metered:
    """Lines that bill some registers, with the quantity that the readings give each of them."""

    lines: Sequence[JudgedLine]
    registers: Collection[str]
    due: Sequence[Decimal]
    losses: Decimal = ZERO

    @property
    def billed(self) -> Decimal:
        return total(each.base_quantity for each in self.lines)

    @property
    def is_right(self) -> bool:
        return agree(self.billed, total(self.due))


def by_tariff(items: Sequence[Charged]) -> list[Metered]:
    """Pair the lines with the registers that the tariff names."""
    return [
        Metered(
            each.lines,
            {register for due in each.dues for register in due.registers},
            each.by_line() or in_proportion(total(due.quantity for due in each.dues), each.lines),
            total(due.losses for due in each.dues),
        )
        for each in items
    ]


def find(fault: Fault, metered: Sequence[Metered], readings: Sequence[Document]) -> None:
    """Put right the lines whose quantity is not the measured one."""
    alike: defaultdict[tuple[Decimal, Decimal, Decimal, str], list[str]] = defaultdict(list)
    for each in metered:
        if not each.is_right:
            figures = (each.billed, to_six_places(total(each.due)), each.losses, each.lines[0].base_unit)
            alike[figures] += [line.name for line in each.lines]
            for line, due in zip(each.lines, each.due, strict=True):
                if due != line.base_quantity:
                    line.put_right(fault, quantity=due / line.size)
    for (billed, due, losses, unit), items in alike.items():
        fault.prove(
            _WITH_LOSSES if losses else _DIFFERS,
            items=items,
            numbers=[each.access_ref for each in readings],
            billed=Quantity(billed, unit),
            due=Quantity(due, unit),
            losses=Quantity(losses, unit),
        )


def agree(one: Decimal, other: Decimal) -> bool:
    return abs(one - other) <= TOLERANCE
