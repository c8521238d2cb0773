"""A batch of receipts is bounded by its XML, however small it is when packed."""

from django.utils import timezone

import tsvd
from gateway.models import Receipt
from gateway.services import processing
from messages_app.models import Message
from messages_app.services import intake
from tests.gateway.systems import cause_of, invoice, parcel, post

MEGABYTE = 1024 * 1024


def test_receipts_that_unpack_to_much_are_taken_a_few_at_a_time_and_in_order(operator, monkeypatch):
    for number, megabytes in enumerate([8, 8, 8, 0, 21, 0, 0], start=1):
        xml = tsvd.write(invoice(number)) + (b"<!--" + b" " * MEGABYTE + b"-->") * megabytes
        fields = parcel(invoice(number), xml=xml)
        assert cause_of(post(operator.envelope("UploadMessage", "UploadData", **fields))) is None
    batches, accept = [], intake.accept

    def noting(submissions, **options):
        batches.append([each.message.reference for each in submissions])
        return accept(submissions, **options)

    monkeypatch.setattr(intake, "accept", noting)
    for _turn in range(4):
        processing.process(invoice().sender, clock=timezone.now)

    assert batches == [["R1", "R2"], ["R3", "R4"], ["R5"], ["R6", "R7"]]
    assert set(Receipt.unscoped.values_list("state", "attempts")) == {("accepted", 1)}
    assert Message.unscoped.count() == 7
