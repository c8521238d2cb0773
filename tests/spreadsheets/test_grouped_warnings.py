import io

import pytest

from portal.management.base import PortalCommand
from spreadsheets.models import JobFinding
from tests.market import html, invoice_book, invoice_row, upload, words
from tsvd import Cause, Place

SAME = Cause("same", "100", en="Always this.", sk="Vždy toto.")
VALUED = Cause("valued", "100", en="Odd value {value}.", sk="Čudná hodnota {value}.")
LONE = Cause("lone", "116", en="Only once.", sk="Len raz.")


def at(row):
    return Place(file="a.xlsx", sheet="S", row=row, column=2)


FINDINGS = [
    *(SAME.error(at(row)) for row in range(1, 102)),
    *(
        each
        for row in range(1, 1_201)
        for each in (SAME.warning(at(row)), VALUED.warning(at(row), value=row))
    ),
    LONE.warning(at(2_000)),
]


@pytest.fixture
def page(pds):
    job = upload(pds, {"a.xlsx": invoice_book(invoice_row())})
    job.findings.all().delete()
    JobFinding.unscoped.bulk_create(JobFinding(job=job, stored=each.to_json()) for each in FINDINGS)
    job.error_count, job.warning_count = 101, 2_401
    job.save()
    return lambda query="": html(pds.get(f"{job.get_absolute_url()}{query}"))


def places(document):
    return [words(cell) for cell in document.xpath("//td[@class='place']")]


def test_errors_keep_their_places_and_each_page_has_one_row_for_each_cause_of_warning(page):
    first, second = page(), page("?page=2")
    assert places(first) == [*(f"S!B{row}" for row in range(1, 101)), "S!B2000"]
    assert places(second) == ["S!B101", "S!B2000"]
    for document in (first, second):
        assert [words(each) for each in document.xpath("//details[@class='warning-group']/summary")] == [
            "1 200× Always this.",
            "1 200× For example: Odd value 1.",
        ]


def test_a_group_unfolds_to_its_first_places_and_leads_to_all_of_them(page):
    same, valued = page("?page=2").xpath("//details[@class='warning-group']")
    assert [words(each) for each in same.iter("li")] == [f"a.xlsx S!B{row}" for row in range(1, 11)]
    assert words(valued.find(".//li[2]")) == "a.xlsx S!B2 – Odd value 2."
    assert valued.find("a").get("href") == "?cause=valued"
    assert places(page("?cause=valued&page=12")) == [f"S!B{row}" for row in range(1_101, 1_201)]
    assert places(page("?cause=%00none")) == places(page())


class Terminal(io.StringIO):
    def isatty(self):
        return True


def test_a_terminal_gets_a_few_warnings_of_each_cause_and_a_script_gets_all():
    terminal, pipe = Terminal(), io.StringIO()
    for stream in (terminal, pipe):
        PortalCommand(stderr=stream, no_color=True).report(FINDINGS)
    lines = terminal.getvalue().splitlines()
    assert (len(lines), len(pipe.getvalue().splitlines())) == (101 + 4 + 4 + 1, 2_502)
    assert "1197" in lines[104]
