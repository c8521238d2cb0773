"""The fast reader gives what the full one would, or nothing."""

import re
from dataclasses import replace
from datetime import date

import pytest

import tsvd
from tests.tsvd.builders import a_reading, an_invoice, some_intervals, some_readings
from tsvd.layouts.own_readings import read_own_readings

EXCHANGED = some_readings(
    transaction="860",
    references=(tsvd.Reference("IVO", "O1"), tsvd.Reference("ACW", "24X-DEMO-PDS---2.1")),
    readings=(
        a_reading(meter="A", multiplier="0.5", period=tsvd.Period(date(2026, 1, 1), date(2026, 1, 21))),
        a_reading("Ď", meter="B", unit="K3", period=tsvd.Period(date(2026, 1, 21), date(2026, 2, 1))),
        replace(a_reading("LOSS", meter=None), opening=None, closing=None),
    ),
)


@pytest.mark.parametrize("message", [some_readings(), EXCHANGED])
def test_the_portals_own_readings_come_back_as_they_were_written(message):
    assert read_own_readings(tsvd.write(message)) == message


@pytest.mark.parametrize("message", [an_invoice(), some_intervals(), some_readings(access_ref="A&B")])
def test_other_messages_and_escaped_texts_are_left_to_the_full_reader(message):
    assert read_own_readings(tsvd.write(message)) is None


@pytest.mark.parametrize("other", [b"", b"7", b"20260230", b"-", b"NaN", b"1e999999999", b"\xff", b"<LIN>"])
def test_no_change_of_a_value_makes_the_two_readers_differ(other):
    xml = tsvd.write(some_readings(readings=(a_reading(),)))
    for value in re.finditer(rb"(?<=>)[^<\n]+", xml):
        changed = xml[: value.start()] + other + xml[value.end() :]
        if fast := read_own_readings(changed):
            assert fast == tsvd.inspect_for_relay(changed).message
