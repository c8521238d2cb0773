"""The upload of meter states, from the sheet to the stored messages."""

import io
from datetime import date
from decimal import Decimal

import openpyxl
import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

import tsvd
from billing.histories import Histories
from billing.numbering import Numbers
from billing.states.known import latest_states
from billing.states.readings import readings_from
from consumers.models import MeteringPoint, Supply
from messages_app.models import Message
from messages_app.services import intake
from portal.demo.parties import PDS, SUPPLIER_A, SUPPLIER_B, actor
from tariffs.models import MeterRegister
from tests.market import NOW, confirm, downloaded, point, send, sheet_rows, table_rows, text_of, upload
from tests.outside import shared_file
from tests.spreadsheets.books import saved, workbook

HEADERS = ("Číslo elektromera", "Dátum odpočtu", "Register", "Konečný stav", "EIC OOM", "Názov OOM")
JANUARY = tsvd.Period.month_of(date(2026, 1, 1))


def fit(serial, meter=None, register="VT", **more):
    values = {"unit": "KWH", "start_date": date(2026, 1, 1), "opening": 100, **more}
    return MeterRegister.unscoped.create(
        point=MeteringPoint.unscoped.get(eic=point(serial)),
        meter=meter or f"0{serial}77",
        register=register,
        **values,
    )


def checked(client, *rows, name="states.xlsx"):
    return upload(client, {name: workbook(HEADERS, *rows)}, "meter-states")


def sent_states(client, *rows):
    job = confirm(client, checked(client, *rows))
    assert (job.state, errors(job)) == ("done", [])
    return job


def errors(job):
    findings = (tsvd.Finding.from_json(each.stored) for each in job.findings.all())
    return [(each.cause, each.place.cell) for each in findings if each.is_error]


def stored(*columns):
    return list(Message.unscoped.order_by("pk").values_list(*columns))


def change_supplier(client, serial, supplier, day):
    book = workbook(("EIC OOM", "EIC dodávateľa", "Dodávka od"), (point(serial), supplier, day))
    assert confirm(client, upload(client, {"points.xlsx": book}, "points")).state == "done"


def without_states(**options):
    pds = actor("pds")
    histories = Histories(pds, [point(1)])
    return histories, readings_from(histories, {}, Numbers(pds), now=NOW, month=JANUARY, **options)


def test_the_preview_shows_each_consumption_and_the_missing_meters_and_then_sends(pds):
    fit(1, multiplier=2)
    fit(2)
    fit(3, start_date=date(2026, 2, 1))
    Supply.unscoped.filter(point=fit(4).point).update(end_date=date(2026, 1, 1))
    MeteringPoint.unscoped.filter(pk=fit(5).point_id).update(billing_cycle="yearly")
    job = checked(pds, ("0177", "31.1.2026", "VT", 410))
    page = pds.get(job.get_absolute_url())
    [shown] = table_rows(page, "//*[@id='readings']")
    assert shown[1] == "810 O2026000001"
    assert shown[3:] == ["0177 VT", "100", "410", "2", "620 kWh"]
    assert [row[:2] for row in table_rows(page, "//*[@id='missing-meters']")] == [["0277", point(2)]]
    assert (job.error_count, job.warning_count, stored("pk")) == (0, 0, [])

    confirm(pds, job)
    assert stored("access_ref", "recipient_eic", "start_date", "end_date", "energy_kwh") == [
        ("O2026000001", SUPPLIER_A, date(2026, 1, 1), date(2026, 2, 1), 620)
    ]
    assert "Go on to billing" in text_of(pds.get(job.get_absolute_url()))


def test_a_second_clerks_preview_of_the_same_states_sends_nothing(pds):
    fit(1)
    row = ("0177", "31.1.2026", "VT", 410)
    first, second = checked(pds, row), checked(pds, row, name="copy.xlsx")
    confirm(pds, first)
    assert confirm(pds, second).change_count == 0
    assert checked(pds, row).summary["unchanged"] == 1
    assert stored("access_ref") == [("O2026000001",)]


