"""A supplier's messages to the operator (UTILMD 020 and 021)."""

from datetime import date

import pytest
from lxml import etree

import tsvd
from tests.tsvd.builders import POINT, a_change_request, a_new_holder
from tests.tsvd.documents import (
    HOLDER,
    REQUEST,
    causes_in,
    dtm,
    element,
    recounted,
    segment,
    swap,
    without,
)
from tsvd import Characteristic, Period, Reference

OTHER_POINT = "24ZDM0000000002H"
SUBJECT = "/UTILMD/IDE"


def fields(document, path):
    (found,) = etree.fromstring(document.encode()).xpath(path)
    return {child.tag: child.text for child in found if not len(child)}


def test_a_request_has_the_fields_of_the_specification():
    assert fields(REQUEST, "UNH")["RELEASENUMBER"] == "01C"
    assert fields(REQUEST, "IDE") == {"OBJECT_TYPE": "24"}
    assert list(fields(REQUEST, "IDE/LOC").values()) == ["172", POINT, "305"]
    assert list(fields(REQUEST, "IDE/DTM").values()) == ["92", "20260301", "102"]
    assert fields(REQUEST, "IDE/PRC") == {"PROCESS_TYPE": "S99", "CODELISTAGENCY": "SKE"}
    assert list(fields(REQUEST, "IDE/FTX").values()) == ["AAI", "3", "Žiadame o zmenu ističa."]
    assert list(fields(REQUEST, "IDE/AGR").values()) == ["11", "E02", "260", "D2"]
    assert fields(REQUEST, "IDE/CCI/CAV") == {
        "CHARACTERISTIC_VALUE_CODED": "E91",
        "AGENCY": "SKE",
        "CHARACTERISTIC_VALUE": "25",
    }
    assert fields(REQUEST, "UNT")["NUMSEG"] == "15"


def test_a_new_holder_is_named_by_a_partner_number():
    assert fields(HOLDER, "IDE/NAD") == {"ACTION": "IZ", "CODELISTAGENCY": "305"}
    assert fields(HOLDER, "IDE/NAD/RFF") == {"REFERENCEQUALIFIER": "CAZ", "REFERENCENUMBER": "0012345678"}


@pytest.mark.parametrize(
    ("dates", "day"),
    [
        (dtm("157", "20260401") + dtm("92", "202605012330", "203"), date(2026, 5, 1)),
        (dtm("157", "20260401"), date(2026, 4, 1)),
        ("", date(2026, 2, 3)),
    ],
)
def test_the_day_is_that_of_the_change_or_of_the_data_or_of_the_message(dates, day):
    document = recounted(swap(REQUEST, segment(REQUEST, "DTM", ">92<"), dates))

    assert tsvd.read(document.encode()).period == Period.inclusive(day, day)


def test_a_note_may_carry_a_code_from_the_operators_list():
    codes = element("X", FREE_TEXT_VALUE_CODE="100", CODE_LIST_ID="APE", CODELISTAGENCY="SKE")[3:-4]

    assert causes_in(swap(REQUEST, "<FREE_TEXT_1>", codes + "<FREE_TEXT_1>")) == []


CAV = f"{SUBJECT}/CCI/CAV"
FINDINGS = [
    ("error", "segment-missing", SUBJECT, without(REQUEST, "PRC")),
    ("error", "segment-missing", SUBJECT, without(HOLDER, "NAD", ">IZ<")),
    ("error", "segment-missing", f"{SUBJECT}/NAD", swap(HOLDER, "CAZ", "ARA")),
    ("error", "segment-missing", "/UTILMD", without(REQUEST, "IDE")),
    ("error", "no-point", "/UTILMD", without(REQUEST, "LOC")),
    ("error", "no-recipient", "/UTILMD", without(REQUEST, "NAD", ">MR<")),
    (
        "error",
        "eic-check-character",
        f"{SUBJECT}/LOC/PLACE_ID",
        swap(REQUEST, f">{POINT}<", ">24ZDM0000000001K<"),
    ),
    ("error", "code-not-allowed", f"{SUBJECT}/PRC/PROCESS_TYPE", swap(REQUEST, "S99", "S98")),
    ("error", "code-not-allowed", f"{SUBJECT}/CCI/CHARACTERISTIC_ID", swap(REQUEST, ">221<", ">222<")),
    ("error", "code-not-allowed", f"{CAV}/CHARACTERISTIC_VALUE_CODED", swap(REQUEST, "E91", "MD")),
    ("error", "field-missing", CAV, without(REQUEST, "CHARACTERISTIC_VALUE")),
    (
        "error",
        "document-reference-date",
        "/UTILMD/RFF/REFERENCENUMBER",
        swap(REQUEST, "-20260203-", "-20260230-"),
    ),
    (
        "error",
        "document-reference-point",
        "/UTILMD/RFF/REFERENCENUMBER",
        swap(REQUEST, f"{POINT}-", f"{OTHER_POINT}-"),
    ),
    ("warning", "capacity-not-amperes", f"{CAV}/CHARACTERISTIC_VALUE", swap(REQUEST, ">25<", ">3x25 A<")),
    *(
        ("warning", "access-ref-form", "/UTILMD/UNH/ACCESSREF", swap(REQUEST, f"COP.{POINT}.1", text))
        for text in ("Z2026-1", f"COP.{OTHER_POINT}.1", f"COP.{POINT}.", f"CO.{POINT}.1")
    ),
]


@pytest.mark.parametrize(
    ("severity", "cause", "path", "document"), FINDINGS, ids=[row[1] for row in FINDINGS]
)
def test_a_fault_draws_one_finding(severity, cause, path, document):
    findings = tsvd.validate(document.encode())

    assert [(each.severity, each.cause, each.place.path) for each in findings] == [(severity, cause, path)]


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        (f"{POINT}-20240229-1.p", None),
        (f"{POINT}-20260203-zmluva_123.docx", None),
        (f"{OTHER_POINT}-20260203-1.pdf", "document-reference-point"),
        (f"{POINT}-20260229-1.pdf", "document-reference-date"),
        *(
            (f"{POINT}-20260203-{name}", "document-reference-malformed")
            for name in (
                ".pdf",
                "12345678901.pdf",
                "1",
                "1.xhtml",
                "../a.pdf",
                "1.pdf\n",
                "\0.pdf",
            )
        ),
        ("", "document-reference-malformed"),
    ],
)
def test_a_document_reference_has_the_point_a_day_a_name_and_a_suffix(value, cause):
    fault = tsvd.document_reference_fault(value, point=POINT)

    assert (fault and fault.cause) == cause


HOUSEHOLD = Characteristic(id="782", code="D")
REFUSALS = [
    ("field-missing", a_change_request(process=None)),
    ("field-missing", a_new_holder(new_holder=None)),
    ("field-missing", a_change_request(characteristics=(Characteristic(id="221", code="E91"),))),
    ("code-not-allowed", a_change_request(characteristics=(Characteristic(id="780", code="D"),))),
    ("segment-repeated", a_change_request(notes=("?",) * 10)),
    ("value-too-long", a_change_request(notes=("?" * 513,))),
    ("document-reference-malformed", a_change_request(references=(Reference("DM", "zmluva.pdf"),))),
]


@pytest.mark.parametrize(("cause", "message"), REFUSALS, ids=[row[0] for row in REFUSALS])
def test_what_would_not_read_back_is_not_written(cause, message):
    with pytest.raises(tsvd.InvalidInputError) as refusal:
        tsvd.write(message)

    assert [finding.cause for finding in refusal.value.findings] == [cause]
