from decimal import Decimal

import pytest

import tsvd
from messages_app.models import Draft, Message
from portal.demo import parties
from tests.market import at_once, causes, form_values, point, send, submit, text_of
from tests.messages_app.cycle import balances, bill, curve, readings, standings
from tests.messages_app.forms import (
    cancel,
    cancellation_form,
    correct,
    correction_form,
    enter,
    marked_fields,
    press_send,
    preview,
)
from tests.tsvd.builders import a_line, an_invoice, some_readings

VAT = Decimal(23)
TAXED = an_invoice(
    lines=(a_line(quantity="10", price="5", vat_rate=VAT), a_line("CC928.0", "1", "MON", "4", vat_rate=VAT))
)


def lines_of(message):
    inspection = tsvd.inspect(message.body.xml)
    assert inspection.findings == ()
    return [(line.kind, line.quantity, line.price, line.amount) for line in inspection.message.lines]


def test_the_portal_writes_org_new_and_dif_for_what_changed_only(pds):
    [invoice] = send(TAXED)
    correction = correct(pds, invoice, quantity="12")
    assert lines_of(correction) == [("ORG", -10, 5, -50), ("NEW", 12, 5, 60), ("DIF", 2, 5, 10)]
    content = correction.body.read()
    assert (content.transaction, content.access_ref) == ("915", "F2026-0001-O1")
    assert content.references == (tsvd.Reference("IVO", "F2026-0001"),)
    assert content.totals.payable == Decimal("12.30")


def test_a_second_correction_starts_from_the_result_of_the_first(pds):
    [invoice] = send(TAXED)
    first = correct(pds, invoice, price="6")
    assert lines_of(first) == [("ORG", -10, 5, -50), ("NEW", 10, 6, 60), ("DIF", 0, 6, 10)]
    second = correct(pds, first, quantity="7")
    assert lines_of(second) == [("ORG", -10, 6, -60), ("NEW", 7, 6, 42), ("DIF", -3, 6, -18)]
    assert (second.access_ref, second.original_ref) == ("F2026-0001-O2", "F2026-0001")
    assert balances("pds") == {"910": (7_000, 46)}


def test_the_values_in_force_include_an_uploaded_correction_of_differences_alone(pds):
    invoice, _ = send(bill("910", "F", 100), bill("915", "K", 20, "F"))
    assert correction_form(pds, invoice)[1]["line-quantity"][0] == "120"


def test_a_line_is_replaced_by_another_which_takes_the_originals_vat_rate(pds):
    [invoice] = send(TAXED)
    correction = correct(pds, invoice, item="CC912.0", price="1", vat_rate="")
    assert lines_of(correction) == [
        *[("ORG", -10, 5, -50), ("NEW", 0, 5, 0), ("DIF", -10, 5, -50)],
        *[("ORG", 0, 1, 0), ("NEW", 10, 1, 10), ("DIF", 10, 1, 10)],
    ]
    assert {line.vat_rate for line in correction.body.read().lines} == {VAT}
    assert correction_form(pds, invoice)[1]["line-item"][:3] == ["CC928.0", "CC912.0", ""]


def test_the_vat_rate_cannot_be_changed_in_the_form_and_draws_a_warning_in_an_upload(pds):
    [invoice] = send(TAXED)
    url, fields = correction_form(pds, invoice)
    fields["line-vat_rate"][0] = "19"
    assert marked_fields(preview(pds, fields, url)) == ["line-vat_rate"]
    assert causes(*submit(bill("915", "K", 1, invoice.access_ref))) == [
        ("warning", "correction-other-vat-rate")
    ]


@pytest.mark.parametrize("message", [TAXED, some_readings(), an_invoice(lines=(a_line(amount=Decimal(1)),))])
def test_a_correction_that_changes_nothing_is_refused(pds, message):
    url, fields = correction_form(pds, *send(message))
    assert "Change at least one" in text_of(preview(pds, fields, url))


def test_the_point_period_and_recipient_are_the_originals_whatever_is_posted(pds):
    url, fields = correction_form(pds, *send(TAXED))
    fields |= {
        "point": point(2),
        "recipient": parties.SUPPLIER_B,
        "transaction": "910",
        "line-price": ["6", "4"],
    }
    message = enter(pds, fields, url)
    assert (message.transaction, message.point_eic, message.recipient_eic) == (
        "915",
        point(1),
        parties.SUPPLIER_A,
    )


def test_corrected_readings_are_stated_whole_and_next_month_starts_from_them(pds):
    [original] = send(some_readings())
    correction = correct(pds, original, closing="42000").body.read()
    assert (correction.transaction, correction.original) == ("860", "O2026-0001")
    assert [reading.consumption for reading in correction.readings] == [7260, 3246]
    assert form_values(pds.get(f"/messages/{original.pk}/copy/"), "entry")["line-opening"][0] == "42000"


@pytest.mark.django_db(transaction=True)
def test_of_two_corrections_made_at_once_from_the_same_values_only_one_is_sent(client_of):
    [invoice] = send(bill("910", "F", 100))
    clients, pages = [client_of("pds"), client_of("pds-admin")], []
    for client, number in zip(clients, "KL", strict=True):
        url, fields = correction_form(client, invoice)
        pages.append(preview(client, fields | {"line-quantity": "120", "document": number}, url))
    answers = at_once(lambda: press_send(clients[0], pages[0]), lambda: press_send(clients[1], pages[1]))
    assert balances("pds") == {"910": (120, 120)}
    assert sorted("start the correction again" in text_of(answer) for answer in answers) == [False, True]


