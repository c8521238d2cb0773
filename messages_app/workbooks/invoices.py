"""From rows to an invoice."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from messages_app.workbooks.layouts import AMOUNT_LENGTH
from messages_app.workbooks.parts import Recipe, check_length, in_words
from spreadsheets.columns import Row
from tsvd import Cause, Finding, Invoice, InvoiceLine, LineKind, Period, line_amount, totals_of
from tsvd.arithmetic import to_cents

_ONLY_NEW_LINES = frozenset({"910"})
_MOST_VAT_RATES = 10

NOT_A_CORRECTION = Cause(
    "row-kind-not-new",
    "100",
    en="A message of type {transaction} has only NEW lines; {kind} belongs in a correction. "
    "Clear the kind of line, or change the type.",
    sk="Správa typu {transaction} má len riadky NEW; {kind} patrí do opravy. "
    "Vymažte druh riadku alebo zmeňte typ správy.",
)
AMOUNT_DIFFERS = Cause(
    "row-amount-differs",
    "100",
    en="The amount {given} is not quantity × price, which is {computed}. It will be sent as you gave it.",
    sk="Suma {given} sa nerovná súčinu množstva a ceny ({computed}). Odošle sa tak, ako ste ju zadali.",
)
VAT_ON_SOME_LINES = Cause(
    "row-vat-missing",
    "107",
    en="This line has no VAT rate, though other lines of the message have one. It will carry no VAT.",
    sk="Tento riadok nemá sadzbu DPH, hoci iné riadky správy ju majú. Odošle sa bez DPH.",
)
TOO_MANY_RATES = Cause(
    "row-too-many-vat-rates",
    "118",
    en="A message can have at most {limit} VAT rates. Check the rates of its lines.",
    sk="Správa môže mať najviac {limit} sadzieb DPH. Skontrolujte sadzby v jej riadkoch.",
)


def _line(row: Row, period: Period | None, findings: list[Finding]) -> InvoiceLine | None:
    values = row.values
    kind = LineKind(values["kind"]) if values.get("kind") else LineKind.NEW
    if kind is not LineKind.NEW and values.get("transaction") in _ONLY_NEW_LINES:
        findings.append(
            NOT_A_CORRECTION.error(row.place("kind"), transaction=values["transaction"], kind=kind)
        )
    amount = _amount(row, findings)
    if not row.is_valid:
        return None
    return InvoiceLine(
        kind=kind,
        item=values["item"],
        sub_item=values["sub_item"],
        quantity=values["quantity"],
        unit=values["unit"],
        period=period,
        price=values["price"],
        amount=amount,
        vat_rate=values["vat_rate"],
    )


def _amount(row: Row, findings: list[Finding]) -> Decimal | None:
    quantity, price, given = row.values.get("quantity"), row.values.get("price"), row.values.get("amount")
    if quantity is None or price is None:
        return None
    amount = computed = line_amount(quantity, price)
    if given is not None and given != computed:
        amount = to_cents(given)
        findings.append(
            AMOUNT_DIFFERS.warning(row.place("amount"), given=in_words(amount), computed=in_words(computed))
        )
    check_length(amount, row, "amount", limit=AMOUNT_LENGTH, findings=findings)
    return amount


def _invoice(
    rows: Sequence[Row], lines: tuple[InvoiceLine, ...], envelope: dict[str, Any], findings: list[Finding]
) -> Invoice:
    totals = totals_of(lines)
    if totals.vat:
        untaxed = (row for row, line in zip(rows, lines, strict=True) if line.vat_rate is None)
        findings += (VAT_ON_SOME_LINES.warning(row.place("vat_rate")) for row in untaxed)
    if len(totals.vat) > _MOST_VAT_RATES:
        findings.append(TOO_MANY_RATES.error(rows[-1].place("vat_rate"), limit=_MOST_VAT_RATES))
    sums = (totals.net, totals.payable, *(rate.base for rate in totals.vat))
    longest = max(sums, key=lambda amount: len(f"{amount:f}"))
    check_length(longest, rows[-1], "amount", limit=AMOUNT_LENGTH, findings=findings)
    return Invoice(**envelope, lines=lines, totals=totals)


RECIPE = Recipe(_line, _invoice, line_column="item")
