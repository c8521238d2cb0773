"""Notices in the portal, and by e-mail through a real SMTP server."""

import email
from dataclasses import replace
from email import policy
from functools import partial

import pytest
from aiosmtpd.controller import Controller

from complaints.models import Notice
from complaints.services import filing, mailing
from participants.models import User
from portal.demo.parties import actor
from tests import pki
from tests.complaints import desk
from tests.complaints.desk import move
from tests.gateway.partner import server_context
from tests.gateway.systems import later
from tests.market import NOW, at_once, html, point, send, table_rows, words
from tests.servers import free_port
from tests.tsvd.builders import an_invoice


class Server:
    def __init__(self):
        self.answers, self.offered, self.taken = [], [], []

    async def handle_DATA(self, server, session, envelope):  # noqa: N802 (aiosmtpd's name)
        letter = email.message_from_bytes(envelope.original_content, policy=policy.default)
        self.offered.append(letter)
        if self.answers:
            return self.answers.pop(0)
        self.taken.append((*envelope.rcpt_tos, letter))
        return "250 OK"

    @property
    def recipients(self):
        return [address for address, _letter in self.taken]


@pytest.fixture
def server(trusted, settings, tmp_path):
    for name in ("pds", "pds-admin", "dod"):
        User.objects.filter(username=name).update(email=f"{name}@demo.example")
    handler, port = Server(), free_port()
    settings.ISFU_SMTP_URL, settings.DEFAULT_FROM_EMAIL = f"smtp://127.0.0.1:{port}", "isfu@okte.example"
    settings.ISFU_MAIL_AUTHORITY_FILE = pki.write(tmp_path, pki.authority())[1]
    settings.ISFU_PORTAL_URL = "https://isfu.example"
    controller = Controller(handler, hostname="127.0.0.1", port=port, tls_context=server_context(tmp_path))
    controller.start()
    yield handler
    controller.stop()


def post(**delay):
    mailing.send(clock=later(**delay))


def test_each_person_gets_one_mail_in_both_languages_with_a_link_and_no_billing_data(server):
    complaint = desk.disputed()
    post()
    post()
    assert sorted(server.recipients) == ["pds-admin@demo.example", "pds@demo.example"]
    letter = server.taken[0][1]
    text = letter.get_content()
    assert complaint.number in letter["Subject"]
    for part in (
        "Complaint filed",
        "Reklamácia podaná",
        "5. 3. 2026",
        f"https://isfu.example/complaints/{complaint.pk}/",
    ):
        assert part in text.replace("\N{NO-BREAK SPACE}", " ")
    assert not any(secret in text for secret in (complaint.point_eic, "F2026", complaint.description))


def test_many_complaints_filed_together_make_one_mail_a_person(server):
    invoices = send(*(an_invoice(point=point(serial)) for serial in (1, 3, 5)))
    complaints = [desk.disputed(invoice) for invoice in invoices]
    post()
    assert len(server.taken) == 2
    assert all(each.number in server.taken[0][1].get_content() for each in complaints)


def test_a_mail_lists_its_first_notices_and_counts_the_others(server, monkeypatch):
    monkeypatch.setattr(mailing, "_MOST_LISTED", 2)
    invoices = send(*(an_invoice(point=point(serial)) for serial in (1, 3, 5, 7, 9)))
    complaints = [desk.disputed(invoice) for invoice in invoices]
    post()
    text = server.taken[0][1].get_content()
    assert [each.number in text for each in complaints] == [True, True, False, False, False]
    assert ("Further notices in the portal: 3." in text, len(server.taken)) == (True, 2)


def test_a_mail_that_the_server_puts_off_goes_later_once_and_under_the_same_id(server, client_of):
    desk.disputed()
    server.answers = ["451 Try later"]
    post()
    post()
    assert server.taken == []
    assert "cannot be mailed. The mail server answered 451" in client_of("okte").get("/").text
    post(seconds=20)
    post(seconds=40)
    assert sorted(server.recipients) == ["pds-admin@demo.example", "pds@demo.example"]
    assert (
        server.offered[0]["Message-ID"] == server.offered[1]["Message-ID"] != server.offered[2]["Message-ID"]
    )


def test_an_address_that_is_refused_holds_up_nobody(server):
    desk.disputed()
    server.answers = ["550 No such box"]
    post()
    assert sorted(Notice.unscoped.values_list("mail", flat=True)) == ["refused", "sent"]


@pytest.mark.django_db(transaction=True)
def test_workers_side_by_side_send_each_mail_once(server):
    desk.disputed()
    at_once(*[partial(post)] * 4)
    assert len(server.offered) == 2


@pytest.mark.parametrize(
    ("address", "more"),
    [("claims@demo.example", ["claims@demo.example"]), ("DOD@demo.example", []), ("Hlavná 1", [])],
)
def test_the_reply_address_is_told_of_the_decision_alone(server, address, more):
    [invoice] = send(an_invoice())
    dispute = filing.Dispute(invoice=invoice, known_message_id=invoice.pk)
    statement = replace(desk.STATEMENT, reply_address=address)
    [complaint] = filing.dispute_invoices([dispute], statement, actor=actor("dod"), now=NOW)
    move(complaint, "pds:take_up", "pds:reject")
    assert (desk.told("take_up"), desk.told("reject")) == (["dod"], [*more, "dod"])
    post()
    assert server.recipients[2:] == ["dod@demo.example", *more]


def test_without_a_mail_server_nothing_piles_up_for_one(market):
    User.objects.update(email="someone@demo.example")
    desk.disputed()
    assert (Notice.unscoped.count(), mailing.waiting().count()) == (2, 0)


def test_a_notice_is_counted_on_every_page_until_its_user_opens_the_complaint(client_of, pds):
    def unread(client):
        return words(html(client.get("/drafts/")).xpath("//a[@href='/notices/']")[0])

    first, colleague = desk.disputed(), client_of("pds-admin")
    second = move(desk.missing(), "okte:pass")
    assert [row[1:] for row in table_rows(pds.get("/notices/"))] == [
        [second.number, "Message not made available", "Passed to the system operator Unread"],
        [first.number, "Disputed invoice", "Complaint filed Unread"],
    ]
    pds.get(first.get_absolute_url())
    assert (unread(pds), unread(colleague)) == ("Notices 1", "Notices 2")
    pds.post("/notices/")
    assert (unread(pds), unread(colleague)) == ("Notices", "Notices 2")
