"""Stored states follow every change. Each OOM is billed 105 € for 1,000 kWh in each of two months."""

from dataclasses import replace
from decimal import Decimal

import pytest
from django.db import connection, transaction
from django.db.models import Sum
from django.test.utils import CaptureQueriesContext
from django.utils import timezone, translation

from billing import months, tasks
from billing.models import OutdatedPoint, PointMonth, StateTracker
from billing.services import month_states
from consumers import changes
from consumers.models import MeteringPoint
from messages_app.models import Message
from participants.models import Participant
from portal.demo import parties
from tariffs.models import TariffVersion
from tests.billing.clerk import EARLIER, LAST, Clerk, eic, url
from tests.market import point, send, text_of
from tsvd import Reference


@pytest.fixture
def sent_tasks(monkeypatch):
    sent = []
    monkeypatch.setattr(month_states, "send_on_commit", lambda _name, *arguments: sent.append(arguments))
    return sent


@translation.override("en")
def stale(month, count, euros):
    invoices = "1 invoice needs" if count == 1 else f"{count} invoices need"
    return f"{months.name(month)}: {invoices} correcting. Difference without VAT: {euros} €."


def stored():
    names = ("month", "point", "start_date", "state", "billed_net", "difference", "documents")
    return sorted(PointMonth.unscoped.values_list(*names), key=str)


def test_home_the_page_and_the_preview_agree_with_what_is_then_sent(billed):
    billed.prices(110)
    assert billed.alerts("/") == [stale(EARLIER, 4, "+40.00"), stale(LAST, 4, "+40.00")]
    assert billed.alerts(url(LAST)) == [stale(EARLIER, 4, "+40.00")]
    assert billed.counts(url(EARLIER)) == ["4 To be corrected +40.00 € without VAT"]
    assert billed.preview(EARLIER).summary["preview"]["total"]["difference"] == "40.00"

    job = billed.bill(EARLIER)
    assert Message.unscoped.filter(job=job).aggregate(net=Sum("net_amount")) == {"net": Decimal(40)}
    assert billed.alerts("/") == [stale(LAST, 4, "+40.00")]
    assert billed.counts(url(EARLIER)) == ["4 Billed 460.00 € without VAT"]


def test_a_new_version_of_the_prices_leaves_earlier_months_untouched(billed):
    earlier = set(PointMonth.unscoped.filter(month=EARLIER.start_date).values_list("pk"))
    billed.prices(90, since=LAST.start_date)
    assert billed.alerts("/") == [stale(LAST, 4, "-40.00")]
    assert set(PointMonth.unscoped.filter(month=EARLIER.start_date).values_list("pk")) == earlier


def test_a_corrected_state_makes_its_month_and_the_next_stale(billed):
    billed.read(EARLIER, {1: 1200})
    assert billed.alerts("/") == [stale(EARLIER, 1, "+20.00"), stale(LAST, 1, "-20.00")]


def test_a_cancellation_that_states_a_later_period_still_reaches_its_originals_month(billed):
    original = Message.unscoped.get(point_eic=eic(1), transaction="810", start_date=EARLIER.start_date)
    rows = tuple(replace(each, period=LAST) for each in original.body.read().readings)
    changed = {
        "transaction": "870",
        "access_ref": "C1",
        "references": (Reference("IVO", original.access_ref),),
    }
    send(replace(original.body.read(), period=LAST, readings=rows, **changed), by="seps", now=timezone.now())
    assert stale(EARLIER, 1, "-105.00") in billed.alerts("/")


def test_other_terms_make_an_invoice_stale(billed):
    billed.terms(2, losses=4, since=LAST.start_date)
    assert billed.alerts("/") == [stale(LAST, 1, "+4.00")]


def test_another_multiplier_makes_invoices_stale_before_their_readings_are_corrected(billed):
    billed.meters(3, multiplier=2)
    assert billed.alerts("/") == [stale(EARLIER, 1, "+100.00"), stale(LAST, 1, "+100.00")]


def test_a_change_of_supplier_within_a_billed_month_is_stale_by_an_unknown_amount(billed):
    billed.change_supplier(2, parties.SUPPLIER_B, since=LAST.start_date.replace(day=11))
    assert billed.alerts("/") == [
        f"{months.name(LAST)}: 1 invoice needs correcting. "
        "For 1 the difference is not known until its readings are mended."
    ]


def test_an_invoice_that_can_no_longer_be_priced_is_named(billed):
    TariffVersion.objects.update(start_date=LAST.start_date)
    assert billed.alerts("/") == [
        f"{months.name(EARLIER)}: 4 invoices may be wrong, and the run cannot work them out."
    ]


