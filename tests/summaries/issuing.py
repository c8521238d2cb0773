"""Ways to send documents and to issue their summaries."""

from datetime import date, timedelta
from decimal import Decimal

from django.utils import timezone

import tsvd
from messages_app.models import Channel, Message
from messages_app.services import delivery, intake
from messages_app.submissions import Submission
from participants.models import Participant
from portal.demo.parties import SUPPLIER_A, actor
from spreadsheets import runner
from summaries.issuing.particulars import Particulars
from summaries.issuing.services import create_job
from summaries.models import Summary
from tests.market import NOW, causes
from tests.tsvd.builders import a_line, an_invoice


def job_for(number, *, supplier=SUPPLIER_A, by="pds", **particulars):
    given = {"issue_date": date(2026, 2, 5), "due_date": date(2026, 2, 19), "cut_off": timezone.now()}
    return create_job(
        actor(by),
        Participant.objects.get(eic=supplier),
        Particulars(number=number, **given | particulars),
        now=timezone.now(),
    )


def issue(number, *, by="pds", **options):
    """The summary that has this number afterwards, if any."""
    job = job_for(number, by=by, **options)
    runner.run_to_end(job, actor=actor(by))
    assert job.state == "done", [row.finding for row in job.findings.all()]
    return Summary.visible_to(actor(by)).filter(number=number).first()


def line(quantity, price="1", vat="23", **changes):
    return a_line(quantity=str(quantity), price=price, vat_rate=vat and Decimal(vat), **changes)


def document(code, number, *lines, of=None, minute=0, **changes):
    """A document that its sender made in this `minute`. A number stands for a line of that many euros."""
    return an_invoice(
        transaction=code,
        access_ref=number,
        reference=changes.pop("reference", f"{number}-{minute}"),
        created_at=NOW - timedelta(days=1) + timedelta(minutes=minute),
        references=(tsvd.Reference("IVO", of),) if of else (),
        lines=tuple(each if isinstance(each, tsvd.InvoiceLine) else line(each) for each in lines),
        **changes,
    )


def correction(number, difference, *, of, code="915", **changes):
    return document(code, number, line(difference, kind=tsvd.LineKind.DIFFERENCE), of=of, **changes)


def relay(*messages, by="pds", now=NOW, may_repeat=False, change=lambda xml: xml):
    """Sends the messages as a partner's system would, so that they keep their own times and their faults."""
    submissions = []
    for xml in map(change, map(tsvd.write, messages)):
        message = tsvd.inspect_for_relay(xml).message
        submissions.append(Submission(message=message, channel=Channel.SOAP, xml=xml))
    verdicts = intake.accept(submissions, actor=actor(by), now=now)
    assert may_repeat or all(each.outcome == "accepted" for each in verdicts), causes(*verdicts)
    delivery.deliver_all(clock=lambda: now)
    return [Message.unscoped.filter(pk=each.stored_pk).first() for each in verdicts]


def relay_illegible(message, **options):
    [row] = relay(message, change=lambda xml: xml.replace(b"<QUANTITY>", b"<QUANTITY>x"), **options)
    assert row is None or not row.is_legible


def held(summary):
    return [(each.number, each.amount, each.remark) for each in summary.invoice.documents]
