import os

import pytest
import xmlschema
from lxml import etree

import tsvd
from tests.tsvd.builders import an_invoice
from tests.tsvd.documents import (
    HOLDER,
    INVOICE,
    READINGS,
    REQUEST,
    TAXED,
    doubled,
    segment,
    swap,
    without,
    without_any,
)

BAD_DOCUMENTS = {
    "no header": without(INVOICE, "UNH"),
    "no lines": without_any(INVOICE, "LIN"),
    "no quantity field": without(INVOICE, "QUANTITY"),
    "two quantities": doubled(INVOICE, "QTY"),
    "two start dates": swap(INVOICE, ">168<", ">167<"),
    "a decimal comma": swap(INVOICE, "22.06", "22,06"),
    "a leading zero": swap(INVOICE, "22.06", "022.06"),
    "minus zero": swap(INVOICE, "22.06", "-0.0"),
    "a long quantity": swap(INVOICE, "22.06", "1" * 16),
    "a long amount": swap(INVOICE, "8244.26", "1" * 19),
    "a long reference": swap(INVOICE, "OKT", "OKTE"),
    "an empty field": swap(INVOICE, "F2026-0001", ""),
    "an unknown unit": swap(INVOICE, "MWH", "MWh"),
    "another format's code": swap(INVOICE, ">910<", ">810<"),
    "an unknown element": swap(INVOICE, "<CUX>", "<X/><CUX>"),
    "the wrong order": swap(without(INVOICE, "CUX"), "<UNS>", segment(INVOICE, "CUX") + "<UNS>"),
    "an unknown quantity": swap(READINGS, "Z04", "Z99"),
    "an unknown characteristic": swap(REQUEST, ">221<", ">222<"),
    "a long partner number": swap(HOLDER, "0012345678", "1" * 71),
    "no readings": without_any(READINGS, "LIN"),
}


def verdicts(document):
    """Those of two independent validators."""
    root = etree.fromstring(document.encode())
    schema = tsvd.xsd(root.tag)
    by_libxml2 = etree.XMLSchema(etree.fromstring(schema)).validate(root)
    return [xmlschema.XMLSchema(schema.decode()).is_valid(root), by_libxml2]


@pytest.mark.parametrize(
    "document",
    [INVOICE, TAXED, READINGS, REQUEST, HOLDER, INVOICE.replace("DATUMQUALIFIER", "DATUM_QUALIFIER")],
    ids=range(6),
)
def test_the_published_schema_accepts_a_valid_document(document):
    assert verdicts(document) == [True, True]


@pytest.mark.parametrize("fault", BAD_DOCUMENTS)
def test_the_published_schema_refuses_a_bad_document(fault):
    assert verdicts(BAD_DOCUMENTS[fault]) == [False, False]


def test_every_format_in_the_transaction_table_has_a_schema():
    assert set(tsvd.FORMATS) == {row.format for row in tsvd.TRANSACTIONS.values()}
    with pytest.raises(KeyError):
        tsvd.xsd("ORDERS")


@pytest.fixture
def schema_dir(tmp_path):
    """Its INVOIC schema is stricter than ours: it knows no kVA."""
    stricter = swap(tsvd.xsd("INVOIC").decode(), '<xs:enumeration value="KVA"/>', "", -1)
    (tmp_path / "INVOIC.xsd").write_text(stricter, encoding="utf-8")
    return tmp_path


@pytest.mark.parametrize("root", ["<INVOIC>", '<INVOIC xmlns="urn:example">'])
def test_an_official_schema_is_enforced_with_code_010(schema_dir, root):
    data = swap(INVOICE, "<INVOIC>", root).encode()

    inspection = tsvd.inspect(data, schema_dir=schema_dir)

    (finding,) = inspection.findings
    assert (finding.severity, finding.code) == ("error", "010")
    assert finding.place.path == "/INVOIC/LIN[6]/QTY/MEASURE_UNIT_QUALIFIER"
    assert "KVA" in INVOICE.splitlines()[finding.place.line - 1]
    assert inspection.message == an_invoice()
    assert tsvd.official_schema_findings(data, schema_dir=schema_dir) == (finding,)


def test_an_official_schema_blames_the_element_it_did_not_expect(schema_dir):
    data = swap(TAXED, "<CUX>", "<X/><CUX>").encode()

    assert tsvd.official_schema_findings(data, schema_dir=schema_dir)[0].place.path == "/INVOIC/X"


def test_a_conforming_message_or_a_format_without_a_schema_passes(schema_dir):
    assert tsvd.validate(TAXED.encode(), schema_dir=schema_dir) == ()
    assert tsvd.validate(READINGS.encode(), schema_dir=schema_dir) == ()


def test_a_replaced_schema_takes_effect_at_once(schema_dir):
    assert tsvd.validate(INVOICE.encode(), schema_dir=schema_dir)
    (schema_dir / "INVOIC.xsd").write_bytes(tsvd.xsd("INVOIC"))
    os.utime(schema_dir / "INVOIC.xsd", (0, 0))

    assert tsvd.validate(INVOICE.encode(), schema_dir=schema_dir) == ()


@pytest.mark.parametrize("content", ["", "not XML", "<html/>"])
def test_a_broken_schema_refuses_messages_rather_than_passing_them_unchecked(tmp_path, content):
    (tmp_path / "INVOIC.xsd").write_text(content)

    (finding,) = tsvd.validate(INVOICE.encode(), schema_dir=tmp_path)

    assert (finding.severity, finding.cause) == ("error", "official-schema-unusable")


def test_a_missing_folder_of_schemas_refuses_messages_too(tmp_path):
    (finding,) = tsvd.validate(INVOICE.encode(), schema_dir=tmp_path / "mistyped")

    assert finding.cause == "official-schema-unusable"
