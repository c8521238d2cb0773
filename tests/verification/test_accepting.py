"""Accepting findings with a note, and taking that back."""

from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied

from participants.models import AuditEntry
from portal.demo.parties import actor
from tests.market import NOW, form_values, html, text_of, words
from tests.verification import stored
from tests.verification.stored import PAGE, listed, press, shown
from verification.models import InvoiceFinding
from verification.services import accepting

ACCEPTED = f"{PAGE}?state=accepted"


@pytest.fixture
def three(market):
    first, second = stored.invoice("F1"), stored.invoice("F3", 3)
    return (
        stored.finding(first, "30"),
        stored.finding(second, "-20"),
        stored.finding(first, "10", "arithmetic"),
    )


def notes():
    return dict(InvoiceFinding.unscoped.exclude(accepted_at=None).values_list("pk", "note"))


def confirm(client, page, **typed):
    return client.post(
        page.wsgi_request.get_full_path(), form_values(page, "confirmation") | typed, follow=True
    )


def selection(client, page=PAGE):
    return html(client.get(page)).get_element_by_id("selection")


def test_one_finding_is_accepted_from_its_own_form_and_taken_back(three, dod):
    page = press(dod, shown(dod.get(f"{PAGE}?kind=price"), three[0]), "Accept", note=" <i>Agreed</i> ")
    assert listed(page) == [three[1].pk]
    card = shown(dod.get(ACCEPTED), three[0])
    assert "<i>Agreed</i>" in words(card)
    assert str(actor("dod").user) in words(card)
    assert AuditEntry.objects.filter(subject=f"{three[0].message.document_number} price accepted").exists()

    press(dod, card, "Take back")
    assert len(listed(dod.get(PAGE))) == 3
    assert not InvoiceFinding.unscoped.exclude(note="", accepted_by=None).exists()


def test_accepting_on_a_messages_page_leads_back_to_it(three, dod):
    address = three[0].message.get_absolute_url()
    page = press(dod, shown(dod.get(address), three[0]), "Accept", note="Agreed")
    assert page.request["PATH_INFO"] == address
    assert "Agreed" in words(shown(page, three[0]))


def test_the_ticked_are_accepted_after_a_confirmation(three, dod):
    page = press(dod, selection(dod), "Accept the ticked", selected=[three[1].pk, three[2].pk])
    assert "Findings2 Overbilled10.00 € Underbilled20.00 €" in text_of(page)
    assert notes() == {}
    assert "Findings accepted: 2." in text_of(confirm(dod, page, note="Small"))
    assert notes() == {three[1].pk: "Small", three[2].pk: "Small"}


def test_all_that_a_search_finds_are_accepted_and_taken_back(three, dod):
    confirm(dod, press(dod, selection(dod, f"{PAGE}?kind=price"), "Accept all found"), note="New tariff")
    assert notes() == {three[0].pk: "New tariff", three[1].pk: "New tariff"}
    # An earlier note is not overwritten.
    confirm(dod, press(dod, selection(dod, f"{PAGE}?state=unsettled"), "Accept all found"), note="Rest")
    assert notes() == {three[0].pk: "New tariff", three[1].pk: "New tariff", three[2].pk: "Rest"}
    confirm(dod, press(dod, selection(dod, f"{ACCEPTED}&text=F1"), "Take back"))
    assert notes() == {three[1].pk: "New tariff"}


@pytest.mark.parametrize("note", ["", "  ", "x" * 501, "a\0b"])
def test_a_bad_note_is_asked_for_again(three, dod, note):
    page = press(dod, shown(dod.get(PAGE), three[0]), "Accept", note=note)
    assert html(page).find_class("invalid-feedback")
    assert notes() == {}
    confirm(dod, page, note="Agreed")
    assert notes() == {three[0].pk: "Agreed"}


def test_an_amount_that_has_changed_is_not_accepted_unseen(three, dod):
    card = shown(dod.get(PAGE), three[0])
    InvoiceFinding.unscoped.filter(pk=three[0].pk).update(amount=Decimal(900), at_stake=Decimal(900))
    page = press(dod, card, "Accept", note="Agreed")
    assert "The findings have changed" in text_of(page)
    assert "900.00 €" in text_of(page)
    assert notes() == {}
    confirm(dod, page)
    assert notes() == {three[0].pk: "Agreed"}


def test_a_finding_that_has_come_since_the_confirmation_is_not_accepted_unseen(three, dod):
    page = press(dod, selection(dod), "Accept all found")
    stored.finding(stored.invoice("F5", 5), "0", "vat-rate")
    assert "Accept (4)" in text_of(confirm(dod, page, note="Agreed"))
    assert notes() == {}


def test_a_second_click_and_an_unreadable_search_change_nothing(three, dod):
    card = shown(dod.get(PAGE), three[0])
    press(dod, card, "Accept", note="First")
    assert "Nothing was accepted" in text_of(press(dod, card, "Accept", note="Second"))
    assert "Nothing was accepted" in text_of(dod.post(f"{PAGE}accept/?kind=unknown", follow=True))
    assert notes() == {three[0].pk: "First"}


def test_only_its_own_supplier_accepts_a_finding(three, client_of):
    seen = accepting.digest_of([(three[0].pk, Decimal("30.00"))])
    posted = {"selected": three[0].pk, "seen": seen, "note": "Agreed"}
    client_of("dod-b").post(f"{PAGE}accept/", posted)
    with pytest.raises(PermissionDenied):
        accepting.accept(InvoiceFinding.unscoped.all(), note="", seen=seen, actor=actor("pds"), now=NOW)
    assert notes() == {}
    client_of("dod").post(f"{PAGE}accept/", posted)
    assert notes() == {three[0].pk: "Agreed"}
