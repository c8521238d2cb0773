"""Written messages as text, and ways to spoil them."""

import re
from datetime import date
from decimal import Decimal
from io import BytesIO
from zipfile import ZIP_DEFLATED, ZipFile

import tsvd
from tests.outside import shared_file
from tests.tsvd.builders import (
    POINT,
    RECIPIENT,
    SENDER,
    a_change_request,
    a_line,
    a_new_holder,
    a_series,
    an_invoice,
    some_intervals,
    some_readings,
)
from tsvd import LineKind, MeterStates, PaymentTerm, Reference

INVOICE = tsvd.write(an_invoice()).decode()
READINGS = tsvd.write(some_readings()).decode()
# 100.00 at 23 % and 50.00 at 5 %: 150.00 + 23.00 + 2.50.
TAXED = tsvd.write(
    an_invoice(
        lines=(
            a_line(quantity="10", price="10", vat_rate=Decimal(23)),
            a_line(quantity="25", price="2", vat_rate=Decimal(5)),
        )
    )
).decode()
CORRECTION = tsvd.write(
    an_invoice(
        transaction="915",
        references=(Reference("IVO", "F2026-0001"),),
        lines=tuple(
            a_line(quantity=quantity, price="2", kind=LineKind(kind))
            for kind, quantity in (("ORG", "-10"), ("NEW", "13"), ("DIF", "3"))
        ),
    )
).decode()
SUMMARY = tsvd.write(
    an_invoice(
        transaction="914",
        point="",
        payment_terms=(PaymentTerm("DS", date(2026, 2, 17)),),
        lines=(
            a_line(
                quantity="10",
                price="10",
                kind=LineKind.ACTUAL,
                points=(POINT,),
                references=(Reference("IV", "F2026-0001"),),
                meters=(MeterStates("0450261", Decimal(5), Decimal(15)),),
            ),
            a_line(quantity="4", price="10", kind=LineKind.ESTIMATE, points=("24ZDM0000000002H",)),
            a_line(quantity="-3", price="10", kind=LineKind.SETTLED_ESTIMATE),
        ),
    )
).decode()
INTERVALS = tsvd.write(
    some_intervals(series=(a_series(values=["1.5", "2", "0"]), a_series("CPS15", "KWH", values=[4, 5])))
).decode()
REQUEST = tsvd.write(a_change_request(references=(Reference("DM", f"{POINT}-20260203-1.pdf"),))).decode()
HOLDER = tsvd.write(a_new_holder()).decode()


def mended_sample():
    """The real interval message with a code we know, a reference that fits and valid EICs."""
    document = shared_file("samples/mscons-790.xml").read_text(encoding="utf-8")
    for old, new in {
        "<NAME>790<": "<NAME>890<",
        "FIXTURE00000001A": "FIXTURE001A",
        "24X-EXAMPLE-0001": SENDER,
        "24Y-EXAMPLE-0001": RECIPIENT,
        "24ZZS00000000001": POINT,
    }.items():
        document = swap(document, old, new, -1)
    return document.encode()


def swap(document, old, new, count=1):
    assert old in document
    return document.replace(old, new, count)


def segment(document, tag, holding=""):
    """The text of the first such segment."""
    return next(found for found in re.findall(rf"<{tag}>.*?</{tag}>", document, re.S) if holding in found)


def without(document, tag, holding=""):
    return swap(document, segment(document, tag, holding), "")


def without_any(document, tag):
    return re.sub(rf"<{tag}>.*?</{tag}>", "", document, flags=re.S)


def doubled(document, tag, holding=""):
    text = segment(document, tag, holding)
    return swap(document, text, text + text)


def recounted(document):
    """With ``NUMSEG`` put right: the opening tags that another follows, less the root's."""
    count = len(re.findall(r"<\w+>(?=\s*<\w)", document)) - 1
    return re.sub(r"<NUMSEG>\d+", f"<NUMSEG>{count}", document)


def element(tag, *children, **fields):
    return f"<{tag}>{''.join(f'<{k}>{v}</{k}>' for k, v in fields.items())}{''.join(children)}</{tag}>"


def dtm(qualifier, datum, date_format="102"):
    return element("DTM", DATUMQUALIFIER=qualifier, DATUM=datum, FORMAT=date_format)


def moa(qualifier, amount):
    return element("MOA", MONETARY_AMOUNT_TYPE=qualifier, MONETARY_AMOUNT_VALUE=amount)


def causes_in(document):
    return [finding.cause for finding in tsvd.validate(document.encode())]


def zipped(members, compression=ZIP_DEFLATED):
    buffer = BytesIO()
    with ZipFile(buffer, "w", compression) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()
