import random
from contextlib import nullcontext
from datetime import date, datetime, timedelta

import pytest
from django.db import IntegrityError, connection, transaction
from django.db.models import F
from django.test.utils import CaptureQueriesContext

import tsvd
from consumers import selectors
from consumers.models import Assignment, FormerAssignment, MeteringPoint
from consumers.services.assignments import withdraw
from portal.demo import parties, points
from spreadsheets.models import Job
from tests.consumers.registry import assign, assignment, findings, periods, preview, register
from tests.market import (
    at_once,
    confirm,
    downloaded,
    form_values,
    html,
    point,
    table_rows,
    text_of,
    upload,
    work,
)
from tests.outside import shared_file
from tests.tsvd.builders import an_assignment

pytestmark = pytest.mark.usefixtures("market")

CATEGORIES = ["household", "up_to_30_mwh", "social_facility", "other"]


def test_the_shared_case_gives_its_stated_results_and_again_changes_nothing(dod):
    files = {"a.xlsx": shared_file("cases/assignments.xlsx").read_bytes()}
    confirm(dod, upload(dod, files, "assignments"))
    assert [periods(serial) for serial in (1, 3, 5)] == [
        [("2026-01-01", None, "household")],
        [("2026-01-01", "2026-06-30", "up_to_30_mwh"), ("2026-07-01", None, "social_facility")],
        [("2026-01-01", None, "other")],
    ]
    before = list(Assignment.unscoped.values())
    again = upload(dod, files, "assignments")
    assert (again.state, again.summary["unchanged"], list(Assignment.unscoped.values())) == (
        "done",
        4,
        before,
    )


@pytest.mark.parametrize(
    ("text", "category"),
    [
        ("DOMACNOST", "household"),
        ("InyOdberateľDo30", "up_to_30_mwh"),
        ("Odberateľ s ročným odberom elektriny najviac 30 000 kWh", "up_to_30_mwh"),
        ("Odberateľ s ročným odberom elektriny najviac 30000 kWh", "up_to_30_mwh"),
        ("Odberateľ prevádzkujúci sociálne zariadenie", "social_facility"),
        ("Iný typ odberateľa", "other"),
        ("Nezadané", ""),
    ],
)
def test_a_category_is_taken_by_code_or_by_name(text, category):
    assign(assignment("1.1.2026", text))
    assert periods() == [("2026-01-01", None, category)]


@pytest.mark.parametrize("seed", range(15))
def test_assignments_in_random_order_agree_with_a_day_by_day_model(seed):
    chance, first_day = random.Random(seed), date(2026, 1, 1)
    consumers = [None, register("00123455"), register("99000008")]
    said = {1: {}, 3: {}}
    for _ in range(8):
        keys = {(chance.choice([1, 3]), chance.randrange(12)) for _ in range(chance.randint(1, 5))}
        rows = []
        for serial, offset in chance.sample(sorted(keys), len(keys)):
            said[serial][offset] = state = (chance.choice([*CATEGORIES, None]), chance.choice(consumers))
            rows.append(assignment(first_day + timedelta(days=offset), *state, serial=serial))
        assign(*rows)
    holds = dict.fromkeys(said, (None, None))
    for offset in range(-1, 13):
        found = selectors.points_on(parties.actor("dod"), day=first_day + timedelta(days=offset))
        for serial in said:
            holds[serial] = said[serial].get(offset, holds[serial])
            row = found.get(eic=point(serial))
            assert (row.category or None, row.consumer_eic or None) == holds[serial]
    assert Assignment.unscoped.count() == len(said[1]) + len(said[3])


def test_the_same_date_replaces_and_the_old_value_stays_in_the_history(dod):
    assign(assignment("1.1.2026", "Domácnosť"), assignment("1.3.2026", "Iný"))
    assign(assignment("1.1.2026", "SocZariadenie"))
    assert periods() == [("2026-01-01", "2026-02-28", "social_facility"), ("2026-03-01", None, "other")]
    assert table_rows(dod.get(f"/points/{point(1)}/"))[-1][:3] == [
        "1 Jan 2026",
        "Demo Dodávateľ A, a.s.",
        "Household",
    ]


@pytest.mark.parametrize(
    ("start_date", "end_date", "overlaps"),
    [
        (date(2026, 1, 1), date(2026, 3, 2), True),
        (date(2026, 1, 1), None, True),
        (date(2026, 3, 1), date(2026, 3, 2), True),
        (date(9999, 12, 31), None, True),
        (date(2026, 2, 28), date(2026, 3, 1), False),
        (date(1, 1, 1), date(2026, 3, 1), False),
    ],
)
def test_the_database_refuses_an_overlap_of_one_day_and_minds_no_other_point(start_date, end_date, overlaps):
    assign(assignment("1.1.2026", "Iný"), assignment("1.3.2026", "Domácnosť"))
    moved = Assignment.unscoped.filter(category="other")
    with pytest.raises(IntegrityError) if overlaps else nullcontext(), transaction.atomic():
        moved.update(start_date=start_date, end_date=end_date)
    assert moved.update(point=F("point") + 1, start_date=start_date, end_date=end_date) == 1


