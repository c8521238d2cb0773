"""Ways to put things into the `market` fixture, and to read its pages."""

import io
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime
from threading import Barrier

import lxml.html
import openpyxl
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connections
from django.utils import timezone
from stdnum.eu.eic import calc_check_digit

import tsvd
from messages_app.models import Channel, Message
from messages_app.services import delivery, intake
from messages_app.submissions import Submission
from portal.demo.parties import actor
from spreadsheets import runner
from spreadsheets.models import Job
from tests.spreadsheets.books import workbook

PASSWORD = "a-password-for-tests"
NOW = datetime(2026, 2, 3, 8, 15, tzinfo=UTC)

INVOICE_HEADERS = (
    *("Typ správy", "Číslo dokladu", "EIC OOM", "EIC dodávateľa", "Obdobie od", "Obdobie do"),
    *("Kód položky", "Množstvo", "Jednotka", "Jednotková cena"),
)


def eic_of(stem):
    return stem + calc_check_digit(stem)


def point(serial, system="24ZDM"):
    """In the regional system, supplier A has the odd serials and B the even ones."""
    return eic_of(f"{system}{serial:010}")


def submit(*messages, by="pds", channel=Channel.WORKBOOK, now=NOW):
    """The hub's verdicts. As XML, a message keeps its own reference number and time."""
    submissions = [
        Submission(
            message=message, channel=channel, xml=tsvd.write(message) if channel == Channel.XML else None
        )
        for message in messages
    ]
    return intake.accept(submissions, actor=actor(by) if isinstance(by, str) else by, now=now)


def send(*messages, **options):
    """The stored rows, delivered."""
    verdicts = submit(*messages, **options)
    assert [verdict.outcome for verdict in verdicts] == ["accepted"] * len(messages), causes(*verdicts)
    delivery.deliver_all(clock=lambda: NOW)
    return [Message.unscoped.get(pk=verdict.stored_pk) for verdict in verdicts]


def causes(*verdicts):
    return [(finding.severity, finding.cause) for verdict in verdicts for finding in verdict.findings]


def invoice_row(document="F1", serial=1, quantity="2", price="10"):
    supplier = "24X-DEMO-DOD-A-P" if serial % 2 else "24X-DEMO-DOD-B-M"
    return (
        "910",
        document,
        point(serial),
        supplier,
        "1.1.2026",
        "31.1.2026",
        "CC911.0",
        quantity,
        "MWh",
        price,
    )


def misaddressed(document, serial):
    """An invoice for supplier A. Give it an even serial, which is supplier B's."""
    code, _document, eic, _supplier, *rest = invoice_row(document, serial)
    return (code, document, eic, "24X-DEMO-DOD-A-P", *rest)


def invoice_book(*rows):
    return workbook(INVOICE_HEADERS, *rows)


def work(job):
    """Does what the worker would."""
    runner.run(job.pk, now=timezone.now())
    job.refresh_from_db()
    return job


def upload(client, files, kind="messages"):
    """Posts `{name: bytes}` to the upload page and returns the checked job."""
    uploads = [SimpleUploadedFile(name, data) for name, data in files.items()]
    assert client.post(f"/uploads/{kind}/", {"uploads": uploads}).status_code == 302
    return work(Job.unscoped.latest("pk"))


def confirm(client, job, **fields):
    client.post(f"/uploads/{job.pk}/confirm/", {"digest": job.digest, **fields})
    return work(job)


def at_once(*calls):
    """Runs each call in a thread with its own connection. The test needs `django_db(transaction=True)`."""
    barrier = Barrier(len(calls))

    def run(call):
        barrier.wait()
        try:
            return call()
        finally:
            connections.close_all()

    with ThreadPoolExecutor(len(calls)) as pool:
        return list(pool.map(run, calls))


def html(response):
    assert response.status_code == 200
    return lxml.html.fromstring(response.content.decode())


def words(element):
    return " ".join(element.text_content().split())


def text_of(response):
    return words(html(response).find(".//main"))


def table_rows(response, within="//main"):
    """The cells of each row of the page's lists."""
    rows = html(response).xpath(
        f"{within}//table[contains(@class, 'list')]/tbody/tr[not(td[@class='empty'])]"
    )
    return [[words(cell) for cell in row] for row in rows]


def form_values(response, form_id):
    """What a browser would post from the form, as `{name: [values]}`."""
    values = {}
    for name, value in html(response).get_element_by_id(form_id).form_values():
        values.setdefault(name, []).append(value)
    return values


def downloaded(response):
    assert response.status_code == 200
    assert response["Content-Disposition"].startswith("attachment")
    return response.getvalue()


def sheet_rows(data):
    return list(openpyxl.load_workbook(io.BytesIO(data)).worksheets[0].values)
