"""Finding tables, whatever stands around them."""

from decimal import Decimal

import pytest

from spreadsheets.reader import read_tables, tables
from tests.spreadsheets.books import GOODS, HEADERS, column, faults, read, workbook

ROW = ["A1", "1.2.2026", 5, "kWh", 23]


def test_headers_match_in_any_order_case_and_spelling_of_accents():
    contents = read(
        workbook(["Prehľad"], [], [None, "MNOZSTVO *", "Ko\u0301d", " deň\ndodania"], [None, 5, "A1", 46054])
    )
    [row] = contents.rows(GOODS)
    assert (row.values["code"], row.values["quantity"], row.values["rate"]) == ("A1", 5, None)
    assert str(row.place("quantity")) == "Sheet!B4 (Množstvo)"
    assert contents.findings == ()


def test_a_finding_names_the_file_the_cell_and_the_value():
    [finding] = read(workbook(HEADERS, ROW, ["A2", "1.2.2026", "veľa"])).findings
    assert (finding.place.file, str(finding.place)) == ("goods.xlsx", "Sheet!C3 (Množstvo)")
    assert "„veľa“" in finding.text.sk


def test_empty_rows_repeated_headers_and_totals_are_not_data():
    contents = read(workbook(HEADERS, ROW, [" "], HEADERS, ROW, ["Spolu:", None, 10]))
    assert column(contents, "quantity") == [5, 5]
    assert faults(contents) == [("6:6", "table-totals-row")]
    assert contents.is_complete


def test_a_bad_row_that_starts_like_a_total_is_not_dropped():
    assert faults(read(workbook(HEADERS, ["Spolu", "31.2.2026", 1]))) == [("B2", "cell-no-such-date")]


@pytest.mark.parametrize("header", ["Sadzba DHP", "DPH", "DPH (%)", "% DPH", "Sadzba DPH (%)", "Sadzba"])
def test_a_misspelt_optional_header_is_an_error(header):
    contents = read(workbook([*HEADERS[:4], header], ROW))
    assert faults(contents) == [("E1", "table-misspelt-header")]
    assert not contents.is_complete


def test_a_column_that_is_there_twice_is_an_error():
    assert faults(read(workbook([*HEADERS, "Množstvo"], [*ROW, 6]))) == [("F1", "table-repeated-header")]


def test_whatever_is_not_read_is_pointed_out():
    def add_sheet(sheet):
        sheet.parent.create_sheet("Ďalšie").append(ROW)

    contents = read(workbook(ROW, [*HEADERS, "Poznámka"], [*ROW, "a", "b"], change=add_sheet))
    assert faults(contents) == [
        ("1:1", "table-row-above-header"),
        ("F2", "table-unknown-column"),
        ("G3", "table-unnamed-column"),
        ("", "table-sheet-skipped"),
    ]
    assert contents.is_complete


def test_a_sheet_that_nearly_matches_makes_the_file_incomplete():
    def add_sheet(sheet):
        sheet.parent.create_sheet("Február").append(HEADERS[1:])

    contents = read(workbook(HEADERS, ROW, change=add_sheet))
    assert [(str(f.place), f.cause) for f in contents.findings] == [("Február!1:1", "table-missing-column")]
    assert not contents.is_complete


def test_a_file_without_data_says_what_it_lacks():
    assert faults(read(workbook(HEADERS))) == [("", "table-empty")]
    assert faults(read(workbook(["Niečo", "iné"]))) == [("", "table-not-found")]


def test_reading_gives_up_after_too_many_findings(monkeypatch):
    monkeypatch.setattr(tables, "MAX_FINDINGS", 2)
    contents = read(workbook(HEADERS, *[["A", "x", 1]] * 5))
    assert faults(contents)[2:] == [("4:4", "table-too-many-errors")]
    assert not contents.is_complete


def test_progress_rises_to_the_number_of_rows():
    reports = []
    data = "\n".join([";".join(HEADERS), *["A;1.2.2026;1;;"] * 4500]).encode()
    read_tables("a.csv", data, [GOODS], progress=lambda *report: reports.append(report))
    assert reports == [(2000, 4501), (4000, 4501), (4501, 4501)]


def csv_of(delimiter, *quantities):
    rows = [HEADERS[:3], *(["A", "1.2.2026", f'"{quantity}"'] for quantity in quantities)]
    return "\n".join(delimiter.join(row) for row in rows).encode()


def xlsx_of(*quantities):
    return workbook(HEADERS, *(["A", "1.2.2026", quantity] for quantity in quantities))


@pytest.mark.parametrize(
    "data",
    [
        csv_of(";", "1,234"),
        csv_of(",", "1.234"),
        csv_of(";", "1.234", "22.06"),
        csv_of("\t", "1,234", "0,059"),
        xlsx_of("1,234", "22,06"),
    ],
    ids=range(5),
)
def test_three_digits_after_a_mark_are_decimals_where_the_file_shows_that(data):
    assert column(read(data), "quantity")[0] == Decimal("1.234")


@pytest.mark.parametrize(
    "data",
    [
        csv_of(";", "1.234"),
        csv_of(";", "1.234-"),
        csv_of(",", "1,234"),
        csv_of("\t", "1,234"),
        csv_of(";", "1,234", "1,234.50"),
        xlsx_of("1,234", 22.06),
        xlsx_of("1,234", "22,06", "22.06"),
    ],
    ids=range(7),
)
def test_three_digits_after_a_mark_are_refused_where_they_could_be_thousands(data):
    assert faults(read(data)) == [("C2", "cell-ambiguous-number")]


def test_a_mark_that_only_the_delimiter_implies_is_warned_of_once():
    assert faults(read(csv_of(";", "5", "1,234", "2,345"))) == [("C3", "csv-decimal-mark-assumed")]
    assert faults(read(csv_of(";", "1,234", "0,5"))) == []


def test_a_title_proves_no_mark():
    assert faults(read(b";Mesiac;01.2026\n" + csv_of(";", "1.234")))[-1] == ("C3", "cell-ambiguous-number")


@pytest.mark.parametrize("beside", [[None, 10, "kWh"], [None, 10, 2]])
def test_a_bare_total_may_have_a_unit_or_a_count_beside_it(beside):
    assert faults(read(workbook(HEADERS, ROW, ["Spolu:", *beside]))) == [("3:3", "table-totals-row")]
    assert "table-totals-row" not in dict(faults(read(workbook(HEADERS, ["Spolu sro", *beside])))).values()


def test_the_only_row_is_warned_of_if_it_stops_early_and_in_mid_line():
    data = ";".join(HEADERS).encode() + b"\nA;1.2.2026;37"
    assert (faults(read(data)), faults(read(data + b"\n"))) == ([("2:2", "csv-cut-short")], [])