@pytest.mark.django_db(transaction=True)
def test_clerks_who_assign_at_once_leave_one_unbroken_timeline():
    at_once(*[lambda month=month: assign(assignment(f"1.{month}.2026", "Iný")) for month in (3, 1, 4, 2)])
    assert [last for _, last, _ in periods()] == ["2026-01-31", "2026-02-28", "2026-03-31", None]


def test_the_preview_shows_before_and_after_and_warns_of_a_clearing(dod):
    eic = register("00123455")
    assign(assignment("1.1.2026", "Domácnosť", eic))
    job = preview(dod, "assignments", (point(1), "Iný", None, "1.1.2099"))
    assert findings(job) == [("D2", "assignment-far-ahead"), ("C2", "assignment-clears")]
    assert table_rows(dod.get(job.get_absolute_url()))[-1] == [
        point(1),
        "1. 1. 2099",
        f"Household · {eic}",
        "→",
        "Other consumer",
    ]
    assert len(periods()) == 1


def test_a_preview_that_has_become_untrue_is_not_applied(dod):
    job = preview(dod, "assignments", (point(1), "Iný", None, "1.2.2026"))
    assign(assignment("1.1.2026", "Domácnosť", register("00123455")))
    assert (confirm(dod, job).preview_was_outdated, len(periods())) == (True, 1)


def test_only_the_supplier_on_that_date_assigns_and_one_error_stops_the_file(dod):
    rows = [
        (point(1), "Iný", None, "1.1.2026"),
        (point(2), "Iný", None, "1.1.2026"),
        (point(3), "Iný", None, "31.12.2023"),
        (point(901), "Iný", None, "1.1.2026"),
        (point(5), "Iný", parties.BUYER, "1.1.2026"),
        (point(1), "Domácnosť", None, "1.1.2026"),
    ]
    job = confirm(dod, preview(dod, "assignments", *rows), skip_invalid="1")
    assert findings(job) == [
        *[(cell, "assignment-not-the-supplier") for cell in ("A3", "A4", "A5")],
        ("C6", "assignment-unknown-consumer"),
        ("A7", "row-contradicts"),
    ]
    assert not Assignment.unscoped.exists()


@pytest.mark.parametrize(
    ("announced", "is_late"),
    [
        ("2026-06-30T09:00:00+02:00", False),
        ("2026-06-30T07:00:01+00:00", True),
        ("2026-06-29T23:00:00+02:00", False),
    ],
)
@pytest.mark.parametrize("refuses", [False, True])
def test_after_nine_on_the_day_before_a_change_is_late(settings, refuses, announced, is_late):
    settings.ISFU_REFUSE_LATE_ASSIGNMENTS = refuses
    plan = assign(assignment("1.7.2026", "Iný"), now=datetime.fromisoformat(announced))
    result = (
        [each.cause for each in plan.findings],
        list(Assignment.unscoped.values_list("is_late", flat=True)),
    )
    assert result == ((["assignment-too-late"], []) if refuses and is_late else ([], [is_late]))


def test_queries_grow_by_batch_and_not_by_row():
    more = [
        each
        for each in points.points(regional_count=400)
        if each.operator == parties.PDS and each.serial > 12
    ]
    points.create(more)
    serials = [each.serial for each in more if each.supplier == parties.SUPPLIER_A]
    assign(*(assignment(day, "Iný", serial=serial) for serial in serials for day in ("1.1.2025", "1.1.2027")))
    rows = [
        assignment(day, "Domácnosť", serial=serial)
        for serial in serials
        for day in ("1.1.2027", date(2025, 2, 1) + timedelta(days=serial))
    ]
    with CaptureQueriesContext(connection) as queries:
        assign(*rows)
    assert (FormerAssignment.unscoped.count(), Assignment.unscoped.count()) == (
        len(serials),
        3 * len(serials),
    )
    assert len(queries) < 25 < len(rows) / 10


def url_for(*serials):
    return "/points/assign/?" + "&".join(f"selected={pk}" for pk in ids(*serials))


def operate(client, url, **fields):
    assert client.post(url, {"category": "other", "start_date": "1.1.2026", **fields}).status_code == 302
    return confirm(client, work(Job.unscoped.latest("pk")))


def ids(*serials):
    return [MeteringPoint.unscoped.get(eic=point(serial)).pk for serial in serials]


def assigned():
    return sorted(Assignment.unscoped.values_list("point__eic", flat=True))


def test_the_operation_fills_in_ticked_points_and_takes_an_ico_for_the_consumer(dod):
    eic = register("00123455")
    operate(dod, url_for(1, 2, 3), consumer="123455", keeps_consumer="on")
    assert assigned() == [point(1), point(3)]
    assert {row.consumer.eic for row in Assignment.unscoped.all()} == {eic}


