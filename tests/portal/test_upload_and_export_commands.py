"""The real `isfu` command on the demo market."""

import csv
import shutil

import pytest

import tsvd
from tests.live import Installation
from tests.market import invoice_book, invoice_row, point, sheet_rows
from tests.outside import shared_file
from tests.tsvd.builders import a_consumer_request


@pytest.fixture(scope="module")
def prepared(tmp_path_factory):
    installation = Installation(tmp_path_factory.mktemp("prepared"))
    assert installation.run("demo", "--no-serve").returncode == 0
    return installation


@pytest.fixture
def isfu(prepared, installation):
    shutil.copytree(prepared.data_dir, installation.data_dir)
    (installation.work_dir / "a.xlsx").write_bytes(invoice_book(invoice_row("F1"), invoice_row("F2", 2)))
    return installation


def january(isfu, user):
    assert isfu.run("export", "messages", "--user", user, "--out", "x.csv", "--date", "2026-01-15").stdout
    with (isfu.work_dir / "x.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file, delimiter=";"))
    wanted = ("Číslo dokladu", "Suma bez DPH", "Energia (kWh)", "Stav")
    return [tuple(row[name] for name in wanted) for row in rows if row["EIC OOM"][5:13] == "0" * 8]


def test_the_shared_cases_reach_the_supplier_with_their_stated_results(isfu):
    files = [shared_file(f"cases/{name}.xlsx") for name in ("readings-810", "invoice-910")]
    result = isfu.run("upload", "messages", *files, "--user", "pds")
    assert result.returncode == 0, result.stderr
    assert january(isfu, "dod") == [
        ("F2026-0001", "27493,76", "22060,000", "Doručená"),
        ("O2026-0001", "", "10476,000", "Doručená"),
    ]


def test_four_errors_are_printed_and_nothing_is_sent(isfu):
    result = isfu.run("upload", "messages", shared_file("cases/four-errors.xlsx"), "--user", "pds")
    *findings, last = result.stderr.splitlines()
    assert [line.split("!")[1][:2] for line in findings] == ["C2", "F4", "K5", "O6"]
    assert (result.returncode, result.stdout, "Error" in last, january(isfu, "pds")) == (1, "", False, [])


def test_a_dry_run_sends_nothing_and_a_second_run_nothing_more(isfu):
    def run(*flags):
        return isfu.run("upload", "messages", "a.xlsx", "--user", "pds", "--language", "en", *flags).stdout

    assert [run("--dry-run"), run(), run()] == [
        "Checked only – new: 2, already sent: 0, with errors: 0\n",
        "Done – new: 2, already sent: 0, with errors: 0\n",
        "Done – new: 0, already sent: 2, with errors: 0\n",
    ]
    isfu.run("export", "messages", "--user", "dod-b", "--out", "b.xlsx")
    assert {row[1] for row in sheet_rows((isfu.work_dir / "b.xlsx").read_bytes())} & {"F1", "F2"} == {"F2"}


@pytest.mark.parametrize(
    ("call", "reason"),
    [
        ("upload messages a.xlsx --user nobody", "no user 'nobody'"),
        ("upload messages a.xlsx --user vyrobca", "no role that may"),
        ("upload messages missing.xlsx --user pds", "No such file"),
        ("upload assignments a.xlsx --user pds", "no role that may"),
        ("export category-check --user mds --out x.csv", "Choose one with --role"),
        ("export messages --user dod --out x.pdf", "must end in .xlsx or .csv"),
        ("export messages --user dod --out x.csv --date 1.1.2026", "YYYY-MM-DD"),
    ],
)
def test_a_wrong_call_exits_with_2_and_says_why(isfu, call, reason):
    result = isfu.run(*call.split())
    assert (result.returncode, reason in result.stderr, "Traceback" in result.stderr) == (2, True, False)


def test_the_registry_is_loaded_and_exported(isfu):
    (isfu.work_dir / "points.csv").write_text(f"EIC OOM;Názov OOM;Význam OOM\n{point(3)};Mlyn;Výroba\n")
    for kind, file, user, *flags in (
        ("points", "points.csv", "pds"),
        ("consumers", shared_file("cases/consumers.xlsx"), "dod", "--out", "eics.xlsx"),
        ("assignments", shared_file("cases/assignments.xlsx"), "dod"),
    ):
        result = isfu.run("upload", kind, file, "--user", user, *flags)
        assert result.returncode == 0, result.stderr
    isfu.run("export", "category-check", "--user", "sz", "--out", "check.xlsx", "--date", "2026-07-01")
    isfu.run("export", "consumers", "--user", "dod", "--out", "all.xlsx")
    answer, check, consumers = (
        sheet_rows((isfu.work_dir / f"{name}.xlsx").read_bytes()) for name in ("eics", "check", "all")
    )
    assert check[3][1:4] == (point(3), "Odberateľ prevádzkujúci sociálne zariadenie", "Výroba")
    assert ([row[:-1] for row in consumers[-2:]], len(answer)) == (answer[1:], 3)


def test_an_answer_is_written_only_under_a_name_that_fits_its_format(isfu):
    (isfu.work_dir / "q.xml").write_bytes(tsvd.write(a_consumer_request()))
    call = ("upload", "consumers", "q.xml", "--user", "dod", "--out")
    refused = isfu.run(*call, "x.xlsx")
    assert (refused.returncode, "must end in .xml" in refused.stderr) == (2, True)
    assert "changes: 1" in isfu.run(*call, "x.xml", "--language", "en").stdout
    assert tsvd.read((isfu.work_dir / "x.xml").read_bytes()).transaction == "752"
