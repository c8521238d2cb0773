"""Builds a cancellation, and a correction's number and references, from the message that it amends."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import fields, replace
from itertools import count

import tsvd
from messages_app import curves
from messages_app.cases.documents import Document
from messages_app.cases.history import History
from messages_app.charges import negated
from messages_app.models import Message
from messages_app.workbooks.layouts import CODE_LENGTH

# For "oprava" and "storno".
CORRECTION_MARK, CANCELLATION_MARK = "O", "S"


def suggested_number(target: Message, history: History, *, mark: str, taken: Collection[str] = ()) -> str:
    """Return the first of ``F1-O1``, ``F1-O2`` and so on that the OOM does not have yet."""
    used = {*taken, *(entry.row.access_ref for entry in history.entries)}
    suffixes = (f"-{mark}{number}" for number in count(1))
    numbers = (target.access_ref[: CODE_LENGTH - len(suffix)] + suffix for suffix in suffixes)
    return next(number for number in numbers if number not in used)


def references_to(target: Message, history: History) -> tuple[tsvd.Reference, ...]:
    """Return the references by which a correction or cancellation names ``target``."""
    return references_among(target, (entry.row for entry in history.entries))


def references_among(
    target: Message | Document, of_point: Iterable[Message | Document]
) -> tuple[tsvd.Reference, ...]:
    """Return the references that tell ``target`` from the other messages of its OOM.

    The message's ID is added where its document number alone would fit another.
    """
    codes = {target.transaction}
    if whole := target.kind.details:
        codes |= {whole, *tsvd.codes_where(lambda kind: kind.corrects == whole)}
    namesakes = (each for each in of_point if each.access_ref == target.access_ref)
    is_shared = sum(row.transaction in codes for row in namesakes) > 1
    exact = (tsvd.Reference("ACW", target.document_number),) if is_shared else ()
    return (tsvd.Reference("IVO", target.access_ref), *exact)


def cancelling_code(target: Message | Document) -> str:
    """Return the type of the message that cancels ``target``, or an empty text if there is none."""
    return tsvd.TRANSACTIONS[target.kind.details or target.transaction].cancelled_by or ""


def cancellation_of(target: Message, history: History, *, number: str) -> tsvd.Message:
    """Return the message that cancels ``target``."""
    of_point = [entry.row for entry in history.entries]
    return cancellation_among(target, of_point, content=target.body.read(), number=number)


def cancellation_among(
    target: Message | Document, of_point: Sequence[Message | Document], *, content: tsvd.Message, number: str
) -> tsvd.Message:
    """Return the message that cancels ``target``, for a caller that has loaded it and its OOM's messages.

    Readings are repeated as they were; an invoice's lines and totals with the opposite sign.
    """
    message = replace(
        content,
        transaction=cancelling_code(target),
        access_ref=number,
        references=references_among(target, of_point),
    )
    if isinstance(message, tsvd.Intervals):
        return _as_readings(message)
    if not isinstance(message, tsvd.Invoice):
        return message
    vat = tuple(replace(rate, base=-rate.base, tax=-rate.tax) for rate in message.totals.vat)
    net, surcharges = -message.totals.net, -message.totals.surcharges
    payable = net + surcharges + sum(rate.tax for rate in vat)
    totals = tsvd.Totals(net=net, payable=payable, vat=vat, surcharges=surcharges)
    return replace(message, lines=tuple(map(negated, message.lines)), totals=totals, payment_terms=())


def _as_readings(message: tsvd.Intervals) -> tsvd.Readings:
    """Convert quarter-hours to readings, with each series as a register and its total.

    Their cancellation needs this, since an 870 has the shape of an 810.
    """
    envelope = {each.name: getattr(message, each.name) for each in fields(tsvd.Message)}
    return tsvd.Readings(**envelope, readings=tuple(map(_total_of, message.series)))


def _total_of(series: tsvd.Series) -> tsvd.Reading:
    total, unit = curves.energy_of(series.values, series.unit)
    return tsvd.Reading(
        meter=None,
        register=series.register,
        unit=unit,
        period=series.period,
        opening=None,
        closing=None,
        consumption=total,
    )