def test_a_selection_is_corrected_one_form_after_another(pds):
    selected = send(bill("910", "F", 100), readings("810", "O", 100), curve("C"))
    response = pds.post("/messages/correct/", {"selected": [row.pk for row in selected]}, follow=True)
    for column in ("closing", "quantity"):
        fields = form_values(response, "entry") | {f"line-{column}": "120"}
        response = press_send(pds, preview(pds, fields, response.request["PATH_INFO"]))
    assert list(Message.unscoped.order_by("pk").values_list("transaction", flat=True))[3:] == ["860", "915"]
    assert not Draft.unscoped.filter(message=None).exists()


def test_a_cancellation_repeats_the_lines_with_the_opposite_sign(pds):
    [cancellation] = cancel(pds, *send(TAXED))
    assert lines_of(cancellation) == [("NEW", -10, 5, -50), ("NEW", -1, 4, -4)]
    content = cancellation.body.read()
    assert (content.transaction, content.original, content.totals.payable) == (
        "970",
        "F2026-0001",
        Decimal("-66.42"),
    )


def test_an_invoice_is_cancelled_with_its_corrections_so_that_the_messages_add_up_to_nothing(pds):
    [invoice] = send(TAXED)
    correct(pds, invoice, price="6")
    cancellations = cancel(pds, invoice)
    assert [(each.transaction, each.warning_count) for each in cancellations] == [("975", 0), ("970", 0)]
    assert lines_of(cancellations[0]) == [("ORG", 10, 5, 50), ("NEW", -10, 6, -60), ("DIF", 0, 6, -10)]
    assert sum(row.net_amount for row in Message.unscoped.all()) == balances("pds")["910"][1] == 0


def test_cancelling_a_correction_brings_back_the_values_before_it(pds):
    [invoice] = send(TAXED)
    assert [each.transaction for each in cancel(pds, correct(pds, invoice, price="6"))] == ["975"]
    assert correction_form(pds, invoice)[1]["line-price"][0] == "5"


def test_a_selection_is_cancelled_with_the_right_codes_and_what_cannot_be_is_named(pds):
    rows = send(
        readings("810", "O", 9),
        curve("C", "O"),
        bill("911", "E", 9),
        bill("919", "K", 1, "E"),
        bill("940", "U", 9),
    )
    question = text_of(pds.post("/messages/cancel/", {"selected": [row.pk for row in rows]}))
    assert "no cancellation: 940 U, 890 C" in question
    assert "Void with it: 890 C" in question
    assert [each.transaction for each in cancel(pds, *rows)] == ["979", "971", "870"]
    assert standings()[:5] == [*["cancelled"] * 4, "in_force"]


def test_one_bad_number_stops_the_whole_selection(pds):
    first, second = send(bill("910", "F", 1), bill("911", "E", 2))
    fields = cancellation_form(pds, first, second) | {f"number-{first.pk}": ""}
    assert "is required" in text_of(pds.post("/messages/cancel/", fields))
    assert Message.unscoped.count() == 2


def test_a_correction_made_after_the_question_makes_the_portal_ask_again(pds):
    [invoice] = send(TAXED)
    fields = cancellation_form(pds, invoice)
    correct(pds, invoice, price="6")
    assert "Send the cancellations (2)" in text_of(pds.post("/messages/cancel/", fields))
    assert set(standings()) == {"in_force"}


@pytest.mark.django_db(transaction=True)
def test_two_clerks_who_cancel_at_once_cancel_once(client_of):
    [invoice] = send(TAXED)
    mine, yours = client_of("pds"), client_of("pds-admin")
    fields = cancellation_form(mine, invoice)
    other_number = fields | {f"number-{invoice.pk}": "S2"}
    at_once(
        lambda: mine.post("/messages/cancel/", fields), lambda: yours.post("/messages/cancel/", other_number)
    )
    assert Message.unscoped.filter(transaction="970").count() == 1


def test_a_bill_sent_again_under_its_number_is_cancelled_by_its_message_id(pds):
    cancel(pds, *send(TAXED))
    [again] = send(TAXED)
    assert "Give this one another number" in text_of(
        pds.post("/messages/cancel/", cancellation_form(pds, again) | {f"number-{again.pk}": "F2026-0001-S1"})
    )
    [cancellation] = cancel(pds, again)
    assert tsvd.Reference("ACW", again.document_number) in cancellation.body.read().references
    assert balances("pds") == {"910": (0, 0)}


def test_a_bill_that_went_to_the_wrong_supplier_can_be_cancelled_but_a_void_one_not_corrected(pds):
    [wrong] = send(an_invoice(recipient=parties.SUPPLIER_B))
    assert [each.recipient_eic for each in cancel(pds, wrong)] == [parties.SUPPLIER_B]
    assert "that are in force can be corrected" in text_of(
        pds.get(f"/messages/{wrong.pk}/correct/", follow=True)
    )
