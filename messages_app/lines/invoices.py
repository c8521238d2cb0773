"""Turns an invoice into rows whose amounts add up to the totals that it states."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import asdict, replace
from decimal import Decimal

import tsvd
from code_lists.selectors import CodeBook
from messages_app.charges import vat_rate_of
from messages_app.lines.rows import LineRow, template_headers, unit_symbol
from messages_app.workbooks.layouts import INVOICES, READINGS
from tsvd.arithmetic import exact, sum_of_money, to_cents, vat_on

COLUMNS = {
    **template_headers(INVOICES, "kind", "item", "sub_item"),
    "item_name": "Názov položky",
    **template_headers(INVOICES, "quantity", "unit", "price", "amount", "vat_rate"),
    "vat": "DPH",
    "gross": "Suma s DPH",
    "estimate": "Odhad bez DPH",
    "currency": "Mena",
    "uncounted_quantity": "Nezapočítané množstvo",
    "uncounted_amount": "Nezapočítaná suma",
    **template_headers(READINGS, "meter", "opening", "closing"),
}
# Where a figure stands if it does not count. One that is not named here is then left out.
UNCOUNTED = {"quantity": "uncounted_quantity", "amount": "uncounted_amount", "estimate": "uncounted_amount"}

TECHNICAL = "Technický riadok"
EXPLAINS_DIFFERENCE = "Len vysvetľuje riadok DIF"
FURTHER_METER = "Ďalší elektromer predchádzajúceho riadka"
TOTALS_DIFFER = "Rozdiel medzi súčtom uvedeným v doklade a jeho riadkami"
SURCHARGES = "Prirážky mimo súčtu bez DPH"
GROSS_DIFFERS = "Rozdiel medzi sumou na úhradu uvedenou v doklade a jeho súčtami"
VAT_IN_PAYABLE = "DPH podľa sumy na úhradu; doklad nemá rekapituláciu DPH"
ADVANCES = "Zálohy odpočítané od sumy na úhradu"

_NO_MONEY = Decimal("0.00")


class _Vat:
    """Shares each rate's VAT out among its lines, although it is rounded only once.

    A line gets what it adds to the rounded VAT of the lines so far. That is within a cent of its own.
    """

    def __init__(self) -> None:
        self._bases: defaultdict[Decimal, Decimal] = defaultdict(Decimal)

    def add(self, amount: Decimal, rate: Decimal | None) -> Decimal:
        """Return the VAT of one more line."""
        if rate is None:
            return _NO_MONEY
        before = self.total(rate)
        self._bases[rate] += amount
        return self.total(rate) - before

    def total(self, rate: Decimal) -> Decimal:
        return vat_on(self._bases[rate], rate)


def rows_of(invoice: tsvd.Invoice, book: CodeBook | None) -> list[LineRow]:
    vat = _Vat()
    with exact():
        rows = list(_line_rows(invoice, book, vat))
        rows += _differences(invoice, vat, net=_sum(rows, "amount"))
        rows += _beyond_vat(invoice, gross=_sum(rows, "gross"))
    return list(map(_as_estimate, rows)) if _is_estimate(invoice) else rows


def _line_rows(invoice: tsvd.Invoice, book: CodeBook | None, vat: _Vat) -> Iterator[LineRow]:
    billed = set(tsvd.billed_lines(invoice.lines))
    for line in invoice.lines:
        period, name = line.period or invoice.period, book and book.describe(line.item, line.sub_item)
        item = {"item": line.item, "sub_item": line.sub_item, "item_name": name.sk if name else None}
        rate = line.vat_rate if line.is_technical else vat_rate_of(line, invoice)
        cells = {**item, "kind": line.kind.value, "unit": unit_symbol(line.unit), "price": line.price}
        cells |= {"vat_rate": rate, **(asdict(line.meters[0]) if line.meters else {})}
        if line in billed:
            amount = line.amount or _NO_MONEY
            figures = {"quantity": line.quantity, **_money(amount, vat.add(amount, rate))}
            yield LineRow(period=period, cells=cells, figures=figures)
        else:
            cells |= {"uncounted_quantity": line.quantity, "uncounted_amount": line.amount}
            yield LineRow(
                period=period, cells=cells, note=TECHNICAL if line.is_technical else EXPLAINS_DIFFERENCE
            )
        for states in line.meters[1:]:
            yield LineRow(period=period, cells=item | asdict(states), note=FURTHER_METER)


def _differences(invoice: tsvd.Invoice, vat: _Vat, *, net: Decimal) -> Iterator[LineRow]:
    """Yield what the stated totals have more than the lines. It is the stated ones that a balance adds up."""
    taxes: dict[Decimal | None, Decimal] = {
        each.rate: each.tax - vat.total(each.rate) for each in invoice.totals.vat
    }
    rate_of_net = next(iter(taxes)) if len(taxes) == 1 else None
    for rate, tax in ({rate_of_net: _NO_MONEY} | taxes).items():
        amount = to_cents(invoice.totals.net) - net if rate == rate_of_net else _NO_MONEY
        if amount or tax:
            figures = _money(amount, tax)
            yield LineRow(
                period=invoice.period, cells={"vat_rate": rate}, figures=figures, note=TOTALS_DIFFER
            )


def _beyond_vat(invoice: tsvd.Invoice, *, gross: Decimal) -> Iterator[LineRow]:
    """Yield what leads from the rows' total with VAT to the stated one, and then to the amount payable."""
    totals, period = invoice.totals, invoice.period
    if totals.surcharges:
        yield LineRow(period=period, figures={"gross": totals.surcharges}, note=SURCHARGES)
    if rest := to_cents(totals.gross) - gross - totals.surcharges:
        # Some senders state neither rates nor a VAT summary, and still add VAT.
        is_vat = not totals.vat and gross == to_cents(totals.net) and rest * totals.net > 0
        figures = _money(_NO_MONEY, rest) if is_vat else {"gross": rest}
        yield LineRow(period=period, figures=figures, note=VAT_IN_PAYABLE if is_vat else GROSS_DIFFERS)
    if totals.advances:
        yield LineRow(period=period, cells={"uncounted_amount": -totals.advances}, note=ADVANCES)


def _money(amount: Decimal, vat: Decimal) -> dict[str, Decimal]:
    # Adding no cents gives a number that XML wrote as 5 its two places.
    return {"amount": amount + _NO_MONEY, "vat": vat, "gross": amount + vat}


def _sum(rows: list[LineRow], name: str) -> Decimal:
    return sum_of_money(row.figures.get(name) for row in rows)


def _is_estimate(invoice: tsvd.Invoice) -> bool:
    return tsvd.TRANSACTIONS[invoice.transaction].original.is_estimate


def _as_estimate(row: LineRow) -> LineRow:
    """Keep the row out of the invoices' sums: estimates have a balance of their own."""
    if not row.figures:
        return row
    cells = {**row.cells, "uncounted_quantity": row.figures.get("quantity")}
    return replace(row, cells=cells, figures={"estimate": row.figures.get("amount")})
