"""A page that was opened in one role never acts in another."""

import json
import re
from collections import defaultdict
from pathlib import Path

import pytest
from django.conf import settings
from django.core.files.uploadedfile import SimpleUploadedFile

from complaints.models import Event
from messages_app.models import Draft
from participants.models import Membership, User
from participants.roles import Role
from portal.demo.parties import actor
from spreadsheets.models import Job
from tests.complaints import desk
from tests.market import invoice_book, invoice_row, send, words
from tests.messages_app.forms import LINE, typed
from tests.open_pages import OpenForm, page_of
from tests.portal.test_access import ANYONE, SIGNED_IN, TABLE
from tests.tsvd.builders import an_invoice

NOTE = "Settle for half.\r\nDo not tell them."
KEPT = "//form[@id='kept']"


@pytest.fixture
def both(client_of):
    """The clerk `dod`, who works for the operator too."""
    Membership.objects.create(
        user=User.objects.get(username="dod"), participant=actor("pds").participant, role=Role.PDS
    )
    return client_of("dod")


def switch(client, role):
    client.post("/accounts/role/", {"actor": actor("dod", role).key})


@pytest.fixture
def note_form(both):
    complaint = desk.disputed(*send(an_invoice()))
    return OpenForm.at(both, complaint.get_absolute_url(), "//form[@id='note']")


def save_note(form):
    return form.submit(action="note", **{"note-text": NOTE})


def notes():
    """The notes that each side can read."""
    return {
        role: [each.text.splitlines() for each in Event.visible_to(actor(user)).filter(type=Event.Type.NOTE)]
        for role, user in (("DOD", "dod-admin"), ("PDS", "pds"))
    }


def test_a_suppliers_note_does_not_become_the_operators_and_is_sent_after_switching_back(both, note_form):
    switch(both, Role.PDS)
    refusal = save_note(note_form)
    assert notes() == {"DOD": [], "PDS": []}
    assert refusal.status_code == 409
    kept = OpenForm(both, refusal, KEPT)
    assert "opened as DOD (Demo Dodávateľ A, a.s.), but you now act as PDS (Demo Distribúcia" in kept.text
    kept.submit(switch_back="")
    assert notes() == {"DOD": [NOTE.splitlines()], "PDS": []}
    assert both.get("/").wsgi_request.actor.role == Role.DOD


def test_a_role_that_was_taken_away_cannot_be_switched_back_to_but_the_text_can_be_copied(both, note_form):
    Membership.objects.filter(user__username="dod", role=Role.DOD).delete()
    refusal = note_form.submit(action="note", switch_back="", **{"note-text": NOTE})
    assert notes() == {"DOD": [], "PDS": []}
    assert "Settle for half. Do not tell them." in words(page_of(refusal).find(".//details[@open]"))
    assert not page_of(refusal).xpath("//button[@name='switch_back']")


def test_the_kept_values_are_listed_without_the_names_and_keys_of_fields(both, note_form):
    switch(both, Role.PDS)
    assert words(page_of(save_note(note_form)).find(".//details/dl")) == "Settle for half. Do not tell them."


def test_a_post_that_does_not_say_how_its_page_was_opened_acts_in_the_current_role(both, note_form):
    note_form.values.pop("opened_as", None)
    switch(both, Role.PDS)
    save_note(note_form)
    assert notes() == {"DOD": [], "PDS": [NOTE.splitlines()]}


def test_a_file_is_asked_for_again(both):
    form = OpenForm.at(both, "/uploads/messages/", "//main//form[@enctype]")
    switch(both, Role.PDS)
    refusal = form.submit(uploads=SimpleUploadedFile("január.xlsx", invoice_book(invoice_row())))
    assert not Job.unscoped.exists()
    kept = OpenForm(both, refusal, KEPT)
    assert ("január.xlsx" in kept.text, kept.form.xpath(".//input[@type='file']/@name")) == (
        True,
        ["uploads"],
    )


def test_a_password_is_asked_for_again_and_not_written_into_the_page(both, note_form):
    switch(both, Role.PDS)
    refusal = note_form.submit(password="a-partners-secret")
    assert "a-partners-secret" not in refusal.text
    assert page_of(refusal).xpath("//input[@type='password']/@name") == ["password"]


def test_the_entry_forms_script_is_told_in_words_and_so_is_another_user_of_the_same_role(pds, client_of):
    form = OpenForm.at(pds, "/messages/new/invoices/", "//form[@id='entry']")
    Membership.objects.filter(user__username="pds-admin").update(role=Role.PDS)
    values = form.values | typed(LINE)
    refusal = client_of("pds-admin").post(form.url, values, headers={"Accept": "application/json"})
    assert not Draft.unscoped.exists()
    assert (refusal.status_code, refusal["Content-Type"]) == (409, "text/plain; charset=utf-8")


@pytest.mark.parametrize("method", ["get", "post"])
def test_htmx_neither_acts_nor_fills_the_page_in_another_role(both, method):
    sent = json.loads(page_of(both.get("/")).xpath("string(//main/ancestor::*/@hx-headers)") or "{}")
    sent |= {"HX-Request": "true"}
    url = {"get": "/", "post": "/notices/"}[method]
    assert getattr(both, method)(url, headers=sent).status_code in (200, 302)
    switch(both, Role.PDS)
    assert getattr(both, method)(url, headers=sent).status_code == 409


def test_the_top_bar_works_from_a_page_of_another_role(both):
    page = both.get("/")
    switch(both, Role.PDS)
    assert OpenForm(both, page, "//form[@action='/language/']").submit(language="sk").url == "/"
    roles = OpenForm(both, page, "//form[@action='/accounts/role/']")
    assert roles.submit(actor=actor("dod", Role.DOD).key).url == "/"
    assert OpenForm(both, page, "//form[@action='/accounts/logout/']").submit().url == "/accounts/login/"


def test_every_address_that_needs_a_right_refuses_a_post_from_another_role(both):
    form = OpenForm.at(both, "/notices/", "//main//form[@method='post']")
    switch(both, Role.PDS)
    ids = defaultdict(lambda: 1, partner="/gateway/partners/24X-DEMO-DOD-A-P", yesterday="2026-01-01")
    ids["reconciliation"] = "/summaries/reconciliation/1"
    urls = {
        request.split()[1].format_map(ids)
        for _name, request, *who in TABLE
        if set().union(*who) not in (ANYONE, SIGNED_IN)
    }
    assert len(urls) > 80
    assert [url for url in sorted(urls) if both.post(url, form.values).status_code != 409] == []


def test_every_form_that_posts_has_the_tag_that_names_its_actor():
    forms = [
        (path.name, form)
        for path in Path(settings.ASSETS_DIR, "templates").rglob("*.html")
        for form in re.findall(r"<form\b.*?</form>", path.read_text(), re.DOTALL)
        if 'method="post"' in form
    ]
    assert len(forms) > 40
    assert [name for name, form in forms if "{% csrf_token " not in form] == []
