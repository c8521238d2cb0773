"""Files as programs really save them."""

import io
import random
import re
import zipfile
from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest
import xlsxwriter
from openpyxl.styles import Font
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from spreadsheets.columns import DateColumn
from spreadsheets.files import xlsx
from spreadsheets.files.package import Package
from spreadsheets.files.prescan import survey
from spreadsheets.reader import is_spreadsheet, read_tables
from tests.spreadsheets.books import GOODS, HEADERS, column, described, faults, read, rewritten, workbook

ROW = ["A1", date(2026, 2, 1), 5, "kWh", 23]
CSV = "Kód;Deň dodania;Množstvo\r\nŽľ-1;1.2.2026;22,06\r\n"
OLE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(100)


def zipped(*names):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name in names:
            archive.writestr(name, "<a/>")
    return stream.getvalue()


def with_prefix(xml):
    return re.sub(r"<(/?)(?=\w)", r"<\1x:", xml).replace('xmlns="', 'xmlns:x="')


@pytest.fixture(params=["usual", "prefixed", "no addresses", "indented"])
def respelled(request):
    """Each way of writing a sheet's XML, since only the usual one takes the quick path."""
    change = {
        "prefixed": with_prefix,
        "no addresses": lambda xml: re.sub(r' r="\w+"', "", xml),
        "indented": lambda xml: re.sub(r"(<(?:c |v>|f>|row ))", r"\n  \1", xml),
    }.get(request.param)
    return lambda data: rewritten(data, change) if change else data


def formatted(**formats):
    def change(sheet):
        for cell, number_format in formats.items():
            sheet[cell].number_format = number_format

    return change


@pytest.mark.parametrize(
    ("value", "cause"),
    [("#N/A", "cell-error-value"), ("=1+22", "cell-uncalculated"), (True, "cell-not-a-number")],
)
def test_a_cell_without_a_usable_value_is_an_error_even_in_an_optional_column(respelled, value, cause):
    data = respelled(workbook(HEADERS, [*ROW[:4], 1], [*ROW[:4], value]))
    assert faults(read(data)) == [("E3", cause)]


def test_a_last_row_of_nothing_but_errors_is_noticed():
    assert faults(read(workbook(HEADERS, ROW, ["#REF!"] * 3))) == [
        (f"{c}3", "cell-error-value") for c in "ABC"
    ]


def test_a_formula_gives_its_stored_result(respelled):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream) as book:
        sheet = book.add_worksheet()
        sheet.write_row("A1", HEADERS)
        sheet.write_row("A2", ["A1", 46054])
        sheet.write_formula("C2", "=2*3", None, 6)
        sheet.write_formula("D2", '="k"&"Wh"', None, "kWh")
        sheet.write_formula("E2", "=23/100", book.add_format({"num_format": "0%"}), 0.23)
    contents = read(respelled(stream.getvalue()))
    assert [column(contents, name) for name in ("quantity", "unit", "rate")] == [[6], ["KWH"], [23]]


def test_a_formula_whose_result_is_an_empty_text_is_an_empty_cell(respelled):
    cell = '<c r="E2" t="str"><f>IF(1,"","x")</f><v></v></c></row></sheetData>'
    data = rewritten(workbook(HEADERS, ROW[:4]), lambda xml: xml.replace("</row></sheetData>", cell))
    contents = read(respelled(data))
    assert (column(contents, "rate"), contents.findings) == ([None], ())


def test_a_number_is_read_as_its_format_shows_it(respelled):
    rows = [[450261, *ROW[1:4], 0.23], [*ROW[:4], 0.055], [*ROW[:4], 19]]
    change = formatted(A2="0000000", E2="0%", E3="0.0\\ %", E4='0" %"')
    contents = read(respelled(workbook(HEADERS, *rows, change=change)))
    assert column(contents, "rate") == [23, Decimal("5.5"), 19]
    assert column(contents, "code")[0] == "0450261"


def test_a_percentage_is_no_quantity():
    assert faults(read(workbook(HEADERS, ROW, change=formatted(C2="0%")))) == [
        ("C2", "cell-unexpected-percentage")
    ]


def test_dates_and_serials_follow_the_1904_system():
    def from_1904(sheet):
        sheet.parent.epoch = CALENDAR_MAC_1904

    contents = read(workbook(HEADERS, ROW, ["A2", 46054 - 1462, 1], change=from_1904))
    assert column(contents, "day") == [date(2026, 2, 1)] * 2


