"""The grid in which a month's states are typed."""

from datetime import date
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from billing.models import SheetLayout, TypedState
from billing.views import grid as views
from consumers.models import Supply
from messages_app.models import Message
from spreadsheets.models import Job
from tests.market import confirm, form_values, html, point, table_rows, text_of, upload, words, work
from tests.spreadsheets.books import workbook
from tests.tariffs.equipment import fit, register

pytestmark = pytest.mark.usefixtures("meters")

GRID = "/billing/2026-01/grid/"


def fields(response):
    """Each field's box by its label, such as ``0450260 VT, 31 Jan 2026``, without the month's last day."""
    return {
        " ".join(each.get("aria-label").split()).removesuffix(", 31 Jan 2026"): each
        for each in html(response).xpath("//*[@data-field]/input[@type='text']")
    }


def press(client, page, typed, /, **button):
    values = form_values(page, "states") | {fields(page)[label].name: text for label, text in typed.items()}
    return client.post(GRID, values | button, follow=True)


def errors(response):
    return {
        label: error
        for label, box in fields(response).items()
        if (error := words(box.xpath("../*[@data-error]")[0]))
    }


def preview(client, typed):
    press(client, client.get(GRID), typed, preview="1")
    return work(Job.unscoped.latest("pk"))


@pytest.mark.parametrize(
    ("label", "text", "consumption", "error"),
    [
        ("0450261 VT", "41 985", "7 230 kWh", ""),
        ("0450261 JD", "414,5", "21 kVArh", ""),
        ("0770012 VT", "215", "345 kWh, rolled over", ""),
        ("0770012 VT", "99000", "", "This is less than the previous state."),
        ("0770012 VT", "-5", "", "This is less than the previous state."),
        ("0770012 VT", "100000", "", "The meter has only 5 digits."),
        ("E-77 JT", "6\x001o", "", "“61o” is not a number. Enter a number such as 1 234,56."),
    ],
)
def test_the_server_works_out_each_typed_state(pds, label, text, consumption, error):
    name = fields(pds.get(GRID))[label].name
    answer = pds.post(f"{GRID}save/", {name: text}).json()["fields"][name]
    assert (" ".join(answer["consumption"].split()), answer["error"]) == (consumption, error)


def test_errors_stand_at_their_fields_and_keep_what_was_typed(pds):
    page = press(pds, pds.get(GRID), {"0450260 VT": "17927", "E-77 JT": "499"}, preview="1")
    assert errors(page) == {
        "0450260 NT": "Fill in this state too.",
        "E-77 JT": "This is less than the previous state.",
    }
    assert [fields(page)[label].value for label in ("0450260 VT", "E-77 JT")] == ["17927", "499"]
    assert not Job.unscoped.exists()


def test_an_empty_grid_starts_no_run(pds):
    assert "Type at least one state" in text_of(press(pds, pds.get(GRID), {}, preview="1"))
    assert not Job.unscoped.exists()


def test_paging_and_searching_lose_nothing_and_an_error_leads_back_to_its_page(pds, monkeypatch):
    monkeypatch.setattr(views, "POINTS_PER_PAGE", 3)
    second = press(pds, pds.get(GRID), {"0450260 VT": "17927", "0450260 NT": "4283"}, page="2")
    assert list(fields(second)) == ["E-77 JT"]
    found = press(pds, second, {"E-77 JT": "1"}, search="pekaren")
    assert {label: box.value for label, box in fields(found).items()} == {
        "0450260 VT": "17927",
        "0450260 NT": "4283",
    }
    assert list(errors(press(pds, found, {}, preview="1"))) == ["E-77 JT"]
    assert {label.split()[0] for label in fields(pds.get(f"{GRID}?only_empty=on"))} == {"0450261", "0770012"}


def test_a_page_opened_earlier_does_not_erase_what_was_typed_since(pds):
    earlier = pds.get(GRID)
    press(pds, pds.get(GRID), {"E-77 JT": "610"})
    press(pds, earlier, {"0450260 VT": "17927"})
    assert sorted(TypedState.unscoped.values_list("text", flat=True)) == ["17927", "610"]
    press(pds, earlier, {}, clear="1")
    assert not TypedState.unscoped.exists()


def test_another_operator_cannot_type_into_the_grid(pds, client_of):
    name = fields(pds.get(GRID))["E-77 JT"].name
    assert client_of("mds").post(f"{GRID}save/", {name: "610"}).json() == {"fields": {}, "count": 0}


def test_a_change_of_supplier_adds_a_row_and_an_exchange_asks_only_for_the_new_meter(pds):
    Supply.unscoped.filter(point__eic=point(7)).update(end_date=date(2026, 1, 17))
    fit(register(9, "old", "JT", last_date="20.1.2026", closing="150"), register(9, "new", "JT", "21.1.2026"))
    assert list(fields(pds.get(GRID)))[-3:] == ["E-77 JT, 16 Jan 2026", "E-77 JT", "new JT"]


def test_typed_states_are_previewed_mended_and_sent(pds):
    first = preview(pds, {"E-77 JT": "6100"})
    assert GRID in html(pds.get(first.get_absolute_url())).xpath("//main//a/@href")
    second = preview(pds, {"E-77 JT": "610,5"})
    first.refresh_from_db()
    assert (first.state, second.state, Message.unscoped.count()) == ("discarded", "preview", 0)
    assert confirm(pds, second).state == "done"
    [reading] = Message.unscoped.get().body.read().readings
    assert (reading.meter, reading.closing, reading.consumption) == (
        "E-77",
        Decimal("610.5"),
        Decimal("110.5"),
    )
    assert "Sent: 610.5 as of 31 Jan 2026" in text_of(pds.get(GRID))
    assert (TypedState.unscoped.count(), SheetLayout.unscoped.count()) == (0, 0)


def test_the_states_of_an_oom_that_is_left_out_stay_in_the_grid(pds):
    Supply.unscoped.filter(point__eic=point(7)).update(end_date=date(2026, 1, 17))
    job = preview(pds, {"0450260 VT": "17927", "0450260 NT": "4283", "E-77 JT": "610"})
    assert confirm(pds, job, skip_invalid="1").state == "done"
    assert list(TypedState.unscoped.values_list("text", flat=True)) == ["610"]


def test_a_sent_sheet_replaces_what_was_typed_for_its_meters_and_days(pds):
    typed = {"E-77 JT": "601", "0450260 VT": "17927", "0450260 NT": "4283", "0770012 VT": "215"}
    press(pds, pds.get(GRID), typed)
    sheet = workbook(
        ("Elektromer", "Dátum", "Register", "Stav"),
        ("E-77", "31.1.2026", "JT", 610),
        ("0450260", "15.1.2026", "VT", 17400),
        ("0450260", "15.1.2026", "NT", 4100),
    )
    assert confirm(pds, upload(pds, {"a.xlsx": sheet}, "meter-states")).state == "done"
    assert set(TypedState.unscoped.values_list("text", flat=True)) == {"17927", "4283", "215"}


def test_a_search_for_an_oom_without_a_meter_leads_to_that_oom(pds):
    page = pds.get(GRID, {"search": point(2)})
    [link] = html(page).xpath("//td[@class='empty']/a[.='Find the OOM']/@href")
    assert [row for row in table_rows(pds.get(link)) if point(2) in " ".join(row)]


def test_more_meters_cost_no_more_queries(pds):
    def queries():
        with CaptureQueriesContext(connection) as captured:
            pds.get(GRID)
        return len(captured)

    queries()
    few = queries()
    fit(*(register(serial, f"M{serial}") for serial in (2, 4, 6, 8, 10)))
    assert queries() == few
