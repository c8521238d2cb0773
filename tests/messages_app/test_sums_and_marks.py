"""The count and the sums above a list, the search by day of arrival, and a supplier's marks."""

from datetime import UTC, datetime
from decimal import Decimal

import pytest

from messages_app.models import InvoiceMark, Message
from messages_app.services import marking
from messages_app.views import lists
from pages import tables
from portal.demo import parties
from tests.market import form_values, html, point, send, table_rows, text_of, words
from tests.tsvd.builders import an_invoice, some_readings
from tests.verification.stored import finding, press
from tsvd import InvoiceLine, Reference, totals_of

MARK = "/messages/received/mark/"


def invoice(number, amount, serial=1, **others):
    value = Decimal(amount)
    lines = (InvoiceLine(item="CC901.0", quantity=value, unit="MON", price=Decimal(1), amount=value),)
    return an_invoice(access_ref=number, lines=lines, totals=totals_of(lines), point=point(serial), **others)


@pytest.fixture
def month(market):
    """Supplier A has 100 + 20 - 5 in force, a cancelled 7, and an estimate of 40."""
    send(
        invoice("F1", "100.00"),
        invoice("F2", "20.00", 3),
        invoice("F2-O", "-5.00", 3, transaction="915", references=(Reference("IVO", "F2"),)),
        invoice("F3", "7.00", 5),
        invoice("F3-S", "-7.00", 5, transaction="970", references=(Reference("IVO", "F3"),)),
        invoice("E1", "40.00", 7, transaction="911"),
        invoice("B1", "1000.00", 2, recipient=parties.SUPPLIER_B),
        some_readings(access_ref="O1"),
    )


def found(response):
    return [words(each) for each in html(response).xpath("//p[@class='found']/*")]


def marks():
    return dict(InvoiceMark.unscoped.values_list("message__access_ref", "state"))


def ids(*numbers):
    return list(Message.unscoped.filter(access_ref__in=numbers).values_list("pk", flat=True))


def test_a_list_counts_all_and_adds_up_each_family_in_force(month, dod):
    count, _readings, bills, estimates = found(dod.get("/messages/received/"))
    assert count == "Found: 7"
    assert bills.endswith("in force: 115.00 € without VAT")
    assert estimates.endswith("in force: 40.00 € without VAT")
    count, bills = found(dod.get("/messages/received/", {"document": "F2"}))
    assert (count, bills.split(": ")[1]) == ("Found: 2", "15.00 € without VAT")


def test_a_long_list_is_added_up_on_request_to_the_same_figures(month, dod, monkeypatch):
    expected = found(dod.get("/messages/received/", {"type": "910"}))
    monkeypatch.setattr(tables, "ROWS_PER_PAGE", 1)
    assert found(dod.get("/messages/received/", {"type": "910", "page": "2"})) == expected
    monkeypatch.setattr(lists, "MOST_COUNTED", 2)
    page = dod.get("/messages/received/", {"type": "910", "sort": "period"})
    assert found(page)[1:] == ["Count and add up"]
    [address] = html(page).xpath("//p[@class='found']/button/@hx-get")
    assert found(dod.get(address)) == expected


def test_the_day_of_arrival_is_the_slovak_one(market, dod):
    send(invoice("LATE", "1.00"), now=datetime(2026, 2, 3, 22, 59, tzinfo=UTC))
    send(invoice("EARLY", "1.00", 3), now=datetime(2026, 2, 3, 23, 0, tzinfo=UTC))

    def numbers(**search):
        return [row[1] for row in table_rows(dod.get("/messages/received/", search))]

    assert numbers(arrived_to="3.2.2026") == ["LATE"]
    assert numbers(arrived_from="4.2.2026", arrived_to="4.2.2026") == ["EARLY"]