def test_a_merged_cell_speaks_for_its_rows_unless_it_is_a_quantity():
    def merge(sheet):
        for cells in ("A2:A3", "E2:E3", "C4:C5"):
            sheet.merge_cells(cells)

    contents = read(workbook(HEADERS, ROW, ROW, ["B", *ROW[1:4]], ["C", *ROW[1:4]], change=merge))
    assert column(contents, "code") == ["A1", "A1", "B", "C"]
    assert column(contents, "rate") == [23, 23, None, None]
    assert faults(contents) == [("C5", "cell-merged")]


def test_hidden_rows_and_sheets_are_read_and_pointed_out():
    def hide(sheet):
        sheet.row_dimensions[3].hidden = True
        sheet.parent.active = sheet.parent.create_sheet()
        sheet.sheet_state = "hidden"

    contents = read(workbook(HEADERS, ROW, ROW, change=hide))
    assert column(contents, "quantity") == [5, 5]
    assert faults(contents) == [("", "table-hidden-sheet"), ("3:3", "table-hidden-rows")]


@pytest.mark.parametrize("size", ["A1", "A1:XFD1048576"])
def test_the_declared_size_is_not_believed(size):
    data = rewritten(workbook(HEADERS, ROW, ROW), lambda xml: xml.replace('ref="A1:E3"', f'ref="{size}"'))
    assert column(read(data), "quantity") == [5, 5]


def test_formatting_down_to_the_last_row_is_harmless():
    def format_far(sheet):
        sheet["XFD1048576"].font = Font(bold=True)

    assert column(read(workbook(HEADERS, ROW, change=format_far)), "quantity") == [5]


@pytest.mark.parametrize(("number", "is_glanced"), [(200_000, True), (500_999, True), (501_000, False)])
def test_a_tall_plain_sheet_is_read_without_parsing_it_twice(monkeypatch, number, is_glanced):
    parsed = []
    monkeypatch.setattr(xlsx, "survey", lambda *given: parsed.append(1) or survey(*given))

    def add_far_row(sheet):
        for index, value in enumerate(ROW, start=1):
            sheet.cell(number, index, value)

    assert column(read(workbook(HEADERS, ROW, change=add_far_row)), "quantity") == [5, 5]
    assert (not parsed) == is_glanced


@pytest.mark.parametrize("cell", ["XFD1048576", "XFD5000", "A1048576", "A501001"])
def test_a_stray_value_far_away_is_named_rather_than_allocated(cell):
    data = workbook(HEADERS, ROW, change=lambda sheet: sheet.__setitem__(cell, "x"))
    assert faults(read(data)) == [(cell, "workbook-too-many-cells")]


def test_the_heading_of_the_shared_texts_does_not_count_as_the_first():
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream) as book:
        book.add_worksheet().write_column("A1", ["a", "bcd"])
    with zipfile.ZipFile(stream) as archive:
        sizes = list(Package(archive).string_sizes)
    assert sizes == [len("<si><t>a</t></si>"), len("<si><t>bcd</t></si>")]


def test_a_long_text_shared_by_many_cells_counts_each_time(monkeypatch):
    monkeypatch.setattr(xlsx, "MAX_UNPACKED_BYTES", 1_000_000)
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream) as book:
        book.add_worksheet().write_column("A1", ["x" * 30_000] * 50)
    assert faults(read(stream.getvalue())) == [("", "workbook-too-large")]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1250"])
