"""Each spoilt document draws exactly one finding: the one that names its fault."""

from string import Formatter

import pytest

import tsvd
from tests.tsvd.builders import POINT, RECIPIENT, SENDER, a_line, an_invoice
from tests.tsvd.documents import (
    INVOICE,
    READINGS,
    TAXED,
    causes_in,
    doubled,
    dtm,
    moa,
    recounted,
    segment,
    swap,
    without,
    without_any,
)
from tsvd import archives, attachments, causes
from tsvd.document import official
from tsvd.layouts import interval_times, intervals, invoice_amounts, master_data

QUANTITY = "<QUANTITY>22.06</QUANTITY>"
LINE, METER = "/INVOIC/LIN[1]", "/MSCONS/NAD[3]/LOC"
VALUE = "MONETARY_AMOUNT_VALUE"
UNPRICED = tsvd.write(an_invoice(lines=(a_line(price=None),) * 2)).decode()
OTHER_POINT = "24ZDM0000000002H"


def quantity(text):
    return swap(INVOICE, QUANTITY, f"<QUANTITY>{text}</QUANTITY>")


def last_day(text):
    return swap(INVOICE, "20260131", text)


ERRORS = [
    ("not-xml", "002", "", ""),
    ("not-xml", "002", "", "Typ správy;Číslo dokladu"),
    ("not-xml", "002", "", INVOICE[:900]),
    ("not-xml", "002", "", quantity("&undefined;")),
    ("wrong-encoding", "002", "", swap(INVOICE, "UTF-8", "no-such-encoding")),
    ("doctype", "003", "", swap(INVOICE, "<INVOIC>", "<!DOCTYPE INVOIC><INVOIC>")),
    ("doctype", "003", "", swap(quantity("&q;"), "<INV", '<!DOCTYPE INVOIC [<!ENTITY q "1">]><INV')),
    ("unknown-format", "003", "/html", "<html/>"),
    ("unknown-transaction", "100", "/INVOIC/BGM/NAME", swap(INVOICE, ">910<", ">999<")),
    ("wrong-format-for-transaction", "004", "/INVOIC/BGM/NAME", swap(INVOICE, ">910<", ">810<")),
    ("segment-missing", "102", "/INVOIC", without(INVOICE, "UNH")),
    ("segment-missing", "102", "/INVOIC", without(INVOICE, "BGM")),
    ("segment-missing", "102", "/INVOIC", without(INVOICE, "UNT")),
    ("segment-missing", "102", "/INVOIC", without(INVOICE, "DTM", "168")),
    ("segment-missing", "102", "/INVOIC", without(INVOICE, "NAD", "MS")),
    ("segment-missing", "102", "/INVOIC", without_any(INVOICE, "LIN")),
    ("segment-missing", "102", LINE, without(INVOICE, "QTY")),
    ("segment-missing", "102", LINE, without(INVOICE, "MOA")),
    ("segment-missing", "102", "/MSCONS", without(READINGS, "DTM", "168")),
    ("segment-missing", "102", METER, without_any(READINGS, "LIN")),
    ("segment-empty", "107", "/INVOIC", "<INVOIC/>"),
    ("segment-empty", "107", f"{LINE}/QTY", swap(INVOICE, segment(INVOICE, "QTY"), "<QTY/>")),
    ("segment-repeated", "118", f"{LINE}/QTY[2]", doubled(INVOICE, "QTY")),
    ("segment-repeated", "118", "/INVOIC/NAD[3]", doubled(INVOICE, "NAD", "MR")),
    ("segment-repeated", "118", "/MSCONS/NAD[3]", doubled(READINGS, "NAD", "MR")),
    ("segment-repeated", "118", f"{METER}/LIN[1]/QTY[4]", doubled(READINGS, "QTY", "Z04")),
    ("field-missing", "107", f"{LINE}/QTY", swap(INVOICE, QUANTITY, "")),
    ("field-missing", "107", f"{LINE}/QTY/QUANTITY", quantity(" ")),
    ("field-missing", "107", "/INVOIC/DTM[1]", without(INVOICE, "DATUMQUALIFIER")),
    ("field-missing", "107", "/INVOIC/DTM[1]", without(INVOICE, "FORMAT")),
    ("field-repeated", "117", f"{LINE}/QTY/QUANTITY[2]", swap(INVOICE, QUANTITY, QUANTITY * 2)),
    ("field-repeated", "117", "/INVOIC/CUX/CURRENCY_ID[2]", doubled(INVOICE, "CURRENCY_ID")),
    ("element-in-field", "117", f"{LINE}/QTY/QUANTITY", quantity("22<b/>.06")),
    ("stray-text", "117", f"{LINE}/QTY/QUANTITY", swap(INVOICE, QUANTITY, QUANTITY + "5")),
    ("stray-text", "117", f"{LINE}/QTY", swap(INVOICE, "<QTY>", "<QTY>5")),
    ("value-too-long", "100", "/INVOIC/UNH/ACCESSREF", swap(INVOICE, "F2026-0001", "F" * 36)),
    ("value-too-long", "100", f"{LINE}/QTY/QUANTITY", quantity("22.0600000000000")),
    ("value-too-long", "100", f"{LINE}/QTY/QUANTITY", quantity("9" * 5000)),
    ("control-character", "100", "/INVOIC/UNH/ACCESSREF", swap(INVOICE, "F2026-0001", "F2026\n0001")),
    ("code-not-allowed", "001", f"{LINE}/QTY/MEASURE_UNIT_QUALIFIER", swap(INVOICE, "MWH", "MWh")),
    ("code-not-allowed", "001", "/INVOIC/NAD[2]/ACTION", swap(INVOICE, ">MR<", ">XX<")),
    ("code-not-allowed", "001", f"{LINE}/ACTION_REQUEST_NOT_CODE", swap(INVOICE, "NEW", "S_A")),
    ("code-not-allowed", "001", f"{METER}/LIN[1]/QTY[3]/QUANTITY_QUALIFIER", swap(READINGS, "Z04", "136")),
    *(
        ("number-malformed", "100", f"{LINE}/QTY/QUANTITY", swap(UNPRICED, ">22.06<", f">{text}<"))
        for text in ("22,06", "+22.06", "022.06", ".5", "2.", "-0", "-0.0", "1e3", "NaN", "1 000", "1_0", "٢")
    ),
    ("number-malformed", "100", f"{LINE}/TAX/DUTY_TAX_FEE", swap(TAXED, ">23<", ">23%<")),
    ("number-malformed", "100", "/INVOIC/TAX[1]/DUTY_TAX_FEE", ">x<".join(TAXED.rsplit(">5<", 1))),
    (
        "number-malformed",
        "100",
        f"{METER}/LIN[1]/CCI/MEA/MEASURMENT_VALUE",
        swap(READINGS, "VALUE>2<", "VALUE>2,0<"),
    ),
    ("count-malformed", "100", "/INVOIC/UNT/NUMSEG", swap(INVOICE, ">54<", ">54.0<")),
    ("date-invalid", "116", "/INVOIC/DTM[3]/DATUM", last_day("20260231")),
    ("date-invalid", "116", "/INVOIC/DTM[3]/DATUM", last_day("2026-01-31")),
    ("date-invalid", "116", "/INVOIC/DTM[3]/DATUM", last_day("202601310000")),
    ("year-out-of-range", "116", "/INVOIC/DTM[3]/DATUM", last_day("99991231")),
    ("year-out-of-range", "116", "/INVOIC/DTM[1]/DATUM", swap(INVOICE, "202602030915", "000101010000")),
    ("time-skipped", "116", "/INVOIC/DTM[1]/DATUM", swap(INVOICE, "202602030915", "202603290230")),
    ("period-reversed", "116", "/INVOIC/DTM[3]/DATUM", last_day("20251231")),
    (
        "eic-check-character",
        "100",
        "/INVOIC/NAD[1]/PARTNER",
        swap(INVOICE, f">{SENDER}<", ">24X-DEMO-PDS---3<"),
    ),
    ("eic-check-character", "100", f"{LINE}/LOC/PLACE_ID", swap(INVOICE, POINT, "24ZDM0000000001K")),
    ("eic-malformed", "100", "/INVOIC/NAD[2]/PARTNER", swap(INVOICE, RECIPIENT, "24X")),
    ("no-recipient", "102", "/INVOIC", without(INVOICE, "NAD", "MR")),
    ("no-recipient", "102", "/MSCONS", without(READINGS, "NAD", "MR")),
    ("no-point", "102", "/INVOIC", without_any(INVOICE, "LOC")),
    ("no-point", "102", "/MSCONS", without_any(READINGS, "LOC")),
    ("several-points", "100", "/INVOIC/LIN[2]/LOC/PLACE_ID", swap(INVOICE, POINT, OTHER_POINT)),
    ("document-number", "100", "/INVOIC/BGM/DOCUMENTNUMBER", swap(INVOICE, ".OKT", "-OKT")),
    ("trailer-reference", "100", "/INVOIC/UNT/REFNUM", swap(INVOICE, "<REFNUM>OKT", "<REFNUM>ABC")),
    ("segment-count", "100", "/INVOIC/UNT/NUMSEG", swap(INVOICE, ">54<", ">55<")),
]

