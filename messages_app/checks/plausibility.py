"""Advice on messages that are valid but look like a known mistake. It never blocks."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from operator import attrgetter

import tsvd
from messages_app import digests
from messages_app.cases import energy
from messages_app.cases.documents import Document
from messages_app.checks.ledger import Ledger
from messages_app.checks.zeros import ALL_ZEROS, is_all_zeros
from messages_app.models import Channel, Validity
from messages_app.submissions import Verdict
from messages_app.workbooks.parts import in_words
from tsvd import Cause, Code, Content

# Well above what the seasons do to a point, and well below a thousand.
_SUSPECT_RATIO = 300
# An invoice in MWh with three decimals is rounded to whole kWh.
_ROUNDING_KWH = 1

Total = Callable[[Document], Decimal | None]
_ENERGY: Total = attrgetter("energy_kwh")
_AMOUNT: Total = attrgetter("net_amount")

FAR_AHEAD = Cause(
    "period-far-ahead",
    "116",
    en="The period {period} ends more than a year from now. Check the year.",
    sk="Obdobie {period} sa končí o viac ako rok. Skontrolujte rok.",
)
THOUSANDFOLD = Cause(
    "thousandfold",
    "100",
    en="{value} kWh is far from the {previous} kWh of {document} ({period}). Were kWh and MWh confused?",
    sk="{value} kWh sa rádovo líši od {previous} kWh v doklade {document} ({period}). "
    "Nezamenili ste kWh a MWh?",
)
THOUSANDFOLD_AMOUNT = Cause(
    "thousandfold-amount",
    "100",
    en="The amount {value} is far from the {previous} of {document} ({period}). "
    "Is the price for the unit that is given?",
    sk="Suma {value} sa rádovo líši od sumy {previous} v doklade {document} ({period}). "
    "Zodpovedá cena zadanej jednotke?",
)
OVERLAP = Cause(
    "period-overlaps",
    "100",
    en="The period overlaps that of {document} ({period}), which is in force. Those days may count twice.",
    sk="Obdobie sa prekrýva s platným dokladom {document} ({period}). Tieto dni sa môžu započítať dvakrát.",
)
OVERRIDES = Cause(
    "quarter-hours-overlap",
    "100",
    en="The period overlaps that of {document} ({period}). For those days, the later values hold.",
    sk="Obdobie sa prekrýva s dokladom {document} ({period}). Pre tieto dni platia novšie hodnoty.",
)
REPLACES = Cause(
    "replaces-earlier",
    "100",
    en="This message replaces {document}, whose values it gives anew.",
    sk="Táto správa nahrádza doklad {document} a jeho hodnoty uvádza nanovo.",
)
BROKEN_CHAIN = Cause(
    "opening-not-previous-closing",
    "100",
    en="Register {register} opens at {opening}, but closed at {closing} in {document}.",
    sk="Počiatočný stav {opening} registra {register} nenadväzuje na konečný stav {closing} "
    "z dokladu {document}.",
)
DIFFERS_FROM_READINGS = Cause(
    "billed-differs-from-readings",
    "100",
    en="{billed} kWh are billed, but the readings in force for the period give {measured} kWh.",
    sk="Fakturuje sa {billed} kWh, ale podľa platných odpočtov za toto obdobie je spotreba {measured} kWh.",
)


def advise(verdicts: Sequence[Verdict], ledger: Ledger) -> None:
    continued = []
    for verdict in verdicts:
        document = verdict.document
        documents = ledger.of_point(document.point_eic)
        if document.validity is not Validity.IN_FORCE or document.kind.content is Content.MASTER_DATA:
            continue
        if is_all_zeros(verdict.message):
            verdict.advise(ALL_ZEROS, "document")
        family = document.kind.family
        siblings = [each for each in _stating_values(documents, family) if each is not document]
        previous = _previous(document, siblings)
        _check_size(verdict, document.root if document.is_difference else previous, documents)
        _check_period(verdict, siblings, documents)
        # The run's invoices follow from the readings, and differ from them only by the agreed losses.
        if document.kind.original.is_regular_invoice and verdict.submission.channel != Channel.RUN:
            _check_against_readings(verdict, documents, ledger)
        if previous and document.kind.content is Content.READINGS:
            continued.append((verdict, previous))
    contents = ledger.contents(previous for _, previous in continued)
    for verdict, previous in continued:
        _check_opening(verdict, previous, contents[previous])


def _stating_values(documents: Sequence[Document], family: str) -> list[Document]:
    """Return the family's documents in force that give a period's whole values, not differences."""
    return [
        each
        for each in documents
        if each.validity is Validity.IN_FORCE and each.kind.family == family and not each.is_difference
    ]


def _alike(one: Document, other: Document) -> bool:
    return not one.registers or bool(one.register_names & other.register_names)


def _previous(document: Document, siblings: Sequence[Document]) -> Document | None:
    earlier = (each for each in siblings if each.start_date < document.start_date and _alike(each, document))
    return max(earlier, key=lambda each: each.end_date, default=None)


def _with_corrections(root: Document, documents: Sequence[Document]) -> list[Document]:
    differences = (
        each for each in documents if each.is_difference and each.root is root and each.is_in_force
    )
    return [root, *(each for each in differences if each is not root)]


def _corrected(
    total: Total, root: Document, documents: Sequence[Document], *, without: Document | None = None
) -> Decimal:
    parts = (each for each in _with_corrections(root, documents) if each is not without)
    return sum((total(each) or Decimal(0) for each in parts), Decimal(0))


def _check_size(verdict: Verdict, other: Document | None, documents: Sequence[Document]) -> None:
    """Advise if the energy or the amount is hundreds of times larger or smaller than that of ``other``.

    A wrong unit shows in the energy or, if the quantity was converted but the price not, in the amount.
    """
    document = verdict.document
    if other is None or other is document:
        return
    for total, cause, spelled in ((_ENERGY, THOUSANDFOLD, _kwh), (_AMOUNT, THOUSANDFOLD_AMOUNT, in_words)):
        value, previous = total(document), _corrected(total, other, documents, without=document)
        if total is _ENERGY:
            # A wrong unit in one item leaves the energy as it is, if another item bills it too.
            value = document.own_kwh
        if not value or not previous:
            continue
        if document.is_difference:
            value += previous
            ratio = abs(value / previous)
        else:
            ratio = abs(value * other.period.days / (previous * document.period.days))
        if ratio >= _SUSPECT_RATIO or 0 < ratio * _SUSPECT_RATIO <= 1:
            shown = {"value": spelled(value), "previous": spelled(previous), "period": other.period}
            verdict.advise(cause, "unit", document=other, **shown)
            return


def _check_period(verdict: Verdict, siblings: Sequence[Document], documents: Sequence[Document]) -> None:
    document = verdict.document
    if document.kind.amends:
        return
    if (document.end_date - document.created_at.date()).days > 366:
        verdict.advise(FAR_AHEAD, "last_date", period=document.period)
    for other in documents:
        if other.voided_by is document and other.transaction == document.transaction:
            verdict.advise(REPLACES, "document", document=other)
    if document.kind.must_not_overlap:
        cause = OVERRIDES if document.kind.content is Content.INTERVALS else OVERLAP
        for other in siblings:
            if _alike(other, document) and other.period.overlaps(document.period):
                verdict.advise(cause, "first_date", document=other, period=other.period)
                return


def _check_against_readings(verdict: Verdict, documents: Sequence[Document], ledger: Ledger) -> None:
    invoice = verdict.document.root
    readings = [
        each
        for each in _stating_values(documents, Code.READINGS)
        if each.energy_kwh is not None
        and invoice.start_date <= each.start_date
        and each.end_date <= invoice.end_date
    ]
    covers_period = sum(each.period.days for each in readings) == invoice.period.days
    if not covers_period or invoice.is_difference or not invoice.is_in_force or not verdict.document.own_kwh:
        return
    measured = sum((each.energy_kwh or Decimal(0) for each in readings), Decimal(0))
    billed = _corrected(_ENERGY, invoice, documents)
    # High and low tariff may be items of their own, with no item for the whole.
    parts = _with_corrections(invoice, documents)
    items = digests.kwh_by_item(energy.billed_lines(parts, ledger.contents(parts)))
    # An item that a correction leaves alone says nothing of those that it changes.
    ways = [billed, sum(items, Decimal(0)), *(items if invoice is verdict.document else ())]
    if all(abs(way - measured) > _ROUNDING_KWH for way in ways):
        verdict.advise(DIFFERS_FROM_READINGS, "quantity", billed=_kwh(billed), measured=_kwh(measured))


def _check_opening(verdict: Verdict, previous: Document, content: tsvd.Message) -> None:
    if not (isinstance(content, tsvd.Readings) and isinstance(verdict.message, tsvd.Readings)):
        return
    in_order = sorted(content.readings, key=lambda reading: reading.period)
    closings = {(each.meter, each.register): each.closing for each in in_order}
    for index, reading in enumerate(verdict.message.readings):
        closing = closings.get((reading.meter, reading.register))
        if closing is None or reading.opening is None:
            continue
        if closing != reading.opening and reading.period.start_date == verdict.document.start_date:
            shown = {"opening": in_words(reading.opening), "closing": in_words(closing)}
            verdict.advise(
                BROKEN_CHAIN, "opening", index, register=reading.register, document=previous, **shown
            )


def _kwh(energy: Decimal) -> tsvd.Text:
    return in_words(Decimal(tsvd.format_number(energy)))