@pytest.mark.parametrize(
    "text",
    [
        CSV,
        CSV.replace("\r\n", "\r"),
        CSV.replace(";", "\t"),
        CSV.replace(",", ".").replace(";", ","),
        "sep=|\n" + CSV.replace(";", "|"),
        "Tovar, január, sklad\n\n" + CSV,
    ],
)
def test_csv_is_read_in_any_encoding_and_dialect(encoding, text):
    contents = read(text.encode(encoding))
    assert (column(contents, "code"), column(contents, "quantity")) == (["Žľ-1"], [Decimal("22.06")])
    assert contents.findings == ()


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("Kód,Deň dodania,Množstvo\nA,1.2.2026,22,06", ("2:2", "csv-shifted-row")),
        (CSV + '"B;1.2.2026;1\nC;1.2.2026;1', ("3:3", "csv-broken-quotes")),
        ("Kód;Deň dodania;Množstvo;Sadzba DPH\nA;1.2.2026;125;23\nB;1.2.2026;12", ("3:3", "csv-cut-short")),
    ],
)
def test_a_csv_row_out_of_shape_is_an_error(text, fault):
    assert faults(read(text.encode())) == [fault]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "workbook-empty-file"),
        (OLE, "workbook-other-format"),
        (OLE + "EncryptedPackage".encode("utf-16-le"), "workbook-password"),
        (zipped("content.xml", "META-INF/manifest.xml"), "workbook-other-format"),
        (workbook(HEADERS, ROW)[:-200], "workbook-damaged"),
        (rewritten(workbook(HEADERS, ROW), lambda xml: xml[: xml.index('<row r="2"')]), "workbook-damaged"),
        (b"%PDF-1.7\n", "workbook-unknown-format"),
    ],
    ids=range(7),
)
def test_a_file_that_cannot_be_read_is_explained(data, cause):
    assert is_spreadsheet("a.xlsx", data)
    assert faults(read(data)) == [("", cause)]


def test_a_damaged_workbook_gives_its_values_or_an_error():
    data, chance = workbook(HEADERS, ROW), random.Random(1)
    for _ in range(300):
        damaged = bytearray(data)
        damaged[chance.randrange(len(data))] = chance.randrange(256)
        contents = read(bytes(damaged))
        assert column(contents, "quantity") == [5] or any(found.is_error for found in contents.findings)


def test_the_content_tells_a_spreadsheet_from_xml():
    assert is_spreadsheet("a.zip", workbook(HEADERS))
    assert is_spreadsheet("a.txt", CSV.encode())
    assert not is_spreadsheet("a.xlsx", zipped("a.xml"))
    assert not is_spreadsheet("a.csv", " <INVOIC/>".encode("utf-16"))
    assert not is_spreadsheet("a.xml", b"")


@pytest.mark.parametrize("encoding", ["cp852", "mac-latin2", "iso-8859-2"])
@pytest.mark.parametrize("text", [CSV, "Kod;Den dodania;Mnozstvo\r\nŠťuka-č;1.2.2026;1\r\n"])
def test_a_csv_in_another_code_page_is_named_rather_than_garbled(encoding, text):
    assert faults(read(text.encode(encoding))) == [("", "csv-code-page")]


def test_the_zero_that_stands_in_for_an_uncalculated_result_is_no_value(respelled):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream) as book:
        sheet = book.add_worksheet()
        sheet.write_row("A1", HEADERS)
        sheet.write_row("A2", ["A1", 46054, "=20+2", "kWh", 0])
    assert faults(read(respelled(stream.getvalue()))) == [("C2", "cell-uncalculated")]
    calculated = rewritten(
        stream.getvalue(), lambda xml: xml.replace(' fullCalcOnLoad="1"', ""), "xl/workbook.xml"
    )
    assert column(read(calculated), "quantity") == [0]


def test_a_number_merged_across_columns_is_an_error_but_a_title_is_not():
    def merge(sheet):
        for cells in ("A1:E1", "C3:D3"):
            sheet.merge_cells(cells)

    assert faults(read(workbook(["Tovar"], HEADERS, ROW, change=merge))) == [("D3", "cell-merged")]


@pytest.mark.parametrize("code", ["mmm-yy", "mm/yyyy"])
def test_a_month_may_begin_a_period_but_not_end_it(code):
    days = [DateColumn(**described(name, name), ends_period=name == "Do") for name in ("Od", "Do")]
    layout, first, last = replace(GOODS, columns=tuple(days)), date(2026, 1, 1), date(2026, 1, 31)
    change = formatted(**dict.fromkeys(("A2", "B2", "A3", "B3"), code))
    contents = read_tables(
        "a", workbook(["Od", "Do"], [first, last], [first, first], change=change), [layout]
    )
    assert contents.rows(layout)[0].values == {"Od": first, "Do": last}
    assert faults(contents) == [("B3", "cell-not-a-date")]


def test_an_endless_cell_is_not_taken_for_broken_quotes():
    assert faults(read((CSV + "x" * 140_000).encode())) == [("3:3", "csv-endless-cell")]
