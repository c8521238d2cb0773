import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from django.core.management import CommandError, call_command

import tsvd
from tests.outside import shared_file
from tests.tsvd.documents import INVOICE, READINGS, mended_sample, swap, zipped

MANAGE = Path(__file__).resolve().parents[2] / "manage.py"
BAD = swap(INVOICE, "22.06", "22,06")
DOUBTFUL = swap(INVOICE, "8244.26", "8244.27")


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in {
        "good.xml": INVOICE,
        "bad.xml": BAD,
        "doubtful.xml": DOUBTFUL,
        "torn.zip": "?",
    }.items():
        Path(name).write_text(text)
    Path("batch.zip").write_bytes(zipped({"readings.xml": READINGS, "bad.xml": BAD}))


def status_of(*arguments):
    try:
        call_command("validate", *arguments)
    except CommandError as error:
        return error.returncode
    return 0


def test_a_valid_file_gets_a_summary_in_slovak(capsys):
    assert status_of("good.xml") == 0
    assert capsys.readouterr() == ("Skontrolované správy: 1, chyby: 0, upozornenia: 0.\n", "")


def test_warnings_go_to_standard_error_and_do_not_fail_the_command(capsys):
    assert status_of("doubtful.xml", "--language", "en") == 0

    output, findings = capsys.readouterr()
    assert output == "Messages checked: 1, errors: 0, warnings: 1.\n"
    assert findings.startswith("doubtful.xml: /INVOIC/LIN[1]/MOA/MONETARY_AMOUNT_VALUE:")
    assert "warning 100: The line's amount is 8244.27, but quantity × price is 8244.26." in findings


def test_json_lists_the_findings_of_every_file_even_after_a_broken_one(capsys):
    line = BAD[: BAD.index("22,06")].count("\n") + 1

    assert status_of("torn.zip", "good.xml", "batch.zip", "--json") == 1

    rows = json.loads(capsys.readouterr().out)
    assert "„22,06“" in rows[1]["text"]
    assert [list(row) for row in rows] == [["file", "severity", "code", "place", "text"]] * 2
    assert [tuple(row.values())[:4] for row in rows] == [
        ("torn.zip", "error", "008", ""),
        ("batch.zip/bad.xml", "error", "100", f"/INVOIC/LIN[1]/QTY/QUANTITY:{line}"),
    ]


def test_json_of_a_valid_file_is_an_empty_list(capsys):
    assert status_of("good.xml", "--json") == 0
    assert json.loads(capsys.readouterr().out) == []


def test_the_real_sample_is_at_fault_only_in_its_code_its_reference_and_its_eics(capsys):
    assert status_of(str(shared_file("samples/mscons-790.xml")), "--json") == 1

    assert {row["place"].partition(":")[0] for row in json.loads(capsys.readouterr().out)} == {
        "/MSCONS/BGM/NAME",
        "/MSCONS/UNH/REFERENCENUMBER",
        "/MSCONS/UNT/REFNUM",
        "/MSCONS/NAD[1]/PARTNER",
        "/MSCONS/NAD[2]/PARTNER",
        "/MSCONS/NAD[3]/PARTNER",
        "/MSCONS/NAD[3]/LOC/PLACE_ID",
    }


def test_the_real_sample_with_those_mended_draws_not_even_a_warning(capsys):
    Path("mended.xml").write_bytes(mended_sample())

    assert status_of("mended.xml", "--json") == 0
    assert json.loads(capsys.readouterr().out) == []


def test_the_operators_schemas_are_enforced(settings, tmp_path, capsys):
    settings.ISFU_SCHEMA_DIR = tmp_path
    Path("INVOIC.xsd").write_bytes(tsvd.xsd("INVOIC").replace(b'"KVA"', b'"XYZ"'))

    assert status_of("good.xml", "--json") == 1
    assert [row["code"] for row in json.loads(capsys.readouterr().out)] == ["010"]


def test_a_folder_of_schemas_that_does_not_exist_is_a_wrong_call(settings, tmp_path):
    settings.ISFU_SCHEMA_DIR = tmp_path / "mistyped"

    assert status_of("good.xml") == 2


@pytest.mark.parametrize(
    ("arguments", "status"), [(["good.xml"], 0), (["good.xml", "bad.xml"], 1), (["absent.xml"], 2), ([], 2)]
)
@pytest.mark.slow
def test_the_real_command_exits_with_its_status_and_creates_no_data_folder(tmp_path, arguments, status):
    environment = {
        name: value for name, value in os.environ.items() if not name.startswith(("ISFU", "DJANGO"))
    }
    environment["ISFU_DATA_DIR"] = str(tmp_path / "data")

    run = subprocess.run(
        [sys.executable, MANAGE, "validate", *arguments], env=environment, capture_output=True
    )

    assert run.returncode == status
    assert b"Traceback" not in run.stderr
    assert not (tmp_path / "data").exists()
