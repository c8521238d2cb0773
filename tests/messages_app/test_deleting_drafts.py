"""Colleagues share their drafts, so one is not deleted unasked or unseen."""

import pytest

from messages_app.models import Draft
from tests.market import text_of
from tests.messages_app.forms import LINE, enter, preview, typed
from tests.open_pages import OpenForm

DELETE = "//form[contains(@action, '/delete/')]"


@pytest.fixture
def url(pds):
    return pds.post("/messages/new/invoices/", typed(LINE) | {"action": "save"}).url


def test_the_question_names_who_saved_the_draft(url, client_of):
    form = OpenForm.at(client_of("pds-admin"), url, DELETE)
    assert form.form.get("data-confirm", "").startswith("Delete the draft that pds saved on ")
    form.submit()
    assert not Draft.unscoped.exists()


def test_the_preview_of_a_repeated_message_asks_too(pds):
    enter(pds, typed(LINE))
    assert OpenForm(pds, preview(pds, typed(LINE)), DELETE).form.get("data-confirm")


def test_a_draft_that_a_colleague_has_changed_since_is_shown_and_not_deleted(url, pds, client_of):
    form = OpenForm.at(pds, url, DELETE)
    client_of("pds-admin").post(url, typed(LINE, document="F2") | {"action": "save", "version": 1})
    page = form.submit(follow=True)
    assert [draft.typed["head"]["document"] for draft in Draft.unscoped.all()] == ["F2"]
    assert (page.wsgi_request.path, "not deleted" in text_of(page)) == (url, True)


def test_a_draft_that_a_colleague_has_sent_since_is_not_said_to_be_deleted(url, pds, client_of):
    form = OpenForm.at(pds, url, DELETE)
    enter(client_of("pds-admin"), typed(LINE) | {"version": 1}, url)
    assert "not deleted" in text_of(form.submit(follow=True))