def test_with_nothing_ticked_the_operation_fills_in_all_that_the_search_finds(dod):
    assign(assignment("1.1.2025", "Domácnosť", serial=3))
    operate(dod, "/points/assign/?text=24zdm&categories=Nezadané")
    assert [len(periods(serial)) for serial in (1, 2, 3, 5, 7, 9, 11)] == [1, 0, 1, 1, 1, 1, 1]
    assert (periods(3)[0][2], len(assigned())) == ("household", 6)


def test_for_one_point_the_form_starts_from_what_it_has(dod):
    eic = register("00123455")
    assign(assignment("1.1.2026", "Iný", eic))
    values = form_values(dod.get(url_for(1)), "assignment")
    assert (values["category"], values["consumer"]) == (["other"], [eic])


@pytest.mark.parametrize(
    ("fields", "reason"),
    [
        ({"start_date": "1.1.2020"}, "supply none"),
        ({"consumer": "99000008"}, "no EIC yet"),
        ({"consumer": "Pekáreň"}, "not an EIC"),
        ({"category": "keep", "keeps_consumer": "on"}, "would change nothing"),
    ],
)
def test_the_operations_errors_stand_in_its_form(dod, fields, reason):
    fields = {"category": "other", "start_date": "1.1.2026", **fields}
    assert reason in text_of(dod.post(url_for(1), fields))


def test_a_751_is_uploaded_and_the_assignment_is_available_as_one_that_changes_nothing(dod):
    message = an_assignment(consumer=register("00123455"))
    confirm(dod, upload(dod, {"a.xml": tsvd.write(message)}, "assignments"))
    assert periods() == [("2026-01-01", None, "social_facility")]
    xml = downloaded(dod.get(f"/assignments/{Assignment.unscoped.get().pk}/751.xml"))
    fields = ("transaction", "sender", "recipient", "point", "period", "category", "consumer")
    assert [getattr(tsvd.read(xml), name) for name in fields] == [getattr(message, name) for name in fields]
    assert upload(dod, {"b.xml": xml}, "assignments").summary["unchanged"] == 1


def test_the_operation_changes_one_part_and_keeps_each_points_other_part(dod):
    first, second = register("00123455"), register("99000008")
    assign(
        assignment("1.1.2025", "Domácnosť", first), assignment("1.1.2025", "SocZariadenie", second, serial=3)
    )

    def stated(day):
        rows = Assignment.unscoped.filter(start_date=day).order_by("point__eic")
        return list(rows.values_list("category", "consumer__eic"))

    job = operate(dod, url_for(1, 3, 5), keeps_consumer="on")
    assert (stated("2026-01-01"), findings(job)) == (
        [("other", first), ("other", second), ("other", None)],
        [],
    )
    operate(dod, url_for(1, 3), category="keep", consumer=first, start_date="1.6.2025")
    assert stated("2025-06-01") == [("household", first), ("social_facility", first)]


def test_the_operations_preview_names_points_and_no_file(dod):
    assign(assignment("1.1.2025", "Domácnosť", register("00123455")))
    job = operate(dod, url_for(1, 3))
    [finding] = (row.finding for row in job.findings.all())
    assert job.name == "Fill in the consumer: 2 OOM from 1. 1. 2026"
    assert (finding.cause, finding.place.file, str(finding.place)) == ("assignment-clears", "", point(1))


@pytest.mark.parametrize(("day", "causes"), [("3.2.2027", []), ("1.1.2062", ["assignment-far-ahead"])])
def test_a_date_over_a_year_ahead_is_warned_of(day, causes):
    assert [each.cause for each in assign(assignment(day, "Iný")).findings] == causes


def test_a_row_is_told_when_an_existing_later_assignment_ends_it():
    assign(assignment("1.9.2026", "Iný"))
    [finding] = assign(assignment("1.3.2026", "Domácnosť"), assignment("1.6.2026", "SocZariadenie")).findings
    assert (finding.cause, "until 31. 8. 2026" in finding.text.en) == ("assignment-before-a-later-one", True)


def test_only_a_future_assignment_is_withdrawn_and_the_previous_one_goes_on(dod):
    assign(assignment("1.1.2026", "Domácnosť"), assignment("1.1.2062", "Iný"))
    past, future = (f"/assignments/{row.pk}/withdraw/" for row in Assignment.unscoped.order_by("start_date"))
    assert html(dod.get(f"/points/{point(1)}/")).xpath("//a[.='Withdraw']/@href") == [future]
    assert ("1 Jan 2062" in text_of(dod.get(future)), len(periods())) == (True, 2)
    assert "cannot be withdrawn" in dod.post(past, follow=True).content.decode()
    assert "Withdrawn by the supplier" in table_rows(dod.post(future, follow=True))[-1][-1]
    assert periods() == [("2026-01-01", None, "household")]


def test_where_late_changes_are_refused_so_is_a_late_withdrawal(settings):
    assign(assignment("1.7.2026", "Iný"))
    settings.ISFU_REFUSE_LATE_ASSIGNMENTS = True
    now = datetime.fromisoformat("2026-06-30T09:01:00+02:00")
    with pytest.raises(tsvd.InvalidInputError, match="was due by 9:00"):
        withdraw(Assignment.unscoped.get(), actor=parties.actor("dod"), now=now)
