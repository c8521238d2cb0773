"""When the check runs, and what it keeps."""

from dataclasses import replace
from datetime import date, timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

import tsvd
from consumers import changes
from consumers.models import MeteringPoint, Supply
from messages_app.models import Body, Channel, Delivery, Lane
from portal.demo.parties import actor
from tariffs.models import Terms
from tariffs.price_lists.rows import NamedVersion
from tariffs.pricing import Basis
from tariffs.services import prices
from tests.market import NOW, point, send, submit
from tests.messages_app.cycle import bill, readings
from tests.tariffs.pricing_inputs import item, version
from tests.tsvd.builders import JANUARY, a_line, an_invoice
from verification import checking, tasks
from verification.checking import due, worker
from verification.models import CheckedMessage, DuePoint, InvoiceFinding, PricePattern

pytestmark = pytest.mark.usefixtures("market")

FEBRUARY, LATER = tsvd.Period.month_of(date(2026, 2, 1)), NOW + timedelta(hours=1)


def supplier():
    return actor("dod").participant


def found(now=NOW):
    checking.catch_up(supplier(), now=now)
    return unsettled()


def unsettled():
    rows = InvoiceFinding.unscoped.filter(settled_at=None)
    return sorted((each.message.access_ref, each.kind, str(each.amount)) for each in rows)


def overbill():
    """100 kWh are measured and 150 billed, at one euro each."""
    send(readings("810", "O1", 100), bill("910", "F1", 150))
    return [("F1", "billed-not-measured", "50.00")]


def set_price(price, *, since=date(2026, 1, 1)):
    own = replace(version(item(Basis.ENERGY, "KWH", price, code="CC911.0")), start_date=since)
    assert not tsvd.has_errors(prices.save(actor=actor("pds"), versions=[NamedVersion("T", own)]).findings)


def give_terms():
    own = MeteringPoint.unscoped.get(eic=point(1))
    Terms.unscoped.create(point=own, start_date=JANUARY.start_date, tariff="T")
    changes.announce([own.pk])


def at_price(price, serials, period):
    """Invoices of 10 kWh for OOM that the registry does not know."""
    line = a_line(quantity="10", unit="KWH", price=price, period=period)
    number = f"F{period.start_date.month}"
    return [
        an_invoice(access_ref=f"{number}-{each}", point=point(900 + each), period=period, lines=(line,))
        for each in serials
    ]


@pytest.fixture
def opened(monkeypatch):
    """The numbers of the documents whose XML the check parses."""
    numbers, read = [], Body.read

    def noting(body):
        message = read(body)
        if hasattr(body, "compressed_if_small"):
            numbers.append(message.access_ref)
        return message

    monkeypatch.setattr(Body, "read", noting)
    return numbers


def test_a_correction_settles_a_finding_and_its_cancellation_opens_the_same_one():
    assert overbill() == found()
    first = InvoiceFinding.unscoped.get()
    send(bill("915", "F1-O1", -50, "F1"))
    assert found(LATER) == []
    assert InvoiceFinding.unscoped.get().settled_at == LATER
    send(bill("975", "F1-S1", 50, "F1-O1"))
    assert found(LATER) == [("F1", "billed-not-measured", "50.00")]
    assert InvoiceFinding.unscoped.values_list("pk", "found_at").get() == (first.pk, NOW)


def test_a_cancelled_invoice_has_no_finding_and_leaves_nothing_behind():
    assert overbill() == found()
    send(bill("970", "S1", -150, "F1"), readings("870", "S2", 100, "O1"))
    assert found() == []
    assert not CheckedMessage.unscoped.exists()
    assert not PricePattern.unscoped.exists()


def test_an_acceptance_lasts_until_the_amount_changes():
    assert overbill() == found()
    InvoiceFinding.unscoped.update(accepted_at=NOW, accepted_by=actor("dod").user, note="Agreed")
    send(readings("860", "O1-O1", 100, "O1", opening=7))
    found()
    assert InvoiceFinding.unscoped.get().note == "Agreed"
    send(bill("915", "F1-O1", -20, "F1"))
    assert found() == [("F1", "billed-not-measured", "30.00")]
    assert InvoiceFinding.unscoped.values_list("accepted_at", "accepted_by").get() == (None, None)


