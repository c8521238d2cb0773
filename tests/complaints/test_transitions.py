"""Every move, from every state, by every role. What is allowed is written out here a second time."""

from functools import partial

import pytest
from django.db import IntegrityError, transaction

from complaints.models import Complaint, Event
from complaints.services import filing, transitions
from complaints.workflow import TRANSITIONS, RefusalError
from participants.models import User
from participants.roles import Role
from portal.demo import parties
from portal.demo.parties import actor
from tests.complaints import desk
from tests.complaints.desk import errors, fresh, move, reply, reply_form, thread
from tests.market import NOW, at_once, html, point, send, text_of
from tests.tsvd.builders import an_invoice

pytestmark = pytest.mark.usefixtures("clock")

# How a complaint gets to each state; H is its handler.
PATHS = {
    "new": [],
    "in_progress": ["H:take_up"],
    "waiting": ["H:ask"],
    "upheld": ["H:uphold"],
    "rejected": ["H:reject"],
    "withdrawn": ["dod:withdraw"],
    "closed": ["H:reject", "dod:close"],
    "reopened": ["H:reject", "dod:reopen"],
}
DECIDE = {"uphold": "upheld", "reject": "rejected"}
HANDLER = {
    "new": {"take_up": "in_progress", "ask": "waiting", **DECIDE},
    "reopened": {"take_up": "in_progress", "ask": "waiting", **DECIDE},
    "in_progress": {"ask": "waiting", **DECIDE},
    "waiting": DECIDE,
}
COMPLAINANT = {
    "new": {"withdraw": "withdrawn"},
    "reopened": {"withdraw": "withdrawn"},
    "in_progress": {"withdraw": "withdrawn"},
    "waiting": {"answer": "in_progress", "withdraw": "withdrawn"},
    "upheld": {"close": "closed", "reopen": "reopened"},
    "rejected": {"close": "closed", "reopen": "reopened"},
    "closed": {"reopen": "reopened"},
}
# Kind, handler, and what that handler may do besides.
CASES = [
    ("invoice", "pds", {}),
    *((kind, "okte", {"pass": "new"}) for kind in ("missing", "incorrect", "code_list")),
    *((kind, "pds", {"return": "new"}) for kind in ("missing", "incorrect", "code_list")),
]
STRANGERS = {"dod-b": 404, "seps": 404, "mds": 404, "mds:DOD": 404, "sz": 403, "vyrobca": 403}


@pytest.mark.slow
@pytest.mark.parametrize(("kind", "handler", "extra"), CASES)
def test_each_role_makes_just_its_own_moves_in_each_state(client_of, kind, handler, extra):
    names = ("dod", "dod-admin", "pds", "pds-admin", "okte", *STRANGERS)
    clients = {who: client_of(who.split(":")[0], role=Role.DOD if ":" in who else None) for who in names}
    complaint = desk.FILE[kind]()
    if kind != "invoice" and handler == "pds":
        move(complaint, "okte:pass")
    outside = {"okte"} if kind == "invoice" else {"pds", "pds-admin"} if handler == "okte" else set()
    for state, path in PATHS.items():
        if (kind, handler, state) == ("code_list", "okte", "upheld"):
            continue
        with transaction.atomic():
            current = move(complaint, *(step.replace("H", handler) for step in path))
            assert current.state == state
            own = {**HANDLER[state], **extra} if state in HANDLER else {}
            if (state, handler) == ("upheld", "okte"):
                own = extra
            if state == "upheld" and kind != "code_list":
                own = {**own, "put_right": "upheld"}
            if (kind, handler) == ("code_list", "okte"):
                own.pop("uphold", None)
            allowed = {"dod": COMPLAINANT.get(state, {}), handler: own}
            anyones = [*own, *allowed["dod"]] or ["comment"]
            for who, client in clients.items():
                if refusal := STRANGERS.get(who) or (who in outside and 404):
                    assert {_post(client, current, name).status_code for name in anyones} == {refusal}, who
                else:
                    expected = allowed.get(who.removesuffix("-admin"), {})
                    assert _moves_made(client, current, who) == expected, (state, who)
            assert fresh(complaint).version == current.version
            transaction.set_rollback(True)


def _post(client, complaint, name):
    data = {"action": name, "text": "Because.", "version": complaint.version, "key": "0" * 32}
    return client.post(complaint.get_absolute_url(), data)


def _moves_made(client, complaint, who):
    """Those that the page offers are posted; the others go to the service, which must refuse them."""
    offered = html(client.get(complaint.get_absolute_url())).xpath("//form[@id='reply']//button/@value")
    made = {}
    for name in TRANSITIONS:
        with transaction.atomic():
            if name in offered:
                assert _post(client, complaint, name).status_code == 302
                made[name] = fresh(complaint).state
            else:
                with pytest.raises(RefusalError, match=r"cannot take this step"):
                    move(complaint, f"{who}:{name}")
            transaction.set_rollback(True)
    return made


def test_a_move_that_the_page_does_not_offer_is_refused_when_posted(dod):
    complaint = desk.disputed()
    assert errors(reply(dod, complaint, "uphold")) == [
        "You cannot take this step in the complaint's present state."
    ]
    assert fresh(complaint).state == "new"


