"""Work that goes through messages in batches holds the large ones one at a time."""

import random
import tracemalloc
from datetime import date
from decimal import Decimal
from tempfile import TemporaryFile
from types import SimpleNamespace
from zipfile import ZipFile

import pytest
from django.utils import timezone

from messages_app import export_files
from messages_app.lines.exporters import InvoiceLines
from messages_app.models import Body, Message
from participants.models import Participant
from portal.demo.parties import SUPPLIER_A, actor
from summaries.issuing.drafts import SummaryDraft
from summaries.reconciliation.received import Move, with_invoices
from tests.market import send
from tests.messages_app.cycle import bill
from verification.checking.slices import judge_slice

COUNT = 30


def supplier():
    return Participant.objects.get(eic=SUPPLIER_A)


def archive():
    with TemporaryFile() as stream:
        export_files.write_archive(stream, Message.unscoped.all())
        with ZipFile(stream) as written:
            return sum(b"</INVOIC>" in written.read(name) for name in written.namelist())


def lines():
    return sum(1 for _row in InvoiceLines().rows(actor("dod"), {}))


def check():
    wanted = dict.fromkeys(Message.unscoped.values_list("sender", "point_eic"), date.min)
    return sum(not each.is_skipped for each in judge_slice(supplier(), wanted).judged)


def summary():
    draft = SummaryDraft(actor("pds"), supplier(), cut_off=timezone.now(), progress=lambda _share: None)
    return draft.document_count


def reconciliation():
    ids = Message.unscoped.values_list("pk", flat=True)
    documents = [SimpleNamespace(moves=[Move(pk, Decimal(1), 1)]) for pk in ids]
    return sum(len(invoice.lines) for _, [(_, invoice)] in with_invoices(documents, lambda _share: None))


@pytest.mark.usefixtures("market")
@pytest.mark.parametrize("work", [archive, lines, check, summary, reconciliation])
def test_a_batch_does_not_hold_all_its_large_messages(work):
    sent = send(*(bill("910", f"F{n}", 1) for n in range(COUNT)))
    assert work() == COUNT
    noise, stored = random.Random(1).randbytes(150_000).hex().encode(), 0
    for message in sent:
        body = Body.holding(message.body.xml + b"<!--" + noise + b"-->")
        Body.unscoped.filter(pk=message.pk).update(compressed_xml=body.compressed_xml, size=body.size)
        stored += len(body.compressed_xml)

    tracemalloc.start()
    try:
        assert work() == COUNT
        _now, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak < stored / 2
