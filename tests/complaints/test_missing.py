"""“Správa nebola sprístupnená”: what the portal knows, and what OKTE does about it."""

from datetime import date

import pytest
from django.utils import timezone

from complaints.models import Complaint
from complaints.services.filing import AlreadyOpenError
from complaints.workflow import RefusalError
from consumers.models import Supply
from gateway.services import receiving
from messages_app.models import Attempt, Way
from messages_app.services import handovers, mailbox
from portal.demo import parties
from portal.demo.parties import actor
from tests.complaints import desk
from tests.complaints.desk import attached, errors, fresh, move, thread, work
from tests.gateway import systems
from tests.gateway.partner import PartnerServer, fault
from tests.market import NOW, form_values, point, send, submit, table_rows, text_of
from tests.messages_app.cycle import bill, in_sequence, readings
from tests.tsvd.builders import POINT
from tsvd import Period

GAP = {"point": POINT, "first_day": "2026-01-01", "last_day": "2026-01-31", "wanted": "both"}
URL = f"/complaints/new/missing/?point={POINT}&first_day=1.1.2026&last_day=31.1.2026&wanted=invoice"


def known(client, url=URL):
    return [row[1:3] for row in table_rows(client.get(url))]


def pull(request_id="1"):
    options = {"count": None, "awaits_acknowledgement": False, "now": timezone.now()}
    return mailbox.pull(actor=actor("dod"), request_id=request_id, **options)


def test_the_supplier_learns_each_step_of_the_way_before_it_complains(clock, dod):
    systems.switch(Way.PULL)
    send(bill("910", "ANOTHERS", 5, recipient=parties.SUPPLIER_B), readings("810", "O1", 5))
    assert known(dod) == [["Never received", "The operator has sent OKTE no such message for this supplier."]]
    submit(bill("910", "F1", 5))
    assert known(dod) == [["On its way to the inbox", "OKTE accepted it on 3 Feb 2026 09:15."]]
    work()
    inbox = "In the portal's inbox since 3 Feb 2026 09:15."
    assert known(dod) == [["Waiting in the mailbox", inbox]]
    clock.shift(3600)
    pull()
    how = "Passed to the supplier's system on 3 Feb 2026 10:15: Mailbox (SOAP pull)."
    assert known(dod) == [["Delivered", f"{inbox} {how}"]]
    assert not Complaint.unscoped.exists()


@pytest.mark.parametrize(
    ("answer", "reason"),
    [((503, b""), "503"), ((400, fault("Sender")), "No such customer")],
    ids=["retried", "parked"],
)
def test_a_failing_push_is_explained_resent_and_its_arrival_noted(
    trusted, dod, pds, okte, tmp_path, answer, reason
):
    with PartnerServer(tmp_path) as partner:
        partner.serve_as("push", parties.SUPPLIER_A)
        systems.switch(Way.PUSH)
        [invoice] = send(bill("910", "F1", 5))
        assert known(dod)[0][0] == "Waiting to be sent"
        partner.answers.append(answer)
        handovers.hand_over(parties.SUPPLIER_A, clock=timezone.now)
        [[verdict, detail]] = known(dod)
        assert (verdict, reason in detail) == ("Delivery is failing", True)
        desk.fill(dod, URL)
        complaint = move(Complaint.unscoped.get(), "okte:pass")
        assert reason not in known(pds, complaint.get_absolute_url())[0][1]
        version = move(complaint, "pds:return").version
        okte.post(f"/complaints/{complaint.pk}/resend/", {"selected": invoice.pk, "version": version})
        handovers.hand_over(parties.SUPPLIER_A, clock=timezone.now)
    assert move(complaint, "okte:uphold").turn == "complainant"
    assert thread(complaint)[-3:] == ["resent", "handed_over", "uphold"]
    assert partner.texts("ACCESSREF") == ["F1", "F1"]


def test_okte_resends_only_this_complaints_messages_and_only_to_a_system(okte):
    invoice, other = send(bill("910", "F1", 5), bill("910", "F3", 5, point=point(3)))
    complaint = desk.missing()
    url = f"/complaints/{complaint.pk}/resend/"
    assert "Send again" not in text_of(okte.get(complaint.get_absolute_url()))
    okte.post(url, {"selected": invoice.pk, "version": complaint.version})
    systems.switch(Way.PULL, with_backlog=False)
    okte.post(url, {"selected": other.pk, "version": complaint.version})
    assert not Attempt.unscoped.exists()
    for _ in range(2):
        okte.post(url, {"selected": invoice.pk, "version": complaint.version})
    assert (pull(), thread(complaint)) == ([invoice], ["filed", "resent"])


def test_passed_to_the_operator_it_waits_there_until_all_that_is_missing_has_come(clock, pds):
    complaint = desk.missing()
    assert pds.get(complaint.get_absolute_url()).status_code == 404
    move(complaint, "okte:pass", "pds:uphold")
    send(readings("810", "O1", 5), bill("910", "F3", 5, point=point(3)))
    work()
    assert (attached(complaint), fresh(complaint).turn) == (["810 O1"], "operator")
    send(bill("910", "F1", 5))
    work()
    assert (attached(complaint), fresh(complaint).turn) == (["810 O1", "910 F1"], "complainant")


