import pytest

from participants.models import User
from tests.market import PASSWORD, html, words

pytestmark = pytest.mark.usefixtures("market")


def logs_in(client, username, password):
    client.post("/accounts/login/", {"login": username, "password": password})
    return client.get("/").status_code == 200


def test_the_right_password_logs_in_and_leads_to_the_page_asked_for(client):
    login_page = client.get("/messages/sent/").url
    assert client.post(login_page, {"login": "pds", "password": PASSWORD}).url == "/messages/sent/"


def test_five_wrong_passwords_lock_that_name_for_a_while(client):
    assert not any(logs_in(client, "pds", f"wrong-{attempt}") for attempt in range(5))
    assert not logs_in(client, "pds", PASSWORD)
    assert logs_in(client, "dod", PASSWORD)


def test_a_blocked_user_stays_out(client):
    User.objects.filter(username="pds").update(is_active=False)
    assert not logs_in(client, "pds", PASSWORD)


def test_there_is_no_sign_up(client):
    assert client.get("/accounts/signup/").status_code == 404


def test_the_admin_has_no_login_form_that_avoids_the_rate_limit(client):
    response = client.post("/admin/login/", {"username": "okte", "password": PASSWORD})
    assert response.url.startswith("/accounts/login/")


def test_pages_are_slovak_even_in_an_english_browser_until_the_user_switches(client):
    def button():
        page = html(client.get("/accounts/login/", headers={"Accept-Language": "en"}))
        return words(page.find_class("btn-primary")[0])

    assert button() == "Prihlásiť sa"
    client.post("/language/", {"language": "en"})
    assert button() == "Sign in"
