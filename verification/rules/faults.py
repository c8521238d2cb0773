"""What a rule returns: a fault with its euros, its proof and the lines that it puts right."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.utils import translation

import tsvd
from complaints.lines import DisputedLine
from messages_app.cases.documents import Document
from pages import formats
from tsvd.arithmetic import to_cents
from verification.models import Check


@dataclass(slots=True)
class Fault:
    """One kind of fault in one message. A rule fills it in, and it counts only if it has a proof."""

    kind: Check
    message: Document
    invoice: Document | None
    euros: Decimal = Decimal(0)
    proof: list[tsvd.Text] = field(default_factory=list)
    lines: list[DisputedLine] = field(default_factory=list)

    @property
    def amount(self) -> Decimal:
        """The money overbilled, without VAT."""
        return to_cents(self.euros)

    def prove(self, sentence: tsvd.Text, **values: object) -> None:
        """Add the sentence to the proof, with the values written as each language writes them."""
        texts = {}
        for language in ("en", "sk"):
            with translation.override(language):
                shown = {name: _shown(value) for name, value in values.items()}
            texts[language] = sentence.in_language(language).format_map(shown)
        if (text := tsvd.Text(**texts)) not in self.proof:
            self.proof.append(text)


class Euros(NamedTuple):
    amount: Decimal


class Quantity(NamedTuple):
    number: Decimal
    unit: str


class UnitPrice(NamedTuple):
    price: Decimal
    unit: str


def _shown(value: object) -> str:
    match value:
        case Euros(amount):
            return f"{formats.money(to_cents(amount))}{formats.NO_BREAK_SPACE}€"
        case Quantity():
            return formats.measure(value)
        case UnitPrice(price, unit):
            return f"{formats.money(price)}{formats.NO_BREAK_SPACE}€/{formats.unit(unit)}"
        case Decimal() | int():
            return formats.number(value)
        case tsvd.Period():
            return formats.period(value)
        case date():
            return formats.day(value)
        case Sequence() if not isinstance(value, str):
            return ", ".join(dict.fromkeys(map(_shown, value)))
    return str(value)
