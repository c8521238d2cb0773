"""The warnings that a clerk sees before a change of supply is saved."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import zip_longest

from consumers.selectors import references
from consumers.services.plans import day_in_words
from consumers.services.supply_history import SupplyChange, SupplyHistory
from participants.actors import Actor
from participants.models import Participant
from participants.roles import Right
from spreadsheets.columns import Row
from tsvd import Cause, Finding, Period
from tsvd.periods import ONE_DAY

_A_YEAR = timedelta(days=366)
_THREE_YEARS = 3 * _A_YEAR
_INVOICES_NAMED = 5

FAR_AHEAD = Cause(
    "point-supply-far-ahead",
    "116",
    en="The date {day} is more than a year ahead. Check the year.",
    sk="Dátum {day} je viac ako rok v budúcnosti. Skontrolujte rok.",
)
FAR_BACK = Cause(
    "point-supply-far-back",
    "116",
    en="The date {day} is more than three years ago. Check the year.",
    sk="Dátum {day} je viac ako tri roky v minulosti. Skontrolujte rok.",
)
INACTIVE = Cause(
    "point-supplier-inactive",
    "100",
    en="{supplier} is inactive, so none of its users can read the messages of the OOM {point}. "
    "Check the EIC, or ask OKTE.",
    sk="Dodávateľ {supplier} je neaktívny, preto si nikto z jeho používateľov neprečíta správy k OOM "
    "{point}. Skontrolujte EIC alebo sa obráťte na OKTE.",
)
CUT_SHORT = Cause(
    "point-supply-before-a-later-one",
    "116",
    en="This lasts only until {last_day}, because the OOM {point} already has a change of supplier "
    "from {next_day}.",
    sk="Zmena bude platiť len do {last_day}, pretože OOM {point} už má zmenu dodávateľa od {next_day}.",
)
ALREADY_BILLED = Cause(
    "point-days-already-billed",
    "116",
    en="{supplier} loses days of the OOM {point} for which it has invoices in force: {invoices}. "
    "They stay in force until the operator cancels or corrects them.",
    sk="Dodávateľ {supplier} príde pri OOM {point} o dni, za ktoré má platné faktúry: {invoices}. "
    "Zostanú v platnosti, kým ich prevádzkovateľ nestornuje alebo neopraví.",
)


@dataclass(frozen=True)
class LostDays:
    """Days that a row takes from a supplier."""

    row: Row
    supplier: Participant
    period: Period


def of_change(
    change: SupplyChange, rows: Mapping[date, Row], history: SupplyHistory, *, today: date, is_first: bool
) -> Iterator[Finding]:
    """Yield one row's warnings. A point's first supply, ``is_first``, may well have begun long ago."""
    row, supplier = rows[change.day], change.after.supplier
    place, point = row.place("start_date"), row.values["point"]
    if change.day > today + _A_YEAR:
        yield FAR_AHEAD.warning(place, day=day_in_words(change.day))
    if change.day < today - _THREE_YEARS and not is_first:
        yield FAR_BACK.warning(place, day=day_in_words(change.day))
    if supplier == change.before.supplier:
        return
    if supplier and not supplier.is_active:
        yield INACTIVE.warning(row.place("supplier"), supplier=supplier.name, point=point)
    if (next_day := history.next_change_of_supplier(change.day)) and next_day not in rows:
        days = {"last_day": day_in_words(next_day - ONE_DAY), "next_day": day_in_words(next_day)}
        yield CUT_SHORT.warning(place, point=point, **days)


def lost_days(
    changes: Sequence[SupplyChange], rows: Mapping[date, Row], *, stored: SupplyHistory
) -> Iterator[LostDays]:
    """Yield, for each change, the rest of the stored supplier's days up to the following change."""
    for change, following in zip_longest(changes, changes[1:]):
        supplier = stored.on(change.day).supplier
        if supplier and supplier != change.after.supplier:
            ends = (stored.next_change_of_supplier(change.day), following and following.day, date.max)
            yield LostDays(rows[change.day], supplier, Period(change.day, min(filter(None, ends))))


def of_invoices(losses: Sequence[LostDays], *, actor: Actor) -> Iterator[Finding]:
    """Yield warnings about invoices in force for the lost days of one batch of points.

    An operator learns only of the invoices that it sent.
    """
    if not losses:
        return
    invoices = references.invoices_in_force(
        {each.row.values["point"] for each in losses}, since=min(each.period.start_date for each in losses)
    )
    knows_all = actor.can(Right.OVERSEE_REGISTRY)
    for loss in losses:
        point = loss.row.values["point"]
        names = [
            invoice.name
            for invoice in invoices[point]
            if invoice.recipient == loss.supplier.eic
            and invoice.period.overlaps(loss.period)
            and (knows_all or invoice.sender_id == actor.participant.pk)
        ]
        if names:
            more = f" (+{len(names) - _INVOICES_NAMED})" if len(names) > _INVOICES_NAMED else ""
            yield ALREADY_BILLED.warning(
                loss.row.place("start_date"),
                supplier=loss.supplier.name,
                point=point,
                invoices=", ".join(names[:_INVOICES_NAMED]) + more,
            )
