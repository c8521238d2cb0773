"""The demo's complaints, of each kind and in most states, filed and handled through the real services."""

from datetime import datetime, timedelta
from decimal import Decimal

import tsvd
from code_lists.changes import Action, CodeChange
from code_lists.models import CodeList
from complaints.forms.disputes import Candidate
from complaints.lines import DisputedLine
from complaints.models import Complaint, Wanted
from complaints.services import arrivals, filing, remedies, thread, tracking, transitions
from messages_app import selectors
from messages_app.cases.history import History
from messages_app.models import Message
from messages_app.services import delivery, drafts
from portal.demo import parties
from portal.demo.points import UNTOUCHED_SERIALS, DemoPoint
from spreadsheets.importers import Upload

# The points before these have the demo's own corrections and cancellations.
_FIRST_SERIAL = UNTOUCHED_SERIALS + 20
_WRONG_FEE = "Podľa zmluvy má byť pevná zložka 3,90 € mesačne."
_PRICE_LIST = Upload("cennik.csv", "Položka;Cena\nCC928.0;3,90\n".encode("utf-8-sig"))


class _Desk:
    """Files and advances demo complaints about supplier A's oldest invoices, one point after another."""

    def __init__(self, points: list[DemoPoint], now: datetime) -> None:
        ours = (
            each for each in points if (each.operator, each.supplier) == (parties.PDS, parties.SUPPLIER_A)
        )
        received = selectors.received(parties.actor("dod")).filter(transaction="910").order_by("start_date")
        firsts = (received.filter(point_eic=each.eic).first() for each in ours if each.serial > _FIRST_SERIAL)
        self._invoices, self.now = filter(None, firsts), now

    def next_invoice(self) -> Message:
        return next(self._invoices)

    def dispute(self, *, days_ago: int) -> Complaint:
        invoice, clerk = self.next_invoice(), parties.actor("dod")
        [chain] = (each for each in History(clerk, invoice.point_eic).chains if each.root.row == invoice)
        line = DisputedLine.expecting(Candidate(chain).lines[-1], quantity=None, price=Decimal("3.9"))
        symbol = "".join(filter(str.isdigit, invoice.access_ref))
        dispute = filing.Dispute(
            invoice=invoice, known_message_id=invoice.pk, lines=[line], variable_symbol=symbol
        )
        filed_at = max(invoice.accepted_at, self.ago(days_ago))
        return filing.dispute_invoices(
            [dispute], _statement(_WRONG_FEE, _PRICE_LIST), actor=clerk, now=filed_at
        )[0]

    def move(self, complaint: Complaint, username: str, name: str, text: str = "", *, days_ago: int) -> None:
        complaint.refresh_from_db()
        at = max(complaint.changed_at, self.ago(days_ago))
        transitions.make(
            complaint, name, actor=parties.actor(username), version=complaint.version, text=text, now=at
        )

    def ago(self, days: int) -> datetime:
        return self.now - timedelta(days=days)


def create(points: list[DemoPoint], *, now: datetime) -> None:
    desk = _Desk(points, now)
    _dispute_invoices(desk)
    _complain_to_okte(desk)
    tracking.track(now=now)


def _statement(description: str, *uploads: Upload) -> filing.FilingDetails:
    return filing.FilingDetails(
        contact_name="Oddelenie fakturácie",
        reply_address="reklamacie@dodavatel-a.example",
        description=description,
        uploads=uploads,
    )


def _dispute_invoices(desk: _Desk) -> None:
    clerk = parties.actor("pds")
    closed, late = desk.dispute(days_ago=45), desk.dispute(days_ago=33)
    desk.move(closed, "pds", "reject", "Nižšia cena platí až od budúceho roka.", days_ago=36)
    desk.move(closed, "dod", "close", days_ago=35)
    desk.move(late, "pds", "take_up", days_ago=30)
    thread.comment(late, actor=clerk, text="Čakáme na zmluvu z archívu.", is_internal=True, now=desk.ago(12))
    upheld, asked = desk.dispute(days_ago=14), desk.dispute(days_ago=9)
    desk.move(upheld, "pds", "uphold", "Použili sme starý cenník. Posielame opravu.", days_ago=1)
    draft = remedies.start_correction(upheld, actor=clerk, now=desk.now)
    drafts.send(draft, actor=clerk, version=draft.version, remarks="", now=desk.now)
    delivery.deliver_all(clock=lambda: desk.now)
    arrivals.note_all(now=desk.now)
    desk.move(asked, "pds", "ask", "Priložte, prosím, dodatok k zmluve.", days_ago=6)
    desk.dispute(days_ago=2)


def _complain_to_okte(desk: _Desk) -> None:
    clerk, faulty = parties.actor("dod"), desk.next_invoice()
    for days_ago, is_passed in ((8, True), (1, False)):
        first = desk.next_invoice()
        month_before = tsvd.Period.month_of(first.start_date - timedelta(days=1))
        complaint = filing.report_missing(
            _statement("Za tento mesiac sme nedostali odpočty ani faktúru."),
            point=first.point_eic,
            period=month_before,
            wanted=Wanted.BOTH,
            actor=clerk,
            now=desk.ago(days_ago),
        )
        if is_passed:
            desk.move(complaint, "okte", "pass", "Tieto správy sme od vás neprijali.", days_ago=days_ago - 1)
    copy = Upload(faulty.file_name, faulty.body.xml)
    statement = _statement("Náš systém túto správu nedokáže načítať.", copy)
    filing.report_incorrect(faulty, statement, actor=clerk, now=desk.ago(3))
    request = filing.request_change(
        _statement("Potrebujeme samostatnú položku pre nabíjacie stanice."),
        code_list=CodeList.objects.get(name="SSE"),
        change=CodeChange(
            action=Action.ADD, item="CC950.0", description_sk="Distribúcia pre nabíjacie stanice"
        ),
        from_date=tsvd.Period.month_of(desk.now.date()).end_date,
        actor=clerk,
        now=desk.ago(11),
    )
    desk.move(request, "okte", "pass", days_ago=10)
