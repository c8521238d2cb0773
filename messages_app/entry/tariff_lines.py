"""Fills an invoice's form from the OOM's tariff. ``ISFU_TARIFF_LINES`` names what works the lines out."""

from collections.abc import Sequence
from typing import NamedTuple

from django.conf import settings
from django.utils.module_loading import import_string

import tsvd
from messages_app.entry import copying, reading
from messages_app.entry.kinds import LINE_PERIOD, EntryKind
from messages_app.entry.typed import Typed
from participants.actors import Actor

POINT_AND_PERIOD_NEEDED = tsvd.Cause(
    "form-tariff-needs-point",
    "107",
    en="Fill in one of your OOM and the period first.",
    sk="Najprv vyplňte niektoré zo svojich OOM a obdobie.",
)


class TariffLines(NamedTuple):
    """An invoice's lines by the tariff. ``reasons`` say why lines, or their quantities, are missing."""

    lines: Sequence[tsvd.InvoiceLine]
    reasons: Sequence[tsvd.Finding] = ()


def fill_in(kind: EntryKind, typed: Typed, *, actor: Actor) -> TariffLines:
    """Put the tariff's lines in place of the typed lines of the same items, and keep the other lines.

    A typed quantity stays where the tariff's line has none.
    """
    reading.fill_in_supplier(kind, typed, actor=actor)
    values = reading.head_values(kind, typed)
    period = reading.period_of(values)
    if period is None or "point" not in values:
        return TariffLines((), [POINT_AND_PERIOD_NEEDED.error()])
    offered: TariffLines = import_string(settings.ISFU_TARIFF_LINES)(
        actor, point=values["point"], supplier=values.get("recipient", ""), period=period
    )
    rows = [copying.row_with_its_period(line) for line in offered.lines]
    for row in rows:
        twin = next((each for each in typed.rows if _charge(each) == _charge(row)), None)
        if twin is not None:
            typed.rows.remove(twin)
            row["quantity"] = row["quantity"] or twin["quantity"]
    codes = set(map(_code, rows))
    typed.rows = rows + [row for row in typed.rows if _code(row) not in codes]
    return offered


def _code(row: dict[str, str]) -> tuple[str, str]:
    return row["item"], row["sub_item"]


def _charge(row: dict[str, str]) -> tuple[str, ...]:
    return *_code(row), row["unit"], *(row.get(name, "") for name in LINE_PERIOD)
