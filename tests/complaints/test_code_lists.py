"""A request to change the ITEM_NUMBER code list."""

from datetime import date

import pytest

from code_lists.changes import CodeChange
from code_lists.models import CodeList
from code_lists.selectors import code_book
from complaints.models import Complaint
from portal.demo import parties
from tests.complaints import desk
from tests.complaints.desk import errors, fresh, move, reply, thread
from tests.market import text_of
from tsvd import Period

pytestmark = pytest.mark.usefixtures("clock")

MARCH, APRIL, MAY = (Period.month_of(date(2026, month, 1)) for month in (3, 4, 5))


def ask(client, code_list, **fields):
    wish = {"action": "add", "item": "CC999.0", "description_sk": "Nová položka", "from_date": "1.4.2026"}
    return desk.fill(client, f"/complaints/new/code-list/?list={code_list.pk}", **wish | fields)


def has(item):
    return [code_book(parties.PDS).has(item, None, month) for month in (MARCH, APRIL, MAY)]


@pytest.mark.parametrize("who", ["dod", "mds"])
def test_okte_passes_it_on_and_the_operators_approval_adds_the_code_from_the_day_it_chooses(
    client_of, pds, who
):
    ask(client_of(who), desk.owned_list())
    complaint = move(Complaint.unscoped.get(), "okte:pass")
    assert (desk.reply_form(pds, complaint)["from_date"], has("CC999.0")) == (["01.04.2026"], [False] * 3)
    reply(pds, complaint, "uphold", from_date="1.5.2026")
    assert has("CC999.0") == [False, False, True]
    assert (thread(complaint)[-2:], fresh(complaint).turn) == (["uphold", "list_changed"], "complainant")


def test_an_ended_code_stays_valid_for_earlier_periods(dod):
    ask(dod, desk.owned_list(), action="end", item="CC911.0", description_sk="")
    move(Complaint.unscoped.get(), "okte:pass", "pds:uphold")
    assert has("CC911.0") == [True, False, False]


def test_a_new_description_holds_from_the_day_and_the_old_one_before_it(dod):
    code_list = desk.owned_list()
    versions = code_list.codes.filter(item="CC911.0", sub_item="", kind="PRL").order_by("pk")
    before = versions.get().description_sk
    ask(dod, code_list, action="describe", item="CC911.0")
    move(Complaint.unscoped.get(), "okte:pass", "pds:uphold")
    assert list(versions.values_list("description_sk", "start_date", "end_date")) == [
        (before, None, date(2026, 4, 1)),
        ("Nová položka", date(2026, 4, 1), None),
    ]


def test_a_rejection_changes_nothing(market):
    move(desk.code_change(), "okte:pass", "pds:reject")
    assert has("CC999.0") == [False] * 3


def test_okte_decides_itself_for_a_list_without_an_operator_and_for_the_operators_own_request(dod, pds):
    ask(dod, CodeList.objects.get(name="ZSE"))
    ask(pds, desk.owned_list())
    assert [move(each, "okte:uphold").state for each in Complaint.unscoped.all()] == ["upheld", "upheld"]


def test_an_approval_that_no_longer_fits_the_list_is_not_half_made(pds):
    complaint = move(desk.code_change(), "okte:pass")
    CodeChange(action="add", item="CC999.0", description_sk="Skôr").apply(
        complaint.code_list, day=date(2026, 9, 1)
    )
    assert errors(reply(pds, complaint, "uphold")) == [
        "The list already has the code CC999.0 on 1 Apr 2026 or later."
    ]
    assert (fresh(complaint).state, thread(complaint)) == ("new", ["filed", "pass"])


@pytest.mark.parametrize(
    ("fields", "error"),
    [
        ({"item": "CC911.0"}, "already has the code CC911.0"),
        ({"action": "end"}, "has no code CC999.0"),
        ({"item": ""}, "Enter an item code"),
        ({"item": "CC 1"}, "has no spaces"),
        ({"description_sk": ""}, "required"),
        ({"from_date": "31.2.2026"}, "valid date"),
    ],
)
def test_a_request_that_could_not_be_carried_out_is_refused_at_once(dod, fields, error):
    [shown] = errors(ask(dod, desk.owned_list(), **fields))
    assert error in shown


@pytest.mark.parametrize(
    ("wish", "expected"),
    [
        ({}, [False, False, True]),
        ({"action": "end", "item": "CC911.0", "description_sk": ""}, [True, True, False]),
    ],
)
def test_upholding_a_reopened_request_moves_the_day_but_never_far_back(dod, pds, wish, expected):
    ask(dod, desk.owned_list(), **wish)
    complaint = move(Complaint.unscoped.get(), "okte:pass", "pds:uphold", "dod:reopen")
    assert "cannot change from before" in errors(reply(pds, complaint, "uphold", from_date="1.1.2001"))[0]
    reply(pds, complaint, "uphold", from_date="1.5.2026")
    assert (fresh(complaint).state, has(wish.get("item", "CC999.0"))) == ("upheld", expected)


WISHES = [{}, {"action": "describe", "item": "CC911.0"}, {"action": "end", "item": "CC911.0"}]


def codes_of(code_list):
    fields = ("item", "sub_item", "kind", "description_sk", "description_en", "start_date", "end_date")
    return sorted(code_list.codes.values_list(*fields), key=str)


@pytest.mark.parametrize("wish", WISHES)
def test_rejecting_a_reopened_request_gives_the_list_back_as_it_was(dod, pds, wish):
    code_list = desk.owned_list()
    code_list.codes.filter(item="CC911.0").update(end_date=date(2027, 1, 1))
    before = codes_of(code_list)
    ask(dod, code_list, **wish)
    complaint = move(Complaint.unscoped.get(), "okte:pass", "pds:uphold", "dod:reopen")
    changed = codes_of(code_list)
    reply(pds, complaint, "uphold", from_date="1.5.2026")
    move(complaint, "dod:reopen", "pds:reject")
    assert (codes_of(code_list), thread(complaint)[-2:]) == (before, ["reject", "list_undone"])
    move(complaint, "dod:reopen", "pds:uphold")
    assert codes_of(code_list) == changed != before


@pytest.mark.parametrize("wish", WISHES)
def test_a_change_that_an_earlier_version_made_is_taken_back_too(dod, wish):
    code_list = desk.owned_list()
    before = codes_of(code_list)
    ask(dod, code_list, **wish)
    complaint = move(Complaint.unscoped.get(), "okte:pass", "pds:uphold", "dod:reopen")
    Complaint.unscoped.update(stored_versions=None)
    move(complaint, "pds:reject")
    assert codes_of(code_list) == before


def test_a_rejection_leaves_a_code_that_has_been_edited_since_and_says_so(dod):
    complaint = move(desk.code_change(), "okte:pass", "pds:uphold", "dod:reopen")
    CodeChange(action="end", item="CC999.0").apply(complaint.code_list, day=date(2026, 5, 1))
    assert (move(complaint, "pds:reject").state, has("CC999.0")) == ("rejected", [False, True, False])
    assert "was not taken back" in text_of(dod.get(complaint.get_absolute_url()))


def test_withdrawing_a_reopened_request_leaves_the_operators_decision_and_says_so(dod):
    complaint = move(desk.code_change(), "okte:pass", "pds:uphold", "dod:reopen", "dod:withdraw")
    assert has("CC999.0") == [False, True, True]
    assert "from 1 Apr 2026 stays" in text_of(dod.get(complaint.get_absolute_url()))
