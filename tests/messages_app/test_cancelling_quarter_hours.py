"""An 890 that has no 810 is withdrawn by an 870 of its own."""

import pytest
from django.utils import timezone

import tsvd
from messages_app.models import Channel
from tests.market import causes, html, send, submit, text_of
from tests.messages_app.cycle import balances, curve, in_sequence, readings, standings
from tests.messages_app.forms import cancel
from tests.tsvd.builders import a_series, some_intervals

pytestmark = pytest.mark.usefixtures("market")

OK, CANCELLED = "in_force", "cancelled"


def offers_cancel(client, message):
    return bool(html(client.get(message.get_absolute_url())).xpath("//form[@action='/messages/cancel/']"))


@pytest.mark.parametrize(
    ("messages", "expected"),
    [
        ([curve("C"), readings("870", "S", 24, "C")], [CANCELLED, OK]),
        ([curve("C"), readings("870", "C", 24)], [CANCELLED, OK]),
        ([curve("C"), readings("870", "S", 24, "C"), readings("810", "O", 9)], [CANCELLED, OK, OK]),
        ([curve("C"), readings("870", "S", 24, "C"), curve("C", kilowatts=2)], [CANCELLED, OK, OK]),
        (
            [curve("C"), readings("870", "S", 24, "C"), readings("870", "T", 24, "C")],
            [CANCELLED, OK, "repeated"],
        ),
        (
            [curve("C", "O"), curve("D", "O", register="X"), readings("870", "S", 9, "O"), curve("E", "O")],
            [CANCELLED, CANCELLED, OK, OK],
        ),
    ],
    ids=["by name", "by its own number", "later readings", "sent again", "twice", "by their missing 810"],
)
@pytest.mark.parametrize("step", [1, -1], ids=["in order", "in reverse"])
def test_an_870_cancels_quarter_hours_without_readings(messages, expected, step):
    for message in in_sequence(*messages)[::step]:
        send(message, channel=Channel.XML)
    assert standings() == expected


def test_cancel_withdraws_them_and_they_may_be_sent_again(pds):
    [row] = send(curve("C", kilowatts=2))
    assert offers_cancel(pds, row)
    assert "870 Cancellation of readings" in text_of(pds.post("/messages/cancel/", {"selected": row.pk}))
    [cancellation] = cancel(pds, row)
    inspection = tsvd.inspect(cancellation.body.xml)
    content = inspection.message
    assert (inspection.findings, cancellation.warning_count) == ((), 0)
    assert (content.transaction, content.original, content.period) == ("870", "C", row.period)
    assert [(each.register, each.consumption, each.unit) for each in content.readings] == [
        ("PS15", 48, "KWH")
    ]
    assert (balances("pds"), offers_cancel(pds, row)) == ({"890": (0, None)}, False)
    assert causes(*submit(curve("C", kilowatts=2), now=timezone.now())) == []
    assert balances("pds") == {"890": (48, None)}


def test_every_register_of_theirs_is_named_whatever_its_unit(pds):
    series = (a_series("P", "MAW", values=["0.000001"] * 95 + ["0"]), a_series("Q", "Z03"))
    [cancellation] = cancel(pds, *send(some_intervals(series=series)))
    assert [each.register for each in tsvd.read(cancellation.body.xml).readings] == ["P", "Q"]
    assert standings() == [CANCELLED, OK]


def test_cancel_spares_readings_that_only_share_their_number(pds):
    _, row = send(readings("810", "C", 100), curve("C", "NOT-IN-THE-PORTAL"))
    [cancellation] = cancel(pds, row)
    assert tsvd.Reference("ACW", row.document_number) in cancellation.body.read().references
    assert standings() == [OK, CANCELLED, OK]


def test_those_that_have_readings_are_cancelled_with_the_readings_only(pds):
    _, row = send(readings("810", "O", 100), curve("C"))
    assert not offers_cancel(pds, row)
