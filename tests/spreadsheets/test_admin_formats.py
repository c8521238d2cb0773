import pytest

from spreadsheets.admin_formats import XLSX
from tests.spreadsheets.books import workbook
from tsvd import InvalidInputError


def with_second_sheet(headers):
    def add(sheet):
        second = sheet.parent.create_sheet("Ďalšie")
        second.append(headers)
        second.append(["B", "b"])

    return workbook(["eic", "name"], ["A", "a"], change=add)


def test_a_table_may_go_on_in_a_later_sheet():
    assert XLSX().create_dataset(with_second_sheet(["eic", "name"]))["eic"] == ["A", "B"]


def test_a_sheet_with_other_headers_is_not_passed_over():
    with pytest.raises(InvalidInputError, match="Ďalšie The sheet has other headers"):
        XLSX().create_dataset(with_second_sheet(["eic", "názov"]))
