"""What the portal writes follows what it amends, whatever the clocks said."""

from dataclasses import replace
from datetime import timedelta

import pytest
import time_machine
from django.utils import timezone

import tsvd
from messages_app.models import Channel, Message
from messages_app.services import intake
from messages_app.submissions import Submission
from portal.demo.parties import actor
from tests.market import NOW, causes, send, submit
from tests.messages_app.cycle import bill, curve, readings
from tests.messages_app.forms import cancel, correct
from tests.tsvd.builders import JANUARY

pytestmark = pytest.mark.usefixtures("market")

MINUTE, HOUR = timedelta(minutes=1), timedelta(hours=1)
ORIGINAL, CORRECTION = readings("810", "O", 100), readings("860", "K", 110, "O")


def from_partner(message, created_at, reference="R1"):
    [stored] = send(replace(message, created_at=created_at, reference=reference), channel=Channel.XML)
    return stored


def standings_by_arrival():
    return list(Message.unscoped.order_by("pk").values_list("standing", flat=True))


@pytest.mark.parametrize(
    ("ahead", "reference", "written_at"),
    [
        (HOUR, "R1", NOW + HOUR),
        (HOUR, "ZZZZZZZZZZZZZZ", NOW + HOUR + MINUTE),
        (timedelta(0), "ZZZZZZZZZZZZZZ", NOW + MINUTE),
        (timedelta(0), "R1", NOW),
        (-MINUTE, "ZZZZZZZZZZZZZZ", NOW),
    ],
)
def test_a_correction_takes_the_first_minute_that_follows_the_partners(ahead, reference, written_at):
    from_partner(ORIGINAL, NOW - HOUR, "R0")
    from_partner(CORRECTION, NOW + ahead, reference)

    [own] = send(readings("860", "L", 120, "O"))

    assert standings_by_arrival() == ["corrected", "corrected", "in_force"]
    assert own.created_at == own.body.read().created_at == written_at


@pytest.mark.parametrize(
    ("earlier", "later", "standing"),
    [
        (ORIGINAL, readings("810", "P", 120), "replaced"),
        (curve("C"), curve("D", kilowatts=2), "replaced"),
        (bill("910", "F", 100), bill("970", "S", -90, "F"), "cancelled"),
    ],
)
def test_a_clock_set_back_does_not_turn_the_order_round(earlier, later, standing):
    send(earlier, now=NOW + HOUR)
    send(later, now=NOW)

    assert standings_by_arrival() == [standing, "in_force"]


def test_a_batch_keeps_its_order_behind_a_file_of_its_own():
    ahead = replace(ORIGINAL, created_at=NOW + HOUR)
    batch = [
        Submission(message=ahead, channel=Channel.XML, xml=tsvd.write(ahead)),
        *(Submission(message=readings("810", "O", kwh), channel=Channel.WORKBOOK) for kwh in (110, 120)),
    ]
    intake.accept(batch, actor=actor("pds"), now=NOW)

    assert standings_by_arrival() == ["replaced", "replaced", "in_force"]


def test_another_period_or_kind_keeps_the_true_time():
    from_partner(ORIGINAL, NOW + HOUR)
    february = tsvd.Period.month_of(JANUARY.end_date)

    sent = send(readings("810", "P", 90, period=february, opening=100), bill("910", "F", 100))

    assert [(each.created_at, each.warning_count) for each in sent] == [(NOW, 0), (NOW, 0)]


def test_the_preview_gives_the_verdict_that_the_sending_does():
    from_partner(ORIGINAL, NOW + HOUR)
    again = readings("810", "P", 120)

    with time_machine.travel(NOW, tick=False):
        [previewed] = intake.review([Submission(message=again, channel=Channel.FORM)], actor=actor("pds"))
    [sent] = submit(again, now=NOW + 2 * MINUTE)

    assert [each.cause for each in previewed.remarks] == ["dated-to-follow", "replaces-earlier"]
    assert previewed.remarks_digest == sent.remarks_digest


def test_a_clerk_corrects_and_cancels_readings_that_are_dated_ahead(pds):
    now = timezone.now().replace(second=0, microsecond=0)
    from_partner(ORIGINAL, NOW, "R0")
    ahead = from_partner(CORRECTION, now + HOUR)

    own = correct(pds, ahead, closing="120")
    assert standings_by_arrival() == ["corrected", "corrected", "in_force"]

    [cancellation] = cancel(pds, own)
    assert cancellation.created_at == now + HOUR


@pytest.mark.parametrize(("minutes", "expected"), [(15, []), (16, [("warning", "dated-ahead")])])
def test_a_time_in_the_future_draws_a_warning(minutes, expected):
    verdicts = submit(replace(ORIGINAL, created_at=NOW + minutes * MINUTE), channel=Channel.XML)

    assert causes(*verdicts) == expected
