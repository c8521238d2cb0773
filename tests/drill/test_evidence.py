"""Each of the drill's checks can fail, and fails alone."""

from dataclasses import replace

import pytest

from drill.evidence import Answer, Copy, Evidence, breaches

ONE, TWO, THREE = (Copy(f"F{number}", "A", b"<%d/>" % number, f"id{number}") for number in (1, 2, 3))
SOUND = Evidence(
    acknowledged_by_soap=[ONE, THREE],
    acknowledged_by_upload=[replace(TWO, xml=None, fragments=(b"2",))],
    stored=[ONE, TWO, THREE],
    arrived=[ONE, ONE, TWO, THREE],
    answers=[Answer("F1", "a1", True), Answer("F3", "a3", True), Answer("F3", "a3", True)],
    imports_seen=[("a.csv", 0, 5), ("a.csv", 5, 5)],
    unfinished={"jobs": 0},
)


@pytest.mark.parametrize(
    ("change", "broken"),
    [
        ({}, None),
        ({"stored": [ONE, THREE]}, "stored once"),
        ({"stored": [ONE, TWO, THREE, THREE]}, "stored once"),
        ({"arrived": [ONE, TWO]}, "delivered to its supplier"),
        ({"arrived": [ONE, TWO, THREE, replace(ONE, supplier="B")]}, "delivered to its supplier"),
        ({"arrived": [ONE, replace(TWO, xml=b"<2 />"), THREE]}, "with identical bytes"),
        ({"acknowledged_by_soap": [replace(ONE, xml=b""), THREE]}, "with identical bytes"),
        ({"acknowledged_by_upload": [replace(TWO, xml=None, fragments=(b"7",))]}, "with identical bytes"),
        ({"arrived": SOUND.stored, "answers": SOUND.answers[:2]}, "a repeat has the same identifier"),
        ({"arrived": [TWO, ONE, THREE]}, "in order"),
        ({"acknowledged_by_soap": [THREE, ONE]}, "in order"),
        (
            {"arrived": [ONE, TWO, THREE, replace(THREE, identifier="new")]},
            "a repeat has the same identifier",
        ),
        ({"answers": [*SOUND.answers, Answer("F1", "new", True)]}, "a repeat has the same identifier"),
        ({"imports_seen": [("a.csv", 2, 5), ("a.csv", 5, 5)]}, "no import half applied"),
        ({"answers": [Answer("F1", "a1", True), Answer("F3", "a3", False)]}, "every SOAP upload answered"),
        ({"unfinished": {"jobs": 1}}, "everything in a final state"),
    ],
)
def test_a_breach_breaks_just_its_own_promise(change, broken):
    found = breaches(replace(SOUND, **change))
    assert [promise for promise, cases in found.items() if cases] == ([broken] if broken else [])
