from datetime import date
from decimal import Decimal

from spreadsheets.marking import marked
from spreadsheets.template_workbooks import template
from tests.spreadsheets.books import GOODS, HEADERS, column, faults, opened, read, rewritten, saved, workbook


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


def drop_downs(sheet):
    rules = sheet.data_validations.dataValidation
    return {str(rule.sqref): rule.formula1 for rule in rules if rule.type == "list"}


def test_number_and_date_cells_take_numbers_and_dates_also_where_they_are_bad_or_empty():
    book = opened(template(GOODS, language="en"))
    book.active.append(["0007", "30.2.2026", "veľa"])
    book.active.append(["0008", date(2026, 2, 1), None])
    book.active.append(["0009", date(2026, 2, 1), 1.5])
    book.active["B2"].number_format, book.active["C4"].number_format = "dd.mm.yyyy", "0.000"
    sheet = opened(marked_copy(saved(book))).active
    formats = [sheet[cell].number_format for cell in ("A2", "B2", "C2", "C3", "C4")]
    assert formats == ["@", "dd.mm.yyyy", "General", "General", "0.000"]
    assert (sheet["B4"].value.date(), sheet["C4"].value) == (date(2026, 2, 1), 1.5)
    assert sheet.column_dimensions["A"].number_format == "@"


def test_the_drop_downs_of_a_template_stay_and_their_sheet_stays_hidden():
    data = template(GOODS, language="en", rows=[["A", date(2026, 2, 1), "veľa"]])
    book = opened(marked_copy(marked_copy(data)))
    assert drop_downs(book.active) == {"D2:D501001": "'Zoznamy'!$A$1:$A$2"}
    assert ([*book["Zoznamy"].values], book["Zoznamy"].sheet_state) == ([("kWh",), ("mesiac",)], "hidden")


def test_drop_downs_stay_as_excel_saves_them_but_a_formula_is_not_passed_on():
    rules = """<dataValidations>
    <dataValidation type="list" sqref="D2:D5 D9"><formula1>"kWh,mesiac"</formula1></dataValidation>
    <dataValidation type="list" sqref="A2"><formula1>INDIRECT(B2)</formula1></dataValidation>
    </dataValidations><extLst><ext uri="{CCE6A557-97BC-4b89-ADB6-D9C93CAAB3DF}" xmlns:x14="x14" xmlns:xm="xm">
    <x14:dataValidations><x14:dataValidation type="list"><x14:formula1><xm:f>Sheet!$H$1:$H$3</xm:f>
    </x14:formula1><xm:sqref>E2:E5</xm:sqref></x14:dataValidation></x14:dataValidations></ext></extLst>"""
    data = rewritten(workbook(HEADERS), lambda xml: xml.replace("</worksheet>", f"{rules}</worksheet>"))
    assert drop_downs(opened(marked_copy(data)).active) == {
        "D2:D5 D9": '"kWh,mesiac"',
        "E2:E5": "Sheet!$H$1:$H$3",
    }