def test_okte_and_the_operator_see_the_likely_causes_and_the_supplier_does_not(trusted, dod, pds, okte):
    send(bill("910", "MISDIRECTED", 5, recipient=parties.SUPPLIER_B))
    metadata = {"ACCESSREF": "", "DOCUMENTNUMBER": ""}
    receiving.store_request(
        b"", file_name=f"{POINT}-BROKEN.zip", metadata=metadata, message_id="1", actor=actor("pds"), now=NOW
    )
    systems.work()
    url = move(desk.missing(), "okte:pass").get_absolute_url()
    for client, sees in ((okte, True), (pds, True), (dod, False)):
        text = text_of(client.get(url))
        assert ["MISDIRECTED" in text, "BROKEN" in text] == [sees, sees]


@pytest.mark.parametrize(
    ("changes", "error"),
    [
        ({"point": point(2)}, "you did not supply this OOM"),
        ({"point": point(999)}, "you did not supply this OOM"),
        ({"first_day": "1.1.2023", "last_day": "31.1.2023"}, "you did not supply this OOM"),
        ({"first_day": "1.3.2026", "last_day": "31.3.2026"}, "has not begun yet"),
        ({"last_day": "31.12.2025"}, "must end after it starts"),
        ({"last_day": "31.12.9999"}, "Check the year"),
        ({"point": POINT[:-1] + "X"}, "check character"),
        ({"wanted": "all"}, "valid choice"),
    ],
)
def test_a_gap_that_cannot_be_the_suppliers_is_refused(clock, dod, changes, error):
    [shown] = errors(dod.post("/complaints/new/gap/", GAP | changes, follow=True))
    assert error in shown
    assert not Complaint.unscoped.exists()


def test_a_former_supplier_complains_of_its_own_period_with_one_click(clock, dod):
    Supply.unscoped.filter(point__eic=POINT).update(end_date=date(2026, 1, 20))
    first, second = (dod.post("/complaints/new/gap/", GAP, follow=True) for _ in range(2))
    complaint = Complaint.unscoped.get()
    assert first.request["PATH_INFO"] == second.request["PATH_INFO"] == complaint.get_absolute_url()
    assert (complaint.handler, complaint.operator.eic, complaint.contact_name) == ("okte", parties.PDS, "dod")
    assert POINT in complaint.description
    assert "is still open" in text_of(second)


def test_the_click_first_shows_a_message_that_has_come_since_the_report(clock, dod):
    send(bill("910", "F1", 5))
    assert [row[1] for row in table_rows(dod.post("/complaints/new/gap/", GAP, follow=True))] == [
        "Never received",
        "Delivered",
    ]
    assert not Complaint.unscoped.exists()


def test_a_cancelled_invoice_is_no_reason_to_ask_again(clock, dod):
    send(bill("910", "F1", 5), bill("970", "S1", -5, "F1"))
    dod.post("/complaints/new/gap/", GAP)
    assert Complaint.unscoped.count() == 1


def test_the_form_remembers_the_users_own_last_contact(clock, dod, client_of):
    desk.fill(dod, URL, contact_phone="041 111 222")
    assert form_values(dod.get(URL), "complaint")["contact_phone"] == ["041 111 222"]
    assert "contact_phone" not in form_values(client_of("dod-admin").get(URL), "complaint")


def test_void_messages_and_a_part_of_the_period_do_not_put_it_right(clock, market):
    send(*in_sequence(bill("910", "F1", 5), bill("970", "S1", -5, "F1")))
    complaint, turns = move(desk.missing(), "okte:pass", "pds:uphold"), []
    start, rest = Period(date(2026, 1, 1), date(2026, 1, 6)), Period(date(2026, 1, 6), date(2026, 2, 1))
    for message in (
        readings("810", "O1", 5),
        bill("910", "F2", 1, period=start),
        bill("910", "F3", 4, period=rest),
    ):
        send(message)
        work()
        turns.append(fresh(complaint).turn)
    assert turns == ["operator", "operator", "complainant"]


def test_okte_can_pass_on_what_it_has_upheld_until_it_is_put_right(clock, market):
    passed = move(desk.missing("invoice"), "okte:uphold", "okte:pass")
    assert (passed.state, passed.outcome, passed.turn) == ("new", "", "operator")
    settled = move(desk.missing("readings"), "okte:uphold")
    send(readings("810", "O1", 5))
    work()
    with pytest.raises(RefusalError):
        move(settled, "okte:pass")


def test_what_an_open_complaint_asks_for_is_not_asked_for_again(clock, market):
    desk.missing("both")
    with pytest.raises(AlreadyOpenError):
        desk.missing("invoice")
    assert desk.missing("intervals").state == "new"
