"""Awkward text in every field of every page, and in the names that every page shows."""

import pytest
from django.db import transaction

from complaints.models import Complaint, Event
from consumers.models import ConsumerRecord, MeteringPoint
from messages_app.models import Message
from participants.models import Participant
from renewables.models import Plant
from spreadsheets.models import Job, JobFile
from tests.market import html
from tests.portal.test_access import TABLE, ids, readable  # noqa: F401 (ids is a fixture)

MARKUP = "=1+1\"'><x-tag a>\r\nX-Header: 1"
AWKWARD = (MARKUP, "a\x00b", "\x01\x0b\x1f\x7f\u202e\uffff", "9" * 40)
USERS = ("pds", "dod", "okte", "pds-admin", "vyrobca")


@pytest.fixture
def pages(ids, client_of):  # noqa: F811
    """A client and an address for each page that can be read."""
    clients = {name: client_of(name) for name in USERS}
    return [
        (clients[who], request.format(**ids).split()[1])
        for name, request, served, *_ in TABLE
        if request.startswith("GET") and not name.startswith(("account_", "mfa_", "health"))
        for who in [next((each for each in USERS if each in served), None)]
        if who
    ]


def assert_is_harmless(response, context):
    content = readable(response)
    assert response.status_code < 500, context
    assert "X-Header" not in response, context
    assert b"<x-tag" not in content or "csv" in response["Content-Type"], context
    assert b"<f>" not in content, context


def test_stored_names_stay_text_on_every_page_and_in_every_download(pages):
    for model, field in (
        *((each, "name") for each in (MeteringPoint, ConsumerRecord, Plant, Job, JobFile)),
        (Message, "access_ref"),
        (Complaint, "description"),
        (Complaint, "contact_name"),
        (Event, "text"),
    ):
        model.unscoped.update(**{field: MARKUP})
    Participant.objects.update(name=MARKUP)
    showing = 0
    for client, url in pages:
        response = client.get(url)
        assert_is_harmless(response, url)
        showing += not response.streaming and b"&lt;x-tag" in response.content
    assert showing > 30


@pytest.mark.slow
def test_awkward_text_in_any_field_gets_an_answer(pages):
    tried = set()
    for client, url in pages:
        page = client.get(url)
        for form in html(page).forms if page["Content-Type"].startswith("text/html") and page.content else ():
            action = (form.get("action") or url).partition("#")[0] or url
            if action not in tried and not action.startswith(("/accounts/", "/language/")):
                tried.add(action)
                _spoil(client, form, action)
    assert len(tried) > 30


def _spoil(client, form, action):
    send = client.post if form.method == "POST" else client.get
    values = dict(form.form_values())
    typed = form.xpath(".//textarea/@name | .//input[@type='text' or @type='search' or @type='email']/@name")
    every = set(form.xpath(".//*/@name")) - {"csrfmiddlewaretoken"}
    for text in AWKWARD:
        for names in (typed, every, *([name] for name in every if len(every) < 12)):
            with transaction.atomic():
                assert_is_harmless(send(action, values | dict.fromkeys(names, text)), (action, names, text))
                transaction.set_rollback(True)
