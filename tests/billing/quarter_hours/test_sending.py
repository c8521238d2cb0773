import io
from datetime import UTC, date, datetime
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command

from consumers.models import MeteringPoint
from messages_app.models import Message, Validity
from spreadsheets.models import Job
from tariffs.models import MeterRegister
from tests.billing.quarter_hours.wide_tables import ENDS, STARTS, counting, labels, text
from tests.billing.runs import billing_month as month
from tests.billing.runs.billing_month import A, B
from tests.market import confirm, html, point, text_of, upload, work
from tests.outside import shared_file
from tests.spreadsheets.books import workbook

PASTE = "/billing/quarter-hours/paste/"


def by_point(headers, *days):
    """Each day is its date and then each column's one value."""
    return [("Čas", *headers), *((f"{day} {at}", *cells) for day, *cells in days for at in STARTS)]


def by_day(values, first=1):
    """January from that day on, with one value for all of a day's quarter-hours."""
    return [("Deň", *ENDS), *((f"{day}.1.2026", *[value] * 96) for day, value in enumerate(values, first))]


def check(client, rows, **options):
    file = SimpleUploadedFile("a.csv", text(*rows).encode())
    assert client.post("/uploads/quarter-hours/", {"uploads": file, **options}).status_code == 302
    return work(Job.unscoped.latest("pk"))


def send(client, rows, **options):
    """What was sent, each as its type, recipient, first and last day, kWh and original."""
    job = confirm(client, check(client, rows, **{"point": point(1), "unit": "kWh", **options}))
    assert (job.state, job.error_count) == ("done", 0)
    return [
        (
            each.transaction,
            each.recipient_eic,
            each.start_date.day,
            each.period.last_date.day,
            each.energy_kwh,
            each.original_ref,
        )
        for each in Message.unscoped.filter(job=job).order_by("pk")
    ]


def causes(job=None):
    return [each.finding.cause for each in (job or Job.unscoped.latest("pk")).findings.all()]


def fit(serial, meter, register="VT"):
    MeterRegister.unscoped.create(
        point=month.oom(serial),
        meter=meter,
        register=register,
        unit="KWH",
        opening=0,
        start_date=date(2026, 1, 1),
    )


def test_columns_are_headed_by_an_eic_a_name_or_a_meter_and_are_sent_once(pds):
    month.set_point(2, name="Pekáreň Juh")
    fit(3, "0450261")
    headers = [f"{point(1)} [kWh]", f"{point(1)} 2.8.0 [kWh]", "pekaren juh (kW)", "450261 kWh"]
    rows = by_point(headers, ("1.2.2026", 1, 2, 3, "0,5"))
    assert causes(confirm(pds, check(pds, rows))) == []
    sent = [each.body.read() for each in Message.unscoped.order_by("pk")]
    assert [(each.access_ref, each.point, each.recipient) for each in sent] == [
        ("O2026000001", point(1), A),
        ("O2026000002", point(2), B),
        ("O2026000003", point(3), A),
    ]
    assert [(each.register, each.unit, sum(each.values)) for message in sent for each in message.series] == [
        ("CINNY_ODBER", "KWH", 96),
        ("2.8.0", "KWH", 192),
        ("CINNY_ODBER", "KWT", 288),
        ("VT", "KWH", 48),
    ]
    again = check(pds, rows)
    assert (again.state, again.summary["accepted"], again.summary["already_sent"]) == ("done", 0, 3)


def test_faulty_columns_are_left_out_and_use_up_no_number(pds):
    for serial in (4, 5):
        month.set_point(serial, name="Sklad")
    headers = [
        point(1),
        "Sklad",
        "Nikto",
        point(1, "24ZMD"),
        point(2),
        point(2),
        f"{point(6)} kVArh",
        point(3),
    ]
    job = check(pds, by_point(headers, ("1.2.2026", "", *[1] * 7)), unit="kW")
    assert [(each.finding.place.cell, each.finding.cause) for each in job.findings.all()] == [
        ("C1", "wide-several-points"),
        ("D1", "wide-unknown-point"),
        ("E1", "wide-unknown-point"),
        ("H1", "wide-other-unit"),
        ("G1", "wide-point-repeated"),
        ("B2", "wide-values-missing"),
    ]
    confirm(pds, job, skip_invalid="1")
    assert list(Message.unscoped.values_list("access_ref", "point_eic")) == [("O2026000001", point(3))]


def test_a_series_is_cut_at_a_change_of_supplier_and_at_the_end_of_a_month(pds):
    month.change_supplier(1, B, date(2026, 1, 31))
    month.change_supplier(1, None, date(2026, 2, 2))
    rows = by_point([point(1)], ("30.1.2026", 1), ("31.1.2026", 2), ("1.2.2026", 3), ("2.2.2026", ""))
    assert send(pds, rows) == [
        ("890", A, 30, 30, 96, ""),
        ("890", B, 31, 31, 192, ""),
        ("890", B, 1, 1, 288, ""),
    ]
    assert causes() == ["wide-no-supplier"]


