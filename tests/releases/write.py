"""Writes a data set at today's schema: DATA_SET=tests/releases/NAME.json pytest tests/releases/write.py"""

import os

from django.utils import timezone

from core import encryption
from gateway.models import Endpoint
from messages_app.models import Way
from messages_app.services import mailbox
from participants.models import Participant
from portal.demo import parties
from tests.gateway.systems import System, invoice, switch
from tests.market import point, send
from tests.messages_app.cycle import bill, in_sequence, readings
from tests.portal.test_access import ids  # noqa: F401 (a fixture with a row of nearly everything)
from tests.releases import data_sets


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
    mailbox.pull(
        actor=parties.actor("dod"), request_id="1", count=2, awaits_acknowledgement=False, now=timezone.now()
    )
    Endpoint.unscoped.create(
        participant=Participant.objects.get(eic=parties.SUPPLIER_B),
        purpose=Endpoint.Purpose.PUSH,
        url="https://b.example/service",
        sealed_password=encryption.encrypt("the partner's password"),
    )
    data_sets.write(os.environ["DATA_SET"])
    assert os.path.getsize(os.environ["DATA_SET"]) < 500_000  # noqa: PTH202
