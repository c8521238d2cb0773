from datetime import date, datetime

import pytest
from django.core.exceptions import PermissionDenied

from code_lists import services
from code_lists.models import Code, CodeList
from code_lists.selectors import code_book, use_of
from portal.demo.parties import PDS, actor
from tests.market import at_once, downloaded, form_values, html, sheet_rows, table_rows, text_of
from tsvd import Period


def url(name="SSE", rest=""):
    return f"/code-lists/{CodeList.objects.get(name=name).pk}/{rest}"


def found(client, **search):
    return table_rows(client.get(url(), search))


def is_offered(client, name):
    return bool(html(client.get(url(name))).xpath("//form[@id='adoption']"))


def press_the_button(client, name):
    return client.post(url(name, "adopt/"), form_values(client.get(url(name)), "adoption"), follow=True)


@pytest.fixture
def pds_admin(client_of):
    return client_of("pds-admin")


@pytest.fixture
def limited(market):
    Code.objects.filter(item="CC915.0").update(start_date=date(2026, 2, 1), end_date=date(2026, 4, 1))


def test_the_index_shows_the_lists_with_their_users_and_the_types_and_units(pds):
    services.use_list(operator=actor("pds").participant, name="SSE", is_own=True)
    services.use_list(operator=actor("mds").participant, name="SSE")
    sse, zse, *others = table_rows(pds.get("/code-lists/"))
    assert sse[:2] == ["SSE Your list", "Demo Distribúcia, a.s. own Demo Priemyselný park, s.r.o. adopted"]
    assert zse[:2] == ["ZSE", "No operator yet"]
    assert {"910", "KWH"} <= {row[0] for row in others}


@pytest.mark.parametrize("text", ["cc915", "SLUZBY systémové", "system services"])
def test_the_search_ignores_case_diacritics_word_order_and_language(dod, limited, text):
    assert found(dod, text=text) == [
        ["CC915.0", "", "System services", "Priced", "1 Feb 2026", "31 Mar 2026"]
    ]


@pytest.mark.parametrize(
    ("day", "count"), [("31.1.2026", 0), ("1.2.2026", 1), ("31.3.2026", 1), ("1.4.2026", 0)]
)
def test_a_code_is_valid_on_its_first_and_last_day(dod, limited, day, count):
    assert len(found(dod, text="CC915", valid_on=day)) == count


def test_an_x_code_is_shown_as_going_with_any_item(dod):
    assert found(dod, text="XEA") == [["any item", "XEA", "Tariff C10", "Priced", "", ""]]


def test_a_bad_date_is_named_and_neither_lists_nor_exports_anything(dod):
    response = dod.get(url(rest="export.csv"), {"valid_on": "31.2.2026"}, follow=True)
    assert "Enter a valid date" in text_of(response)
    assert table_rows(response) == []


def test_an_export_holds_what_the_search_finds(dod, limited):
    rows = sheet_rows(downloaded(dod.get(url(rest="export.xlsx"), {"text": "CC915"})))
    days = (datetime.fromisoformat("2026-02-01"), datetime.fromisoformat("2026-03-31"))
    assert [(row[0], *row[2:]) for row in rows[1:]] == [("CC915.0", "System services", "Priced", *days)]
    assert downloaded(dod.get(url(rest="export.csv"), {"text": "CC915"})).decode(
        "utf-8-sig"
    ).splitlines() == [
        "Item code;Additional code;Description;Kind of code;Valid from;Valid to",
        "CC915.0;;System services;Priced;01.02.2026;31.03.2026",
    ]


def test_an_export_is_not_cut_to_one_page(dod):
    rows = sheet_rows(downloaded(dod.get(url(rest="export.xlsx"))))
    assert len(rows) - 1 == Code.objects.filter(code_list__name="SSE").count() > len(found(dod))


def test_an_unknown_list_or_format_is_not_found(dod):
    addresses = ("/code-lists/0/", f"/code-lists/{10**30}/", url(rest="export.pdf"))
    assert {dod.get(address).status_code for address in addresses} == {404}


def test_an_adopted_list_follows_later_changes(pds_admin):
    assert "now uses the code list SSE" in text_of(press_the_button(pds_admin, "SSE"))
    Code.objects.filter(item="CC911.0").update(item="LATER")
    book, month = code_book(PDS), Period.month_of(date(2026, 1, 1))
    assert (book.has("LATER", None, month), book.has("CC911.0", None, month)) == (True, False)


def test_an_adoption_can_be_replaced_and_given_up(pds_admin):
    press_the_button(pds_admin, "SSE")
    assert "It will replace the list SSE" in text_of(pds_admin.get(url("ZSE")))
    press_the_button(pds_admin, "ZSE")
    pds_admin.post(url("SSE", "adopt/"), {"give_up": "1"})
    assert code_book(PDS).name == "ZSE"
    press_the_button(pds_admin, "ZSE")
    assert code_book(PDS) is None


@pytest.mark.parametrize(("name", "fields"), [("ZSE", {}), ("SSE", {}), ("SSE", {"give_up": "1"})])
def test_an_operator_with_its_own_list_keeps_it(pds_admin, name, fields):
    services.use_list(operator=actor("pds").participant, name="SSE", is_own=True)
    assert not is_offered(pds_admin, name)
    assert "a code list of its own" in text_of(pds_admin.post(url(name, "adopt/"), fields, follow=True))
    assert (use_of(PDS).code_list.name, use_of(PDS).is_own) == ("SSE", True)


def test_the_list_of_another_local_system_cannot_be_adopted(pds_admin):
    CodeList.objects.create(name="Park")
    assert not is_offered(pds_admin, "Park")
    assert "Only the list of a regional" in text_of(pds_admin.post(url("Park", "adopt/"), follow=True))
    assert code_book(PDS) is None


def test_a_clerk_cannot_adopt(pds):
    assert not is_offered(pds, "SSE")
    assert pds.post(url(rest="adopt/")).status_code == 403
    with pytest.raises(PermissionDenied):
        services.adopt(actor=actor("pds"), code_list=CodeList.objects.get(name="SSE"))


@pytest.mark.django_db(transaction=True)
def test_two_adoptions_at_once_leave_one_list(market):
    admin, (first, second) = actor("pds-admin"), CodeList.objects.all()
    at_once(
        lambda: services.adopt(actor=admin, code_list=first),
        lambda: services.adopt(actor=admin, code_list=second),
    )
    assert first.uses.count() + second.uses.count() == 1
