"""Files complaints and works on them, through the pages or straight through the services."""

from datetime import date

from django.core.files.uploadedfile import SimpleUploadedFile

from code_lists.changes import CodeChange
from code_lists.models import CodeList
from code_lists.services import use_list
from complaints.models import Complaint, Notice
from complaints.services import filing, transitions
from complaints.tasks import track_complaints
from messages_app.tasks import sweep_deliveries
from participants.models import Participant
from portal.demo import parties
from portal.demo.parties import actor
from tests.market import NOW, form_values, html, send, words
from tests.tsvd.builders import JANUARY, POINT, an_invoice

CONTACT = {"contact_name": "Billing desk", "reply_address": "Hlavná 1, 010 01 Žilina"}
STATEMENT = filing.FilingDetails(description="It is wrong.", **CONTACT)
PDF = b"%PDF-1.7 a scan"


def disputed(invoice=None, *, by="dod", now=NOW):
    invoice = invoice or send(an_invoice())[0]
    dispute = filing.Dispute(invoice=invoice, known_message_id=invoice.pk)
    return filing.dispute_invoices(
        [dispute], STATEMENT, actor=actor(by) if isinstance(by, str) else by, now=now
    )[0]


def missing(wanted="both", *, now=NOW):
    return filing.report_missing(
        STATEMENT, point=POINT, period=JANUARY, wanted=wanted, actor=actor("dod"), now=now
    )


def incorrect(message=None, *, now=NOW):
    return filing.report_incorrect(message or send(an_invoice())[0], STATEMENT, actor=actor("dod"), now=now)


def owned_list():
    use_list(operator=Participant.objects.get(eic=parties.PDS), name="SSE", is_own=True)
    return CodeList.objects.get(name="SSE")


def code_change(*, now=NOW):
    change = CodeChange(action="add", item="CC999.0", description_sk="Nová položka")
    return filing.request_change(
        STATEMENT,
        code_list=owned_list(),
        change=change,
        from_date=date(2026, 4, 1),
        actor=actor("dod"),
        now=now,
    )


FILE = {"invoice": disputed, "missing": missing, "incorrect": incorrect, "code_list": code_change}


def fresh(complaint):
    return Complaint.unscoped.get(pk=complaint.pk)


def move(complaint, *steps, now=NOW):
    """Each step is `user:move`."""
    for step in steps:
        username, name = step.split(":")
        version = fresh(complaint).version
        transitions.make(complaint, name, actor=actor(username), version=version, text="Because.", now=now)
    return fresh(complaint)


def reply_form(client, complaint):
    return form_values(client.get(complaint.get_absolute_url()), "reply")


def reply(client, complaint, action="comment", text="Because.", *, form=None, **fields):
    data = {**(form or reply_form(client, complaint)), "action": action, "text": text, **fields}
    return client.post(complaint.get_absolute_url(), data, follow=True)


def note(client, complaint, text, *uploads):
    data = form_values(client.get(complaint.get_absolute_url()), "note")
    data |= {"action": "note", "note-text": text, "note-uploads": list(uploads)}
    return client.post(complaint.get_absolute_url(), data, follow=True)


def fill(client, url, **fields):
    """Opens a filing form and sends it."""
    data = form_values(client.get(url), "complaint") | CONTACT | {"description": "It is wrong."} | fields
    return client.post(url, data, follow=True)


def file(name="scan.pdf", data=PDF):
    return SimpleUploadedFile(name, data)


def errors(response):
    found = html(response).xpath("//*[@role='alert' or contains(@class, 'invalid-feedback')]")
    return [text for each in found if (text := words(each))]


def thread(complaint):
    return list(complaint.events.order_by("pk").values_list("type", flat=True))


def attached(complaint):
    return [str(event.message) for event in complaint.events.filter(type="arrived").order_by("pk")]


def told(event_type):
    notices = Notice.unscoped.filter(event__type=event_type)
    return sorted(notice.user.username if notice.user else notice.address for notice in notices)


def work():
    """Does what the workers would."""
    sweep_deliveries()
    track_complaints()
