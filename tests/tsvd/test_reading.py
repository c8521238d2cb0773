"""Valid documents as other systems write them."""

import codecs
import re
from dataclasses import replace
from datetime import UTC, date, datetime
from decimal import Decimal

import pytest

import tsvd
from tests.outside import shared_file
from tests.tsvd.builders import JANUARY, a_reading, an_invoice, some_readings
from tests.tsvd.documents import (
    INVOICE,
    READINGS,
    TAXED,
    causes_in,
    dtm,
    element,
    moa,
    recounted,
    segment,
    swap,
    without,
    without_any,
)
from tsvd import Inspection, Period

ACCENTED = an_invoice(access_ref="Faktúra č. 1 & <ľšťž>")
TEXT = tsvd.write(ACCENTED).decode()
XSI = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:noNamespaceSchemaLocation="INVOIC.xsd"'

SPELLINGS = {
    "a byte-order mark": codecs.BOM_UTF8 + TEXT.encode(),
    "UTF-16": swap(TEXT, "UTF-8", "UTF-16").encode("utf-16"),
    "UTF-16 that still declares UTF-8": TEXT.encode("utf-16"),
    "Windows-1250": swap(TEXT, "UTF-8", "windows-1250").encode("cp1250"),
    "Windows line ends": TEXT.replace("\n", "\r\n").encode(),
    "one line": re.sub(r"\n *", "", TEXT).encode(),
    "indented values": swap(TEXT, ">22.06<", ">\n\t22.06\n  <").replace(">NEW<", "> NEW <").encode(),
    "comments": swap(TEXT, "<LIN>", "<!-- a line --><LIN><?sap note?>").encode(),
    "a comment in a value": swap(TEXT, "22.06", "2<!-- x -->2<?y z?>.06").encode(),
    "a comment around a space": swap(TEXT, "a č", "a<!----> <!---->č").encode(),
    "CDATA": swap(TEXT, "22.06", "2<![CDATA[2.0]]>6").encode(),
    "CDATA around a space": swap(TEXT, "Faktúra č", "<![CDATA[Faktúra]]> <![CDATA[č]]>").encode(),
    "a default namespace": swap(TEXT, "<INVOIC>", '<INVOIC xmlns="urn:example">').encode(),
    "a schema location": swap(TEXT, "<INVOIC>", f"<INVOIC {XSI}>").encode(),
    "the other spelling": TEXT.replace("DATUMQUALIFIER", "DATUM_QUALIFIER").encode(),
    "other releases": swap(swap(TEXT, "93A", "96A"), "E4SK40", "E4SK10").encode(),
    "trailing zeros": swap(TEXT, "22.06", "22.060").encode(),
    "an empty optional field": swap(TEXT, "<CONFIG", "<SUBLINE_INDICATOR/><CONFIG").encode(),
}


def clean(document):
    inspection = tsvd.inspect(recounted(document).encode())
    assert inspection.findings == ()
    return inspection.message


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_another_spelling_reads_as_the_clean_file_does(spelling):
    assert tsvd.inspect(SPELLINGS[spelling]) == Inspection(ACCENTED, ())


def test_an_undeclared_code_page_is_refused_rather_than_guessed():
    assert [finding.cause for finding in tsvd.validate(TEXT.encode("cp1250"))] == ["wrong-encoding"]


def test_an_entity_never_reads_a_file(tmp_path):
    note = tmp_path / "note.txt"
    note.write_text("from the disk")
    doctype = f'<!DOCTYPE INVOIC [<!ENTITY note SYSTEM "{note.as_uri()}">]><INVOIC>'

    inspection = tsvd.inspect(swap(swap(INVOICE, "<INVOIC>", doctype), "F2026-0001", "&note;").encode())

    assert [finding.cause for finding in inspection.findings] == ["doctype"]
    assert "from the disk" not in repr(inspection)


def test_an_invoice_with_every_optional_part_of_the_guide_draws_no_finding():
    address = {f"{name}{n}": "Text" for name in ("NAMEADDRESS", "PARTNERNAME", "STREET") for n in range(1, 5)}
    address |= {"CITY": "Žilina", "ZIPCODE": "01001", "COUNTRY": "SK"}
    consumer = element("NAD", ACTION="PS", PARTNER="12345678", CODELISTAGENCY="305", **address)
    terms = {"PAYMENT_TERMS_TYPE": "DS", "TERMS_TIME_REFERENCE": "66", "TERMS_TIME_RELATION": "1"}
    states = (element("QTY", QUANTITY_QUALIFIER=code, QUANTITY="1") for code in ("79", "74"))
    meter = element("LOC", *states, PLACE_QUALIFIER="MG", PLACE_ID="450261", CODELISTAGENCY="SKE")
    document = swap(INVOICE, "<DOCUMENTN", "<DOCUMENT_MESSAGE_NAME>v cykle</DOCUMENT_MESSAGE_NAME><DOCUMENTN")
    document = swap(document, "<CUX>", consumer + "<CUX>")
    document = swap(document, "<LIN>", element("PAT", dtm("92", "20260217"), **terms) + "<LIN>")
    document = swap(document, "<PRI>", moa("203", "373.72") + "<PRI>")
    reference = element("RFF", REFERENCEQUALIFIER="VS", REFERENCENUMBER="20260001")
    document = swap(document, "<LOC>", reference + meter + "<LOC>")

    first, *others = an_invoice().lines
    states = tsvd.MeterStates("450261", Decimal(1), Decimal(1))
    first = replace(first, meters=(states,), references=(tsvd.Reference("VS", "20260001"),))
    due = tsvd.PaymentTerm("DS", date(2026, 2, 17))
    assert clean(document) == an_invoice(lines=(first, *others), payment_terms=(due,))


