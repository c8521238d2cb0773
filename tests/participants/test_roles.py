import pytest
from django.core.exceptions import ValidationError
from django.db import IntegrityError

from participants.actors import actors_of
from participants.models import Membership, Participant, User
from participants.roles import GRANTS, Role
from portal.demo import parties
from tests.market import eic_of, html, words


def menu_of(client):
    return [words(link) for link in html(client.get("/")).find_class("menu-link")]


@pytest.mark.parametrize(
    ("child", "parent"),
    [
        (Role.SEPS, Role.DEFAULT),
        (Role.DOD, Role.DEFAULT),
        (Role.PDS, Role.DEFAULT),
        (Role.DOD_ADMIN, Role.DOD),
        (Role.PDS_ADMIN, Role.PDS),
    ],
)
def test_a_role_has_the_rights_of_its_parent_and_more(child, parent):
    assert GRANTS[child].rights > GRANTS[parent].rights


def test_the_basic_role_is_offered_only_what_is_public(client_of):
    assert menu_of(client_of("basic")) == ["Home", "Templates and schemas", "Price lists", "Code lists"]


def test_a_user_with_two_roles_switches_between_them(client_of):
    client = client_of("mds")
    assert "New invoice" in menu_of(client)
    client.post("/accounts/role/", {"actor": f"{parties.MDS}:DOD"})
    assert "New invoice" not in menu_of(client)
    assert client.get("/messages/new/invoices/").status_code == 403


def test_nobody_switches_to_a_role_that_is_not_theirs(dod):
    assert dod.post("/accounts/role/", {"actor": f"{parties.PDS}:PDS"}).status_code == 404
    assert dod.get("/messages/new/invoices/").status_code == 403


@pytest.mark.parametrize(
    "change", [{"is_active": False}, {"is_distribution_operator": False, "is_buyer": True}]
)
def test_a_role_lapses_with_its_participant_or_its_market_role(pds, change):
    Participant.objects.filter(eic=parties.PDS).update(**change)
    assert actors_of(User.objects.get(username="pds")) == []
    assert pds.get("/messages/sent/").status_code == 403


def test_a_role_needs_its_market_role(market):
    supplier = parties.actor("dod")
    with pytest.raises(ValidationError) as refusal:
        Membership(user=supplier.user, participant=supplier.participant, role=Role.PDS).full_clean()
    assert list(refusal.value.message_dict) == ["role"]


def test_the_database_refuses_a_participant_without_a_market_role(db):
    with pytest.raises(IntegrityError):
        Participant.objects.create(eic=eic_of("24X-NEW--------"), name="New")