def test_the_sum_is_billed_by_its_quarter_hours_and_corrected_with_them(pds):
    month.set_tariff(month=None)
    month.set_tariff(since=date(2026, 1, 31), kwh="0.20", month=None)
    month.set_terms(1)
    options = {"unit": "kW", "sends_readings": "on"}
    assert send(pds, by_day([1] * 30 + [10]), **options) == [
        ("810", A, 1, 31, 960, ""),
        ("890", A, 1, 31, 960, "O2026000001"),
    ]
    month.run()
    # 720 kWh at 0.10 and 240 at 0.20.
    assert month.last("910").net_amount == Decimal("120.00")
    assert send(pds, by_day([1] * 30 + [10]), **options) == []
    assert send(pds, by_day([20], first=31), unit="kW") == [("890", A, 31, 31, 480, "O2026000001")]
    assert "wide-readings-left-stale" in causes()
    assert send(pds, by_day([30], first=31), **options) == [
        ("860", A, 1, 31, 1440, "O2026000001"),
        ("890", A, 31, 31, 720, "O2026000001"),
    ]
    month.run()
    assert month.last("915").net_amount == Decimal("96.00")


def test_readings_take_in_the_values_sent_earlier_and_never_cover_a_day_twice(pds):
    send(pds, by_day([1]))
    assert send(pds, by_day([2], first=2), sends_readings="on")[0] == ("810", A, 1, 2, 288, "")
    assert causes() == ["wide-part-of-a-month"]
    assert send(pds, by_day([1, 2, 3]), sends_readings="on") == [
        ("810", A, 3, 3, 288, ""),
        ("890", A, 3, 3, 288, "O2026000004"),
    ]


def test_readings_from_meter_states_are_not_doubled(pds):
    month.read(1, 100, month.days(1, 2), number="STATES")
    assert send(pds, by_day([1, 1, 1]), sends_readings="on") == [
        ("890", A, 1, 2, 192, "STATES"),
        ("890", A, 3, 3, 96, ""),
    ]
    assert causes() == ["wide-already-read", "wide-differs-from-readings"]


def test_after_a_backdated_change_of_supplier_the_old_sum_is_not_doubled(pds):
    send(pds, by_day([1, 1]), sends_readings="on")
    month.change_supplier(1, B, date(2026, 1, 2))
    assert send(pds, by_day([1, 1]), sends_readings="on") == [("890", B, 2, 2, 96, "")]
    assert "wide-read-for-another-supplier" in causes()


def test_another_register_for_the_same_days_draws_a_warning_and_is_the_usual_one_from_then_on(pds):
    send(pds, by_day([1]), register="1.5.0")
    assert send(pds, by_day([1])) == []
    send(pds, by_day([1]), register="ACT")
    assert causes() == ["wide-beside-other-register"]


def test_a_pasted_table_asks_for_what_it_lacks_and_shows_how_it_was_read(pds):
    assert "Copy the table in your spreadsheet" in text_of(pds.post(PASTE, {"table": ""}))
    pds.post(PASTE, {"table": text(*by_day(["0,5"]), delimiter="\t")})
    job = work(Job.unscoped.get())
    for options, expected in (
        ({}, ["wide-no-point"]),
        ({"point": "Nikto"}, ["wide-unknown-point-chosen"]),
        ({"point": point(1), "sends_readings": "on"}, ["wide-unit-needed"]),
        ({"point": point(1)}, ["wide-unit-assumed"]),
        ({"point": point(1), "unit": "kW"}, []),
    ):
        pds.post(f"/uploads/{job.pk}/check/", options)
        assert causes(work(job)) == expected
    page = text_of(pds.get(job.get_absolute_url()))
    assert "the times are ends of the quarter-hours" in page
    assert "96 kW 12 kWh 0.5 kW" in page


def test_a_wide_table_among_messages_is_pointed_to_its_own_page(pds):
    job = upload(pds, {"a.xlsx": workbook(*by_day([1]))})
    assert causes(job) == ["wide-table-goes-elsewhere"]
    assert html(pds.get(job.get_absolute_url())).xpath("//main//a[@href='/uploads/quarter-hours/']")


def test_the_command_takes_the_options_as_flags(market, tmp_path):
    path = tmp_path / "a.csv"
    path.write_text(text(*by_day([1])))
    flags = [
        str(path),
        "--user=pds",
        f"--oom={point(1)}",
        "--unit=kW",
        "--register=ACT",
        "--times=ends",
        "--readings",
    ]
    call_command("upload", "quarter-hours", *flags, stdout=io.StringIO(), stderr=io.StringIO())
    stored = Message.unscoped.order_by("pk").values_list("transaction", "energy_kwh", "registers")
    assert list(stored) == [("810", 24, [["ACT", ""]]), ("890", 24, [["ACT", ""]])]
    with pytest.raises(CommandError, match="go with quarter-hours"):
        call_command("upload", "messages", *flags)


