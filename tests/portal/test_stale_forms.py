"""A form that was opened before somebody else's change does not undo that change."""

import re

import pytest
from django.apps import apps
from django.contrib import admin
from django.contrib.auth.models import Group

from consumers.models import ConsumerRecord
from gateway.models import Endpoint
from messages_app.models import Way
from messages_app.services import handovers
from participants.models import Membership, Participant, ServiceAccount, User
from participants.roles import Role
from portal.demo import parties
from tests.consumers.registry import register
from tests.market import NOW, at_once
from tests.open_pages import OpenForm
from tests.renewables import settlement

COLLEAGUE, ADMIN = "//form[@id='colleague']", "//div[@id='content-main']/form"
EDITORS = [("pds-admin", "/users/{}/", COLLEAGUE), ("okte", "/admin/participants/user/{}/change/", ADMIN)]
PARTNER = f"/gateway/partners/{parties.SUPPLIER_A}/"


@pytest.fixture
def okte(client_of):
    return client_of("okte")


@pytest.fixture
def clerk(market):
    user = User.objects.get(username="pds")
    Membership.objects.create(user=user, participant=parties.actor("pds").participant, role=Role.PDS_ADMIN)
    return user


def state_of(user):
    user.refresh_from_db()
    return user.is_active, sorted(user.memberships.values_list("role", flat=True)), user.first_name


def shut_out(user):
    User.objects.filter(pk=user.pk).update(is_active=False)
    user.memberships.filter(role=Role.PDS_ADMIN).delete()


@pytest.mark.parametrize(("editor", "url", "xpath"), EDITORS, ids=["portal", "admin"])
def test_an_earlier_form_restores_neither_access_nor_roles_and_keeps_what_was_typed(
    client_of, clerk, editor, url, xpath
):
    client = client_of(editor)
    form = OpenForm.at(client, url.format(clerk.pk), xpath)
    shut_out(clerk)
    refusal = form.submit(first_name="Typed")
    assert state_of(clerk) == (False, ["PDS"], "")
    again = OpenForm(client, refusal, xpath)
    assert "Somebody changed this meanwhile" in again.text
    assert again.submit().status_code == 302
    assert state_of(clerk) == (False, ["PDS"], "Typed")


def test_where_both_changed_a_field_the_form_names_the_stored_value_and_a_second_save_replaces_it(
    client_of, clerk
):
    client = client_of("pds-admin")
    form = OpenForm.at(client, f"/users/{clerk.pk}/", COLLEAGUE)
    User.objects.filter(pk=clerk.pk).update(first_name="Theirs")
    clerk.memberships.filter(role=Role.PDS).delete()
    refusal = form.submit(first_name="Mine", roles=["DEFAULT"])
    assert state_of(clerk) == (True, ["PDS_ADMIN"], "Theirs")
    again = OpenForm(client, refusal, COLLEAGUE)
    assert ("to “Theirs”" in again.text, "to “PDS Admin”" in again.text) == (True, True)
    again.submit()
    assert state_of(clerk) == (True, ["DEFAULT"], "Mine")


def test_the_same_form_saved_twice_is_no_conflict(client_of, clerk):
    form = OpenForm.at(client_of("pds-admin"), f"/users/{clerk.pk}/", COLLEAGUE)
    assert [form.submit(first_name="Typed", is_active=[]).status_code for _click in range(2)] == [302, 302]


def test_a_form_that_was_refused_for_a_typing_error_still_notices_a_change(client_of, clerk):
    client = client_of("pds-admin")
    faulty = OpenForm.at(client, f"/users/{clerk.pk}/", COLLEAGUE).submit(email="no address")
    shut_out(clerk)
    OpenForm(client, faulty, COLLEAGUE).submit(email="pds@demo.example")
    assert state_of(clerk) == (False, ["PDS"], "")


def test_fields_that_the_page_did_not_offer_yet_are_not_taken_as_emptied(client_of, clerk):
    User.objects.filter(pk=clerk.pk).update(is_staff=True, first_name="Stored")
    form = OpenForm.at(client_of("pds-admin"), f"/users/{clerk.pk}/", COLLEAGUE)
    User.objects.filter(pk=clerk.pk).update(is_staff=False)
    form.submit()
    assert state_of(clerk) == (True, ["PDS", "PDS_ADMIN"], "Stored")


def test_a_login_of_the_user_does_not_outdate_the_admins_form(okte, clerk, client_of):
    form = OpenForm.at(okte, f"/admin/participants/user/{clerk.pk}/change/", ADMIN)
    client_of("pds")
    form.submit(first_name="Typed")
    assert (state_of(clerk)[2], clerk.last_login is not None) == ("Typed", True)


