"""The specification's table of checks by channel, cell by cell.

Each row spoils one thing. A channel with that check must refuse the message, and the others must relay it.
"""

from dataclasses import dataclass, field
from urllib.parse import quote

import pytest
from lxml import etree

import tsvd
from messages_app.models import Message, Way
from participants.models import Membership, ServiceAccount
from portal.demo import parties
from tests import pki
from tests.gateway.letters import letter, received
from tests.gateway.systems import cause_of, invoice, parcel, post, switch, work
from tests.market import confirm, html, point, upload
from tests.messages_app.cycle import bill
from tests.messages_app.forms import LINE, press_send, preview, typed

CHANNELS = ("soap", "mail", "form", "upload")


@dataclass
class Attempt:
    message: tsvd.Message = field(default_factory=invoice)
    in_xml: tuple = (b"", b"")
    in_line: dict = field(default_factory=dict)
    in_form: dict = field(default_factory=dict)
    file_stem: str = ""
    metadata: dict = field(default_factory=dict)
    mail: dict = field(default_factory=dict)
    accounts: dict = field(default_factory=dict)
    holder: str = ""
    role: str = "PDS"

    @property
    def xml(self):
        assert self.in_xml[0] in tsvd.write(self.message)
        return tsvd.write(self.message).replace(*self.in_xml, 1)

    @property
    def stem(self):
        return self.file_stem or f"{self.message.point}-{self.message.reference}"


# For SOAP, e-mail, form and upload: x where the specification has the check.
TABLE = {
    "nothing is wrong": ("----", Attempt()),
    "mandatory values": ("--xx", Attempt(in_xml=(b">MWH<", b"><"), in_line={"unit": ""})),
    "field formats": ("--xx", Attempt(in_xml=(b"<QUANTITY>", b"<QUANTITY>x"), in_line={"quantity": "x22"})),
    "WSDL": ("x---", Attempt(in_xml=(b"</UNH>", b"<EXTRA>1</EXTRA></UNH>"), metadata={"SENDER": "x" * 256})),
    "file name": ("xx--", Attempt(file_stem="invoice")),
    "order of messages": (
        "----",
        Attempt(bill("970", "S", -100, "F"), in_form={"transaction": "970", "original": "F"}),
    ),
    "operator's EIC": (
        "xxxx",
        Attempt(
            invoice(sender=parties.MDS), in_form={"point": point(2, "24ZMD"), "recipient": parties.SUPPLIER_A}
        ),
    ),
    # For SOAP the check is on the mailbox; see the last test.
    "supplier's EIC": (
        "--x-",
        Attempt(invoice(recipient=parties.SUPPLIER_B), in_form={"recipient": parties.SUPPLIER_B}),
    ),
    "WS-Security": ("x---", Attempt(accounts={"password_digest": "another"})),
    "S/MIME": ("-x--", Attempt(mail={"sign": None})),
    "certificate": ("xxxx", Attempt(holder="dod")),
    "rights": ("xxxx", Attempt(role="DEFAULT")),
    "e-mail address": ("-x--", Attempt(accounts={"mail_address": "another@demo.example"})),
    "metadata": ("x---", Attempt(metadata={"ACCESSREF": "another"})),
    "subject": ("-x--", Attempt(mail={"subject": "Invoice"})),
}


def by_soap(attempt, system, client):
    values = parcel(attempt.message, xml=attempt.xml, FILENAME=f"{attempt.stem}.zip", **attempt.metadata)
    envelope = system.envelope("UploadMessage", "UploadData", **values)
    cause = cause_of(post(etree.tostring(envelope), headers=through_proxy(system.name)))
    assert (cause == "wsdl") == ("SENDER" in attempt.metadata)
    work()


def by_mail(attempt, system, client):
    subject = f"{attempt.message.transaction}-{attempt.message.point}-x"
    received(letter(system, {f"{attempt.stem}.xml": attempt.xml}, **{"subject": subject, **attempt.mail}))


def by_form(attempt, system, client):
    page = preview(client, typed(LINE | attempt.in_line, **attempt.in_form))
    if page.status_code == 200 and html(page).xpath("//form[contains(@action, '/send/')]"):
        press_send(client, page)


def by_upload(attempt, system, client):
    if client.get("/uploads/messages/").status_code == 200:
        job = upload(client, {f"{attempt.stem}.xml": attempt.xml})
        # A message for another supplier is not refused, but the clerk has to tick it.
        boxes = html(client.get(job.get_absolute_url())).xpath("//input[@name='ticked']/@value")
        confirm(client, job, ticked=boxes)


def through_proxy(holder):
    certificate = quote(pki.pair(holder).certificate_pem)
    return {"X-Proxy-Secret": "secret", "X-Forwarded-For": "127.0.0.1", "X-Client-Certificate": certificate}


@pytest.mark.slow
@pytest.mark.parametrize("check", TABLE)
@pytest.mark.parametrize("channel", CHANNELS)
def test_a_channel_refuses_exactly_what_the_table_says(operator, pds, settings, check, channel):
    cells, attempt = TABLE[check]
    settings.ISFU_CLIENT_CERTIFICATES, settings.ISFU_PROXY_SECRET = True, "secret"
    for username in ("pds", "dod"):
        pki.register(username)
    headers = through_proxy(attempt.holder or "pds")
    pds.defaults = {f"HTTP_{name.upper().replace('-', '_')}": value for name, value in headers.items()}
    operator.sign_with(pki.pair(attempt.holder or operator.name))
    Membership.objects.filter(role="PDS").exclude(user__username="mds").update(role=attempt.role)
    if attempt.accounts:
        ServiceAccount.objects.update(**attempt.accounts)

    {"soap": by_soap, "mail": by_mail, "form": by_form, "upload": by_upload}[channel](attempt, operator, pds)

    assert Message.unscoped.count() == (0 if cells[CHANNELS.index(channel)] == "x" else 1)


def test_soap_checks_the_suppliers_eic_against_the_account_that_pulls(supplier):
    switch(Way.PULL, parties.SUPPLIER_B)
    pulls = (
        supplier.envelope("DownloadMessage", "DownloadData", RECEIVER=eic)
        for eic in (supplier.eic, parties.SUPPLIER_B)
    )
    assert [cause_of(post(each, "DownloadMessage")) for each in pulls] == [None, "foreign-mailbox"]
