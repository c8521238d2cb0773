"""The renewables dialects, as foreign systems may write them."""

from dataclasses import replace
from decimal import Decimal

import pytest
import xmlschema

import tsvd
from tests.tsvd.documents import INVOICE, recounted, swap, without
from tests.tsvd.statements import BUYER, a_request, a_statement, a_statement_line

DOCUMENTS = {
    code: tsvd.write(a_statement(code)).decode() for code in ("601", "602", "603", "604", "605", "612")
}


def found(document):
    return [(each.severity, each.cause) for each in tsvd.validate(document.encode())]


@pytest.mark.parametrize(
    ("code", "tag", "holding"),
    [
        ("601", "RFF", "IVO"),
        ("601", "DTM", ">170<"),
        ("601", "LOC", ""),
        ("602", "PRI", "AAB"),
        ("602", "FTX", "INV"),
        ("602", "NAD", ">AK<"),
        ("602", "UNS", ""),
        ("603", "FTX", "CRB"),
        ("603", "QTY", ">48<"),
        ("603", "MOA", ">67<"),
        ("604", "RFF", "CRB"),
        ("605", "PRI", "AAD"),
        ("612", "RFF", "IVZ"),
        ("612", "ALC", ""),
    ],
)
def test_a_segment_that_the_types_table_demands_is_missed(code, tag, holding):
    assert found(without(DOCUMENTS[code], tag, holding)) == [("error", "segment-missing")]


@pytest.mark.parametrize(
    ("code", "old", "new", "expected"),
    [
        ("602", ">VYR<", ">VYK_MES<", ("error", "code-not-allowed")),
        ("604", ">DOP<", ">VYK<", ("error", "code-not-allowed")),
        ("602", ">03<", ">1<", ("error", "code-not-allowed")),
        ("602", "120.000000", "120.0000001", ("error", "over-six-decimals")),
        ("604", ">0.8<", ">1<", ("error", "coefficient-out-of-range")),
        ("604", ">0.8<", ">much<", ("error", "number-malformed")),
        ("602", "100.000000", "101", ("warning", "line-amount-differs")),
        ("602", "1249.50", "1249.51", ("warning", "statement-sum-differs")),
        ("603", "59.50", "1109.50", ("warning", "statement-sum-differs")),
    ],
)
def test_a_wrong_value_is_named(code, old, new, expected):
    assert found(swap(DOCUMENTS[code], old, new)) == [expected]


def test_the_specifications_other_spellings_read_the_same():
    document = DOCUMENTS["605"].replace("DATUM_QUALIFIER", "DATUMQUALIFIER").replace(">0.8<", ">0,8<")
    document = document.replace("TEXT_SUBJECT_QUALIFIER", "TEXTSUBJECTQUALIFIER").replace(".500000", ".5")
    assert tsvd.inspect(document.encode()) == tsvd.Inspection(a_statement("605"), ())


@pytest.mark.parametrize(
    "message",
    [
        a_statement("602", summary=None),
        a_statement("603", corrects=()),
        a_statement("603", corrects=("X" * 14,) * 137),
        a_statement("604", summary="S1"),
        a_statement("602", lines=(replace(a_statement_line("602"), decision="1/2020"),)),
        a_statement("602", lines=(a_statement_line("602", price=Decimal("0.0000001")),)),
        a_statement("611", lines=(a_statement_line("611"),) * 3),
        replace(a_statement(), transaction="910"),
    ],
    ids=range(8),
)
def test_what_its_type_does_not_allow_is_not_written(message):
    with pytest.raises(tsvd.InvalidInputError):
        tsvd.write(message)


def test_a_long_list_of_corrected_documents_runs_on_through_the_four_texts():
    message = a_statement("603", corrects=tuple(f"OZE{number:011}" for number in range(136)))
    assert tsvd.read(tsvd.write(message)) == message


def test_the_two_dialects_of_invoic_do_not_pass_for_each_other():
    assert not xmlschema.XMLSchema(tsvd.xsd("INVOIC").decode()).is_valid(DOCUMENTS["602"])
    assert tsvd.has_errors(tsvd.validate(swap(INVOICE, ">910<", ">602<").encode()))


def test_the_tsvds_official_schema_is_not_held_against_a_statement(tmp_path):
    (tmp_path / "INVOIC.xsd").write_bytes(tsvd.xsd("INVOIC"))
    assert tsvd.validate(DOCUMENTS["602"].encode(), schema_dir=tmp_path) == ()
    (tmp_path / "INVOIC-OZE.xsd").write_bytes(tsvd.xsd("INVOIC"))
    assert tsvd.validate(DOCUMENTS["602"].encode(), schema_dir=tmp_path)[0].code == "010"


def test_a_request_reads_back_and_passes_its_schema():
    request = a_request("E-10_07", page=3, buyer=BUYER)
    xml = tsvd.write(request)
    assert (tsvd.inspect(xml), request.page, a_request().page) == (tsvd.Inspection(request, ()), 3, 1)
    assert xmlschema.XMLSchema(tsvd.xsd("UTILMD-OZE").decode()).is_valid(xml.decode())
    assert found(recounted(without(xml.decode(), "AGR"))) == [("error", "segment-missing")]


def page(*codes, number=1, page_count=1, total_count=None):
    numbers = {"number": number, "page_count": page_count, "total_count": total_count or len(codes)}
    return tsvd.write_page(
        [DOCUMENTS[code].encode() for code in codes], report_number="Z1", **numbers
    ).decode()


@pytest.mark.parametrize("codes", [(), ("612", "602")])
def test_a_page_reads_back_and_passes_its_schema(codes):
    assert tsvd.read_page(page(*codes).encode()).statements == tuple(map(a_statement, codes))
    assert xmlschema.XMLSchema(tsvd.xsd("INVOICOKTE").decode()).is_valid(page(*codes))
    assert tsvd.inspect(page(*codes).encode()).findings[0].cause == "page-of-statements"


@pytest.mark.parametrize(
    ("document", "path"),
    [
        (page("602", number=2), "/INVOICOKTE/PAGENUMBER"),
        (page("602", total_count=2), "/INVOICOKTE/TOTALINVOICCOUNT"),
        (swap(page("602"), "<INVOICCOUNT>1", "<INVOICCOUNT>2"), "/INVOICOKTE/INVOICCOUNT"),
        (swap(page("612", "602"), ">VYR<", ">X<"), "/INVOICOKTE/INVOIC[2]/LIN/ITEM_NUMBER"),
        (swap(page("602"), ">602<", ">910<"), "/INVOICOKTE/INVOIC"),
    ],
    ids=range(5),
)
def test_a_fault_in_a_page_has_its_place(document, path):
    assert [each.place.path for each in tsvd.validate(document.encode())] == [path]
    with pytest.raises(tsvd.InvalidInputError):
        tsvd.read_page(document.encode())
