from datetime import date
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from consumers import changes
from consumers.models import MeteringPoint
from participants.models import AuditEntry
from portal.demo.parties import actor
from tariffs.layouts.terms import TERMS
from tariffs.models import MeterRegister, Terms
from tariffs.services import terms
from tests.consumers.registry import findings, row_of
from tests.market import confirm, point, send, table_rows, upload
from tests.outside import shared_file
from tests.tariffs.equipment import add_tariff, causes, fit, preview, register, set_terms, stored_terms
from tests.tsvd.builders import an_invoice
from tsvd import InvalidInputError, Place


@pytest.mark.parametrize(
    ("cell", "phases", "amperes"),
    [
        (25, 1, 25),
        (25.0, 1, 25),
        ("1x25", 1, 25),
        ("3x25", 3, 25),
        ("3 X 25 A", 3, 25),
        ("3\u00d71,6", 3, "1.6"),
    ],
)
def test_a_breaker_is_read_with_its_phases(cell, phases, amperes):
    breaker = TERMS.column("breaker").parse(cell, Place())
    assert (breaker.phases, breaker.amperes) == (phases, Decimal(amperes))


@pytest.mark.parametrize("cell", ["25x3", "0", "3x", "-25", "B25", "1,000", date(2026, 3, 25)])
def test_what_is_no_breaker_is_refused(cell):
    with pytest.raises(InvalidInputError, match="is not a breaker"):
        TERMS.column("breaker").parse(cell, Place())


def test_uploaded_terms_are_previewed_saved_once_and_keep_their_history(pds):
    add_tariff("FIRMA", "breaker", "A")
    rows = [(point(1), "1.1.2026", "FIRMA", "3x25"), (point(1), "1.3.2026", "FIRMA", 32, 55.5, 62, 6)]
    job = preview(pds, "terms", *rows)
    assert [row[1:] for row in table_rows(pds.get(job.get_absolute_url()))] == [
        ["1. 1. 2026 until 28. 2. 2026", "–", "→", "FIRMA · 3x25 A"],
        ["1. 3. 2026", "–", "→", "FIRMA · 1x32 A · 55.5 kW · 62 kVA · losses 6 %"],
    ]
    assert (findings(job), stored_terms().count()) == ([], 0)

    confirm(pds, job)
    first, second = (each.for_pricing() for each in stored_terms())
    assert (first.amperes, first.capacity_kw) == (75, None)
    assert (second.amperes, second.capacity_kw, second.losses_percent) == (32, Decimal("55.5"), 6)

    again = preview(pds, "terms", *rows)
    assert (again.state, again.change_count, again.summary["unchanged"]) == ("done", 0, 2)


def test_a_row_for_a_stored_day_replaces_those_terms_whole_and_is_audited_and_announced(market):
    set_terms(breaker="25", losses_percent="4")
    announced = []

    def listen(point_ids, **_):
        announced.append(point_ids)

    changes.points_changed.connect(listen)
    set_terms(breaker="3x25")
    set_terms(breaker="3x25")
    [stored] = stored_terms()
    assert (stored.breaker_phases, stored.losses_percent) == (3, None)
    assert announced == [{stored.point_id}]
    entry = AuditEntry.objects.latest("pk")
    assert (entry.action, entry.username, entry.subject) == (
        "change",
        "pds",
        f"terms of {point(1)} from 2026-01-01: BYT / 1x25 A / losses 4 % → BYT / 3x25 A",
    )


def test_all_errors_are_reported_at_their_cells_and_nothing_is_saved(pds):
    add_tariff("BYT")
    job = preview(
        pds,
        "terms",
        (point(1), "1.1.2026", "BYT"),
        (point(1), "1.1.2026", "BYT", 25),
        (MeteringPoint.visible_to(actor("mds"))[0].eic, "1.1.2026", "BYT"),
        (point(999), "1.1.2026", "BYT"),
        (point(2), "1.1.2026", "BYT", None, -1, 10**12, 0.06),
    )
    assert findings(job) == [
        ("A3", "row-contradicts"),
        ("A4", "point-not-in-own-system"),
        ("A5", "point-not-in-own-system"),
        ("E6", "cell-number-too-small"),
        ("F6", "cell-number-too-large"),
        ("G6", "cell-ambiguous-rate"),
    ]
    assert (job.state, Terms.unscoped.count()) == ("refused", 0)


@pytest.mark.parametrize(
    ("cells", "column", "cause"),
    [
        ({"tariff": "DOM"}, "tariff", "terms-unknown-tariff"),
        ({"tariff": "firma"}, "tariff", "terms-misspelt-tariff"),
        ({"tariff": "FIRMA"}, "breaker", "terms-value-needed"),
        (
            {"tariff": "FIRMA", "breaker": "25", "start_date": "1.12.2025"},
            "start_date",
            "terms-before-first-prices",
        ),
    ],
)
def test_terms_that_cannot_be_priced_are_saved_with_a_warning(market, cells, column, cause):
    add_tariff("FIRMA", "breaker", "A")
    assert causes(set_terms(**cells)) == [("warning", column, cause)]
    assert stored_terms().count() == 1


def test_a_change_of_billed_days_draws_a_warning(market):
    add_tariff("BYT")
    send(an_invoice())
    assert causes(set_terms()) == []
    assert causes(set_terms(start_date="1.2.2026", breaker="25")) == []
    assert causes(set_terms(start_date="31.1.2026", breaker="25")) == [
        ("warning", "start_date", "change-of-billed-days")
    ]


def test_the_number_of_queries_does_not_grow_with_the_rows(market):
    def count(serials):
        rows = [row_of(TERMS, point=point(each), start_date="1.1.2026", tariff="BYT") for each in serials]
        with CaptureQueriesContext(connection) as queries:
            terms.load(rows, actor=actor("pds"))
            fit(*(register(each, meter=f"M{each}") for each in serials))
        return len(queries)

    assert count([1]) == count(range(2, 13))


def test_terms_and_meters_follow_their_point(market):
    set_terms()
    fit(register())
    own = MeteringPoint.unscoped.filter(pk=stored_terms()[0].point_id)
    own.update(eic=point(777), operator=actor("mds").participant)
    for model in (Terms, MeterRegister):
        assert model.visible_to(actor("mds")).get().point.eic == point(777)
        assert not model.visible_to(actor("pds")).exists()
    own.delete()
    assert (Terms.unscoped.count(), MeterRegister.unscoped.count()) == (0, 0)


def test_the_case_files_are_read(pds):
    MeteringPoint.unscoped.create(eic=point(13), operator=actor("pds").participant)
    for kind, count in (("terms", 11), ("meters", 23)):
        data = shared_file(f"cases/month/{kind}.xlsx").read_bytes()
        job = confirm(pds, upload(pds, {f"{kind}.xlsx": data}, kind))
        assert (job.state, job.change_count) == ("done", count)
    assert stored_terms(10).get().for_pricing().amperes == 120
    reactive = MeterRegister.unscoped.get(meter="0450261", register="JD")
    assert (reactive.unit, reactive.opening, reactive.multiplier, reactive.digits) == ("K3", 404, 2, 7)
