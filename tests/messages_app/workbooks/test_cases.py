from dataclasses import replace
from datetime import UTC, datetime

import pytest
from lxml import etree

import tsvd
from messages_app.workbooks import read_workbook
from tests.outside import shared_file


def read_case(name):
    data = shared_file(f"cases/{name}").read_bytes()
    return read_workbook(name, data, sender="24X-DEMO-PDS---2", now=datetime(2026, 2, 3, 8, 15, tzinfo=UTC))


@pytest.mark.parametrize(
    ("name", "xml"),
    [
        ("invoice-910.xlsx", "invoice-910.xml"),
        ("typed-by-hand.xlsx", "invoice-910.xml"),
        ("saved-by-excel.csv", "invoice-910.xml"),
        ("wrong-declared-size.xlsx", "invoice-910.xml"),
        ("readings-810.xlsx", "readings-810.xml"),
    ],
)
def test_a_workbook_gives_the_message_of_its_xml(name, xml):
    expected = tsvd.read(shared_file(f"cases/{xml}").read_bytes())
    result = read_case(name)
    assert [replace(each.message, reference=expected.reference) for each in result.messages] == [expected]
    assert result.findings == ()


def test_four_errors_are_reported_at_once_and_nothing_is_composed():
    result = read_case("four-errors.xlsx")
    assert [(found.place.cell, found.cause) for found in result.findings] == [
        ("C2", "eic-check-character"),
        ("F4", "cell-no-such-date"),
        ("K5", "cell-not-a-number"),
        ("O6", "cell-error-value"),
    ]
    assert (result.messages, result.refused) == ((), 1)


def test_the_correction_is_a_915_of_four_differences():
    result = read_case("correction-915.xlsx")
    message = tsvd.read(tsvd.write(result.messages[0].message))
    assert (message.transaction, message.references) == ("915", (tsvd.Reference("IVO", "F2026-0001"),))
    assert [line.kind for line in message.lines] == ["DIF"] * 4
    assert (str(message.totals.payable), len(result.messages), result.findings) == ("7965.21", 1, ())


def test_the_october_day_has_a_hundred_quarter_hours():
    result = read_case("intervals-october.xlsx")
    [composed] = result.messages
    quantities = etree.fromstring(tsvd.write(composed.message)).iter("QTY")
    starts = {each.findtext("QUANTITY"): each.findtext("DTM/DATUM") for each in quantities}
    assert (len(starts), starts["9"], starts["13"]) == (100, "202610250200CEST", "202610250200CET")
    assert (composed.message.transaction, result.findings) == ("890", ())
