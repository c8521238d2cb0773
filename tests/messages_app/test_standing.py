import random
from dataclasses import replace
from datetime import date

import pytest
from django.db import transaction

import tsvd
from messages_app.models import Channel
from messages_app.services import cancelling
from portal.demo import parties
from tests.market import NOW, causes, point, send, submit, table_rows, text_of
from tests.messages_app.cycle import balances, bill, curve, in_sequence, meters, readings, standings
from tests.tsvd.builders import a_line, an_invoice

pytestmark = pytest.mark.usefixtures("market")

OK, CORRECTED, REPLACED, CANCELLED, REPEATED = "in_force", "corrected", "replaced", "cancelled", "repeated"

MARCH = tsvd.Period.month_of(date(2026, 3, 1))

STORIES = {
    "a correction adds its difference": (
        [bill("910", "F", 100), bill("915", "K", 20, "F")],
        [OK, OK],
        {"910": (120, 120)},
    ),
    "a second correction may name the first": (
        [bill("910", "F", 100), bill("915", "K", 20, "F"), bill("915", "L", -5, "K")],
        [OK, OK, OK],
        {"910": (115, 115)},
    ),
    "a cancelled correction drops out": (
        [bill("910", "F", 100), bill("915", "K", 20, "F"), bill("975", "S", -20, "K")],
        [OK, CANCELLED, OK],
        {"910": (100, 100)},
    ),
    "a correction outlives its cancelled invoice": (
        [bill("910", "F", 100), bill("915", "K", 20, "F"), bill("970", "S", -100, "F")],
        [CANCELLED, OK, OK],
        {"910": (20, 20)},
    ),
    "a number is used again after its cancellation": (
        [bill("910", "F", 100), bill("970", "F", -100, "F"), bill("910", "F", 90), bill("915", "F", 1, "F")],
        [CANCELLED, OK, OK, OK],
        {"910": (91, 91)},
    ),
    "a cancellation of an invoice from before the portal spares its replacement": (
        [bill("970", "S", -100, "F"), bill("910", "F", 90)],
        [OK, OK],
        {"910": (90, 90)},
    ),
    "a second cancellation does not take the replacement": (
        [
            bill("910", "F", 100),
            bill("970", "S", -100, "F"),
            bill("910", "F", 90),
            bill("970", "T", -100, "F"),
        ],
        [CANCELLED, OK, OK, REPEATED],
        {"910": (90, 90)},
    ),
    "a doubled cancellation spares the same invoice when it is sent again": (
        [
            bill("910", "F", 100),
            bill("970", "S", -100, "F"),
            bill("970", "T", -100, "F"),
            an_invoice(access_ref="F", lines=(a_line("CC911.0", "0.1", "MWH", "1000"),)),
        ],
        [CANCELLED, OK, REPEATED, OK],
        {"910": (100, 100)},
    ),
    "a cancellation with a mistyped original bills nothing": (
        [bill("910", "F1", 100), bill("970", "S", -100, "F-1"), bill("970", "S", -100, "F1")],
        [CANCELLED, OK, OK],
        {"910": (0, 0)},
    ),
    "readings sent again with a forgotten register replace the first": (
        [meters("O", ("M1", "VT", 100)), meters("P", ("M1", "VT", 100), ("M1", "NT", 50))],
        [REPLACED, OK],
        {"810": (150, None)},
    ),
    "readings sent again under their number replace the first, whatever the meter": (
        [meters("O", ("M1", "VT", 100)), meters("O", ("M2", "VT", 100))],
        [REPLACED, OK],
        {"810": (100, None)},
    ),
    "two meters of one point add up": (
        [meters("O", ("M1", "VT", 100)), meters("P", ("M2", "VT", 200))],
        [OK, OK],
        {"810": (300, None)},
    ),
    "a day of quarter-hours sent again counts once, with its later values": (
        [curve("C", kilowatts=4, days=31), curve("D", kilowatts=8)],
        [OK, OK],
        {"890": (30 * 24 * 4 + 24 * 8, None)},
    ),
    "a month of quarter-hours replaces one of its days": (
        [curve("D", kilowatts=8), curve("C", kilowatts=4, days=31)],
        [REPLACED, OK],
        {"890": (31 * 24 * 4, None)},
    ),
    "the high and the low rate add up": (
        [
            an_invoice(
                lines=(a_line("CC916.0", "7", "MWH", "10"), a_line("CC917.0", "3", "MWH", "5")),
            )
        ],
        [OK],
        {"910": (10_000, 85)},
    ),
    "estimates, bills and services are kept apart": (
        [bill("911", "F", 50), bill("910", "F", 100), bill("971", "S", -50, "F"), bill("940", "F", 7)],
        [CANCELLED, OK, OK, OK],
        {"910": (100, 100), "911": (0, 0), "940": (7, 7)},
    ),
    "the last correction of readings holds": (
        [readings("810", "O", 100), readings("860", "P", 110, "O"), readings("860", "Q", 105, "O")],
        [CORRECTED, CORRECTED, OK],
        {"810": (105, None)},
    ),
    "repeated readings replace the earlier ones": (
        [readings("810", "O", 100), readings("810", "P", 110)],
        [REPLACED, OK],
        {"810": (110, None)},
    ),
    "cancelled readings take their correction and quarter-hours along": (
        [
            readings("810", "O", 100),
            curve("C", "O"),
            readings("860", "P", 110, "O"),
            readings("870", "S", 100, "O"),
        ],
        [CANCELLED, CANCELLED, CANCELLED, OK],
        {"810": (0, None), "890": (0, None)},
    ),
    "quarter-hours with no reference go with the readings of their days": (
        [readings("810", "O", 100), curve("C"), readings("870", "S", 100, "O"), curve("D", kilowatts=2)],
        [CANCELLED, CANCELLED, OK, OK],
        {"810": (0, None), "890": (48, None)},
    ),
    "quarter-hours follow the readings that replace theirs": (
        [
            readings("810", "O", 100),
            curve("C", "O"),
            readings("810", "P", 110),
            readings("870", "S", 110, "P"),
        ],
        [REPLACED, CANCELLED, CANCELLED, OK],
        {"810": (0, None), "890": (0, None)},
    ),
    "a cancellation may name the correction of readings": (
        [readings("810", "O", 100), readings("860", "P", 110, "O"), readings("870", "S", 110, "P")],
        [CANCELLED, CANCELLED, OK],
        {"810": (0, None)},
    ),
    "corrections that name each other form no ring": (
        [bill("915", "K", 1, "L"), bill("915", "L", 2, "K")],
        [OK, OK],
        {"910": (3, 3)},
    ),
}


