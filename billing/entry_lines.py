"""Works out an OOM's invoice lines for the entry form, as the run would price them."""

from collections.abc import Sequence
from dataclasses import replace

import tsvd
from billing.histories import Histories, PointHistory
from billing.runs.due_invoices import DueInvoice
from billing.runs.rules import Rules
from messages_app.cases.documents import Document
from messages_app.completeness import READING_CODES
from messages_app.entry.tariff_lines import POINT_AND_PERIOD_NEEDED, TariffLines
from participants.actors import Actor
from tariffs import pricing
from tariffs.pricing.inputs import Basis, Version
from tariffs.pricing.spans import cut

NO_READINGS = tsvd.Cause(
    "form-tariff-no-readings",
    "107",
    en="This supplier has no readings in force for exactly the days {days}.",
    sk="Tento dodávateľ nemá platné odpočty presne za dni {days}.",
)

_MEASURED = (Basis.ENERGY, Basis.EXCESS)


def tariff_lines(actor: Actor, *, point: str, supplier: str, period: tsvd.Period) -> TariffLines:
    """Return the priced lines or, if the period cannot be priced, the items with what is known of them."""
    histories, rules = Histories(actor, [point]), Rules.of(actor)
    history = next(iter(histories), None)
    if history is None:
        return TariffLines((), [POINT_AND_PERIOD_NEEDED.error()])
    documents = histories.documents(point)
    readings = _readings_of(documents, supplier, period)
    if not readings and not history.point.is_unmetered:
        lines, faults = _unmeasured(history, rules, period)
        return TariffLines(lines, faults or [NO_READINGS.error(days=period)])
    due = DueInvoice(supplier, period, readings[-1] if readings else None)
    sources = [*readings[:-1], *rules.sources(history, documents, due)]
    priced = rules.price(history, due, sources, histories.contents(sources))
    if isinstance(priced, pricing.Priced):
        return TariffLines(priced.lines)
    return TariffLines(_unmeasured(history, rules, period).lines, priced.reasons)


def _readings_of(documents: Sequence[Document], supplier: str, period: tsvd.Period) -> list[Document]:
    """Return the supplier's readings in force if they cover each day of the period once, and no other day."""
    found = [
        each
        for each in documents
        if each.transaction in READING_CODES
        and each.is_in_force
        and each.recipient_eic == supplier
        and each.period.overlaps(period)
    ]
    periods = [each.period for each in found]
    fits = not period.without(periods) and sum(each.days for each in periods) == period.days
    return sorted(found, key=lambda each: each.period) if fits else []


def _unmeasured(history: PointHistory, rules: Rules, period: tsvd.Period) -> TariffLines:
    """Return a line for each item and span, with a quantity only where that needs no meter."""
    spans, faults = cut(period, history.terms, rules.prices)
    fixed = {replace(line, quantity=None, amount=None): line for line in _fixed_lines(history, rules, period)}
    bare = (
        tsvd.InvoiceLine(
            item=item.item,
            sub_item=item.sub_item or None,
            quantity=None,
            unit=item.unit,
            period=None if span.period == period else span.period,
            price=item.price,
            vat_rate=item.vat_rate,
        )
        for span in spans
        for item in span.version.items
    )
    return TariffLines([fixed.get(line, line) for line in bare], faults)


def _fixed_lines(history: PointHistory, rules: Rules, period: tsvd.Period) -> Sequence[tsvd.InvoiceLine]:
    fixed_prices = {
        name: [
            Version(each.start_date, tuple(item for item in each.items if item.basis not in _MEASURED))
            for each in versions
        ]
        for name, versions in rules.prices.items()
    }
    priced = pricing.price(
        period=period,
        terms=history.terms,
        price_list=fixed_prices,
        day_count=rules.day_count,
        is_unmetered=True,
    )
    return priced.lines if isinstance(priced, pricing.Priced) else ()
