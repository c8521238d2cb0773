"""The run as a job: its preview, its sheet, and that nothing is billed twice."""

from decimal import Decimal
from functools import partial
from threading import Event

import pytest
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from billing import months
from billing.models import NumberSequence
from billing.runs import selectors
from billing.runs.services import start_run
from billing.services import month_states
from messages_app.models import Message
from portal.demo.parties import actor
from spreadsheets import runner
from spreadsheets.importers import Upload
from tariffs.models import MeterRegister
from tariffs.services.locking import lock_operator
from tests.billing.runs.billing_month import (
    FEBRUARY,
    JANUARY,
    MARCH,
    A,
    B,
    bill,
    clerk_sends,
    messages_of,
    oom,
    read,
    readings,
    reread,
    run,
    set_tariff,
    set_terms,
    set_unmetered,
)
from tests.market import at_once, confirm, text_of, work
from tests.spreadsheets.books import workbook
from tsvd import Period

pytestmark = pytest.mark.usefixtures("priced")


def previewed(month=JANUARY, uploads=()):
    return work(start_run(actor("pds"), month, uploads, now=timezone.now()))


def sheet(*rows):
    for serial in (1, 2):
        MeterRegister.unscoped.get_or_create(
            point=oom(serial),
            meter=f"M{serial}",
            defaults={
                "register": "VT",
                "unit": "KWH",
                "start_date": JANUARY.start_date,
                "opening": Decimal(50),
            },
        )
    return [Upload("stavy.xlsx", workbook(("Číslo elektromera", "Dátum odpočtu", "VT"), *rows))]


def numbers(code="910"):
    return list(Message.unscoped.filter(transaction=code).order_by("pk").values_list("access_ref", flat=True))


def test_one_preview_and_one_confirmation_send_the_readings_and_their_invoices(pds):
    job = previewed(uploads=sheet(("M1", JANUARY.last_date, 150), ("M2", JANUARY.last_date, 250)))
    assert (job.state, job.change_count) == ("preview", 4)
    assert "36.20" in text_of(pds.get(job.get_absolute_url()))
    assert not Message.unscoped.exists()
    assert not NumberSequence.unscoped.exists()
    assert [(each.access_ref, each.net_amount) for each in messages_of(confirm(pds, job))] == [
        ("O2026000001", None),
        ("O2026000002", None),
        ("F2026000001", Decimal("13.10")),
        ("F2026000002", Decimal("23.10")),
    ]


def test_the_preview_lists_the_meters_that_the_sheet_lacks(pds):
    job = previewed(uploads=sheet(("M1", JANUARY.last_date, 150)))
    assert [each["meter"] for each in job.summary["missing"]["meters"]] == ["M2"]
    assert "M2" in text_of(pds.get(job.get_absolute_url()))


def test_a_corrected_state_names_the_following_month_whose_opening_it_moves():
    bill(uploads=sheet(("M1", JANUARY.last_date, 150), ("M1", FEBRUARY.last_date, 300)))
    bill(FEBRUARY)
    job = previewed(uploads=sheet(("M1", JANUARY.last_date, 170)))
    assert job.summary["preview"]["types"] == [{"code": "860", "count": 2}, {"code": "915", "count": 1}]
    assert job.summary["preview"]["other_months"] == [{"month": "2026-02", "count": 1, "difference": "-2.00"}]


def test_an_error_in_the_sheet_stops_all_until_the_clerk_sends_the_rest(pds):
    job = run(uploads=sheet(("M1", JANUARY.last_date, 150), ("M2", JANUARY.last_date, 20)))
    assert [row.finding.place.cell for row in job.findings.all() if row.finding.is_error] == ["C3"]
    assert (confirm(pds, job).state, Message.unscoped.count()) == ("preview", 0)
    sent = messages_of(confirm(pds, job, skip_invalid="1"))
    assert [each.access_ref for each in sent] == ["O2026000001", "F2026000001"]


def test_a_sheet_that_gives_no_state_is_refused_although_other_oom_could_be_billed():
    read(3)
    assert previewed(uploads=[Upload("stavy.xlsx", b"not a workbook")]).state == "refused"