def arrive(messages, order, channel=Channel.XML):
    """The standings and the balances after the messages have come one by one. Leaves no trace."""
    with transaction.atomic():
        for index in order:
            send(messages[index], channel=channel)
        result = standings(), balances()
        assert balances("pds") == result[1]
        transaction.set_rollback(True)
    return result


@pytest.mark.parametrize("story", STORIES)
@pytest.mark.parametrize("step", [1, -1], ids=["in order", "in reverse"])
def test_what_is_in_force(story, step):
    messages, *expected = STORIES[story]
    assert list(arrive(in_sequence(*messages), range(len(messages))[::step])) == expected


def a_random_cycle(chance, *, with_readings):
    """Messages as a sender might issue them, and the balances by that sender's own books."""
    messages, bills, fixes, measured = [], {}, {}, {}
    for step in range(1, 13):
        kwh, number = 2**step, f"N{step}"
        action = chance.choice(
            ["bill", "fix", "unfix", "cancel", *["read", "reread", "unread"] * with_readings]
        )
        if action == "fix" and bills:
            fixes[number] = kwh
            messages.append(bill("915", number, kwh, chance.choice(list(bills))))
        elif action in ("unfix", "cancel") and (books := fixes if action == "unfix" else bills):
            target = chance.choice(list(books))
            messages.append(bill("975" if action == "unfix" else "970", number, -books.pop(target), target))
        elif action in ("reread", "unread") and measured:
            [(target, (first, _))] = measured.items()
            is_fix = action == "reread"
            messages.append(readings("860" if is_fix else "870", number, kwh if is_fix else first, target))
            measured = {target: (first, kwh)} if is_fix else {}
        elif action == "read":
            measured = {number: (kwh, kwh)}
            messages.append(readings("810", number, kwh))
        else:
            number = chance.choice([each for each in ("F", "G", number) if each not in bills])
            bills[number] = kwh
            messages.append(bill("910", number, kwh))
    billed = sum([*bills.values(), *fixes.values()])
    return in_sequence(*messages), billed, sum(kwh for _, kwh in measured.values())


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("channel", [Channel.XML, Channel.WORKBOOK])
def test_every_order_of_arrival_ends_in_the_senders_own_balance(seed, channel):
    """A workbook's messages get their time on arrival, so there the order of readings is meant to count."""
    chance = random.Random(seed)
    messages, billed, measured = a_random_cycle(chance, with_readings=channel == Channel.XML)
    for _ in range(3):
        _, found = arrive(messages, chance.sample(range(len(messages)), len(messages)), channel)
        assert (found["910"], found.get("810", (0, None))) == ((billed, billed), (measured, None))


def test_a_correction_that_comes_first_is_accepted_with_a_warning_and_links_up_later(dod):
    [correction] = send(bill("915", "K", 20, "F"))
    assert [warning.cause for warning in correction.body.warnings] == ["original-unknown"]
    assert "The original is not in the portal" in text_of(dod.get(correction.get_absolute_url()))
    send(bill("910", "F", 100))
    response = dod.get(correction.get_absolute_url())
    assert [row[0] for row in table_rows(response, "//section")] == ["F", "K"]
    assert "Total in force: Billing data 120 kWh 120.00 €" in text_of(response)


