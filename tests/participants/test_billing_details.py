"""Administrators keep their own billing details on a page, and OKTE's staff all of them in the admin."""

import pytest
from django.contrib.auth.models import Permission
from stdnum import iban
from stdnum.sk import dph

from participants.models import AuditEntry, BillingDetails, Participant, User
from portal.demo import billing_details, parties
from tests.market import at_once, eic_of, text_of
from tests.open_pages import OpenForm

PAGE, EDIT, FORM = "/billing-details/", "/billing-details/edit/", "//form[@id='billing-details']"
ADMIN, ADMIN_FORM = "/admin/renewables/company/", "//form[@id='company_form']"
IBAN, OTHER_IBAN = "SK8975000000000012345671", "SK3112000000198742637541"
ADDRESS = {"street": "Vzorová 1", "city": "Žilina", "zip_code": "01001"}


@pytest.fixture
def administrator(client_of):
    return client_of("pds-admin")


def stored(eic=parties.PDS):
    return BillingDetails.unscoped.get(participant__eic=eic)


def enter(client, **typed):
    return OpenForm.at(client, EDIT, FORM).submit(follow=True, **ADDRESS | typed)


def logged():
    entries = AuditEntry.objects.filter(action=AuditEntry.Action.CHANGE).order_by("pk")
    return list(entries.values_list("username", "participant__eic", "subject"))


@pytest.mark.parametrize(("user", "eic"), [("pds-admin", parties.PDS), ("dod-admin", parties.SUPPLIER_A)])
def test_an_administrator_enters_them_as_people_write_them(client_of, user, eic):
    typed = {"zip_code": "010 01", "country": "sk", "company_number": "123 455", "tax_number": "2020 123 457"}
    page = text_of(enter(client_of(user), **typed, iban="sk89 7500 0000 0000 1234 5671"))
    details = stored(eic)
    assert [getattr(details, name) for name in typed] == ["01001", "SK", "00123455", "2020123457"]
    assert IBAN in page
    assert "fails its check" not in page


def test_a_post_reaches_neither_another_participant_nor_the_sap_identifier(administrator):
    billing_details.create()
    other = stored(parties.SUPPLIER_A)
    enter(administrator, participant=other.participant_id, id=other.pk, sap_number="1", iban=IBAN)
    assert (stored().iban, stored().sap_number, stored(parties.SUPPLIER_A).iban) == (IBAN, "", other.iban)


@pytest.mark.parametrize(
    ("typed", "error"),
    [
        ({"street": " "}, "This field is required"),
        ({"city": "Ži\x0blina"}, "invisible character"),
        ({"country": "UK"}, "No country has this code"),
        ({"company_number": "123456789"}, "An IČO has 8 digits"),
        ({"tax_number": "SK2020123457"}, "A DIČ has 10 digits"),
        ({"vat_number": "2020123457"}, "the country's code and a number"),
        ({"iban": IBAN[:-1] + "2"}, "not an IBAN"),
        ({"bic": "BANK"}, "8 or 11"),
    ],
)
def test_a_wrong_detail_is_named_and_nothing_is_saved(administrator, typed, error):
    assert error in text_of(enter(administrator, **typed))
    assert (BillingDetails.unscoped.count(), logged()) == (0, [])


@pytest.mark.parametrize("typed", [{"company_number": "00123456"}, {"tax_number": "2020123456"}])
def test_a_number_that_fails_its_check_is_saved_with_a_warning(administrator, typed):
    [(name, number)] = typed.items()
    assert f"the number {number} fails its check" in text_of(enter(administrator, **typed))
    assert getattr(stored(), name) == number


def test_a_clerk_sees_only_its_own_and_learns_who_can_change_them(client_of, administrator):
    enter(administrator, iban=IBAN)
    own, other, seps = (text_of(client_of(user).get(PAGE)) for user in ("pds", "dod", "seps"))
    assert IBAN in own
    assert "administrator or OKTE can change them" in own
    assert "no billing details yet" in other
    assert "Ask OKTE to change them" in seps


@pytest.mark.parametrize("is_first", [True, False], ids=["first details", "a change"])
def test_an_earlier_form_does_not_undo_a_new_account(administrator, is_first):
    if not is_first:
        enter(administrator, iban=IBAN)
    earlier = OpenForm.at(administrator, EDIT, FORM)
    enter(administrator, iban=OTHER_IBAN)
    again = OpenForm(administrator, earlier.submit(**ADDRESS, bic="DEMOSKBX"), FORM)
    assert "Somebody changed this meanwhile" in again.text
    assert (stored().iban, stored().bic) == (OTHER_IBAN, "")
    again.submit()
    assert (stored().iban, stored().bic) == (OTHER_IBAN, "DEMOSKBX")


@pytest.mark.django_db(transaction=True)
def test_of_two_first_entries_at_once_one_is_saved(client_of):
    one, other = (OpenForm.at(client_of("pds-admin"), EDIT, FORM) for _ in range(2))
    answers = at_once(
        lambda: one.submit(**ADDRESS, iban=IBAN), lambda: other.submit(**ADDRESS, iban=OTHER_IBAN)
    )
    assert sorted(answer.status_code for answer in answers) == [200, 302]


def test_the_participants_log_shows_each_change_with_the_former_account(client_of, administrator):
    enter(administrator, iban=IBAN)
    enter(administrator)
    OpenForm.at(client_of("okte"), f"{ADMIN}{stored().pk}/change/", ADMIN_FORM).submit(iban=OTHER_IBAN)
    added, changed = logged()
    assert added[:2] == ("pds-admin", parties.PDS)
    assert f"iban = {IBAN}" in added[2]
    assert changed[:2] == ("okte", parties.PDS)
    assert changed[2].endswith(f"changed; iban = {OTHER_IBAN} (was {IBAN})")


def test_staff_with_the_released_permission_enter_those_of_seps(client_of):
    User.objects.filter(username="okte").update(is_superuser=False)
    permission = Permission.objects.get(content_type__app_label="renewables", codename="add_company")
    User.objects.get(username="okte").user_permissions.add(permission)
    form = OpenForm.at(client_of("okte"), f"{ADMIN}add/", ADMIN_FORM)
    form.submit(**ADDRESS, participant=Participant.objects.get(eic=parties.SEPS).pk, iban=IBAN)
    assert IBAN in text_of(client_of("seps").get(PAGE))


def test_a_participant_added_by_mistake_can_be_deleted_with_its_details(client_of):
    mistake = Participant.objects.create(eic=eic_of("24X-MISTAKE---A"), name="Omyl", is_supplier=True)
    billing_details.create([mistake.eic])
    client_of("okte").post(f"/admin/participants/participant/{mistake.pk}/delete/", {"post": "yes"})
    assert not Participant.objects.filter(name="Omyl").exists()
    assert not BillingDetails.unscoped.exists()


def test_every_operator_and_supplier_of_the_demo_has_sound_details_of_its_own(market):
    billing_details.create()
    parties_to_summaries = [
        each
        for each in Participant.objects.all()
        if each.is_supplier or each.is_distribution_operator or each.is_transmission_operator
    ]
    rows = [stored(each.eic) for each in parties_to_summaries]
    for row in rows:
        row.full_clean()
        assert (dph.is_valid(row.vat_number), iban.is_valid(row.iban), row.warnings()) == (True, True, [])
    assert len({row.tax_number for row in rows}) == len({row.company_number for row in rows}) == 5
