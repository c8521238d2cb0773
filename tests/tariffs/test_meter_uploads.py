import pytest

from consumers import importers
from consumers.models import MeteringPoint
from tariffs.models import MeterRegister
from tests.consumers.registry import findings
from tests.market import confirm, point
from tests.tariffs.equipment import causes, fit, preview, register, registers_of, stored_registers

REMOVED = {"last_date": "20.1.2026", "closing": "150"}


def test_an_exchange_is_uploaded_and_the_file_from_before_it_changes_nothing(pds):
    old = (point(1), "007", "VT", "kWh", "1.1.2026", 100)
    confirm(pds, preview(pds, "meters", (*old, 40, 5)))
    new = (point(1), "008", "VT", "kWh", "21.1.2026", 0)
    job = confirm(pds, preview(pds, "meters", (*old, None, None, "20.1.2026", 150), new))
    assert (job.state, findings(job)) == ("done", [])
    assert registers_of() == [
        ("007 VT", "2026-01-01", "2026-01-20", 100, 150),
        ("008 VT", "2026-01-21", None, 0, None),
    ]
    assert [(each.multiplier, each.digits) for each in stored_registers()] == [(40, 5), (1, None)]

    again = preview(pds, "meters", (*old, 40, 5))
    assert (again.state, again.change_count) == ("done", 0)


@pytest.mark.parametrize(
    ("cells", "column", "cause"),
    [
        ({"closing": "150"}, "last_date", "meter-closing-without-last-day"),
        ({"last_date": "20.1.2026"}, "closing", "meter-last-day-without-closing"),
        (REMOVED | {"last_date": "31.12.2025"}, "last_date", "meter-ends-before-it-starts"),
        (REMOVED | {"closing": "99"}, "closing", "meter-closing-below-opening"),
        ({"digits": "2"}, "opening", "meter-state-exceeds-dial"),
    ],
)
def test_an_impossible_register_stops_the_whole_batch(market, cells, column, cause):
    assert causes(fit(register(2, meter="009"), register(**cells))) == [("error", column, cause)]
    assert not MeterRegister.unscoped.exists()


def test_a_register_with_known_digits_may_have_run_over(market):
    plan = fit(register(opening="990", digits="3", last_date="1.1.2026", closing="0"))
    assert causes(plan) == [("warning", "closing", "meter-ran-over")]
    assert registers_of() == [("007 VT", "2026-01-01", "2026-01-01", 990, 0)]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ({"serial": 2, "code": "NT", "start_date": "20.1.2026"}, [("error", "meter", "meter-at-two-points")]),
        ({"serial": 2, "start_date": "1.1.2025"}, [("error", "meter", "meter-at-two-points")]),
        ({"serial": 2, "start_date": "21.1.2026"}, []),
        ({"start_date": "20.1.2026"}, [("error", "start_date", "meter-fitted-twice")]),
        ({"start_date": "21.1.2026"}, []),
        ({"meter": "7"}, [("warning", "meter", "meter-beside-another")]),
        ({"meter": "008", "code": "NT"}, []),
    ],
)
def test_a_register_is_checked_against_those_that_share_its_days(market, cells, expected):
    fit(register(**REMOVED))
    assert causes(fit(register(**cells))) == expected


def test_a_meter_at_an_unmetered_point_draws_a_warning(market):
    MeteringPoint.unscoped.filter(eic=point(1)).update(is_unmetered=True)
    assert causes(fit(register())) == [("warning", "point", "meter-at-unmetered-point")]


def test_a_meter_moves_between_points_however_the_file_is_sliced(pds, monkeypatch):
    monkeypatch.setattr(importers, "_SUBJECTS_A_SLICE", 1)
    fit(register(9))
    moved = (point(1), "007", "VT", "kWh", "21.1.2026", 150)
    twice = [(point(serial), "555", "VT", "kWh", "1.1.2026", 0) for serial in (2, 8)]
    assert findings(preview(pds, "meters", moved, *twice)) == [
        ("B2", "meter-at-two-points"),
        ("B4", "meter-at-two-points"),
    ]
    left = (point(9), "007", "VT", "kWh", "1.1.2026", 100, None, None, "20.1.2026", 150)
    job = confirm(pds, preview(pds, "meters", moved, twice[0], left))
    assert (job.state, job.change_count, findings(job)) == ("done", 3, [])
