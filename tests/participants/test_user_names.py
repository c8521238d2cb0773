"""Signing in ignores the case of a name, so no two names may differ in case alone."""

import pytest
from django.core.exceptions import ValidationError
from django.core.management import CommandError, call_command

from participants.models import User
from tests.market import PASSWORD
from tests.open_pages import OpenForm
from tests.participants.test_colleagues import logs_in

pytestmark = pytest.mark.usefixtures("market")


def admin_form(okte, username):
    url = f"/admin/participants/user/{User.objects.get(username=username).pk}/change/"
    return OpenForm.at(okte, url, "//form[@id='user_form']")


@pytest.mark.parametrize("name", ["PDS", "ＰＤＳ"])
def test_renaming_a_user_does_not_lock_another_out(client_of, name):
    response = admin_form(client_of("okte"), "dod").submit(username=name)
    assert not User.objects.filter(username="PDS").exists()
    assert ("name is taken" in response.text, logs_in("pds", PASSWORD)) == (True, True)


def test_a_user_may_change_the_case_of_their_own_name(client_of):
    assert admin_form(client_of("okte"), "pds").submit(username="PDS").status_code == 302
    assert logs_in("pds", PASSWORD)


def test_neither_the_command_nor_a_program_adds_such_a_name():
    with pytest.raises(CommandError):
        call_command("createsuperuser", username="PDS", email="", interactive=False, verbosity=0)
    with pytest.raises(ValidationError):
        User.objects.create_user("Pds")
    assert logs_in("pds", PASSWORD)


def test_two_such_names_from_an_earlier_version_can_be_edited_and_told_apart(client_of):
    okte = client_of("okte")
    User.objects.filter(username="dod").update(username="PDS")
    assert admin_form(okte, "PDS").submit(first_name="Typed").status_code == 302
    admin_form(okte, "PDS").submit(username="dod")
    assert logs_in("pds", PASSWORD)