def test_the_case_files_give_their_sums(pds):
    by_oom, by_days = (shared_file(f"cases/month/quarter-hours-by-{each}.xlsx") for each in ("oom", "day"))
    MeteringPoint.unscoped.filter(eic=point(9)).update(eic=point(21))
    MeteringPoint.unscoped.filter(eic=point(11)).update(eic=point(23))
    confirm(pds, upload(pds, {"a.xlsx": by_oom.read_bytes()}, "quarter-hours"))
    assert list(Message.unscoped.order_by("pk").values_list("point_eic", "energy_kwh")) == [
        (point(21), 2 * 4560),
        (point(23), 2 * 192),
    ]
    job = upload(pds, {"b.xlsx": by_days.read_bytes()}, "quarter-hours")
    pds.post(f"/uploads/{job.pk}/check/", {"point": point(21), "unit": "kWh"})
    assert (work(job).summary["accepted"], job.summary["already_sent"]) == (0, 1)


def test_meter_states_that_come_later_do_not_count_the_summed_days_again(pds):
    fit(1, "M1")
    send(pds, by_day([1] * 31), sends_readings="on")
    for day, state in (("31.1.2026", 2976), ("28.2.2026", 3000)):
        sheet = workbook(("Číslo elektromera", "Dátum odpočtu", "VT"), ("M1", day, state))
        confirm(pds, upload(pds, {"a.xlsx": sheet}, "meter-states"))
    in_force = Message.unscoped.filter(Validity.IN_FORCE.condition, transaction__in=("810", "860"))
    assert sum(each.energy_kwh for each in in_force) == 2976


def test_columns_beside_the_values_name_their_oom_register_and_unit(pds):
    rows = [(point(2), "2.8.0", f"1.2.2026 {at}", 3, "kW") for at in STARTS]
    job = check(pds, [("EIC OOM", "Register", "Čas", "Hodnota", "Jednotka"), *rows], point=point(1))
    assert causes(confirm(pds, job)) == []
    sent = Message.unscoped.get().body.read()
    assert (sent.point, [(each.register, each.unit, sum(each.values)) for each in sent.series]) == (
        point(2),
        [("2.8.0", "KWT", 288)],
    )


def test_the_rows_of_two_oom_under_each_other_are_not_sent_as_one_series(pds):
    rows = [(point(day), f"{day}.2.2026 {at}", 1) for day in (1, 2) for at in STARTS]
    job = check(pds, [("EIC OOM", "Čas", "kWh"), *rows], point=point(1))
    assert (causes(job), job.change_count) == (["wide-several-points"], 0)


@pytest.mark.parametrize(
    ("day", "times", "first_at"),
    [
        ("30.3.2025", labels(0, 7) + labels(12, 95), datetime(2025, 3, 29, 23, tzinfo=UTC)),
        ("30.3.2025", labels(1, 7) + labels(12, 96), datetime(2025, 3, 29, 23, tzinfo=UTC)),
        ("26.10.2025", labels(0, 11) + labels(8, 95), datetime(2025, 10, 25, 22, tzinfo=UTC)),
        ("26.10.2025", labels(1, 12) + labels(9, 96), datetime(2025, 10, 25, 22, tzinfo=UTC)),
    ],
    ids=["92 starts", "92 ends", "100 starts", "100 ends"],
)
def test_a_pasted_day_on_which_the_clocks_change_is_sent_whole_with_its_sum(pds, day, times, first_at):
    values = counting(len(times))
    rows = [("Čas", f"{point(1)} kWh"), *((f"{day} {at}", n) for at, n in zip(times, values, strict=True))]
    pds.post(PASTE, {"table": text(*rows, delimiter="\t"), "sends_readings": "on"})
    confirm(pds, work(Job.unscoped.get()))
    [series] = month.last("890").body.read().series
    assert (series.start_at, list(series.values)) == (first_at, values)
    assert month.last("810").energy_kwh == {92: 4278, 100: 5050}[len(times)]


@pytest.mark.parametrize(("number", "long_or_short", "kwh"), [(3, (30, 92), 743), (10, (26, 100), 745)])
def test_the_readings_of_a_month_in_which_the_clocks_change_count_all_its_hours(
    pds, number, long_or_short, kwh
):
    counts = dict.fromkeys(range(1, 32), 96) | dict([long_or_short])
    rows = [("Deň", *ENDS), *((f"{day}.{number}.2025", *[1] * count) for day, count in counts.items())]
    assert send(pds, rows, unit="kW", sends_readings="on") == [
        ("810", A, 1, 31, kwh, ""),
        ("890", A, 1, 31, kwh, "O2025000001"),
    ]