def test_a_reference_may_be_the_originals_message_id():
    first, _ = send(bill("910", "F", 100), bill("910", "F", 90))
    cancellation = bill("970", "S", -1)
    send(replace(cancellation, references=(tsvd.Reference("ACW", first.document_number),)))
    assert standings() == [CANCELLED, OK, OK]


def test_a_cancellation_sent_to_another_supplier_cancels_nothing():
    send(bill("910", "F", 100), bill("970", "S", -100, "F", recipient=parties.SUPPLIER_B))
    assert (standings(), balances("dod")) == ([OK, OK], {"910": (100, 100)})


def test_after_a_cancellation_the_same_data_may_be_sent_again_but_only_once():
    data = [readings("810", "O", 100), curve("C", "O"), bill("910", "F", 100)]
    send(*data)
    send(readings("870", "S", 100, "O"), bill("970", "S", -100, "F"))
    send(*data)
    assert balances() == {"810": (100, None), "890": (24, None), "910": (100, 100)}
    assert {verdict.outcome for verdict in submit(*data)} == {"already_sent"}


@pytest.mark.parametrize(
    "history",
    [
        [bill("910", "F", 100), bill("970", "S", -100, "F")],
        [readings("810", "O", 100), readings("810", "P", 110)],
    ],
)
def test_a_workbook_that_records_a_message_and_what_voided_it_does_not_revive_it(history):
    send(*history)
    assert {verdict.outcome for verdict in submit(*history)} == {"already_sent"}


def test_an_old_workbook_does_not_undo_a_correction_of_readings():
    send(readings("810", "O", 100), readings("860", "P", 110, "O"))
    assert submit(readings("810", "O", 100))[0].outcome == "already_sent"


@pytest.mark.parametrize(
    ("earlier", "message", "expected"),
    [
        ([bill("910", "F", 100)], bill("970", "S", 100, "F"), ["cancellation-other-amount"]),
        (
            [bill("910", "F", 100), bill("915", "K", 1, "F")],
            bill("970", "S", -100, "F"),
            ["corrections-remain"],
        ),
        ([bill("910", "F", 100), bill("970", "S", -100, "F")], bill("915", "K", 1, "F"), ["original-void"]),
        (
            [bill("910", "F", 100), bill("970", "S", -100, "F")],
            bill("970", "T", -100, "F"),
            ["cancelled-before"],
        ),
        ([], bill("970", "S", 100, "F"), ["original-unknown", "cancellation-positive"]),
        ([bill("910", "F", 100)], bill("915", "K", 1, "F", period=MARCH), ["original-other-period"]),
        (
            [bill("910", "F", 100), bill("915", "K", 90, "F"), bill("915", "L", -89, "F")],
            bill("975", "S", -90, "K"),
            ["corrections-remain"],
        ),
        ([], curve("C", "O"), ["original-unknown"]),
        ([], curve("C"), []),
        ([readings("810", "O", 100)], readings("810", "O", 110), []),
    ],
)
def test_the_hub_warns_of_a_misfit_but_relays_it(earlier, message, expected):
    send(*earlier)
    assert causes(*submit(message)) == [("warning", cause) for cause in expected]


def test_the_page_of_a_point_shows_each_case_and_the_whole(dod):
    february = tsvd.Period.month_of(bill("910", "F", 1).period.end_date)
    send(readings("810", "O", 100), bill("910", "F", 100), bill("970", "S", -100, "F"), bill("910", "G", 90))
    send(bill("910", "H", 80, period=february))
    response = dod.get(f"/points/{point(1)}/messages/")
    assert [(row[0], row[-1]) for row in table_rows(response)] == [
        ("H", "In force"),
        ("O", "In force"),
        ("F", "Void: cancelled"),
        ("S", "Cancellation"),
        ("G", "In force"),
    ]
    assert "170.00 € Total in force: Billing data, 170 kWh" in text_of(response)
    assert [row[1] for row in table_rows(dod.get("/messages/received/", {"standing": CANCELLED}))] == ["F"]


def test_quarter_hours_of_two_registers_are_never_added_together(dod):
    send(curve("C", kilowatts=4, register="CINNY_ODBER"), curve("D", kilowatts=2, register="CINNA_DODAVKA"))
    text = text_of(dod.get(f"/points/{point(1)}/messages/"))
    assert ("CINNY_ODBER 96 kWh" in text, "CINNA_DODAVKA 48 kWh" in text, "144" in text) == (
        True,
        True,
        False,
    )


def test_cancelling_a_correction_takes_the_later_ones_that_build_on_it():
    _, typo, _ = send(bill("910", "F", 10), bill("915", "K", 90, "F"), bill("915", "L", -89, "F"))
    actor = parties.actor("pds")
    steps = cancelling.plan([typo], actor=actor).steps
    assert [step.target.access_ref for step in steps] == ["L", "K"]
    cancelling.cancel([typo], numbers={step.target.pk: step.number for step in steps}, actor=actor, now=NOW)
    assert balances("pds") == {"910": (10, 10)}
