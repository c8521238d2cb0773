from datetime import UTC, date, datetime
from decimal import Decimal

import pytest
from django.db import IntegrityError, transaction

from core import bulk
from messages_app.models import Channel, Lane, Message
from portal.demo import parties

AWKWARD = ["tab\there", "line\nbreak", "back\\slash", "\\N", "\\.", "'\"{},", "NULL", "ľščť 🙂", ""]
NOON = datetime(2026, 10, 25, 12, 0, 0, 123456, tzinfo=UTC)


def test_text_stays_text_on_its_way_in_and_in_a_lookup(db):
    bulk.insert(Lane, ("name", "stored_reason"), [(text, {"en": text}) for text in AWKWARD])
    for text in AWKWARD:
        [lane] = Lane.unscoped.filter(name__in=bulk.among([text, "absent"]))
        assert (lane.name, lane.stored_reason, lane.failures, lane.lease_token) == (
            text,
            {"en": text},
            0,
            None,
        )


def test_a_lookup_takes_no_values_or_more_than_a_statement_has_parameters(db):
    ids = bulk.insert_numbered(Lane, ["name"], [["a"], ["b"], ["c"]])
    assert [Lane.unscoped.get(pk=pk).name for pk in sorted(ids)] == ["a", "b", "c"]
    assert Lane.unscoped.create(name="d").pk > max(ids)
    assert not Lane.unscoped.filter(pk__in=bulk.among([])).exists()
    many = [*range(-70_000, 0), ids[1]]
    assert [lane.name for lane in Lane.unscoped.filter(pk__in=bulk.among(many))] == ["b"]


def test_amounts_times_and_choices_are_stored_as_the_orm_would(market):
    values = {
        "document_number": "N",
        "sender_id": parties.actor("pds").participant.pk,
        "start_date": date(2026, 1, 1),
        "end_date": date(2026, 2, 1),
        "net_amount": Decimal("-1234567890123.45"),
        "energy_kwh": None,
        "created_at": NOON,
        "accepted_at": NOON,
        "channel": Channel.SOAP,
    }
    [pk] = bulk.insert_numbered(Message, list(values), [list(values.values())])
    assert Message.unscoped.filter(channel="soap", standing="in_force").values(*values).get(pk=pk) == values


def test_a_row_that_breaks_a_constraint_takes_the_others_with_it(db):
    with pytest.raises(IntegrityError), transaction.atomic():
        bulk.insert(Lane, ["name"], [["a"], ["b"], ["a"]])
    assert not Lane.unscoped.exists()


def test_a_known_row_is_left_as_it_is_and_an_update_saves_only_what_is_named(db):
    for failures in (1, 2):
        bulk.insert_unless_known(Lane(name="a", failures=failures))
    lane = Lane.unscoped.get()
    lane.name, lane.next_attempt_at, lane.stored_reason = "b", NOON, {"en": "it's"}
    bulk.update([lane], ["next_attempt_at", "stored_reason"])
    stored = Lane.unscoped.values_list("name", "failures", "next_attempt_at", "stored_reason")
    assert list(stored) == [("a", 1, NOON, {"en": "it's"})]