def test_a_broken_chain_is_found_by_the_earlier_month_and_priced_by_the_later_invoice():
    send(readings("810", "O2", 50, period=FEBRUARY, opening=80))
    assert found() == []
    send(readings("810", "O1", 100))
    assert found() == [("O2", "broken-chain", "0.00")]
    [invoice] = send(bill("910", "F2", 50, period=FEBRUARY))
    assert found() == [("O2", "broken-chain", "20.00")]
    assert InvoiceFinding.unscoped.get().invoice == invoice
    send(readings("860", "O1-O1", 80, "O1"))
    assert found() == []


def test_what_is_not_yet_delivered_is_not_drawn_on():
    expected = overbill()
    submit(bill("970", "S1", -150, "F1"))
    assert found() == expected


def test_terms_a_price_and_a_supply_each_change_the_answer():
    set_price("0.8")
    send(bill("910", "F1", 310))
    assert found() == []
    give_terms()
    assert found() == [("F1", "price", "62.00")]
    set_price("1")
    assert found() == []
    Supply.unscoped.filter(point__eic=point(1)).update(end_date=date(2026, 1, 22))
    changes.announce([MeteringPoint.unscoped.get(eic=point(1)).pk])
    assert found() == [("F1", "not-supplied", "100.00")]


def test_deleting_a_version_changes_the_answer():
    set_price("1", since=date(2025, 1, 1))
    set_price("0.5")
    give_terms()
    send(bill("910", "F1", 100))
    assert found() == [("F1", "price", "50.00")]
    prices.delete(actor=actor("pds"), name="T", start_date=JANUARY.start_date)
    assert found() == []


def test_an_invoice_is_opened_once_and_not_again_for_a_later_month_or_later_prices(opened):
    set_price("1")
    give_terms()
    send(readings("810", "O1", 100))
    send(bill("910", "F1", 100))
    assert (found(), sorted(opened)) == ([], ["F1", "O1"])
    opened.clear()
    set_price("2", since=date(2027, 1, 1))
    send(bill("910", "F2", 100, period=FEBRUARY))
    assert (found(), opened) == ([], ["F2"])


def test_an_unusual_price_is_found_and_settled_by_other_points_invoices():
    send(*at_price("3", [0], FEBRUARY), *at_price("1", range(1, 21), FEBRUARY))
    send(*at_price("1", range(20), JANUARY))
    assert found() == []
    send(*at_price("1", [20, 21], JANUARY))
    assert found() == [("F2-0", "price", "20.00")]
    assert "Of the 21 OOM" in InvoiceFinding.unscoped.get().proof[0].en
    send(*at_price("3", [21], FEBRUARY))
    assert found() == []


def test_the_queries_do_not_grow_with_the_number_of_invoices():
    def queries(serials):
        send(*at_price("1", serials, JANUARY))
        with CaptureQueriesContext(connection) as captured:
            checking.catch_up(supplier(), now=NOW)
        return len(captured)

    queries([0])
    assert queries([1]) == queries(range(2, 30))


def test_a_message_that_cannot_be_opened_stops_no_other_and_is_listed(caplog):
    [broken] = send(bill("910", "F3", 1, point=point(3)))
    Body.unscoped.filter(pk=broken.pk).update(compressed_xml=b"not zlib")
    assert overbill() == found()
    assert checking.skipped(actor("dod"), JANUARY) == [broken]
    assert checking.skipped(actor("dod-b"), JANUARY) == []
    assert broken.document_number in caplog.text


def test_an_invoice_in_another_currency_is_listed_and_not_judged():
    _, crowns = send(readings("810", "O1", 100), bill("910", "F1", 150, currency="SKK"), channel=Channel.XML)
    assert found() == []
    assert checking.skipped(actor("pds"), JANUARY) == [crowns]


