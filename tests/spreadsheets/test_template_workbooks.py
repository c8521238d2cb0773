from datetime import date
from decimal import Decimal

import pytest

from spreadsheets.template_workbooks import template
from tests.spreadsheets.books import GOODS, faults, opened, read


def test_a_template_marks_required_columns_and_formats_its_cells():
    sheet = opened(template(GOODS, language="en")).active
    assert [cell.value for cell in sheet[1]] == [
        "Kód *",
        "Deň dodania *",
        "Množstvo *",
        "Jednotka",
        "Sadzba DPH",
    ]
    assert [sheet.column_dimensions[letter].number_format for letter in "AB"] == ["@", "dd.mm.yyyy"]


def test_a_drop_down_offers_the_columns_choices():
    book = opened(template(GOODS, language="sk"))
    [rule] = [rule for rule in book.active.data_validations.dataValidation if rule.type == "list"]
    sheet, cells = rule.formula1.split("!")
    assert "D2" in rule.sqref
    assert [cell.value for (cell,) in book[sheet.strip("'")][cells.replace("$", "")]] == ["kWh", "mesiac"]


@pytest.mark.parametrize(("language", "word"), [("sk", "Rada"), ("en", "Help")])
def test_the_help_is_in_the_users_language_and_is_no_table(language, word):
    data = template(GOODS, language=language)
    assert opened(data)["Návod"]["C5"].value == word
    assert faults(read(data)) == [("", "table-empty")]


def test_a_prefilled_template_reads_back():
    values = {
        "code": "007",
        "day": date(2026, 2, 1),
        "quantity": Decimal("1.234"),
        "unit": "KWH",
        "rate": None,
    }
    contents = read(template(GOODS, language="sk", rows=[values, list(values.values())]))
    assert [row.values for row in contents.rows(GOODS)] == [values, values]
    assert contents.findings == ()
