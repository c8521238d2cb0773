"""The e-invoice's lines."""

from collections.abc import Iterator
from decimal import Decimal

from summaries.einvoice import vat
from summaries.einvoice.elements import Element, field, group, money, one_line
from summaries.invoice import CURRENCY, SummaryInvoice, SummaryLine

# Each of ``tsvd.units.UNITS`` in UN/ECE Recommendation 20. Energy an hour is written as power.
UNIT_CODES = {
    **{code: code for code in ("KWH", "MWH", "GWH", "KWT", "MAW", "KVA", "MVA", "K3", "DAY", "MON")},
    "KW": "KWT",
    "A": "AMP",
    "%": "P1",
    "Z01": "MAW",
    "Z02": "KWT",
    "Z03": "MAR",
    "Z04": "MAR",
    "NUM": "H87",
    "ZZ": "C62",
    "KNU": "MIL",
}

_ROUNDING = "Rozdiel zo zaokrúhlenia a opráv jednotlivých dokladov"


def lines(invoice: SummaryInvoice, sign: int) -> Iterator[Element | None]:
    is_credit = invoice.is_credit_note
    for number, line in enumerate(invoice.lines, start=1):
        # A price may not be negative, so the quantity takes its sign.
        quantity = sign * (-line.quantity if line.price < 0 else line.quantity)
        yield group(
            "CreditNoteLine" if is_credit else "InvoiceLine",
            field("ID", str(number)),
            field(
                "CreditedQuantity" if is_credit else "InvoicedQuantity",
                quantity,
                unitCode=UNIT_CODES[line.unit],
            ),
            money("LineExtensionAmount", sign * line.amount),
            _charge_or_allowance(sign * line.rounding),
            _item(invoice, line),
            group("Price", field("PriceAmount", abs(line.price), currencyID=CURRENCY)),
        )


def _charge_or_allowance(rounding: Decimal) -> Element | None:
    """Return what brings quantity times price to the line's amount, as Peppol demands."""
    if not rounding:
        return None
    return group(
        "AllowanceCharge",
        field("ChargeIndicator", "true" if rounding > 0 else "false"),
        field("AllowanceChargeReason", _ROUNDING),
        money("Amount", abs(rounding)),
    )


def _item(invoice: SummaryInvoice, line: SummaryLine) -> Element | None:
    sub_item = field("Value", line.sub_item)
    return group(
        "Item",
        field("Name", one_line(line.name.sk if line.name else "") or line.item),
        group("SellersItemIdentification", field("ID", line.item)),
        vat.line_category(invoice, line.vat_rate),
        None
        if sub_item is None
        else group("AdditionalItemProperty", field("Name", "Doplnkový kód"), sub_item),
    )
