"""Lays a typed message out for the preview and the detail page."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any

from django.utils.translation import gettext_lazy
from lxml import etree

import tsvd
from code_lists.selectors import code_book
from consumers.selectors import find_point
from messages_app import curves, digests
from messages_app.entry import master_data
from pages import charts
from participants.actors import Actor
from participants.selectors import names_by_eic
from tsvd.document.parsing import parse

_MOST_LABELS = 12
_PAYMENT_TERMS = {
    "DV": gettext_lazy("Date of issue"),
    "DO": gettext_lazy("Date of dispatch"),
    "DD": gettext_lazy("Date of supply"),
    "DS": gettext_lazy("Due date"),
}


def content_context(message: tsvd.Message, *, actor: Actor) -> dict[str, Any]:
    """Return the context of ``messages_app/sheet.html``."""
    kind = tsvd.TRANSACTIONS[message.transaction]
    content = "illegible" if type(message) is tsvd.Message else kind.content
    names = names_by_eic([message.sender, message.recipient])
    return {
        "content": message,
        "kind": kind,
        "content_template": f"messages_app/content/{content}.html",
        "sender_name": names.get(message.sender),
        "recipient_name": names.get(message.recipient),
        "point": find_point(actor, eic=message.point),
        "energy_kwh": digests.energy_kwh(message),
        **_content_context(message),
    }


def _content_context(message: tsvd.Message) -> dict[str, Any]:
    match message:
        case tsvd.Invoice():
            book = code_book(message.sender)
            return {
                "lines": [(line, book and book.describe(line.item, line.sub_item)) for line in message.lines],
                "shows_kinds": any(line.kind is not tsvd.LineKind.NEW for line in message.lines),
                "payment_terms": [
                    (_PAYMENT_TERMS.get(term.kind, term.kind), term.day) for term in message.payment_terms
                ],
            }
        case tsvd.Intervals():
            return {"curves": [_curve(series) for series in message.series]}
        case tsvd.MasterData():
            return {"facts": master_data.facts(message)}
    return {}


def _curve(series: tsvd.Series) -> dict[str, Any]:
    timed = list(series.timed())
    return {
        "series": series,
        "summary": curves.summary(timed, series.unit),
        "days": list(curves.by_day(series).items()),
        "chart": charts.curve(series.values, labels=_axis_labels([start_at for start_at, _ in timed])),
    }


def _axis_labels(starts: Sequence[datetime]) -> list[tuple[int, str]]:
    """Return a chart's time labels: hours for a day, days for up to three months, and months beyond."""
    days = len(starts) // 96
    marks = [(index, at) for index, at in enumerate(starts) if not at.minute and not at.fold]
    if days <= 1:
        labels = [(index, f"{at:%H:%M}") for index, at in marks]
    elif days <= 92:
        labels = [(index, f"{at.day}. {at.month}.") for index, at in marks if not at.hour]
    else:
        labels = [(index, f"{at.month}/{at.year}") for index, at in marks if not at.hour and at.day == 1]
    return labels[:: -(-len(labels) // _MOST_LABELS) or 1]


def indented(xml: bytes) -> str:
    """Return the XML as indented text, since senders' systems write it on one line and in any encoding."""
    return etree.tostring(parse(xml), encoding="unicode", pretty_print=True)
