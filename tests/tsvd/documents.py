"""Written messages as text, and ways to spoil them."""

import re
from decimal import Decimal
from io import BytesIO
from zipfile import ZIP_DEFLATED, ZipFile

import tsvd
from tests.tsvd.builders import a_line, an_invoice, some_readings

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
