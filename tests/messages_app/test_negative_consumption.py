"""A negative consumption that comes as XML is relayed with a warning."""

import pytest

import tsvd
from messages_app.models import Channel, Message
from messages_app.services import intake
from messages_app.submissions import Submission
from portal.demo.parties import actor
from tests.market import NOW, causes, submit
from tests.messages_app.cycle import curve, readings

pytestmark = pytest.mark.usefixtures("market")

BACKWARDS = readings("810", "O1", -5, opening=10)


@pytest.mark.parametrize("channel", [Channel.XML, Channel.SOAP, Channel.MAIL])
@pytest.mark.parametrize("message", [BACKWARDS, curve("C1", kilowatts=-5)], ids=["readings", "quarter-hours"])
def test_it_is_accepted_with_one_warning_that_travels(channel, message):
    submission = Submission(message=message, channel=channel, xml=tsvd.write(message))
    [verdict] = intake.accept([submission], actor=actor("pds"), now=NOW)
    assert causes(verdict) == [("warning", "negative-consumption")]
    assert "has a negative consumption, -5." in verdict.findings[0].text.en
    assert Message.unscoped.get().warning_count == 1


@pytest.mark.parametrize(
    "message",
    [readings("810", "O2", 0), readings("870", "S1", -5, "O1", opening=10)],
    ids=["zero", "cancellation"],
)
def test_neither_zero_nor_a_cancellation_is_warned_of(message):
    assert ("warning", "negative-consumption") not in causes(*submit(message, channel=Channel.XML))
