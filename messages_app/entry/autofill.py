"""Fills in entry forms for the clerk: defaults, the previous message's lines, and hints."""

from datetime import date

from django.utils.translation import gettext as _

import tsvd
from consumers import selectors as registry
from messages_app import selectors
from messages_app.cases.history import History
from messages_app.entry import copying, quarter_hours, reading
from messages_app.entry.kinds import EntryKind
from messages_app.entry.typed import Typed
from messages_app.models import Message
from pages import formats
from participants.actors import Actor
from participants.selectors import names_by_eic
from tsvd.periods import ONE_DAY


def blank(kind: EntryKind, *, today: date) -> Typed:
    """Return an empty form for last month, which is what a clerk nearly always bills."""
    last_month = tsvd.Period.month_of(today.replace(day=1) - ONE_DAY)
    usual = {} if kind.grid else {"register": "PS15"}
    return Typed({"transaction": kind.codes[0], **usual, **copying.typed_period(last_month)})


def following(kind: EntryKind, source: Message, *, actor: Actor) -> Typed:
    """Return a form for the period after that of ``source``, with its lines."""
    period = copying.typed_period(copying.following(source.period))
    head = {"transaction": source.kind.family, "point": source.point_eic, **period}
    typed = Typed(head, kind.next_rows(_values_of(source, actor=actor)))
    reading.fill_in_supplier(kind, typed, actor=actor)
    return typed


def copy_previous(kind: EntryKind, typed: Typed, *, actor: Actor) -> Message | None:
    """Adds the lines of the point's previous message to ``typed``, and returns that message."""
    values = reading.head_values(kind, typed)
    if "point" not in values or "transaction" not in values:
        return None
    period = reading.period_of(values)
    source = selectors.latest_sent(actor, point=values["point"], code=values["transaction"], before=period)
    if source:
        present = {_subject(kind, row) for row in typed.rows}
        previous = kind.next_rows(_values_of(source, actor=actor))
        typed.rows += [row for row in previous if _subject(kind, row) not in present]
        if period is None:
            typed.head |= copying.typed_period(copying.following(source.period))
        reading.fill_in_supplier(kind, typed, actor=actor)
    return source


def _subject(kind: EntryKind, row: dict[str, str]) -> tuple[str, ...]:
    """Return what identifies a line, whatever its numbers: the item, or the meter and register."""
    return tuple(row.get(name, "").upper() for name in kind.grid[:2])


def _values_of(source: Message, *, actor: Actor) -> tsvd.Message:
    """Return the message with its corrections applied, so that next month does not start from a mistake."""
    chain = History(actor, source.point_eic).chain_of(source)
    return chain.values if chain and chain.can_be_corrected else source.body.read()


def hints(kind: EntryKind, typed: Typed, *, actor: Actor) -> dict[str, str]:
    """Return the registry's ``supplier`` for the OOM and period, and the notes to show under fields."""
    values = reading.head_values(kind, typed)
    found = {"supplier": "", "pointNote": "", "recipientNote": ""}
    if not kind.grid and (period := reading.period_of(values)):
        counts = {
            "count": len(quarter_hours.lines_of(typed)),
            "expected": quarter_hours.count_in(period),
        }
        found["valuesNote"] = _("Values: %(count)s. Quarter-hours in the period: %(expected)s.") % counts
    if "recipient" in values:
        names = names_by_eic([values["recipient"]])
        found["recipientNote"] = names.get(values["recipient"], _("Recipient not registered"))
    if "point" not in values:
        return found
    point, period = registry.find_point(actor, eic=values["point"]), reading.period_of(values)
    found["pointNote"] = point.name if point else _("This OOM is not among those of your system.")
    if point and period:
        if supplier := registry.supplier_throughout(actor, point=point.eic, period=period):
            found["supplier"] = supplier.eic
        else:
            found["recipientNote"] = _supplier_change_note(actor, point=point.eic, period=period)
    return found


def _supplier_change_note(actor: Actor, *, point: str, period: tsvd.Period) -> str:
    supplies = "; ".join(
        f"{supply.supplier.name} ({formats.day(supply.start_date)} – "
        f"{formats.day(supply.last_date) if supply.last_date else '…'})"
        for supply in registry.supplies_within(actor, point=point, period=period)
    )
    if not supplies:
        return _("The registry has no supplier for this period.")
    return _("No one supplier covers the whole period. Split it: %(supplies)s") % {"supplies": supplies}
