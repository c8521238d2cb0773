"""Puts a summary's VAT rates into the categories of EN 16931."""

from dataclasses import dataclass
from decimal import Decimal

from summaries.einvoice.elements import Element, field, group, money
from summaries.invoice import NO_MONEY, SummaryInvoice


@dataclass(frozen=True)
class Category:
    code: str
    percent: Decimal | None
    reason_code: str = ""
    reason: str = ""


_ZERO_RATED = Category("Z", Decimal(0))
# "Not subject to VAT" cannot stand beside a taxed line or a VAT number, so a payer's untaxed line is exempt.
_EXEMPT = Category("E", Decimal(0), reason="Položka fakturovaná bez DPH")
_NOT_SUBJECT = Category("O", None, "VATEX-EU-O", "Predávajúci nie je platiteľom DPH")


def is_from_vat_payer(invoice: SummaryInvoice) -> bool:
    return bool(invoice.operator.vat_number)


def line_category(invoice: SummaryInvoice, rate: Decimal | None) -> Element | None:
    category = _category(invoice, rate)
    return group(
        "ClassifiedTaxCategory", field("ID", category.code), field("Percent", category.percent), scheme("VAT")
    )


def tax_total(invoice: SummaryInvoice, sign: int) -> Element | None:
    subtotals = (
        group(
            "TaxSubtotal",
            money("TaxableAmount", sign * base),
            money("TaxAmount", sign * tax),
            group(
                "TaxCategory",
                field("ID", category.code),
                field("Percent", category.percent),
                field("TaxExemptionReasonCode", category.reason_code),
                field("TaxExemptionReason", category.reason),
                scheme("VAT"),
            ),
        )
        for category, base, tax in _breakdown(invoice)
    )
    return group("TaxTotal", money("TaxAmount", sign * invoice.tax), *subtotals)


def scheme(name: str) -> Element | None:
    return group("TaxScheme", field("ID", name))


def _category(invoice: SummaryInvoice, rate: Decimal | None) -> Category:
    if not is_from_vat_payer(invoice):
        return _NOT_SUBJECT
    if rate is None:
        return _EXEMPT
    return Category("S", rate) if rate else _ZERO_RATED


def _breakdown(invoice: SummaryInvoice) -> list[tuple[Category, Decimal, Decimal]]:
    """Return each category with its base and its tax."""
    if not is_from_vat_payer(invoice):
        return [(_NOT_SUBJECT, invoice.net, NO_MONEY)]
    rows = [(_category(invoice, each.rate), each.base, each.tax) for each in invoice.vat]
    if any(line.vat_rate is None for line in invoice.lines):
        rows.append((_EXEMPT, invoice.untaxed, NO_MONEY))
    return rows
