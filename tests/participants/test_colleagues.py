import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from participants.models import Certificate, Membership, Participant, ServiceAccount, User
from portal.demo import parties
from tests import pki
from tests.market import PASSWORD, html, table_rows, text_of

pytestmark = pytest.mark.usefixtures("trusted")


@pytest.fixture
def administrator(client_of):
    return client_of("pds-admin")


def page_of(username):
    return f"/users/{User.objects.get(username=username).pk}/"


def roles_of(username):
    return sorted(Membership.objects.filter(user__username=username).values_list("role", flat=True))


def logs_in(username, password):
    return Client().post("/accounts/login/", {"login": username, "password": password}).url == "/"


def password_on(response):
    return html(response).get_element_by_id("password").text


def test_an_administrator_adds_a_user_changes_their_role_and_blocks_them(administrator):
    password = password_on(administrator.post("/users/new/", {"username": "clerk", "roles": "PDS"}))
    assert logs_in("clerk", password)
    assert [row[:2] for row in table_rows(administrator.get("/users/"))] == [
        ["clerk", "PDS"],
        ["pds", "PDS"],
        ["pds-admin", "PDS Admin"],
    ]
    renewed = password_on(administrator.post(f"{page_of('clerk')}password/"))
    assert (User.objects.get(username="clerk").check_password(password), logs_in("clerk", renewed)) == (
        False,
        True,
    )
    administrator.post(page_of("clerk"), {"roles": "PDS_ADMIN"})
    assert (roles_of("clerk"), logs_in("clerk", renewed)) == (["PDS_ADMIN"], False)


def test_a_service_account_gets_a_password_that_is_no_good_for_the_portal(administrator):
    values = {"username": "system", "roles": "PDS", "mail_address": "Billing@Demo.example"}
    assert "“192.0.2.7/24” is not" in text_of(
        administrator.post("/users/new-system/", values | {"networks": "192.0.2.7/24"})
    )
    password = password_on(
        administrator.post("/users/new-system/", values | {"networks": "192.0.2.0/24\r\n::1"})
    )
    account = ServiceAccount.objects.get()
    assert (account.has_password(password), account.mail_address) == (True, "")
    assert [account.admits(each) for each in ("192.0.2.9", "::1", "192.0.3.1", None)] == [
        True,
        True,
        False,
        False,
    ]
    account.user.set_password(PASSWORD)
    account.user.save()
    assert Client().post("/accounts/login/", {"login": "system", "password": PASSWORD}).status_code == 200


def test_okte_makes_a_service_account_for_a_participant_with_no_administrator(client_of):
    okte, user = client_of("okte"), User.objects.create_user("seps-system")
    okte.post(
        "/admin/participants/serviceaccount/add/",
        {"user": user.pk, "networks": "192.0.2.1", "mail_address": "Billing@Demo.example"},
    )
    twin = {"user": User.objects.create_user("other").pk, "mail_address": "billing@demo.EXAMPLE"}
    assert "already has this e-mail" in okte.post("/admin/participants/serviceaccount/add/", twin).text
    assert not ServiceAccount.objects.get().has_password("")
    response = okte.post(
        "/admin/participants/serviceaccount/", {"action": "renew_passwords", "_selected_action": user.pk}
    )
    assert ServiceAccount.objects.get().has_password(html(response).findtext(".//td/code"))


@pytest.mark.parametrize("role", ["DOD", "DOD_ADMIN", "OKTE", "SEPS", "SZ"])
def test_nobody_grants_more_than_they_have_even_where_the_participant_could_hold_it(administrator, role):
    Participant.objects.filter(eic=parties.PDS).update(
        is_supplier=True, is_transmission_operator=True, is_balance_responsible=True
    )
    administrator.post("/users/new/", {"username": "clerk", "roles": role})
    administrator.post(page_of("pds"), {"roles": role, "is_active": "on"})
    administrator.post(
        "/users/new/", {"username": "plain", "roles": "PDS", "is_staff": "on", "is_superuser": "on"}
    )
    assert (roles_of("clerk"), roles_of("pds"), User.objects.get(username="plain").is_superuser) == (
        [],
        ["PDS"],
        False,
    )


@pytest.mark.parametrize("more", ["another participant", "another role", "staff"])
def test_a_user_with_more_rights_cannot_be_taken_over(administrator, more):
    user, page = User.objects.get(username="pds"), page_of("pds")
    if more == "staff":
        User.objects.filter(pk=user.pk).update(is_staff=True)
    else:
        eic, role = (parties.PDS, "DOD") if more == "another role" else (parties.MDS, "PDS")
        Membership.objects.create(user=user, participant=Participant.objects.get(eic=eic), role=role)
    certificate = {"certificate": "", "file": SimpleUploadedFile("a.crt", pki.pair("mine").certificate_pem)}
    responses = [
        administrator.post(f"{page}password/"),
        administrator.post(f"{page}totp/remove/"),
        administrator.post(page, certificate),
    ]
    assert ([each.status_code for each in responses], Certificate.objects.count()) == ([403] * 3, 0)
    administrator.post(page, {"email": "mine@demo.example"})
    user.refresh_from_db()
    assert (user.is_active, user.email, len(roles_of("pds"))) == (True, "", 0 if more == "staff" else 1)


def test_administrators_cannot_lock_themselves_out(administrator):
    administrator.post(page_of("pds-admin"), {"email": "me@demo.example", "roles": "DEFAULT"})
    user = User.objects.get(username="pds-admin")
    assert (user.email, user.is_active, roles_of("pds-admin")) == ("me@demo.example", True, ["PDS_ADMIN"])


def test_a_name_that_differs_only_in_case_is_taken(administrator):
    assert "name is taken" in text_of(administrator.post("/users/new/", {"username": "OKTE", "roles": "PDS"}))