WARNINGS = [
    ("unknown-element", "117", f"{LINE}/QTY/NOTE", swap(INVOICE, QUANTITY, QUANTITY + "<NOTE>x</NOTE>")),
    ("unknown-element", "117", "/INVOIC/FTX", swap(INVOICE, "<CUX>", "<FTX><A>x</A></FTX><CUX>")),
    ("unknown-element", "117", "/INVOIC/FTX", recounted(swap(INVOICE, "<CUX>", "<FTX><A>x</A></FTX><CUX>"))),
    (
        "unknown-attribute",
        "117",
        f"{LINE}/QTY/QUANTITY",
        swap(INVOICE, "<QUANTITY>", '<QUANTITY unit="kWh">'),
    ),
    (
        "out-of-order",
        "117",
        "/INVOIC/UNH",
        swap(without(INVOICE, "UNT"), "<UNH>", segment(INVOICE, "UNT") + "<UNH>"),
    ),
    ("line-amount-differs", "100", f"{LINE}/MOA/{VALUE}", swap(INVOICE, "8244.26", "8244.27")),
    ("half-a-period", "116", LINE, recounted(swap(INVOICE, "<MOA>", dtm("159", "20260131") + "<MOA>"))),
    ("line-amount-differs", "100", f"{LINE}/MOA/{VALUE}", quantity("22.07")),
    ("line-amount-differs", "100", f"{LINE}/MOA/{VALUE}", swap(TAXED, "100.00", "110.00")),
    (
        "price-differs",
        "100",
        f"{LINE}/MOA[2]/{VALUE}",
        recounted(swap(INVOICE, "<PRI>", moa("203", "373.73") + "<PRI>")),
    ),
    ("net-total-differs", "100", f"/INVOIC/MOA[1]/{VALUE}", swap(INVOICE, "27493.76", "27493.77")),
    ("net-total-differs", "100", f"/INVOIC/MOA[1]/{VALUE}", swap(INVOICE, "27493.76", "27493.77", 2)),
    ("payable-differs", "100", f"/INVOIC/MOA[2]/{VALUE}", swap(TAXED, "175.50", "150.00")),
    ("vat-base-differs", "100", f"/INVOIC/TAX[1]/MOA[1]/{VALUE}", ">51<".join(TAXED.rsplit(">50.00<", 1))),
    ("vat-differs", "100", f"/INVOIC/TAX[1]/MOA[2]/{VALUE}", swap(TAXED, ">2.50<", ">2.51<")),
    ("vat-not-summed", "100", "/INVOIC", recounted(without(TAXED, "TAX", ">2.50<"))),
    (
        "consumption-differs",
        "100",
        f"{METER}/LIN[1]/QTY[3]/QUANTITY",
        swap(READINGS, "VALUE>2<", "VALUE>20<"),
    ),
    ("control-total-differs", "100", "/MSCONS/CNT/CONTROL_VALUE", swap(READINGS, "108082", "108086")),
]