def test_the_admins_rows_follow_what_was_changed_added_and_removed_and_keep_a_typed_one(okte, clerk):
    form = OpenForm.at(okte, f"/admin/participants/user/{clerk.pk}/change/", ADMIN)
    clerk.memberships.filter(role=Role.PDS).delete()
    clerk.memberships.filter(role=Role.PDS_ADMIN).update(role=Role.DEFAULT)
    Membership.objects.create(user=clerk, participant=parties.actor("seps").participant, role=Role.SEPS)
    row = {"TOTAL_FORMS": 3, "2-participant": parties.actor("dod").participant.pk, "2-role": "DOD"}
    refusal = form.submit(**{f"memberships-{name}": value for name, value in row.items()})
    assert state_of(clerk)[1] == ["DEFAULT", "SEPS"]
    again = OpenForm(okte, refusal, ADMIN)
    assert [again.values[f"memberships-{index}-role"] for index in range(3)] == [
        ["DEFAULT"],
        ["SEPS"],
        ["DOD"],
    ]
    again.submit()
    assert state_of(clerk)[1] == ["DEFAULT", "DOD", "SEPS"]


def test_a_service_account_does_not_get_back_an_address_that_was_removed(client_of, clerk):
    ServiceAccount.objects.create(user=clerk, networks="192.0.2.1\n192.0.2.2")
    client = client_of("pds-admin")
    form = OpenForm.at(client, f"/users/{clerk.pk}/", COLLEAGUE)
    ServiceAccount.objects.update(networks="192.0.2.1")
    refusal = form.submit(networks="192.0.2.1\r\n192.0.2.2")
    assert ServiceAccount.objects.get().networks == "192.0.2.1"
    assert OpenForm(client, refusal, COLLEAGUE).values["networks"][0].split() == ["192.0.2.1"]


def test_a_consumers_details_are_not_written_back(dod):
    register("00123455")
    record, xpath = ConsumerRecord.unscoped.get(), "//form[@id='consumer']"
    form = OpenForm.at(dod, record.get_absolute_url(), xpath)
    ConsumerRecord.unscoped.update(name="Renamed")
    refusal = form.submit(city="Žilina")
    assert ConsumerRecord.unscoped.values_list("name", "city").get() == ("Renamed", record.city)
    OpenForm(dod, refusal, xpath).submit()
    assert ConsumerRecord.unscoped.values_list("name", "city").get() == ("Renamed", "Žilina")


def test_an_endpoint_keeps_its_new_address_and_a_removed_one_does_not_come_back(okte):
    supplier = Participant.objects.get(eic=parties.SUPPLIER_A)
    Endpoint.unscoped.create(participant=supplier, purpose="push", url="https://old.example/")
    form = OpenForm.at(okte, f"{PARTNER}endpoints/push/", "//form[@id='endpoint']")
    Endpoint.unscoped.update(url="https://new.example/")
    refusal = form.submit(username="hub", password="typed-secret")
    assert Endpoint.unscoped.values_list("url", "username").get() == ("https://new.example/", "")
    assert "Type the password again" in OpenForm(okte, refusal, "//form[@id='endpoint']").text
    Endpoint.unscoped.all().delete()
    form.submit(username="hub")
    assert not Endpoint.unscoped.exists()


def test_a_channel_is_not_switched_back(okte):
    supplier = Participant.objects.get(eic=parties.SUPPLIER_A)
    form = OpenForm.at(okte, PARTNER, "//form[@id='way']")
    handovers.switch(supplier, Way.PULL, with_backlog=False, now=NOW)
    form.submit()
    assert handovers.way_of(supplier) == Way.PULL


def test_every_form_of_the_admin_notes_what_each_field_showed_and_saves_when_nothing_has_changed(okte, clerk):
    settlement.create()
    Group.objects.create(name="Registry")
    ServiceAccount.objects.create(user=clerk)
    request, tried = okte.get("/admin/").wsgi_request, []
    for model in apps.get_models():
        row = model._default_manager.first() if admin.site.is_registered(model) else None
        if row is None or not admin.site.get_model_admin(model).has_change_permission(request, row):
            continue
        assert not admin.site.get_model_admin(model).list_editable, "A list's cells are not guarded."
        url = f"/admin/{model._meta.app_label}/{model._meta.model_name}/{row.pk}/change/"
        form = OpenForm.at(okte, url, ADMIN)
        names = form.form.xpath(
            "(.//select | .//textarea | .//input[@type='text' or @type='checkbox' or @type='number'])/@name"
        )
        fields = {re.sub(r"_[01]$", "", name) for name in names if not re.search("__prefix__|DELETE", name)}
        assert {name for name in fields if f"{name}-seen" not in form.values} == set(), url
        assert form.submit().status_code == 302, url
        tried.append(model)
    assert len(tried) >= 10


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize(("editor", "url", "xpath"), EDITORS, ids=["portal", "admin"])
def test_of_two_saves_at_the_same_moment_one_is_refused(client_of, clerk, editor, url, xpath):
    first, second = (OpenForm.at(client_of(editor), url.format(clerk.pk), xpath) for _tab in range(2))
    answers = at_once(lambda: first.submit(is_active=[]), lambda: second.submit(first_name="Typed"))
    assert sorted(answer.status_code for answer in answers) == [200, 302]
