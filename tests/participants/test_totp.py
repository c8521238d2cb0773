import time
from base64 import b32decode

import pytest
import time_machine
from allauth.mfa.models import Authenticator
from cryptography.hazmat.primitives.hashes import SHA1
from cryptography.hazmat.primitives.twofactor.totp import TOTP
from django.test import Client

from participants.models import AuditEntry, User
from tests.market import PASSWORD, html


def code(secret):
    return TOTP(b32decode(secret), 6, SHA1(), 30).generate(time.time()).decode()


def after_password():
    client = Client()
    client.post("/accounts/login/", {"login": "pds", "password": PASSWORD})
    return client


@pytest.fixture
def secret(market):
    client = after_password()
    client.post("/accounts/confirm/", {"password": PASSWORD})
    secret = html(client.get("/accounts/totp/on/")).get_element_by_id("secret").text
    assert (
        client.post("/accounts/totp/on/", {"code": code(secret)}, follow=True).request["PATH_INFO"]
        == "/accounts/profile/"
    )
    with time_machine.travel(time.time() + 90):
        yield secret


def test_once_it_is_on_the_password_alone_is_not_enough(secret):
    client = after_password()
    assert (
        client.post("/accounts/totp/login/", {"code": f"{(int(code(secret)) + 1) % 10**6:06}"}).status_code
        == 200
    )
    assert (client.get("/").status_code, AuditEntry.objects.latest("pk").subject) == (302, "TOTP code")
    client = after_password()
    client.post("/accounts/totp/login/", {"code": code(secret)})
    assert (client.get("/").status_code, secret in str(Authenticator.objects.get().data)) == (200, False)
    client.post("/accounts/confirm/", {"password": PASSWORD})
    client.post("/accounts/totp/off/")
    assert after_password().get("/").status_code == 200


def test_an_administrator_turns_it_off_for_a_lost_phone(secret, client_of):
    client_of("pds-admin").post(f"/users/{User.objects.get(username='pds').pk}/totp/remove/")
    assert after_password().get("/").status_code == 200


def test_it_outlives_a_change_of_the_secret_key(secret, settings):
    settings.SECRET_KEY, settings.SECRET_KEY_FALLBACKS = "a-new-key", [settings.SECRET_KEY]
    assert after_password().post("/accounts/totp/login/", {"code": code(secret)}).url == "/"
