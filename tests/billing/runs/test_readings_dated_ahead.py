from datetime import timedelta

import time_machine
from django.utils import timezone

from messages_app.models import Message
from tests.billing.clerk import LAST, eic


def test_a_run_bills_its_own_correction_of_readings_that_are_dated_ahead(billed):
    with time_machine.travel(timezone.now() + timedelta(hours=1)):
        billed.bill(LAST, {1: 2100})
    billed.bill(LAST, {1: 2300})

    in_force = Message.unscoped.filter(point_eic=eic(1), start_date=LAST.start_date, standing="in_force")
    assert list(in_force.order_by("pk").values_list("transaction", "energy_kwh", "net_amount")) == [
        ("910", 1000, 105),
        ("915", 100, 10),
        ("860", 1300, None),
        ("915", 200, 20),
    ]
