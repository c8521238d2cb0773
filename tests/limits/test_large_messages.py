"""A new message has a lower limit on its size than what is only read."""

from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.core.management import CommandError, call_command
from lxml import etree

import tsvd
from gateway import packaging
from messages_app.models import Body, Channel
from messages_app.presentation import indented
from messages_app.workbooks import intervals, invoices, readings
from tests.market import upload
from tests.portal.test_convert_command import SENDER
from tests.portal.test_convert_command import invoices as invoice_file
from tests.tsvd.builders import a_line, a_reading, a_series, an_invoice, some_intervals, some_readings
from tests.tsvd.statements import a_statement
from tsvd.document import parsing

# Each sign might be an attribute's, so they count without the cost of a tree.
PADDING = b"<!--" + b"=" * 1_700_000 + b"-->"


def quarter_hours(days):
    period = tsvd.Period(date(2020, 1, 1), date(2020, 1, 1) + timedelta(days))
    values = (Decimal(1),) * len(tsvd.quarter_hours(period))
    return some_intervals(period=period, series=(a_series(period=period, values=values),))


def elements(message):
    return sum(1 for _ in etree.fromstring(tsvd.write(message)).iter())


def test_a_message_beyond_the_limit_is_not_written():
    with pytest.raises(tsvd.InvalidInputError) as raised:
        tsvd.write(quarter_hours(1_620))
    [text] = (each.text for each in raised.value.findings)
    assert ("than 1,700,000 elements" in text.en, "ako 1 700 000 elementov" in text.sk) == (True, True)


@pytest.mark.parametrize(
    ("recipe", "message_of"),
    [
        (invoices.RECIPE, lambda rows: an_invoice(lines=(a_line(vat_rate=Decimal(23)),) * rows)),
        (
            readings.RECIPE,
            lambda rows: some_readings(
                readings=tuple(a_reading(f"R{n}", meter=f"M{n}") for n in range(rows))
            ),
        ),
        (intervals.RECIPE, lambda rows: quarter_hours(rows // 96)),
    ],
    ids=["lines", "readings", "quarter-hours"],
)
def test_the_most_rows_of_a_workbook_fit_into_a_message(recipe, message_of):
    small, large = (elements(message_of(rows)) for rows in (96, 192))
    assert small + (large - small) / 96 * recipe.most_rows < 1_700_000


def test_a_page_of_statements_may_be_larger_than_a_message():
    statement = tsvd.write(a_statement("602"))
    page = tsvd.write_page([statement], report_number="Z1", number=1, page_count=1, total_count=1)
    assert [each.cause for each in tsvd.validate(statement + PADDING)] == ["xml-too-many-elements"]
    assert tsvd.validate(page + PADDING) == ()
    assert tsvd.read_page(page + PADDING).statements == (a_statement("602"),)


def test_neither_an_upload_nor_the_gateway_takes_a_larger_message(client_of):
    message = an_invoice()
    xml = tsvd.write(message) + PADDING
    job = upload(client_of("pds"), {"a.xml": xml})
    assert [each.finding.cause for each in job.findings.all()] == ["xml-too-many-elements"]
    with pytest.raises(tsvd.InvalidInputError, match="1,700,000 elements"):
        packaging.submission_of(
            xml, channel=Channel.MAIL, file_name=message.file_name, metadata={}, subject=""
        )


def test_a_larger_message_that_is_stored_stays_readable():
    body = Body.holding(tsvd.write(an_invoice()) + PADDING)
    assert body.read() == an_invoice()
    assert "<INVOIC>" in indented(body.xml)


@pytest.mark.parametrize("encoding", ["latin2", "ISO8859-2"])
def test_a_code_pages_other_name_does_not_make_a_year_too_large(encoding):
    xml = tsvd.write(quarter_hours(365)).replace(b"UTF-8", encoding.encode(), 1)
    assert tsvd.validate(xml) == ()


def test_convert_names_the_file_that_would_be_too_large_and_leaves_none(tmp_path, monkeypatch, capsys):
    monkeypatch.setitem(parsing.check_size.__kwdefaults__, "most", 10)
    with pytest.raises(CommandError, match="nič nezapísalo"):
        call_command("convert", str(invoice_file(tmp_path, "1")), sender=SENDER, out=tmp_path / "out")
    printed = capsys.readouterr().err
    assert ("viac ako 10 elementov" in printed, str(tmp_path / "out") in printed) == (True, True)
    assert list((tmp_path / "out").iterdir()) == []
