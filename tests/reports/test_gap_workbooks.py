import io
from datetime import date, datetime

import openpyxl
import pytest
import time_machine

from billing.numbering import Numbers
from consumers.models import MeteringPoint
from messages_app.models import Message
from portal.demo.parties import actor
from tests.market import NOW, confirm, downloaded, point, send, upload
from tests.tariffs.equipment import add_tariff, fit, register, set_terms
from tests.tsvd.builders import an_invoice, some_readings


@pytest.fixture(autouse=True)
def _in_february_2026():
    with time_machine.travel(NOW):
        yield


def rows_of_first_point(client, wanted="readings", month="2026-01"):
    """The workbook without the other OOM, and the cells of its rows by header."""
    data = downloaded(client.get("/reports/completeness/workbook/", {"wanted": wanted, "month": month}))
    book = openpyxl.load_workbook(io.BytesIO(data))
    sheet = book.worksheets[0]
    headers, *rows = sheet.rows
    own = [row for row in rows if row[2].value == point(1)]
    sheet.delete_rows(len(own) + 2, len(rows))
    return book, [
        {h.value.removesuffix(" *"): cell for h, cell in zip(headers, row, strict=True)} for row in own
    ]


def values(rows, *headers):
    cells = ([row[header].value for header in headers] for row in rows)
    return [tuple(each.date() if isinstance(each, datetime) else each for each in row) for row in cells]


def test_only_the_closing_states_are_left_to_type(pds):
    MeteringPoint.unscoped.filter(eic=point(1)).update(name="=Dielňa")
    fit(
        register(last_date="20.1.2026", closing="150", multiplier="40"),
        register(meter="008", start_date="21.1.2026", opening="5"),
        register(meter="009", code="NT", start_date="1.2.2026"),
    )
    book, rows = rows_of_first_point(pds)
    assert values(
        rows, "Číslo elektromera", "Obdobie od", "Obdobie do", "Počiatočný stav", "Konečný stav"
    ) == [
        ("007", date(2026, 1, 1), date(2026, 1, 20), 100, 150),
        ("008", date(2026, 1, 21), date(2026, 1, 31), 5, None),
    ]
    assert values(rows, "Násobiteľ", "Jednotka", "Názov OOM") == [
        (40, "kWh", "=Dielňa"),
        (1, "kWh", "=Dielňa"),
    ]
    assert rows[0]["Názov OOM"].data_type == "s"

    rows[1]["Konečný stav"].value = 12
    book.save(stream := io.BytesIO())
    job = confirm(pds, upload(pds, {"odpocty.xlsx": stream.getvalue()}))
    assert (job.state, job.error_count, job.warning_count) == ("done", 0, 0)
    assert Message.unscoped.get().energy_kwh == 50 * 40 + 7
    assert Numbers(actor("pds")).for_readings(date(2026, 1, 31)) == "O2026000001"


def test_the_opening_state_is_the_last_one_sent_unless_days_lie_between(pds):
    send(message := some_readings())
    with time_machine.travel(NOW.replace(month=4)):
        pds.force_login(actor("pds").user)
        february, march = (rows_of_first_point(pds, month=month)[1] for month in ("2026-02", "2026-03"))
    assert values(february, "Register", "Počiatočný stav") == [
        (each.register, each.closing) for each in message.readings
    ]
    assert values(march, "Register", "Počiatočný stav") == [
        (each.register, None) for each in message.readings
    ]


def test_an_invoice_lacks_only_its_quantities_where_the_point_has_a_tariff(pds):
    add_tariff("BYT", price="0.05")
    add_tariff("BYT", price="0.07", since=date(2026, 1, 12))
    set_terms()
    book, rows = rows_of_first_point(pds, "invoice")
    assert values(
        rows, "Obdobie do", "Kód položky", "Množstvo", "Jednotka", "Jednotková cena", "Sadzba DPH"
    ) == [
        (date(2026, 1, 11), "CC911.0", None, "kWh", 0.05, 23),
        (date(2026, 1, 31), "CC911.0", None, "kWh", 0.07, 23),
    ]
    rows[0]["Množstvo"].value, rows[1]["Množstvo"].value = 100, 200
    book.save(stream := io.BytesIO())
    job = confirm(pds, upload(pds, {"faktury.xlsx": stream.getvalue()}))
    assert (job.state, job.error_count, job.warning_count, job.change_count) == ("done", 0, 0, 1)


def test_a_gap_keeps_its_document_number_until_a_message_has_it(pds):
    def number():
        return rows_of_first_point(pds, "invoice")[1][0]["Číslo dokladu"].value

    first = f"F20260101-{MeteringPoint.unscoped.get(eic=point(1)).pk}"
    assert number() == number() == first
    send(an_invoice(access_ref=first, point=point(3)))
    assert number() == f"{first}-2"
