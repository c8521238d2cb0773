from datetime import UTC, date, datetime

import openpyxl
import pytest
from django.core.management import CommandError, call_command

from messages_app.workbooks import read_workbook


def test_a_filled_in_template_gives_a_message(tmp_path):
    path = tmp_path / "readings.xlsx"
    call_command("template", "readings", "--out", str(path))
    book = openpyxl.load_workbook(path)
    envelope = [
        "810",
        "O1",
        "24ZDM0000000001J",
        "24X-DEMO-DOD-A-P",
        date(2026, 1, 1),
        date(2026, 1, 31),
        None,
    ]
    book.active.append([*envelope, "007", "VT", 10, 25, 2, None, "kWh"])
    book.save(path)
    result = read_workbook(path.name, path.read_bytes(), sender="24X-DEMO-PDS---2", now=datetime.now(UTC))
    assert result.findings == ()
    assert result.messages[0].message.readings[0].consumption == 30


def test_a_csv_template_is_its_headers(tmp_path):
    call_command("template", "invoices", "--out", str(tmp_path / "a.CSV"))
    assert (tmp_path / "a.CSV").read_text(encoding="utf-8-sig") == (
        "Typ správy;Číslo dokladu;EIC OOM;EIC dodávateľa;Obdobie od;Obdobie do;Pôvodný doklad;Druh riadku;"
        "Kód položky;Doplnkový kód;Množstvo;Jednotka;Jednotková cena;Suma bez DPH;Sadzba DPH\n"
    )


def test_another_suffix_is_a_wrong_call(tmp_path):
    with pytest.raises(CommandError) as raised:
        call_command("template", "invoices", "--out", str(tmp_path / "a.ods"))
    assert raised.value.returncode == 2
    assert list(tmp_path.iterdir()) == []


def test_the_intervals_template_is_filled_with_the_quarter_hours_of_a_period(tmp_path):
    call_command(*f"template intervals --from 2026-03-29 --to 2026-03-29 --out {tmp_path}/a.csv".split())
    starts = [line.split(";")[6] for line in (tmp_path / "a.csv").read_text().splitlines()[1:]]
    assert (len(starts), starts[7:9]) == (92, ["29.03.2026 01:45:00", "29.03.2026 03:00:00"])