def test_technical_lines_read_without_a_price_or_a_quantity():
    document = without(without(without(swap(INVOICE, "PRL", "TEI"), "QTY"), "PRI"), "MOA")

    line = clean(document.replace("27493.76", "19249.50")).lines[0]

    assert line == tsvd.InvoiceLine(item="CC911.0", quantity=None, unit=None, period=JANUARY)


def test_a_unit_price_may_stand_in_an_amount_segment():
    assert clean(swap(INVOICE, segment(INVOICE, "PRI"), moa("203", "373.72"))) == an_invoice()


def test_an_invoice_that_states_only_the_amount_payable_takes_its_net_total_from_the_lines():
    assert clean(without(without(INVOICE, "MOA", ">79<"), "CUX")) == an_invoice()


def test_advances_lower_the_amount_payable():
    document = swap(TAXED, segment(TAXED, "MOA", ">175.50<"), moa("113", "100") + moa("9", "75.50"))
    message = clean(document)

    assert (message.totals.advances, message.totals.payable) == (100, Decimal("75.50"))
    assert clean(tsvd.write(message).decode()) == message


def test_vat_may_be_stated_in_the_summary_alone():
    tax = {"DTF_FUNCTION": "7", "DTF_TYPE": "VAT", "CODE_LIST_RESPONSIBLE_AGENCY": "60", "DUTY_TAX_FEE": "23"}
    summary = moa("9", "33817.32") + element("TAX", moa("124", "6323.56"), **tax)

    totals = clean(swap(INVOICE, segment(INVOICE, "MOA", ">9<"), summary)).totals

    assert totals.vat == (tsvd.VatTotal(rate=Decimal(23), base=Decimal("27493.76"), tax=Decimal("6323.56")),)


@pytest.mark.parametrize(
    ("datum", "date_format", "in_utc"),
    [
        ("202607010915", "203", (2026, 7, 1, 7, 15)),
        ("202610250230CEST", "303", (2026, 10, 25, 0, 30)),
        ("202610250230CET", "303", (2026, 10, 25, 1, 30)),
        ("202601010000+01", "303", (2025, 12, 31, 23, 0)),
        ("20260203", "102", (2026, 2, 2, 23, 0)),
    ],
)
def test_the_message_time_reads_in_every_format(datum, date_format, in_utc):
    message = clean(swap(INVOICE, segment(INVOICE, "DTM"), dtm("137", datum, date_format)))

    assert message.created_at.astimezone(UTC) == datetime(*in_utc, tzinfo=UTC)


@pytest.mark.parametrize("end", ["202602010000", "202601312359"])
def test_a_period_that_ends_at_midnight_leaves_out_the_day_that_begins(end):
    assert clean(swap(INVOICE, segment(INVOICE, "DTM", "168"), dtm("168", end, "203"))).period == JANUARY


def test_readings_without_a_period_in_the_header_span_their_own():
    early = a_reading(period=Period(date(2026, 1, 1), date(2026, 1, 15)))
    late = a_reading(meter="77", period=Period(date(2026, 1, 15), date(2026, 2, 1)))
    message = some_readings(readings=(early, late))

    assert clean(without(without(tsvd.write(message).decode(), "DTM", "167"), "DTM", "168")) == message


def test_a_reading_without_its_own_period_runs_between_its_two_states():
    assert clean(without(without(READINGS, "DTM", "158"), "DTM", "159")) == some_readings()


def test_a_reading_without_a_multiplier_has_the_multiplier_one():
    message = some_readings(readings=(a_reading(multiplier="1"),))

    assert clean(without_any(tsvd.write(message).decode(), "CCI")) == message


def test_the_guides_rounded_peak_power_draws_no_warning():
    peak = a_reading("CINNY_VYKON_NAMER", "44615", "47244", "0.02", unit="KWT", consumption=Decimal(53))

    assert tsvd.validate(tsvd.write(some_readings(readings=(peak,)))) == ()


@pytest.mark.parametrize(("total", "found"), [("4.0015", []), ("4.0016", ["control-total-differs"])])
def test_the_control_total_may_be_off_by_half_a_last_digit_for_each_value(total, found):
    document = tsvd.write(some_readings(readings=(a_reading("VT", "0.004", "2", "1"),))).decode()

    assert causes_in(swap(document, "<CONTROL_VALUE>4<", f"<CONTROL_VALUE>{total}<")) == found


@pytest.mark.parametrize(
    ("name", "message"), [("invoice-910.xml", an_invoice()), ("readings-810.xml", some_readings())]
)
def test_the_case_files_are_read_and_written_byte_for_byte(name, message):
    data = shared_file(f"cases/{name}").read_bytes()

    assert tsvd.inspect(data) == Inspection(message, ())
    assert tsvd.write(message) == data


@pytest.mark.parametrize(("encoding", "causes"), [("utf-8", ["xml-misdeclared"]), ("cp1250", [])])
def test_utf_8_that_is_declared_as_a_code_page_is_warned_of(encoding, causes):
    xml = tsvd.write(an_invoice(access_ref="ÚŽ-1")).decode().replace("UTF-8", "windows-1250")
    assert [finding.cause for finding in tsvd.validate(xml.encode(encoding))] == causes
