"""The registry takes an upload in slices. Here each OOM or consumer is a slice of its own."""

import pytest

from consumers import importers
from consumers.models import Assignment, Consumer, MeteringPoint, Supply
from tests.consumers.registry import CONSUMER_HEADERS, findings, load, periods, preview
from tests.market import confirm, eic_of, point, upload
from tests.spreadsheets.books import workbook


@pytest.fixture(autouse=True)
def _smallest_slices(monkeypatch):
    monkeypatch.setattr(importers, "_SUBJECTS_A_SLICE", 1)


def consumers_with_eics(client, *pairs):
    rows = ((None, number, None, "Áno", eic) for number, eic in pairs)
    return upload(client, {"a.xlsx": workbook((*CONSUMER_HEADERS, "EIC Odberateľa"), *rows)}, "consumers")


def test_the_rows_of_a_point_are_planned_together_wherever_they_stand(dod):
    rows = [
        (point(serial), "Iný", None, day)
        for serial, day in ((3, "1.3.2026"), (1, "1.2.2026"), (3, "1.1.2026"))
    ]
    job = load(dod, "assignments", *rows, rows[1])
    assert periods(3) == [("2026-01-01", "2026-02-28", "other"), ("2026-03-01", None, "other")]
    assert [each["subject"] for each in job.summary["listed"]] == [point(1), point(3), point(3)]
    assert (job.summary["changes"], job.summary["unchanged"]) == (3, 1)


def test_an_error_that_comes_up_in_a_later_slice_leaves_nothing_of_the_earlier_ones(dod):
    job = preview(dod, "assignments", *((point(serial), "Iný", None, "1.1.2026") for serial in (1, 3)))
    Supply.unscoped.filter(point=MeteringPoint.unscoped.get(eic=point(3))).delete()
    confirm(dod, job)
    assert (job.state, findings(job)) == ("refused", [("A3", "assignment-not-the-supplier")])
    assert not Assignment.unscoped.exists()


def test_one_eic_for_two_numbers_is_refused_in_the_preview(client_of):
    eic = eic_of("24XC00000000001")
    job = consumers_with_eics(client_of("okte"), ("99000008", eic), ("00123455", eic))
    assert findings(job) == [("E3", "consumer-eic-taken")]


def test_a_derived_eic_gives_way_to_one_that_a_later_slice_loads(client_of):
    okte, usual, following = client_of("okte"), eic_of("24XC00001234550"), eic_of("24XC00001234551")
    job = confirm(okte, consumers_with_eics(okte, ("00123455", None), ("99000008", usual)))
    assert job.state == "done"
    assert dict(Consumer.unscoped.values_list("number", "eic")) == {"00123455": following, "99000008": usual}
