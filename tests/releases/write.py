"""Writes a data set at today's schema: DATA_SET=tests/releases/NAME.json pytest tests/releases/write.py"""

import os
from datetime import date

from django.utils import timezone

from core import encryption
from gateway.models import Endpoint
from messages_app import selectors
from messages_app.models import InvoiceMark, Way
from messages_app.services import mailbox, marking
from participants.models import Participant
from portal.demo import parties
from tariffs.models import MeterRegister
from tests.billing.runs import billing_month
from tests.gateway.systems import System, invoice, switch
from tests.market import point, send
from tests.messages_app.cycle import bill, in_sequence, readings
from tests.portal.test_access import ids  # noqa: F401 (a fixture with a row of nearly everything)
from tests.releases import data_sets
from verification import checking


def test_write(ids, tmp_path):  # noqa: F811
    switch(Way.PULL)
    own = {"point": point(3)}
    send(
        *in_sequence(
            readings("810", "O1", 100, **own),
            bill("910", "F1", 100, **own),
            bill("915", "K1", -10, "F1", **own),
        )
    )
    System("pds-system", parties.PDS, "PDS", tmp_path).upload(invoice(5, point=point(5)))
    dod, now = parties.actor("dod"), timezone.now()
    mailbox.pull(actor=dod, request_id="1", count=2, awaits_acknowledgement=False, now=now)
    Endpoint.unscoped.create(
        participant=Participant.objects.get(eic=parties.SUPPLIER_B),
        purpose=Endpoint.Purpose.PUSH,
        url="https://b.example/service",
        sealed_password=encryption.encrypt("the partner's password"),
    )
    marking.mark(
        selectors.received(dod).filter(access_ref="F1"), InvoiceMark.State.BOOKED, actor=dod, now=now
    )
    MeterRegister.unscoped.create(
        point=billing_month.oom(5),
        meter="M5",
        register="VT",
        unit="KWH",
        start_date=date(2026, 1, 1),
        opening=7,
    )
    checking.catch_up(dod.participant, now=now)
    data_sets.write(os.environ["DATA_SET"])
    assert os.path.getsize(os.environ["DATA_SET"]) < 500_000  # noqa: PTH202