def test_a_change_in_the_administration_is_followed(billed):
    row = MeteringPoint.unscoped.get(eic=eic(1))
    values = {"eic": row.eic, "operator": row.operator_id, "billing_cycle": "monthly", "reading_month": 12}
    inline = {"supplies-TOTAL_FORMS": 0, "supplies-INITIAL_FORMS": 0}
    response = Clerk("okte").client.post(
        f"/admin/consumers/meteringpoint/{row.pk}/change/",
        values | inline | {"has_individual_contract": "on"},
    )
    assert response.status_code == 302
    assert "1 No invoice due" in billed.counts(url(LAST))


def test_states_kept_step_by_step_equal_those_worked_out_afresh(billed):
    for change in (
        lambda: billed.read(EARLIER, {1: 1200}),
        lambda: billed.change_supplier(2, parties.SUPPLIER_B, since=LAST.start_date),
        lambda: billed.bill(LAST),
        lambda: billed.meters(3, multiplier=2),
        lambda: billed.prices(95, since=LAST.start_date),
    ):
        change()
        billed.client.get("/")
        kept = stored()
        with transaction.atomic():
            StateTracker.unscoped.all().delete()
            PointMonth.unscoped.all().delete()
            billed.client.get("/")
            assert stored() == kept
            transaction.set_rollback(True)


def test_much_work_goes_to_a_worker_in_turns_while_the_pages_say_so(billed, monkeypatch, sent_tasks):
    monkeypatch.setattr(month_states, "MOST_AT_ONCE", 2)
    monkeypatch.setattr(month_states, "_STEPS_PER_TURN", 3)
    billed.prices(110)
    assert "being updated" in text_of(billed.client.get("/"))
    assert "being updated" in text_of(billed.client.get(url()))
    assert billed.client.get(f"{url()}progress/").status_code == 204
    assert len(sent_tasks) == 1

    tasks.refresh_states(*sent_tasks.pop())
    assert OutdatedPoint.unscoped.count() == 1
    tasks.refresh_states(*sent_tasks.pop())
    assert sent_tasks == []
    assert billed.client.get(f"{url()}progress/")["HX-Refresh"] == "true"
    assert billed.alerts("/") == [stale(EARLIER, 4, "+40.00"), stale(LAST, 4, "+40.00")]


def test_the_sweep_finds_a_change_that_nobody_has_looked_at(billed, sent_tasks):
    tasks.sweep_states()
    assert sent_tasks == []
    billed.read(LAST, {1: 2100})
    tasks.sweep_states()
    tasks.refresh_states(*sent_tasks.pop())
    assert PointMonth.unscoped.get(state=PointMonth.State.TO_CORRECT).difference == Decimal(10)


def test_a_change_made_during_a_refresh_is_not_lost(billed, monkeypatch):
    ids, plan_slice = [MeteringPoint.unscoped.get(eic=eic(1)).pk], month_states.plan_slice
    planned = []

    def changing_once(*arguments, **options):
        planned.append(arguments[1])
        if len(planned) == 1:
            changes.announce(ids)
        return plan_slice(*arguments, **options)

    monkeypatch.setattr(month_states, "plan_slice", changing_once)
    changes.announce(ids)
    billed.client.get("/")
    assert planned == [EARLIER, LAST, EARLIER, LAST]


def test_with_nothing_changed_a_page_writes_nothing(billed):
    with CaptureQueriesContext(connection) as queries:
        assert month_states.refresh_or_ask(parties.actor("seps"), now=timezone.now(), opened=LAST)
    assert {query["sql"].split()[0] for query in queries} == {"SELECT"}


def test_only_the_last_few_opened_months_keep_their_states(clerk):
    for month in range(1, 7):
        clerk.client.get(f"/billing/2024-{month:02}/")
    days = PointMonth.unscoped.filter(month__year=2024).values_list("month", flat=True)
    assert {day.month for day in days} == {3, 4, 5, 6}


def test_an_oom_moved_to_another_operator_leaves_the_page(billed):
    MeteringPoint.unscoped.filter(eic=eic(1)).update(operator=Participant.objects.get(eic=parties.PDS))
    assert [row[0][:16] for row in billed.rows()] == [eic(2), eic(3), eic(4)]


def test_nothing_is_stored_for_an_operator_without_terms(pds):
    changes.announce([MeteringPoint.unscoped.get(eic=point(1)).pk])
    assert [pds.get(address).status_code for address in ("/", url())] == [200, 200]
    assert [model.unscoped.count() for model in (OutdatedPoint, PointMonth, StateTracker)] == [0, 0, 0]
