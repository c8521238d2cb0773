"""The dispute form asks once whether `1,250` is a decimal number or thousands."""

from decimal import Decimal

import pytest

from complaints.models import Complaint
from tests.complaints.test_disputes import open_form, submit
from tests.market import html, send, words
from tests.tsvd.builders import an_invoice

pytestmark = pytest.mark.usefixtures("clock")

EXPECTED = {"CC911.0": ("1,250", ""), "CC924.0": ("2,500", "")}


def quantities():
    return [Decimal(line["expected"]["quantity"]) for line in Complaint.unscoped.get().stored_lines]


def test_one_question_stands_for_all_the_numbers_and_enter_does_not_answer_it(dod):
    page = html(submit(dod, open_form(dod, *send(an_invoice())), EXPECTED))
    buttons = [words(each) for each in page.xpath("//form[@id='complaint']//button")]
    assert buttons == ["File the complaint", "Decimals: 1.250", "Thousands: 1250"]
    assert not Complaint.unscoped.exists()


@pytest.mark.parametrize(
    ("answer", "expected"), [("as-decimals", ["1.25", "2.5"]), ("as-thousands", ["1250", "2500"])]
)
def test_the_answer_holds_for_all_of_them(dod, answer, expected):
    submit(dod, open_form(dod, *send(an_invoice())), EXPECTED, action=answer)
    assert quantities() == [Decimal(each) for each in expected]


def test_another_number_can_tell_the_mark_as_in_the_entry_form(dod):
    submit(dod, open_form(dod, *send(an_invoice())), {"CC911.0": ("1,250", "6,05")})
    assert quantities() == [Decimal("1.25")]


@pytest.mark.parametrize(("typed", "is_asked"), [("1,250", True), ("1.250", False), ("many", False)])
def test_the_forms_script_gets_the_question_before_the_files_are_sent(dod, typed, is_asked):
    response = dod.post("/complaints/new/invoice/question/", {"price-a": typed, "description": "2,500"})
    assert ("Is 1,250 a decimal number" in response.text, bool(response.text)) == (is_asked, is_asked)
