"""Turns gaps in the data into prefilled rows of a template."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date
from itertools import count

from billing.states.known import LatestState, latest_states
from complaints.models import Wanted
from core.batches import batched
from core.bulk import among
from messages_app.models import Message
from messages_app.workbooks import INVOICES, READINGS
from messages_app.workbooks.layouts import POINT_NAME
from pages import formats
from participants.actors import Actor
from reports.selectors.completeness import CODES
from reports.selectors.gaps import Gap
from tariffs.models import Terms
from tariffs.pricing.inputs import PricedItem
from tariffs.pricing.spans import cut
from tariffs.selectors.prices import price_list
from tsvd import Period
from tsvd.periods import ONE_DAY

LAYOUTS = {
    wanted: replace(layout, columns=(*layout.columns, POINT_NAME))
    for wanted, layout in ((Wanted.READINGS, READINGS), (Wanted.INVOICE, INVOICES))
}
# More would make a file too large to upload. The next download has the rest.
MOST_SUPPLIES = 50_000

_LETTERS = {Wanted.READINGS: "O", Wanted.INVOICE: "F"}

_Cells = dict[str, object]


def rows_for(gaps: Iterable[Gap], wanted: Wanted, *, actor: Actor | None = None) -> Iterator[_Cells]:
    """Yield the template's rows for the gaps. Readings get a row a register, and invoices a row an item.

    Only with the ``actor`` who is to send them do they have document numbers, states and prices.
    """
    for batch in batched(gap for gap in gaps if gap.wanted in (wanted, Wanted.BOTH)):
        numbers = _document_numbers(batch, _LETTERS[wanted], actor) if actor else {}
        lines_of = _reading_lines if wanted is Wanted.READINGS else _invoice_lines
        for index, (gap, lines) in enumerate(zip(batch, lines_of(batch, actor), strict=True)):
            envelope: _Cells = {
                "transaction": CODES[wanted][0],
                "document": numbers.get(index),
                "point": gap.supply.point.eic,
                "recipient": gap.supply.supplier.eic,
                "first_date": gap.period.start_date,
                "last_date": gap.period.last_date,
                POINT_NAME.name: gap.supply.point.name,
            }
            yield from (envelope | line for line in lines or [{}])


def _document_numbers(gaps: Sequence[Gap], letter: str, actor: Actor) -> dict[int, str]:
    """Return a number for each gap, by its index, that none of the actor's messages has.

    It is made of the first day and the OOM's id, and not drawn from the billing run's sequence: a workbook
    may be uploaded much later, in part, or never.
    """
    stems = {i: f"{letter}{gap.period.start_date:%Y%m%d}-{gap.supply.point_id}" for i, gap in enumerate(gaps)}
    sent = Message.visible_to(actor).filter(sender=actor.participant)
    numbers: dict[int, str] = {}
    trying = stems
    for attempt in count(2):
        numbers |= trying
        used = set(sent.filter(access_ref__in=among(trying.values())).values_list("access_ref", flat=True))
        trying = {index: f"{stems[index]}-{attempt}" for index, number in trying.items() if number in used}
        if not trying:
            break
    return numbers


def _invoice_lines(gaps: Sequence[Gap], actor: Actor | None) -> Iterator[list[_Cells]]:
    """Yield for each gap its tariff's items without quantities, or none unless all its days have prices."""
    prices = price_list(actor.participant) if actor else {}
    terms = defaultdict(list)
    if actor and prices:
        found = Terms.visible_to(actor).filter(point__in=among(gap.supply.point_id for gap in gaps))
        for each in found.order_by("start_date"):
            terms[each.point_id].append(each.for_pricing())
    for gap in gaps:
        spans, faults = cut(gap.period, terms[gap.supply.point_id], prices)
        yield [] if faults else [_item(item, span.period) for span in spans for item in span.version.items]


def _item(item: PricedItem, period: Period) -> _Cells:
    return {
        "first_date": period.start_date,
        "last_date": period.last_date,
        "item": item.item,
        "sub_item": item.sub_item or None,
        "unit": formats.unit(item.unit),
        "price": item.price,
        "vat_rate": item.vat_rate,
    }


def _reading_lines(gaps: Sequence[Gap], actor: Actor | None) -> Iterator[list[_Cells]]:
    """Yield for each gap the registers of its days or, if no meter is known, those that were last sent."""
    states = _states_before(gaps, actor) if actor else {}
    for gap in gaps:
        own = states.get((gap.supply.point.eic, gap.period.start_date), ())
        fitted = [_register(state, gap.period) for state in own if state.day < gap.period.last_date]
        yield fitted or [{"register": register, "meter": meter} for register, meter in gap.registers]


def _states_before(gaps: Sequence[Gap], actor: Actor) -> dict[tuple[str, date], list[LatestState]]:
    """Return the registers' latest states before each gap, by its OOM and first day."""
    eics_by_day, states = defaultdict(set), defaultdict(list)
    for gap in gaps:
        eics_by_day[gap.period.start_date].add(gap.supply.point.eic)
    for day, eics in eics_by_day.items():
        for state in latest_states(actor, eics=eics, before=day):
            states[state.eic, day].append(state)
    return states


def _register(state: LatestState, period: Period) -> _Cells:
    cells: _Cells = {
        "meter": state.meter,
        "register": state.register,
        "unit": formats.unit(state.unit),
        "multiplier": state.multiplier,
    }
    # An older state would put the unread days before the gap into its consumption.
    if state.day + ONE_DAY >= period.start_date:
        cells |= {"first_date": state.day + ONE_DAY, "opening": state.value}
    if state.last_date and state.last_date <= period.last_date:
        cells |= {"last_date": state.last_date, "closing": state.closing}
    return cells
