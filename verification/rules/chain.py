"""Finds opening states that are not the closing states of the day before."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

import tsvd
from messages_app.cases.documents import Document
from tariffs.pricing.units import base_of
from tsvd import Text
from verification.rules.energy import Metered
from verification.rules.faults import Fault, Quantity
from verification.rules.lines import JudgedLine, in_proportion

# Only these registers count on. One of the highest power may begin anew each month.
_COUNTING_UNITS = ("KWH", "K3")

_BROKEN = Text(
    en="The register {register} of the meter {meter} opens at {opening} on {day}, but the readings {number} "
    "closed it at {closing} the day before.",
    sk="Register {register} elektromera {meter} má {day} počiatočný stav {opening}, ale v odpočte {number} "
    "mal deň predtým konečný stav {closing}.",
)
_TWICE = Text(en="So {step} is measured twice.", sk="Množstvo {step} je tak namerané dvakrát.")
_SKIPPED = Text(en="So {step} is in no reading.", sk="Množstvo {step} tak nie je v žiadnom odpočte.")
_NOT_BILLED = Text(
    en="No invoice bills these readings yet.", sk="Tento odpočet zatiaľ neúčtuje žiadna faktúra."
)


class Step(NamedTuple):
    """The energy by which a register's opening state is set back, in kWh or kVArh."""

    register: str
    unit: str
    quantity: Decimal


def find(
    fault: Fault, readings: Sequence[tsvd.Reading], before: Sequence[tuple[Document, tsvd.Reading]]
) -> list[Step]:
    """Prove each break, and return its step. ``before`` has the rows that may precede, in order of issue."""
    steps = []
    for row in readings:
        unit, size = base_of(row.unit)
        if row.opening is None or row.meter is None or unit not in _COUNTING_UNITS:
            continue
        closings = {
            other.closing: document
            for document, other in before
            if other.period.end_date == row.period.start_date and other.closing is not None
            if (other.meter, other.register, other.unit) == (row.meter, row.register, row.unit)
        }
        if closings and row.opening not in closings:
            closing, document = closings.popitem()
            steps.append(step := Step(row.register, unit, (closing - row.opening) * row.multiplier * size))
            fault.prove(
                _BROKEN,
                register=row.register,
                meter=row.meter,
                opening=row.opening,
                day=row.period.start_date,
                number=document.access_ref,
                closing=closing,
            )
            fault.prove(_TWICE if step.quantity > 0 else _SKIPPED, step=Quantity(abs(step.quantity), unit))
    if steps and fault.invoice is None:
        fault.prove(_NOT_BILLED)
    return steps


def price(fault: Fault, steps: Sequence[Step], metered: Sequence[Metered]) -> None:
    """Take the steps off the lines that bill their registers."""
    changes: defaultdict[JudgedLine, Decimal] = defaultdict(Decimal)
    for step in steps:
        for each in metered:
            if step.register in each.registers and step.unit == each.lines[0].base_unit:
                for line, part in zip(each.lines, in_proportion(step.quantity, each.lines), strict=True):
                    changes[line] += part
    for line, change in changes.items():
        line.put_right(fault, quantity=line.quantity - change / line.size)
