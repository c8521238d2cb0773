"""Workbooks that Excel opens, though their ZIP or their parts are not as it would write them."""

import io
import re
import zipfile
from datetime import date

import pytest
import xlsxwriter

from spreadsheets.admin_formats import XLSX
from spreadsheets.files import xlsx
from spreadsheets.marking import marked
from spreadsheets.reader import is_spreadsheet
from tests.spreadsheets.books import HEADERS, column, faults, opened, read, rewritten, workbook
from tsvd.archives import unpack

DAY = date(2026, 2, 1)
ROW = ["A1", DAY, 5]
EXTREMES = [2_099_000_001, -2_099_000_001, 1e300, -1e12, -1e300]


def as_excel_saves_it(*, date_1904=False):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"date_1904": date_1904}) as book:
        sheet = book.add_worksheet("Tovar & <iné>")
        sheet.write_row("A1", HEADERS)
        sheet.write("A2", 450261, book.add_format({"num_format": "0000000"}))
        sheet.write("B2", DAY, book.add_format({"num_format": "d.m.yyyy"}))
        sheet.write("C2", 5)
    return stream.getvalue()


def assert_is_read(data):
    contents = read(data)
    assert faults(contents) == []
    assert [column(contents, name) for name in ("code", "day", "quantity")] == [["0450261"], [DAY], [5]]


def renamed(data, old, new, *, in_links=None):
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(stream, "w") as copy:
        for name in source.namelist():
            xml = source.read(name).decode()
            is_link = name.endswith(".rels")
            copy.writestr(name.replace(old, new), xml.replace(old, in_links or new) if is_link else xml)
    return stream.getvalue()


def with_other_local_time(data, member):
    """ZIP keeps a member's time twice: before its content, and in the directory."""
    changed = bytearray(data)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        changed[archive.getinfo(member).header_offset + 10] ^= 1
    return bytes(changed)


def with_listed_sheet(attributes):
    sheet = f'<sheet name="Modul1" sheetId="9" {attributes}/></sheets>'
    return rewritten(as_excel_saves_it(), lambda xml: xml.replace("</sheets>", sheet), "xl/workbook.xml")


@pytest.mark.parametrize(
    ("old", "new", "in_links"),
    [
        ("workbook.xml", "workbook22.xml", None),
        ("sharedStrings.xml", "texts.xml", None),
        ("styles.xml", "styles2.xml", None),
        ("xl/", "book/", None),
        ("worksheets/sheet1.xml", "prvý hárok.xml", "../xl/prv%C3%BD%20h%C3%A1rok.xml"),
    ],
)
@pytest.mark.parametrize("date_1904", [False, True])
def test_parts_are_found_by_their_relationships(old, new, in_links, date_1904):
    data = renamed(as_excel_saves_it(date_1904=date_1904), old, new, in_links=in_links)
    assert is_spreadsheet("a.zip", data)
    assert_is_read(data)


@pytest.mark.parametrize(
    "attributes", ['state="veryHidden" r:id=""', 'r:id=""', 'state="hidden" r:id="rId99"']
)
def test_a_sheet_of_macros_without_a_part_is_passed_over(attributes):
    assert_is_read(with_listed_sheet(attributes))


def test_a_visible_sheet_whose_part_is_lost_is_damage():
    assert faults(read(with_listed_sheet('r:id="rId99"'))) == [("", "workbook-damaged")]


@pytest.mark.parametrize("member", ["xl/workbook.xml", "xl/worksheets/sheet1.xml", "xl/sharedStrings.xml"])
def test_a_members_two_timestamps_may_differ(member):
    assert_is_read(with_other_local_time(as_excel_saves_it(), member))


def test_the_timestamps_may_differ_in_a_zip_of_messages_too():
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr("a.xml", "<a/>")
    assert list(unpack("a.zip", with_other_local_time(stream.getvalue(), "a.xml"))) == [
        ("a.zip/a.xml", b"<a/>")
    ]


@pytest.mark.parametrize("number", EXTREMES)
@pytest.mark.parametrize("code", ["[h]:mm:ss", "[mm]", "dd.mm.yyyy", "h:mm"])
def test_an_extreme_time_spoils_no_other_cell(number, code, capfd):
    def add_helper_sheet(sheet):
        sheet.parent.create_sheet("Pomocný").cell(1, 1, number).number_format = code

    contents = read(workbook(HEADERS, ROW, change=add_helper_sheet))
    assert (column(contents, "day"), faults(contents)) == ([DAY], [("", "table-sheet-skipped")])
    assert "panicked" not in capfd.readouterr().err


def with_day(number, code):
    def change(sheet):
        sheet["B3"].number_format = code

    return workbook(HEADERS, ROW, ["A2", number, 1], change=change)


@pytest.mark.parametrize("number", EXTREMES)
@pytest.mark.parametrize("code", ["[h]:mm:ss", "dd.mm.yyyy"])
@pytest.mark.filterwarnings("ignore:Cell B3 is marked as a date")
def test_an_extreme_time_in_the_table_is_an_error_at_its_cell_for_every_reader(number, code):
    data = with_day(number, code)
    contents = read(data)
    assert (column(contents, "day"), faults(contents)) == ([DAY, None], [("B3", "cell-not-a-date")])
    assert opened(marked("goods.xlsx", data, contents.findings, language="en")).active["B3"].comment
    assert float(XLSX().create_dataset(data)["Deň dodania"][1]) == number


def test_a_panic_that_was_not_foreseen_is_an_error_and_no_crash():
    data = rewritten(with_day(-1e300, "dd.mm.yyyy"), lambda xml: re.sub(r' s="', ' s = "', xml))
    assert faults(read(data)) == [("", "workbook-damaged")]


def test_an_ordinary_workbook_is_not_copied_before_it_is_read(monkeypatch):
    monkeypatch.delattr(xlsx, "repacked")
    assert_is_read(as_excel_saves_it())
    assert column(read(workbook(HEADERS, [2_020_123_457, DAY, -5])), "code") == ["2020123457"]