def test_results_that_another_worker_has_overtaken_are_thrown_away(monkeypatch):
    overbill()
    judge_slice = worker.judge_slice

    def overtaken(*arguments):
        stale = judge_slice(*arguments)
        monkeypatch.undo()
        send(bill("915", "F1-O1", -50, "F1"))
        checking.catch_up(supplier(), now=NOW)
        return stale

    monkeypatch.setattr(worker, "judge_slice", overtaken)
    assert found() == []


def test_a_delivery_only_sends_a_task(monkeypatch, django_capture_on_commit_callbacks):
    sent = []
    monkeypatch.setattr("celery.canvas.Signature.apply_async", lambda task, **_: sent.append(task.task))
    with django_capture_on_commit_callbacks(execute=True):
        expected = overbill()
    assert "verification.tasks.check_invoices" in sent
    assert (unsettled(), DuePoint.unscoped.count()) == ([], 0)
    tasks.check_invoices(supplier().eic)
    assert unsettled() == expected


def test_the_sweep_sends_the_task_only_while_work_is_owed(monkeypatch):
    sent = []
    monkeypatch.setattr("core.queues.send_on_commit", lambda _task, eic, **_: sent.append(eic))
    overbill()
    tasks.sweep_checks()
    assert sent == [supplier().eic]
    found()
    tasks.sweep_checks()
    assert len(sent) == 1
    give_terms()
    tasks.sweep_checks()
    assert len(sent) == 2


def test_a_second_worker_waits_until_the_lease_has_run_out():
    expected = overbill()
    name = worker.queue_of(supplier().eic).name
    Lane.unscoped.create(name=name, lease_token="0" * 32, lease_ends_at=NOW + timedelta(minutes=5))
    worker.take_turn(supplier().eic, clock=lambda: NOW)
    assert unsettled() == []
    worker.take_turn(supplier().eic, clock=lambda: LATER)
    assert unsettled() == expected


def test_progress_is_owed_to_both_parties_and_to_no_other():
    def owed():
        return [
            name
            for name in ("dod", "pds", "dod-b", "seps")
            if checking.progress(actor(name), JANUARY).is_owed
        ]

    overbill()
    assert owed() == ["dod", "pds"]
    found()
    assert owed() == []
    give_terms()
    assert owed() == ["dod", "pds"]


@pytest.mark.parametrize("username", ["dod", "pds"])
def test_messages_from_before_the_check_wait_for_their_month_to_be_requested(username, monkeypatch):
    monkeypatch.setattr(due, "BATCH_SIZE", 1)
    expected = overbill()
    send(readings("810", "O2", 10, period=FEBRUARY, opening=100), bill("910", "F2", 15, period=FEBRUARY))
    Delivery.unscoped.update(batch_number=0)
    give_terms()
    assert found() == []
    assert checking.progress(actor(username), JANUARY) == checking.Progress(is_owed=False, has_unchecked=True)
    checking.request_month(actor(username), JANUARY, now=NOW)
    assert checking.progress(actor("dod"), JANUARY) == checking.Progress(is_owed=True, has_unchecked=False)
    assert found() == expected
    checking.check_month(actor(username), FEBRUARY, now=NOW)
    assert unsettled() == [*expected, ("F2", "billed-not-measured", "5.00")]


def test_new_readings_have_an_invoice_from_before_the_check_judged():
    send(readings("810", "O1", 100), bill("910", "F1", 100))
    Delivery.unscoped.update(batch_number=0)
    send(readings("860", "O1-O1", 90, "O1"))
    assert found() == [("F1", "billed-not-measured", "10.00")]


def test_a_point_whose_messages_cannot_be_related_keeps_its_findings_until_it_can(monkeypatch):
    expected = overbill()
    found()
    with monkeypatch.context() as patch:
        patch.setattr("verification.rules.subjects_of", lambda *_: 1 / 0)
        send(bill("915", "F1-O1", -50, "F1"))
        assert found() == expected
    assert [each.access_ref for each in checking.skipped(actor("dod"), JANUARY)] == ["F1"]
    give_terms()
    assert (found(), checking.skipped(actor("dod"), JANUARY)) == ([], [])
