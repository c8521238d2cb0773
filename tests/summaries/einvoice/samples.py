"""Summary invoices of every shape that the e-invoice has to carry."""

from dataclasses import replace
from datetime import UTC, date, datetime
from decimal import Decimal

from summaries.invoice import InvoiceParty, SummaryInvoice, SummaryLine
from tsvd import Period, Text
from tsvd.units import UNITS

OPERATOR = InvoiceParty(
    eic="24X-DEMO-PDS---2",
    name="Distribúcia & syn, a.s.",
    street="Vzorová 1",
    city="Žilina",
    zip_code="01001",
    country="SK",
    company_number="00123455",
    tax_number="2020123457",
    vat_number="SK2020123457",
    iban="SK8975000000000012345671",
    bic="DEMOSKBX",
    register_entry="Ukážkový register, vložka 1/L",
)
SUPPLIER = InvoiceParty(
    eic="24X-DEMO-DOD-A-P",
    name="Dodávateľ, s.r.o.",
    street="Skúšobná 2",
    city="Košice",
    zip_code="04001",
    country="SK",
    company_number="99000008",
    tax_number="9990000009",
    vat_number="SK9990000009",
    iban="SK3112000000198742637541",
)


def line(quantity, price, amount, rate="23", **fields):
    numbers = {"quantity": Decimal(quantity), "price": Decimal(price), "amount": Decimal(amount)}
    usual = {"item": "D1", "name": Text(en="Distribution", sk="Distribúcia"), "unit": "KWH"}
    return SummaryLine(**usual | numbers | fields, vat_rate=rate and Decimal(rate))


def summary(*lines, **fields):
    usual = {
        "number": "S-2026/03",
        "operator": OPERATOR,
        "supplier": SUPPLIER,
        "issue_date": date(2026, 4, 7),
        "supply_date": date(2026, 3, 31),
        "due_date": date(2026, 4, 21),
        "variable_symbol": "0020260301",
        "period": Period.inclusive(date(2026, 3, 1), date(2026, 3, 31)),
        "cut_off": datetime(2026, 4, 7, 8, tzinfo=UTC),
        "document_count": 120,
    }
    return SummaryInvoice(**usual | fields, lines=lines or (line("1000", "0.1", "100.00"),))


_TWO_RATES = (line("1000", "0.1", "100.07"), line("3", "4.5", "13.45", "19", unit="MON", sub_item="A"))
_GIVEN_BACK = (line("-1000", "0.1", "-100.07"), line("2", "5", "10.00", "19"))
_UNTAXED = (line("10", "1", "10.00", None), line("5", "1", "5.00", "0"))
_FEWEST_DETAILS = {"vat_number": "", "iban": "", "bic": "", "register_entry": ""}

SAMPLES = {
    "invoice": summary(*_TWO_RATES),
    "credit note": summary(*_GIVEN_BACK),
    "advances": summary(*_TWO_RATES, advances=Decimal(100)),
    "advances above the total": summary(advances=Decimal(200)),
    "credit note with advances": summary(*_GIVEN_BACK, advances=Decimal(50)),
    "nothing to pay": summary(line("0", "0.1", "0.00")),
    "taxed and untaxed": summary(*_TWO_RATES, *_UNTAXED),
    "untaxed alone": summary(_UNTAXED[0]),
    "no VAT payer": summary(*_UNTAXED, operator=replace(OPERATOR, vat_number="")),
    "negative prices": summary(line("10", "-0.5", "-5.00"), line("-4", "-2", "8.00"), line("0", "3", "1.50")),
    "eight decimals": summary(line("123456789.123456", "0.00000012", "14.81"), line("1E+3", "1E+1", "1E+4")),
    "every unit": summary(*(line("1", "1", "1.00", unit=unit) for unit in UNITS)),
    "fewest details": summary(
        line("-1", "1", "-1.00", None, name=None),
        operator=replace(OPERATOR, **_FEWEST_DETAILS),
        supplier=replace(SUPPLIER, **_FEWEST_DETAILS, country="CZ", company_number=""),
    ),
    "odd texts": summary(
        line("1", "1", "1.00", name=Text(en="", sk=" \x0b"), sub_item=" "),
        supplier=replace(SUPPLIER, name="<b>A\x0b\n B</b>"),
    ),
}
