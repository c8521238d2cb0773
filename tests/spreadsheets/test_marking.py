from datetime import date
from decimal import Decimal

from spreadsheets.marking import marked
from tests.spreadsheets.books import HEADERS, column, faults, opened, read, saved, workbook


def marked_copy(data):
    return marked("goods.xlsx", data, read(data).findings, language="en")


def test_a_bad_cell_is_coloured_and_explained_and_once_mended_the_workbook_is_clean():
    def formats(sheet):
        sheet["A2"].number_format, sheet["E2"].number_format = "0000", "0%"

    book = opened(marked_copy(workbook(HEADERS, [7, date(2026, 2, 1), "veľa", "kWh", 0.23], change=formats)))
    sheet = book["Sheet"]
    assert [cell.coordinate for cell in sheet[2] if cell.fill.fill_type] == ["C2"]
    assert "“veľa” is not a number" in sheet["C2"].comment.text
    assert book["Nájdené chyby"]["A2"].value == "Sheet!C2 (Množstvo)"

    sheet["C2"] = 5
    contents = read(saved(book))
    assert contents.findings == ()
    assert [column(contents, name) for name in ("code", "day", "rate")] == [
        ["0007"],
        [date(2026, 2, 1)],
        [23],
    ]


def test_a_marked_csv_keeps_its_decimal_comma():
    book = opened(marked_copy("Kód;Deň dodania;Množstvo\n=A;30.2.2026;9,024\n".encode()))
    book.active["B2"] = "28.2.2026"
    contents = read(saved(book))
    assert (column(contents, "code"), column(contents, "quantity")) == (["=A"], [Decimal("9.024")])


def test_marking_mends_nothing_by_itself():
    rows = [["A", 46054, 1, None, "=1+22"], ["B", 46054, 1, None, "#N/A"], ["C", 46054, 1]]
    data = workbook(HEADERS, *rows, change=lambda sheet: sheet.merge_cells("C3:C4"))
    assert [cell for cell, _cause in faults(read(marked_copy(marked_copy(data))))] == ["E2", "E3", "C4"]


def test_a_file_that_cannot_be_read_gives_the_list_of_findings():
    assert opened(marked_copy(b""))["Nájdené chyby"]["C2"].value == "The file is empty. Save it again."


def test_a_shifted_csv_row_stays_an_error_with_all_its_values():
    copy = marked_copy("Kód,Deň dodania,Množstvo,Sadzba DPH\nA,1.2.2026,22,06,23\n".encode())
    assert opened(copy).active["A2"].value == "A,1.2.2026,22,06,23"
    assert faults(read(copy)) == [("2:2", "table-stray-row")]