def test_corrections_name_the_810_and_the_last_one_holds(pds):
    fit(1)
    sent_states(pds, ("0177", "31.1.2026", "VT", 410), ("0177", "28.2.2026", "VT", 700))
    sent_states(pds, ("0177", "31.1.2026", "VT", 400))
    assert sent_states(pds, ("0177", "31.1.2026", "VT", 410)).warning_count == 0
    assert stored("transaction", "access_ref", "original_ref", "energy_kwh", "standing") == [
        ("810", "O2026000001", "", 310, "corrected"),
        ("810", "O2026000002", "", 290, "corrected"),
        ("860", "O2026000003", "O2026000001", 300, "corrected"),
        ("860", "O2026000004", "O2026000002", 300, "corrected"),
        ("860", "O2026000005", "O2026000001", 310, "in_force"),
        ("860", "O2026000006", "O2026000002", 290, "in_force"),
    ]


def test_a_backdated_change_of_supplier_cancels_the_corrected_readings_and_sends_them_anew(pds):
    fit(1)
    sent_states(pds, ("0177", "31.1.2026", "VT", 400))
    sent_states(pds, ("0177", "31.1.2026", "VT", 410))
    change_supplier(pds, 1, SUPPLIER_B, "17.1.2026")

    _histories, undecided = without_states()
    assert (list(undecided.held), undecided.submissions) == ([point(1)], [])
    assert not tsvd.has_errors(undecided.findings)

    assert sent_states(pds, ("0177", "16.1.2026", "VT", 150)).warning_count == 0
    assert stored("transaction", "recipient_eic", "original_ref", "energy_kwh", "standing") == [
        ("810", SUPPLIER_A, "", 300, "cancelled"),
        ("860", SUPPLIER_A, "O2026000001", 310, "cancelled"),
        ("870", SUPPLIER_A, "O2026000001", 300, "in_force"),
        ("810", SUPPLIER_A, "", 50, "in_force"),
        ("810", SUPPLIER_B, "", 260, "in_force"),
    ]


def test_a_corrected_multiplier_needs_no_state_and_a_preview_sees_its_correction_in_force(pds):
    register = fit(1)
    sent_states(pds, ("0177", "31.1.2026", "VT", 410))
    register.multiplier = 3
    register.save()

    histories, readings = without_states()
    histories.assume_sent(readings.submissions)
    in_force = [
        (each.transaction, each.energy_kwh) for each in histories.documents(point(1)) if each.is_in_force
    ]
    assert in_force == [("860", 930)]

    intake.accept(readings.submissions, actor=actor("pds"), now=NOW)
    assert without_states()[1].submissions == []


def test_all_errors_stand_at_their_cells_and_the_valid_readings_get_gapless_numbers(pds):
    for serial in range(1, 10):
        fit(serial)
    fit(10, "0977")
    MeteringPoint.unscoped.filter(eic=point(7)).update(is_unmetered=True)
    job = checked(
        pds,
        ("0177", "31.1.2026", "VT", 99),
        ("177", "28.2.2026", "VT", 500),
        (None, "31.1.2026", None, 110, point(2)),
        ("0377", "31.1.2026", "VT", 110),
        ("0377", "31.1.2026", "VT", 110),
        ("9999", "31.1.2026", "VT", 110),
        ("0477", f"31.1.{timezone.localdate().year + 1}", "VT", 110),
        ("0577", "31.1.2026", "VT", 110, point(6)),
        ("0777", "31.1.2026", "VT", 110),
        (None, "31.1.2026", "VT", 120, None, "cerpacia stanica, prikladna 8"),
        ("0977", "31.1.2026", "VT", 110),
    )
    assert errors(job) == [
        ("state-lower", "D2"),
        ("state-doubled", "A6"),
        ("state-unknown-meter", "A7"),
        ("state-in-the-future", "B8"),
        ("state-meter-elsewhere", "A9"),
        ("state-of-unmetered-point", "A10"),
        ("state-several-points", "A12"),
    ]
    confirm(pds, job, skip_invalid="1")
    assert stored("access_ref", "point_eic") == [("O2026000001", point(2)), ("O2026000002", point(8))]


def test_an_unreadable_row_holds_back_the_other_rows_of_its_point(pds):
    fit(1)
    fit(2)
    rows = [
        ("0177", "31.1.2026", "VT", "4l0"),
        ("0177", "28.2.2026", "VT", 700),
        ("0277", "28.2.2026", "VT", 700),
    ]
    job = checked(pds, *rows)
    assert [cell for _cause, cell in errors(job)] == ["D2"]
    confirm(pds, job, skip_invalid="1")
    assert stored("point_eic") == [(point(2),)]


