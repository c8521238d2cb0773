from datetime import timedelta
from itertools import count

import pytest

from messages_app import selectors, tasks
from messages_app.models import Delivery
from messages_app.services import delivery
from participants.models import Participant
from portal.demo.parties import SUPPLIER_A, SUPPLIER_B, actor
from tests.market import NOW, at_once, eic_of, point, send, submit
from tests.tsvd.builders import an_invoice

pytestmark = pytest.mark.usefixtures("market")


def queue_up(how_many):
    submit(*(an_invoice(access_ref=f"F{number}") for number in range(how_many)))


def deliveries(column):
    return list(Delivery.unscoped.order_by("pk").values_list(column, flat=True))


def ticking_clock():
    seconds = count()
    return lambda: NOW + timedelta(seconds=next(seconds))


def test_the_recipient_sees_a_message_only_once_it_is_delivered():
    submit(an_invoice(), an_invoice(point=point(2), recipient=SUPPLIER_B))
    assert not selectors.received(actor("dod")).exists()
    tasks.deliver(SUPPLIER_A)
    assert [row.point_eic for row in selectors.received(actor("dod"))] == [point(1)]
    assert deliveries("state") == ["delivered", "queued"]


def test_a_queue_is_emptied_oldest_first_and_a_second_run_changes_nothing(monkeypatch):
    monkeypatch.setattr(delivery, "_BATCH_SIZE", 2)
    queue_up(5)
    clock = ticking_clock()
    delivery.deliver(SUPPLIER_A, clock=clock)
    delivery.deliver(SUPPLIER_A, clock=clock)
    assert [(at - NOW).seconds for at in deliveries("delivered_at")] == [0, 0, 1, 1, 2]


@pytest.mark.django_db(transaction=True)
def test_two_workers_keep_the_order(monkeypatch):
    monkeypatch.setattr(delivery, "_BATCH_SIZE", 2)
    queue_up(30)
    clock = ticking_clock()
    at_once(*[lambda: delivery.deliver(SUPPLIER_A, clock=clock)] * 2)
    assert deliveries("delivered_at") == sorted(deliveries("delivered_at"))


def test_the_sweep_delivers_what_no_task_was_sent_for():
    queue_up(1)
    tasks.sweep_deliveries()
    assert deliveries("state") == ["delivered"]


def test_a_message_for_an_unregistered_supplier_is_held_until_it_registers():
    newcomer = eic_of("24X-NEW--------")
    send(an_invoice(recipient=newcomer))
    assert deliveries("state") == ["held"]
    Participant.objects.create(eic=newcomer, name="New", is_supplier=True)
    tasks.sweep_deliveries()
    assert deliveries("state") == ["delivered"]


def test_only_the_recipients_first_look_counts_as_opening():
    [row] = send(an_invoice())
    for hour, username in enumerate(("pds", "dod-b", "dod", "dod-admin")):
        delivery.mark_opened([row.pk], actor=actor(username), now=NOW + timedelta(hours=hour))
    opened = Delivery.unscoped.get()
    assert (opened.opened_by.username, opened.opened_at) == ("dod", NOW + timedelta(hours=2))
