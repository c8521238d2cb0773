"""The kinds of entry form."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

import tsvd
from messages_app.entry import copying, quarter_hours, sums
from messages_app.workbooks import INVOICES, READINGS
from spreadsheets.columns import Column, Layout

HEAD = ("transaction", "point", "first_date", "last_date", "recipient", "document", "original")

# A line may have a period of its own, after a change of price or of meter.
LINE_PERIOD = ("first_date", "last_date")


@dataclass(frozen=True, kw_only=True)
class EntryKind:
    layout: Layout
    content: tsvd.Content
    title: StrOrPromise
    head: tuple[str, ...] = HEAD
    template: str = "messages_app/entry/grid.html"
    # In the template's order, so that a block of its cells can be pasted as it is.
    grid: tuple[str, ...] = ()
    # The column that the portal works out when it is left empty.
    computed: str = ""
    add_up: Callable[[Sequence[Mapping[str, Any]]], sums.Sums]
    next_rows: Callable[[Any], list[dict[str, str]]]

    @property
    def name(self) -> str:
        return self.layout.name

    @property
    def has_items(self) -> bool:
        return "item" in self.grid

    @property
    def codes(self) -> tuple[str, ...]:
        return tsvd.relayed_codes(content=self.content)

    def column(self, name: str) -> Column:
        return quarter_hours.VALUES if name == quarter_hours.VALUES.name else self.layout.column(name)


_KINDS = (
    EntryKind(
        layout=INVOICES,
        content=tsvd.Content.INVOICE,
        title=_("New invoice"),
        grid=("item", "sub_item", "quantity", "unit", "price", "amount", "vat_rate", *LINE_PERIOD),
        computed="amount",
        add_up=sums.of_invoice,
        next_rows=copying.next_invoice_rows,
    ),
    EntryKind(
        layout=READINGS,
        content=tsvd.Content.READINGS,
        title=_("New readings"),
        grid=("meter", "register", "opening", "closing", "multiplier", "consumption", "unit", *LINE_PERIOD),
        computed="consumption",
        add_up=sums.of_readings,
        next_rows=copying.next_reading_rows,
    ),
    EntryKind(
        layout=quarter_hours.LAYOUT,
        content=tsvd.Content.INTERVALS,
        title=_("New quarter-hours"),
        head=(*HEAD, "register", "unit", quarter_hours.VALUES.name),
        template="messages_app/entry/column.html",
        add_up=sums.of_quarter_hours,
        next_rows=lambda message: [],
    ),
)

KINDS: Mapping[str, EntryKind] = {kind.name: kind for kind in _KINDS}
KIND_OF_CONTENT: Mapping[tsvd.Content, EntryKind] = {kind.content: kind for kind in _KINDS}
