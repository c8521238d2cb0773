"""Reloading such a page repeats its post, and the language switch asks for it without one."""

import pytest
from django.test import Client

from participants.models import ServiceAccount, User
from tests.market import PASSWORD, html, send, text_of
from tests.open_pages import OpenForm
from tests.tsvd.builders import an_invoice

LANGUAGE = "//form[@action='/language/']"
BROWSER = {"Accept": "text/html,application/xhtml+xml,*/*;q=0.8"}


@pytest.fixture
def administrator(client_of):
    return client_of("pds-admin")


def renewal(client):
    url = f"/users/{User.objects.get(username='pds').pk}/"
    return OpenForm.at(client, url, f"//form[@action='{url}password/']")


def password_on(response):
    return html(response).get_element_by_id("password").text


def in_slovak(client, response):
    return OpenForm(client, response, LANGUAGE).submit(language="sk", follow=True)


def test_reloading_the_new_password_does_not_replace_it_but_the_button_does(administrator):
    form = renewal(administrator)
    password = password_on(form.submit())
    reloaded = form.submit(follow=True)
    assert User.objects.get(username="pds").check_password(password)
    assert ("still holds" in text_of(reloaded), password in reloaded.text) == (True, False)
    renewed = password_on(renewal(administrator).submit())
    assert User.objects.get(username="pds").check_password(renewed)


def test_reloading_a_new_users_password_does_not_offer_to_add_the_user_under_another_name(administrator):
    form = OpenForm.at(administrator, "/users/new/", "//form[@id='colleague']")
    assert "required" in text_of(form.submit(roles="PDS"))
    password_on(form.submit(username="clerk", roles="PDS"))
    assert "still holds" in text_of(form.submit(username="clerk", roles="PDS", follow=True))


def test_reloading_the_admins_new_passwords_does_not_replace_them(client_of):
    account = ServiceAccount.objects.create(user=User.objects.create_user("system"))
    url = "/admin/participants/serviceaccount/"
    form = OpenForm.at(client_of("okte"), url, "//form[@id='changelist-form']")
    chosen = {"action": "renew_passwords", "_selected_action": account.pk, "index": 0}
    password = html(form.submit(**chosen)).findtext(".//td/code")
    form.submit(**chosen)
    assert ServiceAccount.objects.get().has_password(password)


def test_switching_language_at_the_new_password_asks_first_and_leads_to_its_user(administrator):
    shown = renewal(administrator).submit()
    assert html(in_slovak(administrator, shown)).findtext(".//h1").split() == ["Používateľ", "pds"]
    assert User.objects.get(username="pds").check_password(password_on(shown))
    assert html(shown).xpath(f"{LANGUAGE}/@data-confirm")
    assert not html(administrator.get("/")).xpath(f"{LANGUAGE}/@data-confirm")


def test_switching_language_at_a_cancellation_leads_back_to_the_message(pds):
    [message] = send(an_invoice())
    page = in_slovak(pds, pds.post("/messages/cancel/", {"selected": message.pk}))
    assert (page.status_code, page.wsgi_request.path) == (200, message.get_absolute_url())


def test_switching_language_at_a_dispute_keeps_its_invoices(dod):
    [message] = send(an_invoice(access_ref="F-DISPUTED"))
    page = in_slovak(dod, dod.post("/complaints/new/invoice/", {"selected": message.pk}))
    assert "F-DISPUTED" in text_of(page)


def test_signing_in_after_a_button_met_an_ended_session_does_not_end_on_an_empty_page(market):
    client = Client(headers=BROWSER)
    client.cookies["django_language"] = "en"
    login = client.post("/messages/cancel/").url
    page = client.post(login, {"login": "pds", "password": PASSWORD}, follow=True)
    assert "only answers a button" in text_of(page)


def test_a_program_is_still_told_that_the_method_is_wrong(pds):
    assert pds.get("/drafts/1/send/").status_code == 405
