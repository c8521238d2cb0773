"""Valid renewables statements and requests, to be changed one field at a time."""

from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal

import tsvd
from tests.market import eic_of
from tests.tsvd.builders import JANUARY
from tsvd.eic import OKTE

BUYER, PRODUCER, PLANT = "24X-DEMO-VYK---M", "24X-DEMO-VYR---O", eic_of("24WTEST00000001")
CORRECTIONS, TOP_UPS = ("603", "605", "613"), ("604", "605")

_COMPANY = tsvd.Company(
    name="Skúšobná, s.r.o.", street="Vzorová 1", city="Žilina", zip_code="01001", country="SK"
)
_ENVELOPE = {
    "reference": "R1",
    "access_ref": "A1",
    "created_at": datetime(2026, 2, 12, 9, 40, tzinfo=tsvd.MARKET_ZONE),
    "point": "",
    "period": JANUARY,
}


def a_statement_line(code, quantity=Decimal("10.5"), price=Decimal(100)):
    amount = tsvd.line_amount(quantity, price)
    line = tsvd.StatementLine(plant=PLANT, period=JANUARY, quantity=quantity, price=price, amount=amount)
    if code in CORRECTIONS:
        line = replace(line, quantity_change=Decimal("0.5"), amount_change=Decimal("50.00"))
    if code in TOP_UPS:
        line = replace(line, decision="0001/2020/E-OZ", coefficient=Decimal("0.8"))
    if code > "610":
        return replace(line, meaning="VYK_MES", plant=None)
    return line if code == "601" else replace(line, limit_price=Decimal(120))


def a_statement(transaction="602", **changes):
    is_part = transaction <= "603"
    fields = _ENVELOPE | {"sender": PRODUCER, "recipient": BUYER, "issuer": _COMPANY, "addressee": _COMPANY}
    fields |= {"legal_form": "03", "contract": "Z1", "variable_symbol": "1", "constant_symbol": "0308"}
    fields |= {"issue_date": date(2026, 2, 12), "supply_date": date(2026, 1, 31)}
    fields |= {
        "summary": "S1" if is_part else None,
        "corrects": ("A0",) if transaction in CORRECTIONS else (),
    }
    fields |= {"lines": (a_statement_line(transaction),), **changes}
    fields.setdefault(
        "totals", tsvd.statement_totals(fields["lines"], vat_rate=Decimal(19) if is_part else None)
    )
    return tsvd.Statement(transaction=transaction, **fields)


def a_request(flow="E-10_02", page=None, **changes):
    references = () if page is None else (tsvd.Reference("ARO", str(page)),)
    fields = _ENVELOPE | {"sender": PRODUCER, "recipient": OKTE, "references": references} | changes
    return tsvd.StatementRequest(transaction="702", flow=flow, **fields)
