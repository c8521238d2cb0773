"""Partners' systems: zeep with the plug-in from the docs, talking to Django's test client."""

import io
import zipfile
from dataclasses import replace
from datetime import timedelta

import requests
import zeep
from django.test import Client
from django.utils import timezone
from lxml import etree
from signing import Signing

import tsvd
from gateway.models import Receipt
from gateway.services import processing
from messages_app.services import delivery, handovers
from participants.models import Participant
from portal.demo import parties, systems
from tests import pki
from tests.tsvd.builders import an_invoice

SOAP = "application/soap+xml; charset=utf-8"


class InProcess(zeep.Transport):
    def load(self, url):
        return Client().get(url).content

    def post(self, address, message, headers):
        answer, response = Client().post(address, message, headers["Content-Type"]), requests.Response()
        response.status_code, response._content = answer.status_code, answer.content
        response.headers["Content-Type"] = answer["Content-Type"]
        return response


def address(service):
    return f"http://testserver/interfaces/{service}/service.svc"


class System:
    def __init__(self, name, eic, role, folder):
        self.name, self.eic, self.folder, self.pair = name, eic, folder, pki.pair(name)
        self.password = systems.add_account(name, eic, role, self.pair, now=timezone.now())
        self.sign_with(self.pair)

    def sign_with(self, key_pair):
        self.key_file, self.certificate_file = pki.write(self.folder, key_pair)
        okte = pki.write(self.folder, pki.pair("hub"))[1]
        self.signing = Signing(self.name, self.password, key_file=self.key_file, okte_certificate=okte)

    def client(self, service):
        return zeep.Client(f"{address(service)}?wsdl", transport=InProcess(), plugins=[self.signing])

    def envelope(self, service, operation, **values):
        """Signed, but not sent."""
        client = self.client(service)
        return client.create_message(client.service, operation, **values)

    def upload(self, message, **options):
        """The receipt, once the workers have done their part."""
        self.client("UploadMessage").service.UploadData(**parcel(message, **options))
        work()
        return Receipt.unscoped.latest("pk")

    def pull(self, **values):
        return self.client("DownloadMessage").service.DownloadData(**{"RECEIVER": self.eic, **values})


def work(clock=timezone.now):
    for eic in {each or "" for each in processing.waiting().values_list("participant__eic", flat=True)}:
        while processing.waiting().filter(participant__eic=eic or None).exists():
            processing.process(eic, clock=clock)
            assert (
                processing.receiving.queue_of(Participant.objects.filter(eic=eic).first()).trouble() is None
            )
    delivery.deliver_all(clock=clock)


def later(**delta):
    return lambda: timezone.now() + timedelta(**delta)


def switch(way, eic=parties.SUPPLIER_A, *, with_backlog=True):
    handovers.switch(Participant.objects.get(eic=eic), way, with_backlog=with_backlog, now=timezone.now())


def invoice(number=1, **changes):
    return replace(an_invoice(), **{"reference": f"R{number}", "access_ref": f"F{number}", **changes})


def zipped(files):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return stream.getvalue()


def unzipped(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def parcel(message, *, xml=None, **changes):
    stem = f"{message.point}-{message.reference}"
    return {
        "REFERENCENUMBER": message.reference,
        "ACCESSREF": message.access_ref,
        "DOCUMENTNUMBER": f"{message.sender}.{message.reference}",
        "MESSAGEDATETIME": f"{message.created_at.astimezone(tsvd.MARKET_ZONE):%Y%m%d%H%M}",
        "SENDER": message.sender,
        "RECEIVER": message.recipient,
        "FILENAME": f"{stem}.zip",
        "CONTENT": zipped({f"{stem}.xml": tsvd.write(message) if xml is None else xml}),
        **changes,
    }


def post(envelope, service="UploadMessage", **options):
    data = envelope if isinstance(envelope, bytes) else etree.tostring(envelope)
    return Client(raise_request_exception=False).post(address(service), data, SOAP, **options)


def cause_of(response):
    """The name of the fault's cause, or None for a success."""
    assert response["Content-Type"] == SOAP
    codes = etree.fromstring(response.content).findall(".//{*}Fault//{*}Value")
    assert bool(codes) == (response.status_code >= 400)
    return codes[-1].text.removeprefix("isfu:") if codes else None


def errors_of(receipt):
    return [(finding.code, finding.cause) for finding in receipt.findings if finding.is_error]
