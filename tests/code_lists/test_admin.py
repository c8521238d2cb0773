from datetime import date

import pytest

from code_lists.models import Code, CodeList, ListUse
from code_lists.selectors import code_book
from code_lists.services import use_list
from portal.demo.parties import MDS, actor
from tests.admin_pages import export_file, import_file
from tests.market import form_values, html, sheet_rows, words
from tests.spreadsheets.books import workbook

MODEL = "code_lists/code"
HEADERS = ("code_list", "item", "sub_item", "kind", "description_sk", "valid_from", "valid_to")
GOOD = ("SSE", "NEW", "", "PRL", "Nový", "1.2.2026", "31.3.2026")


@pytest.fixture
def okte(client_of):
    return client_of("okte")


def validity(item):
    return list(Code.objects.filter(item=item).order_by("pk").values_list("start_date", "end_date"))


def sse():
    return CodeList.objects.get(name="SSE")


def test_an_import_adds_codes_and_takes_the_last_day_as_inclusive(okte):
    ean = ("ZSE", 8716867000099, " D1 ", "tei", "Nový", date(2026, 2, 1), "31.12.9999")
    import_file(okte, MODEL, workbook(HEADERS, GOOD, ean))
    assert validity("NEW") == [(date(2026, 2, 1), date(2026, 4, 1))]
    assert validity("8716867000099") == [(date(2026, 2, 1), None)]
    assert Code.objects.get(sub_item="D1").kind == "TEI"


def test_one_import_ends_a_code_and_starts_its_next_version(okte):
    old = ("SSE", "CC911.0", "", "PRL", "Starý", "", "31.12.2025")
    new = ("SSE", "CC911.0", "", "PRL", "Nový", "1.1.2026", "")
    import_file(okte, MODEL, workbook(HEADERS, old, new))
    assert validity("CC911.0") == [(None, date(2026, 1, 1)), (date(2026, 1, 1), None)]


@pytest.mark.parametrize(
    ("row", "reason"),
    [
        (("VSE", "A", "", "PRL", "x", "", ""), "There is no code list “VSE”"),
        (("SSE", "", "", "PRL", "x", "", ""), "Enter an item code"),
        (("SSE", "8,71687E+12", "A", "PRL", "x", "", ""), "turned this text into the number"),
        (("SSE", "A" * 36, "", "PRL", "x", "", ""), "at most 35"),
        (("SSE", "A", "", "price", "x", "", ""), "Write PRL"),
        (("SSE", "A", "", "PRL", "", "", ""), "cannot be blank"),
        (("SSE", "A", "", "PRL", "x", "31.2.2026", ""), "“31.2.2026” is not a date"),
        (("SSE", "A", "", "PRL", "x", "", "soon"), "“soon” is not a date"),
        (("SSE", "A", "", "PRL", "x", "2.1.2026", "1.1.2026"), "cannot end before it starts"),
        (("SSE", "NEW", "", "PRL", "x", "31.3.2026", ""), "already has this code"),
        (GOOD, "An earlier row"),
    ],
)
def test_one_bad_row_stops_the_import_and_says_why(okte, row, reason):
    before = Code.objects.count()
    assert reason in import_file(okte, MODEL, workbook(HEADERS, GOOD, row))
    assert Code.objects.count() == before


def test_an_export_has_the_last_valid_day_and_imports_back(okte):
    Code.objects.filter(item="CC911.0").update(
        start_date=date(2026, 2, 1), end_date=date(2026, 4, 1), description_sk="=1+1"
    )
    columns = [field.attname for field in Code._meta.fields if not field.primary_key]
    before = set(Code.objects.values_list(*columns))
    data = export_file(okte, MODEL)
    [row] = [row for row in sheet_rows(data) if row[1] == "CC911.0"]
    assert (row[0], row[4], row[-1].date()) == ("SSE", "=1+1", date(2026, 3, 31))
    Code.objects.all().delete()
    import_file(okte, MODEL, data)
    assert set(Code.objects.values_list(*columns)) == before


def test_the_form_shows_the_last_valid_day_and_saving_it_again_moves_nothing(okte):
    url = f"/admin/{MODEL}/{Code.objects.get(item='CC911.0').pk}/change/"
    okte.post(url, form_values(okte.get(url), "code_form") | {"end_date": "31.3.2026"})
    shown = form_values(okte.get(url), "code_form")
    assert shown["end_date"] == ["31.03.2026"]
    assert okte.post(url, shown).status_code == 302
    assert validity("CC911.0") == [(None, date(2026, 4, 1))]


def test_the_form_refuses_a_code_that_the_list_has(okte):
    fields = {"code_list": sse().pk, "item": "CC911.0", "kind": "PRL", "description_sk": "x"}
    assert "already has this code" in words(html(okte.post(f"/admin/{MODEL}/add/", fields)))


def test_okte_gives_a_list_to_an_operator_but_not_to_a_supplier_or_a_second_owner(okte):
    use_list(operator=actor("pds").participant, name="SSE", is_own=True)

    def add(username, **fields):
        fields |= {"operator": actor(username).participant.pk, "code_list": sse().pk}
        return okte.post("/admin/code_lists/listuse/add/", fields)

    assert "Select a valid choice" in words(html(add("dod")))
    assert "already another operator's own" in words(html(add("mds", is_own="on")))
    add("mds")
    assert code_book(MDS).name == "SSE"
    assert ListUse.objects.count() == 2


def test_a_list_in_use_cannot_be_deleted(okte):
    use_list(operator=actor("mds").participant, name="SSE")
    page = html(okte.post(f"/admin/code_lists/codelist/{sse().pk}/delete/", {"post": "yes"}))
    assert "protected" in words(page)
    assert code_book(MDS).name == "SSE"