def test_a_price_changed_after_the_preview_is_previewed_again_and_not_sent(pds):
    read()
    job = previewed()
    set_tariff(kwh="0.20")
    assert (confirm(pds, job).state, job.preview_was_outdated, numbers()) == ("preview", True, [])
    assert [each.net_amount for each in messages_of(confirm(pds, job))] == [Decimal("23.10")]
    assert numbers() == ["F2026000001"]


def test_a_colleagues_preview_of_the_same_month_sends_nothing_more(pds):
    read()
    first, second = previewed(), previewed()
    confirm(pds, first)
    assert (confirm(pds, second).change_count, numbers()) == (0, ["F2026000001"])


def test_sending_one_month_leaves_the_preview_of_another_open(pds):
    read()
    read(1, 100, FEBRUARY, opening=100)
    waiting = previewed()
    confirm(pds, previewed(FEBRUARY))
    waiting.refresh_from_db()
    assert waiting.state == "preview"


def test_billing_a_month_that_has_not_begun_draws_a_warning():
    set_unmetered(5)
    this_month = Period.month_of(timezone.localdate())
    for month, expected in ((this_month, 0), (months.after(this_month), 1)):
        job = previewed(month)
        causes = [row.finding.cause for row in job.findings.all()]
        assert (job.change_count, causes.count("run-month-not-begun")) == (1, expected)


def test_numbers_run_on_from_slice_to_slice(monkeypatch):
    monkeypatch.setattr(selectors, "POINTS_PER_SLICE", 2)
    clerk_sends(*map(readings, (1, 2, 3, 4)))
    assert [supplier for _code, supplier, *_ in bill()] == [A, B, A, B]
    assert numbers() == [f"F202600000{serial}" for serial in (1, 2, 3, 4)]


def test_ten_oom_take_as_many_queries_as_two():
    def queries(month):
        month_states.refresh(actor("pds"), now=timezone.now())
        with CaptureQueriesContext(connection) as captured:
            assert run(month).change_count
        return len(captured)

    def billed_and_corrected(serials, month):
        originals = clerk_sends(*(readings(serial, 100, month) for serial in serials))
        first = queries(month)
        for serial, original in zip(serials, originals, strict=True):
            reread(original, 120, serial)
        return first, queries(month)

    set_terms(*range(1, 13))
    # The first run of a year starts its series of numbers.
    billed_and_corrected([1], MARCH)
    few = billed_and_corrected((1, 2), FEBRUARY)
    assert billed_and_corrected(range(3, 13), JANUARY) == few
    assert max(few) <= 90


@pytest.mark.skipif(connection.vendor != "postgresql", reason="needs concurrent transactions")
@pytest.mark.django_db(transaction=True)
def test_a_double_click_two_clerks_and_a_command_at_once_bill_each_oom_once(client_of):
    clerk_sends(*map(readings, (1, 2, 3, 4)))
    first, second = previewed(), previewed()
    for job, name in ((first, "pds"), (first, "pds"), (second, "pds-admin")):
        client_of(name).post(f"/uploads/{job.pk}/confirm/", {"digest": job.digest})
    workers = (partial(runner.run, job.pk, now=timezone.now()) for job in (first, first, second))
    at_once(*workers, run)
    assert numbers() == [f"F202600000{serial}" for serial in (1, 2, 3, 4)]
    assert NumberSequence.unscoped.get().last_serial == 4


@pytest.mark.skipif(connection.vendor != "postgresql", reason="needs concurrent transactions")
@pytest.mark.django_db(transaction=True)
def test_a_run_waits_for_a_change_of_prices_that_is_being_saved():
    read()
    is_locked, has_run = Event(), Event()

    def is_waited_for():
        with connection.cursor() as cursor:
            cursor.execute(
                "SELECT 1 FROM pg_locks WHERE NOT granted AND pg_backend_pid() = ANY(pg_blocking_pids(pid))"
            )
            return cursor.fetchone()

    @transaction.atomic
    def change_prices():
        lock_operator(actor("pds"))
        set_tariff(kwh="0.20")
        is_locked.set()
        while not (has_run.wait(0.01) or is_waited_for()):
            pass

    def run_meanwhile():
        is_locked.wait(30)
        try:
            return bill()
        finally:
            has_run.set()

    assert at_once(change_prices, run_meanwhile)[1] == [("910", A, JANUARY, "23.10")]
