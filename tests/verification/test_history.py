"""A new message is judged with as little of its OOM's history as gives the same answer."""

from dataclasses import replace
from datetime import date, timedelta
from random import Random

import pytest

import tsvd
from consumers import changes
from consumers.models import MeteringPoint
from messages_app.models import Channel
from messages_app.services import delivery
from tests.market import NOW, point, send, submit
from tests.messages_app.cycle import bill, in_sequence, readings
from tests.verification.test_worker import found, supplier
from verification.checking.loading import load_points
from verification.models import CheckedMessage

pytestmark = pytest.mark.usefixtures("market")

MONTHS = tsvd.Period(date(2025, 6, 1), date(2026, 2, 1)).months()


def test_a_new_month_loads_only_the_month_before():
    for index, month in enumerate(MONTHS):
        [row, _] = send(
            readings("810", f"O{index}", 9, period=month), bill("910", f"F{index}", 9, period=month)
        )
    send(bill("915", "C0", 1, "F0", period=MONTHS[0]))
    [loaded] = load_points(supplier(), {(row.sender_id, row.point_eic): MONTHS[-1].start_date})
    assert sorted(each.access_ref for each in loaded.documents) == ["C0", "F6", "F7", "O6", "O7"]


def a_history(chance):
    """Months with gaps, shifted and long periods, reused numbers, and amendments for the wrong days."""
    for index, month in enumerate(MONTHS):
        shifted = replace(month, start_date=month.start_date - timedelta(chance.choice((10, 70))))
        for code, make in (("810", readings), ("910", bill)):
            if chance.random() < 0.85:
                number = f"{code}-{chance.choice([index] * 5 + [0])}"
                yield make(
                    code, number, chance.choice((100, 104)), period=chance.choice([month] * 5 + [shifted])
                )
        if chance.random() < 0.25:
            code, make, original = chance.choice(
                (("860", readings, 810), ("915", bill, 910), ("970", bill, 910))
            )
            yield make(code, f"A{index}", 7, f"{original}-{chance.randrange(len(MONTHS))}", period=month)


def test_judging_the_whole_history_again_changes_nothing():
    chance, serials = Random(0), (1, 3, 5, 7, 9, 11)
    histories = [[replace(each, point=point(serial)) for each in a_history(chance)] for serial in serials]
    waiting = [in_sequence(*each) for each in histories]
    while any(waiting):
        # Mostly in order of time, as real messages come.
        batch = [own.pop(chance.choice((0, 0, 0, -1, len(own) // 2))) for own in waiting if own]
        submit(
            *(replace(each, reference=each.point[-4:-1] + each.reference) for each in batch),
            channel=Channel.XML,
        )
        delivery.deliver_all(clock=lambda: NOW)
        step_by_step = found(), set(CheckedMessage.unscoped.values_list("pk", "digest"))
        changes.announce(MeteringPoint.unscoped.values_list("pk", flat=True))
        assert (found(), set(CheckedMessage.unscoped.values_list("pk", "digest"))) == step_by_step
    assert step_by_step[0]
