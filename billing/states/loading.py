"""Gathers the facts that the rules need about a slice of OOM, and opens only the messages that matter."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

import tsvd
from billing.histories import Histories, PointHistory
from billing.states.facts import Installation, PointFacts, Sent
from messages_app.cases.documents import Document
from messages_app.completeness import READING_CODES
from tariffs.models import MeterRegister

# The first and the last boundary of interest.
Span = tuple[date, date]


@dataclass(frozen=True, slots=True)
class Loaded:
    facts: PointFacts
    documents: Mapping[Sent, Document]


def readings_among(documents: Iterable[Document]) -> list[Document]:
    """Return the 810s and 860s in force, the earliest period first."""
    in_force = (each for each in documents if each.transaction in READING_CODES and each.is_in_force)
    return sorted(in_force, key=lambda each: each.period)


def around(documents: Sequence[Document], span: Span) -> list[Document]:
    """Return the readings that touch the span, and those up to the nearest with a meter on either side."""
    first, last = span
    metered = [each for each in documents if any(meter for _register, meter in each.registers)]
    first = max((each.end_date for each in metered if each.end_date < first), default=date.min)
    last = min((each.start_date for each in metered if each.start_date > last), default=date.max)
    return [each for each in documents if first <= each.end_date and each.start_date <= last]


def load(histories: Histories, wanted: Mapping[str, Sequence[Document]]) -> dict[str, Loaded]:
    """Return the facts of each OOM in ``wanted``, which names the readings to open."""
    every = [document for documents in wanted.values() for document in documents]
    contents, from_states = histories.contents(every), histories.made_by_billing(every)
    loaded = {}
    for eic, documents in wanted.items():
        detailed = {
            each.parent for each in histories.documents(eic) if each.kind.details and each.is_in_force
        }
        by_sent = {
            _sent(each, contents[each], each in from_states, each.root in detailed): each
            for each in documents
        }
        loaded[eic] = Loaded(_facts(histories[eic], list(by_sent)), by_sent)
    return loaded


def _sent(document: Document, content: tsvd.Message, is_from_states: bool, has_quarter_hours: bool) -> Sent:
    return Sent(
        name=str(document),
        supplier=document.recipient_eic,
        period=document.period,
        rows=content.readings if isinstance(content, tsvd.Readings) else (),
        is_from_states=is_from_states,
        has_quarter_hours=has_quarter_hours,
    )


def _facts(history: PointHistory, sent: Sequence[Sent]) -> PointFacts:
    registered = [_installation(each) for each in history.meters]
    return PointFacts(eic=history.point.eic, supplies=history.supplies, registered=registered, sent=sent)


def _installation(row: MeterRegister) -> Installation:
    return Installation(
        meter=row.meter,
        register=row.register,
        unit=row.unit,
        period=tsvd.Period(row.start_date, row.end_date or date.max),
        opening=row.opening,
        closing=row.closing,
        multiplier=row.multiplier or Decimal(1),
        digits=row.digits,
    )