def _named(cases):
    return pytest.mark.parametrize(
        ("cause", "code", "path", "document"), cases, ids=[row[0] for row in cases]
    )


def _summary(findings):
    return [(finding.severity, finding.cause, finding.code, finding.place.path) for finding in findings]


@_named(ERRORS)
def test_a_fault_draws_one_error_and_refuses_the_message(cause, code, path, document):
    findings = tsvd.validate(document.encode())

    assert _summary(findings) == [("error", cause, code, path)]
    assert findings[0].place.line >= 1
    with pytest.raises(tsvd.InvalidInputError) as refusal:
        tsvd.read(document.encode())
    assert refusal.value.findings == findings


@_named(WARNINGS)
def test_a_doubt_draws_one_warning_and_the_message_still_reads(cause, code, path, document):
    assert _summary(tsvd.validate(document.encode())) == [("warning", cause, code, path)]
    assert tsvd.read(document.encode()).point == POINT


@pytest.mark.parametrize(
    "module",
    [causes, archives, official, attachments, interval_times, intervals, invoice_amounts, master_data],
)
def test_both_languages_of_a_cause_quote_the_same_values(module):
    def placeholders(text):
        return {name for _, name, _, _ in Formatter().parse(text) if name}

    declared = [each for each in vars(module).values() if isinstance(each, tsvd.Cause)]

    assert declared
    assert [each.name for each in declared if placeholders(each.en) != placeholders(each.sk)] == []


