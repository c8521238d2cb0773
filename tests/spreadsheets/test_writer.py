import csv
import io
from datetime import UTC, date, datetime
from decimal import Decimal

import pytest
import tablib
from hypothesis import given
from hypothesis import strategies as st

from spreadsheets import admin_formats, writer
from tests.spreadsheets.books import opened, workbook
from tsvd import InvalidInputError

RISKY_TEXTS = ["=1+1", "+421 900", "-x", "@a", "'=b", "00123455", "<r><t>a</t></r>", 'a;"b"\nc', "{=1}"]


def written(key, rows, *, headers=("Názov",), title="Správy"):
    stream = io.BytesIO()
    writer.FORMATS[key].write(stream, title=title, headers=headers, rows=iter(rows))
    return stream.getvalue()


def test_csv_is_as_slovak_excel_expects_it():
    row = ["=1+1", -5, Decimal("-1234.50"), date(2026, 2, 1), datetime(2026, 7, 1, 22, 30, tzinfo=UTC), None]
    expected = "\ufeffŽ;b\r\n'=1+1;-5;-1234,50;01.02.2026;02.07.2026 00:30:00;\r\n"
    assert written("csv", [row], headers=["Ž", "b"]) == expected.encode()


def test_xlsx_keeps_text_as_text():
    cells = opened(written("xlsx", [[text] for text in RISKY_TEXTS])).active["A"][1:]
    assert [(cell.value, cell.data_type) for cell in cells] == [(text, "s") for text in RISKY_TEXTS]


def test_xlsx_has_typed_cells_under_a_frozen_header_with_a_filter():
    row = [Decimal("1.50"), datetime(2026, 1, 1, 23, tzinfo=UTC), Decimal("1234567890123456.78")]
    sheet = opened(written("xlsx", [row], headers="abc", title="Správy 1/2026")).active
    assert [cell.value for cell in sheet[2]] == [
        1.5,
        datetime.fromisoformat("2026-01-02"),
        "1234567890123456.78",
    ]
    assert sheet["A2"].number_format == "0.00"
    assert (sheet.title, sheet.freeze_panes, sheet.auto_filter.ref) == ("Správy 1 2026", "A2", "A1:C2")
    assert sheet["A1"].font.bold


@pytest.mark.parametrize(
    ("count", "expected"), [(0, [["n"]]), (2, [["n", 0, 1]]), (5, [["n", 0, 1], ["n", 2, 3], ["n", 4]])]
)
def test_rows_past_the_limit_go_on_to_a_new_sheet(monkeypatch, count, expected):
    monkeypatch.setattr(writer, "_ROWS_PER_SHEET", 2)
    book = opened(written("xlsx", [[number] for number in range(count)], headers=["n"]))
    assert [[cell.value for cell in sheet["A"]] for sheet in book] == expected


@pytest.mark.parametrize("file_format", admin_formats.FORMATS)
def test_an_admin_export_imports_again_unchanged(file_format):
    exported = tablib.Dataset(*[(text, "") for text in RISKY_TEXTS], ("Žilina", "1"), headers=["name", "on"])
    imported = file_format(encoding="utf-8-sig").create_dataset(file_format().export_data(exported))
    assert imported.dict == exported.dict


def test_an_admin_import_refuses_an_error_cell():
    with pytest.raises(InvalidInputError, match="B2"):
        admin_formats.XLSX().create_dataset(workbook(["name", "end_date"], ["a", "#N/A"]))


@given(st.lists(st.lists(st.text('ab1;"\r\n ž').map("x{}".format) | st.just(""), max_size=3), max_size=8))
def test_csv_is_quoted_as_the_standard_library_would(rows):
    expected = io.StringIO()
    csv.writer(expected, delimiter=";").writerows([["Názov"], *rows])
    assert written("csv", rows) == expected.getvalue().encode("utf-8-sig")


def test_equal_values_in_a_column_of_csv_keep_their_own_forms(monkeypatch):
    monkeypatch.setattr(writer, "_ROWS_AT_ONCE", 4)
    cells = [1, Decimal("1.0"), True, Decimal("1.00"), Decimal(1), "-1", -1, None, date(2026, 2, 3), "\ud800"]
    lines = written("csv", [(cell, -2) for cell in cells]).decode().split("\r\n")[1:-1]
    texts = ["1", "1,0", "True", "1,00", "1", "'-1", "-1", "", "03.02.2026", "?"]
    assert lines == [f"{text};-2" for text in texts]
