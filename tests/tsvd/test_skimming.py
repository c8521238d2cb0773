"""A stored message reads the same by skimming as by the full reader."""

import re
from copy import deepcopy
from dataclasses import replace
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree

import tsvd
from tests.outside import SHARED, shared_file
from tests.tsvd.builders import a_line, an_invoice
from tests.tsvd.documents import CORRECTION, READINGS, TAXED, moa, recounted, swap
from tests.tsvd.test_properties import SPOILERS, messages, seeded
from tsvd.relay import read_plain

DOCUMENTS = {"invoice": TAXED, "correction": CORRECTION, "readings": READINGS}
DECLARATION = "<?xml version='1.0' encoding='UTF-8'?>"
each_document = pytest.mark.parametrize("document", DOCUMENTS.values(), ids=DOCUMENTS)


def assert_reads_alike(data):
    """By ``repr``, which also tells 1.0 from 1.00."""
    try:
        message = tsvd.read_accepted(data)
    except tsvd.InvalidInputError:
        message = None
    assert repr(message) == repr(tsvd.inspect_for_relay(data).message), data
    return message


def with_number(document, number):
    return re.sub("(?<=<ACCESSREF>)[^<]*", number, document)


def with_attribute(document, attribute):
    return re.sub("<(INVOIC|MSCONS)>", rf"<\1 {attribute}>", document)


@pytest.mark.parametrize("code", tsvd.relayed_codes())
@settings(seeded, max_examples=8)
@given(data=st.data())
def test_every_relayed_type_reads_alike(code, data):
    message, row = data.draw(messages(code)), tsvd.TRANSACTIONS[code]
    written = tsvd.write(message)

    assert assert_reads_alike(written) == message
    if row.content in ("invoice", "readings") and not row.is_summary:
        assert read_plain(written) == message


def test_the_case_files_read_alike():
    shared_file("cases/invoice-910.xml")
    for path in [*SHARED.glob("cases/**/*.xml"), *SHARED.glob("samples/*.xml")]:
        assert_reads_alike(path.read_bytes())


SKIMMED = {
    "one line": lambda text: re.sub(r">\s+<", "><", text),
    "tabs and CRLF": lambda text: text.replace("  ", "\t").replace("\n", "\r\n"),
    "byte order mark": lambda text: "\ufeff" + text,
    "no declaration": lambda text: swap(text, DECLARATION, ""),
    "standalone": lambda text: swap(
        text, DECLARATION, '<?xml version="1.0" encoding="utf-8" standalone="yes"?>'
    ),
    "namespace": lambda text: with_attribute(text, 'xmlns="urn:example"'),
    "other names": lambda text: text.replace("DATUMQUALIFIER", "DATUM_QUALIFIER").replace(
        "CODE_LIST_RESPONSIBLE_AGENCY", "CODELISTAGENCY"
    ),
    "padded values": lambda text: re.sub("(?<=<QUANTITY>)([^<]*)", r" \n\1\t", text),
    "empty fields": lambda text: swap(text, "</NAD>", "<STREET1></STREET1><CITY/><ZIPCODE /></NAD>"),
    "entities": lambda text: with_number(text, "Ž&amp;lt;&quot;&apos;&gt;&amp;quot;\xa0"),
    "trailing zeros": lambda text: re.sub(r"(?<=<QUANTITY>)(\d+)<", r"\1.000<", text),
}
LEFT_TO_THE_FULL_READER = {
    "prefix": lambda text: re.sub("<(/?)(?=[A-Z])", r"<\1t:", with_attribute(text, 'xmlns:t="urn:example"')),
    "comment": lambda text: swap(text, "<UNS>", f"<!-- {moa('131', '5')} --><UNS>"),
    "comment in a value": lambda text: swap(text, "<QUANTITY>", "<QUANTITY>1<!-- -->"),
    "CDATA": lambda text: with_number(text, "<![CDATA[<LIN>&amp;]]>"),
    "character reference": lambda text: with_number(text, "&#381;1"),
    "doctype": lambda text: swap(text, DECLARATION, '<!DOCTYPE a [<!ENTITY b "c">]>'),
    "code page declared": lambda text: with_number(swap(text, "UTF-8", "windows-1250"), "Ž1"),
    "attribute": lambda text: swap(text, "<LIN>", '<LIN xmlns="urn:other">'),
    "unknown field": lambda text: swap(text, "</NAD>", "<PHONE>1</PHONE></NAD>"),
    "fields in another order": lambda text: re.sub(r"(<NUMSEG>.*)\s*(<REFNUM>.*)", r"\2\1", text),
    "second root": lambda text: text + text.removeprefix(DECLARATION),
    "crossed tags": lambda text: swap(text, "</LIN>", "</LOC>"),
    "unclosed": lambda text: swap(text, "</UNT>", ""),
    "too large": lambda text: swap(text, "<UNH>", " " * 1_000_000 + "<UNH>"),
}


@each_document
@pytest.mark.parametrize("spelling", SKIMMED)
def test_usual_spellings_are_skimmed(document, spelling):
    data = SKIMMED[spelling](document).encode()

    assert read_plain(data) == assert_reads_alike(data) == tsvd.read(data)


@each_document
@pytest.mark.parametrize("spelling", LEFT_TO_THE_FULL_READER)
def test_other_spellings_are_left_to_the_full_reader(document, spelling):
    data = LEFT_TO_THE_FULL_READER[spelling](document).encode()

    assert read_plain(data) is None
    assert_reads_alike(data)


@pytest.mark.parametrize("encoding", ["windows-1250", "ISO-8859-2", "UTF-16"])
def test_other_encodings_keep_their_letters(encoding):
    data = with_number(swap(TAXED, "UTF-8", encoding), "Ž1").encode(encoding)

    assert assert_reads_alike(data).access_ref == "Ž1"


@pytest.mark.parametrize("document", [TAXED, READINGS], ids=["invoice", "readings"])
@pytest.mark.parametrize(
    "other", [b"", b"7", b"+07.", b"1,5", b"1e3", b"NaN", b"20260230", b"\xff", b"a\rb", b"\x01", b"A" * 36]
)
def test_no_change_of_a_value_makes_them_differ(document, other):
    data = document.encode()
    for value in re.finditer(rb"(?<=>)[^<\n]+", data):
        assert_reads_alike(data[: value.start()] + other + data[value.end() :])


@each_document
@pytest.mark.parametrize("spoiler", SPOILERS)
def test_no_spoilt_element_makes_them_differ(document, spoiler):
    original = etree.fromstring(document.encode())
    for position, _ in enumerate(original.iterdescendants()):
        root = deepcopy(original)
        SPOILERS[spoiler](list(root.iterdescendants())[position])

        assert_reads_alike(etree.tostring(root))


def test_surcharges_add_nothing_where_the_right_amounts_give_the_total():
    # Ten at 10.00 are stated as 90.00, and 100.00 is payable.
    line = replace(a_line(quantity="10", price="10"), amount=Decimal(90))
    totals = tsvd.Totals(net=Decimal(90), payable=Decimal(100))
    document = tsvd.write(an_invoice(lines=(line,), totals=totals)).decode()
    data = recounted(swap(document, "<UNT>", moa("131", "5.00") + "<UNT>")).encode()

    assert read_plain(data).totals == assert_reads_alike(data).totals == totals
