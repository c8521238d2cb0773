"""An EIC is for good, so only what is one identification number may get one."""

import pytest

from consumers.models import Consumer
from participants import identifiers
from tests.consumers.registry import findings, preview
from tests.market import html, text_of, upload
from tests.outside import shared_file
from tests.spreadsheets.books import workbook

NEW = "/consumers/new/"
# 11 times 183 647 587, and the number before it.
SOUND, MISTYPED = "2020123457", "2020123456"


@pytest.mark.parametrize(
    "text",
    ["99000016-28", "99000016/28", "99000016 28", "99 000 016 28", "99000016.28", "123455-28", "123455 28"],
)
def test_an_ico_with_its_branch_is_no_number(text):
    assert identifiers.normalised(text) is None


@pytest.mark.parametrize(
    ("text", "number"),
    [("2020 123 457", SOUND), ("2 020 123 457", SOUND), ("SK-2020123457", SOUND), ("99.000.008", "99000008")],
)
def test_digits_may_be_grouped_for_reading(text, number):
    assert identifiers.normalised(text) == number


# 8501010001 is 11 times 772 819 091.
@pytest.mark.parametrize("text", ["850101/0001", "850101 0001", "8501010001", 8501010001, "120101/0008"])
def test_a_birth_number_gets_no_eic_from_a_file_or_the_form(dod, text):
    assert findings(preview(dod, "consumers", (None, text, None, "Áno"))) == [("B2", "cell-birth-number")]
    page = html(dod.post(NEW, {"number": text, "is_business": "Áno"}))
    assert ([field.name for field in page.find_class("is-invalid")], Consumer.unscoped.count()) == (
        ["number"],
        0,
    )


def test_a_failed_slovak_checksum_is_warned_of_in_both_columns(dod):
    data = workbook(
        ("Identifikačné číslo", "Podnikateľ", "IČ pre DPH"),
        (f"SK{SOUND}", "Áno", f"SK{SOUND}"),
        (f"SK{MISTYPED}", "Áno", None),
        ("99000008", "Áno", f"SK{MISTYPED}"),
    )
    assert findings(upload(dod, {"a.xlsx": data}, "consumers")) == [
        ("A3", "dic-checksum"),
        ("C4", "consumer-vat-check"),
    ]


def test_the_form_shows_a_failed_checksum_before_it_gives_the_eic(dod):
    page = text_of(dod.post(NEW, {"number": f"SK{MISTYPED}", "is_business": "Áno"}))
    assert ("fails the check of a DIČ" in page, Consumer.unscoped.count()) == (True, 0)


def test_the_shared_file_with_a_branch_is_refused_at_its_cell(dod):
    job = upload(dod, {"a.csv": shared_file("cases/files/ico-with-branch.csv").read_bytes()}, "consumers")
    assert findings(job) == [("B2", "cell-not-an-identification-number")]
