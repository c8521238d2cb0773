from datetime import timedelta

import pytest
import time_machine
from django.utils import timezone
from zeep.exceptions import Fault
from zeep.helpers import serialize_object

import tsvd
from messages_app.models import Batch, Channel, Way
from messages_app.services import delivery, mailbox
from participants.models import Participant
from portal.demo import parties
from tests.gateway.systems import invoice, parcel, switch, unzipped
from tests.market import at_once, point, send, submit, text_of


def fill(count):
    return send(*map(invoice, range(1, count + 1)), channel=Channel.XML)


def numbers(batch):
    return [int(message.ACCESSREF[1:]) for message in batch.MESSAGE]


def test_a_pull_gives_the_stored_bytes_with_their_metadata_and_shows_on_the_timeline(supplier, pds):
    [row] = fill(1)
    send(invoice(2, point=point(2), recipient=parties.SUPPLIER_B))
    [pulled] = serialize_object(supplier.pull().MESSAGE, dict)
    assert unzipped(pulled["CONTENT"]) == {"24ZDM0000000001J-R1.xml": tsvd.write(invoice())}
    assert pulled == parcel(invoice(), CONTENT=pulled["CONTENT"])
    assert "Passed to the recipient's system" in text_of(pds.get(row.get_absolute_url()))


def test_the_count_is_the_smaller_of_the_request_and_the_default(supplier, settings):
    settings.ISFU_PULL_COUNT = 3
    fill(9)
    batches = [supplier.pull(**values) for values in ({"COUNT": 2}, {}, {"COUNT": 10**30}, {}, {})]
    assert list(map(numbers, batches)) == [[1, 2], [3, 4, 5], [6, 7, 8], [9], []]


def test_a_batch_is_cut_at_its_size_but_never_to_nothing(supplier, monkeypatch):
    fill(4)
    monkeypatch.setattr(mailbox, "_LARGEST_BATCH", 2 * len(tsvd.write(invoice())))
    assert numbers(supplier.pull()) == [1, 2]
    monkeypatch.setattr(mailbox, "_LARGEST_BATCH", 10)
    assert numbers(supplier.pull()) == [3]


def test_the_same_message_id_gets_the_same_batch_even_after_a_change_of_channel(supplier):
    fill(3)
    supplier.signing.message_id = "urn:first"
    first = supplier.pull(COUNT=2)
    switch(Way.PORTAL)
    assert serialize_object(supplier.pull(COUNT=3)) == serialize_object(first)
    switch(Way.PULL)
    supplier.signing.message_id = None
    assert numbers(supplier.pull()) == [3]


def test_only_empty_batches_are_forgotten(supplier):
    fill(1)
    supplier.pull(), supplier.pull()
    mailbox.forget_empty_pulls(now=timezone.now() + timedelta(days=3))
    assert [len(batch.message_ids) for batch in Batch.unscoped.all()] == [1]


def test_with_explicit_acknowledgement_an_unconfirmed_batch_comes_back_first(supplier):
    fill(4)
    service = supplier.client("DownloadMessage").service
    lost, kept = supplier.pull(COUNT=1, EXPLICITACK=True), supplier.pull(COUNT=2, EXPLICITACK=True)
    for _ in range(2):
        service.AcknowledgeData(RECEIVER=supplier.eic, BATCHID=kept.BATCHID)
    with time_machine.travel(timezone.now() + timedelta(minutes=11)):
        assert [numbers(lost), numbers(kept), numbers(supplier.pull())] == [[1], [2, 3], [1, 4]]
        supplier.signing.message_id = lost.BATCHID
        with pytest.raises(Fault, match="not acknowledged in time"):
            supplier.pull()
        with pytest.raises(Fault, match="no batch other"):
            service.AcknowledgeData(RECEIVER=supplier.eic, BATCHID="other")


def test_what_was_held_is_not_overtaken_when_the_supplier_is_active_again(supplier):
    for number, is_active in ((1, False), (2, True)):
        Participant.objects.filter(eic=supplier.eic).update(is_active=is_active)
        submit(invoice(number))
    delivery.deliver(supplier.eic, clock=timezone.now)
    assert numbers(supplier.pull()) == [1, 2]


def test_a_spell_with_the_portal_alone_drops_nothing_that_waited_even_if_a_clerk_read_it(supplier, dod):
    [row] = fill(1)
    switch(Way.PORTAL)
    dod.get(row.get_absolute_url())
    switch(Way.PULL, with_backlog=False)
    assert numbers(supplier.pull()) == [1]


def test_another_participants_mailbox_is_refused(supplier, operator):
    switch(Way.PULL, parties.SUPPLIER_B)
    send(invoice(2, point=point(2), recipient=parties.SUPPLIER_B))
    with pytest.raises(Fault, match="is not yours"):
        supplier.pull(RECEIVER=parties.SUPPLIER_B)
    with pytest.raises(Fault, match="role does not allow"):
        operator.pull(RECEIVER=parties.SUPPLIER_B)
    assert not Batch.unscoped.exists()


def test_a_supplier_whose_channel_is_another_is_told_so(supplier):
    switch(Way.PORTAL)
    with pytest.raises(Fault, match="Ask OKTE"):
        supplier.pull()


@pytest.mark.django_db(transaction=True)
def test_concurrent_pulls_share_no_message_unless_they_are_the_same_request(supplier):
    fill(12)
    actor = parties.actor(supplier.name)

    def pulling(request_id):
        options = {"count": 3, "awaits_acknowledgement": request_id == "c", "now": timezone.now()}
        return lambda: [
            each.access_ref for each in mailbox.pull(actor=actor, request_id=request_id, **options)
        ]

    *batches, twin = at_once(*map(pulling, "abcdd"))
    assert sorted(name for batch in batches for name in batch) == sorted(f"F{n}" for n in range(1, 13))
    assert twin == batches[-1]