def test_another_operators_meter_is_unknown(client_of):
    fit(1)
    job = checked(client_of("mds"), ("0177", "31.1.2026", "VT", 410))
    assert (job.state, stored("pk")) == ("refused", [])
    assert point(1) not in str(list(job.findings.values_list("stored")))


def test_a_meter_that_a_clerks_own_readings_name_needs_no_row(pds):
    states = {
        "opening": Decimal(5),
        "closing": Decimal(15),
        "multiplier": Decimal(20),
        "consumption": Decimal(200),
    }
    reading = tsvd.Reading(meter="0900", register="1T", unit="KWH", period=JANUARY, **states)
    head = {"transaction": "810", "reference": "1", "access_ref": "O2026000001", "created_at": NOW}
    send(
        tsvd.Readings(
            **head, sender=PDS, recipient=SUPPLIER_A, point=point(1), period=JANUARY, readings=(reading,)
        )
    )

    def known(**options):
        return [(each.meter, each.value, each.day) for each in latest_states(actor("pds"), **options)]

    assert known() == [("0900", 15, date(2026, 1, 31))]
    sent_states(pds, (900, "28.2.2026", None, 26))
    assert stored("access_ref", "start_date", "energy_kwh")[1] == ("O2026000002", date(2026, 2, 1), 220)
    assert known() == [("0900", 26, date(2026, 2, 28))]
    assert known(before=date(2026, 2, 1)) == [("0900", 15, date(2026, 1, 31))]


def test_the_prefilled_sheet_asks_for_the_states_that_the_month_needs_and_reads_back(pds):
    fit(1)
    fit(2, "OLD", end_date=date(2026, 1, 21), closing=130)
    fit(2, "NEW", start_date=date(2026, 1, 21), opening=7)
    change_supplier(pds, 1, SUPPLIER_B, "17.1.2026")
    data = downloaded(pds.get("/billing/2026-01/meter-states.xlsx"))
    assert [(row[0], row[2], row[4].day, row[5]) for row in sheet_rows(data)[1:]] == [
        (point(1), "0177", 16, 100),
        (point(1), "0177", 31, 100),
        (point(2), "NEW", 31, 7),
    ]
    assert checked_file(pds, data).change_count == 0

    book = openpyxl.load_workbook(io.BytesIO(data))
    for cell, value in (("G2", 150), ("G3", 410), ("G4", 9)):
        book.worksheets[0][cell] = value
    confirm(pds, checked_file(pds, saved(book)))
    assert stored("energy_kwh") == [(50,), (260,), (32,)]


def checked_file(client, data):
    return upload(client, {"states.xlsx": data}, "meter-states")


def test_more_points_take_no_more_queries(pds):
    def queries(serials):
        for serial in serials:
            fit(serial)
        sent_states(pds, *((f"0{serial}77", "31.1.2026", "VT", 410) for serial in serials))
        with CaptureQueriesContext(connection) as captured:
            days = ("31.1.2026", 400), ("28.2.2026", 700)
            sent_states(
                pds, *((f"0{serial}77", day, "VT", value) for serial in serials for day, value in days)
            )
        return len(captured)

    assert queries([1, 2]) == queries(range(3, 13))


@pytest.mark.parametrize("sheet", ["meter-states.xlsx", "caretaker.xlsx"])
def test_the_month_of_the_cases(pds, sheet):
    def applied(kind, name):
        job = confirm(pds, upload(pds, {name: shared_file(f"cases/month/{name}").read_bytes()}, kind))
        assert (job.state, errors(job)) == ("done", [])

    applied("meters", "meters.xlsx")
    change_supplier(pds, 9, SUPPLIER_B, "17.1.2026")
    change_supplier(pds, 10, SUPPLIER_A, "17.1.2026")
    applied("meter-states", sheet)
    applied("meter-states", "meter-states-corrected.xlsx")
    # Each is the difference of the case's states, VT and NT together.
    readings = [
        (1, 22_060),
        (3, 10_476),
        (5, 2_593),
        (6, 3_774),
        (7, 2_012),
        (8, 1_535),
        (9, 409),
        (9, 2_434),
    ]
    readings += [(10, 2_628), (10, 2_026), (11, 6_740), (12, 422)]
    corrections = [(1, 31_084), (6, 3_714), (7, 2_057)]
    assert stored("transaction", "point_eic", "energy_kwh") == [
        *(("810", point(serial), kwh) for serial, kwh in readings),
        *(("860", point(serial), kwh) for serial, kwh in corrections),
    ]