@pytest.mark.parametrize("box", ["sent", "received"])
def test_days_of_arrival_in_the_wrong_order_are_an_error(dod, box):
    page = dod.get(f"/messages/{box}/", {"arrived_from": "4.2.2026", "arrived_to": "3.2.2026"})
    assert "The last day must not be before the first." in text_of(page)


def test_only_own_invoices_among_the_ticked_are_marked(month, dod):
    page = dod.post(MARK, {"mark": "booked", "selected": ids("F1", "F3-S", "O1", "B1")}, follow=True)
    assert "Invoices marked: 2." in text_of(page)
    assert marks() == {"F1": "booked", "F3-S": "booked"}
    assert [row[1] for row in table_rows(page) if "Booked" in row[-1]] == ["F3-S", "F1"]
    unmarked = table_rows(dod.get("/messages/received/", {"mark": "none"}))
    assert [row[1] for row in unmarked] == ["E1", "F3", "F2-O", "F2"]


def test_approving_leaves_what_is_booked_and_a_mark_can_be_taken_away(month, dod):
    dod.post(MARK, {"mark": "booked", "selected": ids("F1")})
    dod.post(MARK, {"mark": "approved", "selected": ids("F1", "F2", "F3")})
    assert marks() == {"F1": "booked", "F2": "approved", "F3": "approved"}
    dod.post(MARK, {"mark": "booked", "selected": ids("F2")})
    answer = dod.post(MARK, {"mark": "none", "selected": ids("F1"), "from_message": "1"})
    assert (marks(), answer.url) == ({"F2": "booked", "F3": "approved"}, f"/messages/{ids('F1')[0]}/")


def test_marking_a_whole_search_asks_first_and_spares_what_has_arrived_since(month, dod):
    search = f"{MARK}?type=910&standing=in_force"
    page = dod.post(search, {"mark": "booked"})
    assert (found(page)[0], marks()) == ("Found: 2", {})
    send(invoice("NEW", "1.00", 9))
    dod.post(search, {**form_values(page, "confirmation"), "mark": "booked"})
    assert marks() == {"F1": "booked", "F2": "booked"}


@pytest.mark.parametrize(
    ("button", "marked"),
    [("with nothing to resolve (2)", {"F2", "F3"}), ("all that are found (3)", {"F1", "F2", "F3"})],
)
def test_marking_a_whole_search_warns_of_findings_and_can_leave_them_out(month, dod, button, marked):
    finding(Message.unscoped.get(access_ref="F1"), "90.00")
    page = dod.post(f"{MARK}?type=910", {"mark": "approved"})
    assert "with a finding that is open or in complaint: 1." in text_of(page)
    form = html(page).get_element_by_id("confirmation")
    form.set("action", f"{MARK}?type=910")
    press(dod, form, button)
    assert marks() == dict.fromkeys(marked, "approved")


def test_ticks_that_change_no_mark_are_told_why(month, dod):
    page = dod.post(MARK, {"mark": "booked", "selected": ids("O1")}, follow=True)
    assert "No mark has changed. Only invoices have marks" in text_of(page)


def test_a_search_that_cannot_be_read_or_is_too_large_marks_nothing(month, dod, monkeypatch):
    assert "finds no invoice" in text_of(dod.post(f"{MARK}?first_day=x", {"mark": "booked"}, follow=True))
    monkeypatch.setattr(marking, "MOST_AT_ONCE", 5)
    assert "At most 5 invoices" in text_of(dod.post(MARK, {"mark": "booked"}, follow=True))
    assert marks() == {}


def test_the_operator_sees_no_mark(month, dod, pds):
    [pk] = ids("F1")
    dod.post(MARK, {"mark": "booked", "selected": [pk]})
    assert "Booked" in text_of(dod.get(f"/messages/{pk}/"))
    for address in ("/", "/messages/sent/", "/messages/received/", f"/messages/{pk}/"):
        assert "Booked" not in text_of(pds.get(address))
    assert found(pds.get("/messages/sent/", {"mark": "booked"}))[0] == "Found: 8"