def test_a_finding_gives_the_line_and_quotes_the_value_in_both_languages():
    (finding,) = tsvd.validate(quantity("22,06").encode())

    assert "22,06" in quantity("22,06").splitlines()[finding.place.line - 1]
    assert "“22,06” in the field QUANTITY" in finding.text.en
    assert "„22,06“ v poli QUANTITY" in finding.text.sk


def test_all_faults_are_reported_together_in_document_order():
    document = swap(swap(last_day("20251231"), "373.72", "373,72"), "406.10", "406.11")
    document = swap(swap(document, RECIPIENT, "24X-DEMO-DOD-A-Q"), ">54<", ">1<")

    assert causes_in(document) == [
        "period-reversed",
        "eic-check-character",
        "number-malformed",
        "line-amount-differs",
        "segment-count",
    ]


def test_a_message_whose_values_are_clear_is_built_despite_its_errors():
    inspection = tsvd.inspect(swap(quantity("022.06"), RECIPIENT, "24X-DEMO-DOD-A-Q").encode())

    assert len(inspection.findings) == 2
    assert inspection.message == an_invoice(recipient="24X-DEMO-DOD-A-Q")


@pytest.mark.parametrize(
    "document",
    [
        quantity("22,06"),
        swap(INVOICE, "373.72", "x"),
        swap(INVOICE, QUANTITY, QUANTITY + "<QUANTITY>1</QUANTITY>"),
        doubled(INVOICE, "QTY"),
        swap(INVOICE, POINT, OTHER_POINT),
        swap(INVOICE, "<MOA>", dtm("167", "20260115") + "<MOA>"),
        swap(TAXED, ">23<", ">?<"),
        swap(READINGS, "VALUE>2<", "VALUE>two<"),
        without(READINGS, "NAD", "GN"),
    ],
    ids=range(9),
)
def test_no_message_is_built_around_a_value_in_doubt(document):
    assert tsvd.inspect(document.encode()).message is None


def test_a_flood_of_warnings_is_cut_short_and_hides_no_error():
    found = causes_in(swap(quantity("x"), "<BGM>", "<X/>" * 3000 + "<BGM>"))

    assert found == ["unknown-element"] * 1000 + ["too-many-findings", "number-malformed"]
