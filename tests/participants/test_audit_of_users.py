"""An entry about a user says whose it is, and what it was before."""

import pytest
from allauth.mfa.models import Authenticator

from participants.models import AuditEntry, User
from tests.market import html


@pytest.fixture
def clerk(market):
    return User.objects.get(username="pds")


def last_change():
    return AuditEntry.objects.filter(action="rights").values_list("username", "subject").latest("pk")


def test_turning_off_totp_asks_first_and_the_log_says_whose_it_was(client_of, clerk):
    Authenticator.objects.create(user=clerk, type="totp", data={})
    administrator, url = client_of("pds-admin", language="sk"), f"/users/{clerk.pk}/"
    page = html(administrator.get(url))
    administrator.post(f"{url}totp/remove/")
    assert last_change() == ("pds-admin", "Codes from an app (TOTP) were turned off for pds.")
    assert page.xpath(f"//form[@action='{url}totp/remove/']/@data-confirm")


def test_turning_on_totp_is_logged_as_a_sentence(clerk):
    Authenticator.objects.create(user=clerk, type="totp", data={})
    assert last_change() == ("", "Codes from an app (TOTP) were turned on for pds.")


def test_a_change_of_e_mail_is_logged(client_of, clerk):
    User.objects.filter(pk=clerk.pk).update(email="old@demo.example")
    values = {"email": "new@demo.example", "is_active": "on", "roles": "PDS"}
    client_of("pds-admin").post(f"/users/{clerk.pk}/", values)
    assert last_change() == ("pds-admin", "user pds changed; email = new@demo.example (was old@demo.example)")


def test_a_renamed_user_can_be_traced_to_their_earlier_entries(clerk):
    clerk.username = "billing"
    clerk.save()
    assert last_change() == ("", "user billing changed; username = billing (was pds)")