@pytest.mark.parametrize(
    ("before", "who", "name"),
    [
        ([], "pds", "reject"),
        ([], "pds", "ask"),
        (["pds:ask"], "dod", "answer"),
        (["pds:reject"], "dod", "reopen"),
    ],
)
def test_a_rejection_a_question_an_answer_and_a_reopening_need_a_text(client_of, before, who, name):
    complaint = move(desk.disputed(), *before)
    assert "needs a text" in errors(reply(client_of(who), complaint, name, text=" \n"))[0]
    assert fresh(complaint).state == complaint.state


def test_the_second_of_two_clerks_is_shown_what_happened_and_keeps_their_text(client_of, pds):
    complaint, colleague = desk.disputed(), client_of("pds-admin")
    stale = reply_form(colleague, complaint)
    reply(pds, complaint, "uphold")
    response = reply(colleague, complaint, "reject", "My long reason.", form=stale)
    assert "has changed since you opened it" in errors(response)[0]
    assert "Complaint upheld" in text_of(response)
    assert html(response).get_element_by_id("id_text").value.strip() == "My long reason."
    assert fresh(complaint).outcome == "upheld"


def test_nobody_decides_without_having_seen_the_latest_comment(pds, dod):
    complaint = desk.disputed()
    stale = reply_form(pds, complaint)
    reply(dod, complaint, text="Here is more.")
    response = reply(pds, complaint, "reject", form=stale)
    assert fresh(complaint).state == "new"
    reply(pds, complaint, "reject", form=dict(html(response).get_element_by_id("reply").form_values()))
    assert fresh(complaint).state == "rejected"


@pytest.mark.parametrize("action", ["comment", "reject"])
def test_a_second_click_does_nothing_and_says_nothing(pds, action):
    complaint = desk.disputed()
    form = reply_form(pds, complaint)
    assert [errors(reply(pds, complaint, action, form=form)) for _ in range(2)] == [[], []]
    assert thread(complaint) == ["filed", action]


def _refusal_of(call):
    try:
        call()
    except RefusalError:
        return "refused"
    return "done"


@pytest.mark.django_db(transaction=True)
def test_of_moves_made_at_the_same_moment_one_wins(market):
    complaint = desk.disputed()
    steps = [("pds", "uphold"), ("pds-admin", "reject"), ("dod", "withdraw")]
    calls = [
        partial(
            transitions.make,
            complaint,
            name,
            actor=actor(who),
            version=complaint.version,
            text="So.",
            now=NOW,
        )
        for who, name in steps
    ]
    results = at_once(*(partial(_refusal_of, call) for call in calls))
    assert sorted(results) == ["done", "refused", "refused"]
    assert thread(complaint) == ["filed", steps[results.index("done")][1]]


@pytest.mark.django_db(transaction=True)
def test_of_two_clerks_who_dispute_one_invoice_at_the_same_moment_one_does(market):
    [invoice] = send(an_invoice())
    calls = (partial(_refusal_of, partial(desk.disputed, invoice, by=who)) for who in ("dod", "dod-admin"))
    assert sorted(at_once(*calls)) == ["done", "refused"]
    assert Complaint.unscoped.count() == 1


def test_a_closed_complaint_is_not_reopened_beside_a_newer_one(market):
    first = move(desk.disputed(), "pds:reject", "dod:close")
    desk.disputed(first.message)
    with pytest.raises(filing.AlreadyOpenError):
        move(first, "dod:reopen")


def test_the_database_refuses_a_decided_complaint_without_its_outcome(market):
    desk.disputed()
    with pytest.raises(IntegrityError):
        Complaint.unscoped.update(state="upheld")


def test_a_company_that_complains_to_itself_keeps_its_two_roles_apart(client_of):
    local = point(1, "24ZDL")
    [invoice] = send(an_invoice(sender=parties.MDS, recipient=parties.MDS, point=local), by="mds")
    complaint = desk.disputed(invoice, by=actor("mds", Role.DOD))
    operator, supplier = client_of("mds", role=Role.PDS), client_of("mds", role=Role.DOD)
    desk.note(operator, complaint, "Among operators.")
    assert "Among operators." not in text_of(supplier.get(complaint.get_absolute_url()))
    assert errors(reply(supplier, complaint, "uphold"))
    assert not errors(reply(operator, complaint, "uphold"))
    assert desk.told("filed") == desk.told("uphold") == ["mds"]


def test_whoever_first_moves_it_becomes_the_assignee_and_colleagues_do_not_overwrite_each_other(
    client_of, pds
):
    complaint, url = move(desk.disputed(), "pds-admin:take_up"), "/complaints/{}/assign/"
    clerk, admin, stranger = (User.objects.get(username=name).pk for name in ("pds", "pds-admin", "dod"))

    def assign(**data):
        response = pds.post(url.format(complaint.pk), data, follow=True)
        return response, complaint.seats.get(party="operator").assignee_id

    response, assignee = assign(assignee=clerk, instead_of="")
    assert (assignee, "changed the assignee meanwhile" in text_of(response)) == (admin, True)
    assert assign(assignee=stranger, instead_of=admin)[0].status_code == 404
    assert assign(assignee=clerk, instead_of=admin)[1] == clerk
    assert assign(assignee=admin, instead_of=clerk)[1] == admin
    assert desk.told(Event.Type.ASSIGNED) == ["pds-admin"]
