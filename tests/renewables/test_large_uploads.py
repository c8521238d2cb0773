"""An upload is planned and stored a day or a month at a time."""

from renewables.models import Company, Contract, Evaluation, Line, Statement
from renewables.services import reviews, slots
from tests.market import confirm
from tests.renewables.settlement import MILL, A, B, C, D, check, problems, publish, row

FEBRUARY = {"days": (1, 28), "month": 2}


def test_days_and_months_in_any_order_are_one_evaluation_numbered_through(okte):
    rows = (row(A, "2", **FEBRUARY), row(A, "1", days=(5, 5)), row(A, "3"), row(B, "4", **FEBRUARY))
    job = confirm(okte, check(okte, *rows))
    published = Statement.unscoped.order_by("pk")
    assert [(each.serial, each.transaction, each.summary_id, each.net_amount) for each in published] == [
        *((1, "612", None, 300), (2, "602", 1, 300)),
        *((3, "611", None, 100), (4, "601", 3, 100)),
        *((5, "612", None, 600), (6, "602", 5, 600)),
    ]
    assert Evaluation.unscoped.get().job == job
    assert [(each["code"], each["count"], each["payable"]) for each in job.summary["types"]] == [
        *(("601", 1, "119.00"), ("602", 2, "1071.00"), ("611", 1, "119.00"), ("612", 2, "1071.00"))
    ]


def test_an_error_that_comes_up_in_a_later_month_leaves_nothing_of_the_earlier_ones(okte):
    job = check(okte, row(A), row(D, **FEBRUARY))
    Contract.unscoped.filter(number="BUY-MILL").delete()
    confirm(okte, job)
    assert (job.state, [cell for _cause, cell in problems(job)]) == ("refused", ["E3"])
    assert [model.unscoped.count() for model in (Evaluation, Line, Statement)] == [0, 0, 0]


def test_a_missing_detail_is_told_once_for_all_months(okte):
    Company.unscoped.filter(participant__eic=MILL).update(iban="", bic="")
    assert [cell for _cause, cell in problems(check(okte, row(D), row(D, **FEBRUARY)))] == ["A2"]


def test_the_corrections_of_a_later_month_are_listed_first(okte, monkeypatch):
    monkeypatch.setattr(reviews, "_LISTED", 3)
    publish(okte, row(A, **FEBRUARY))
    summary = check(okte, row(A), row(C), row(A, "9", **FEBRUARY)).summary
    assert [each["code"] for each in summary["listed"]] == ["613", "603", "612"]
    assert (summary["count"], summary["corrective"], summary["unlisted"]) == (6, 2, 3)


def test_the_limit_is_on_the_rows_of_one_month(okte, monkeypatch):
    monkeypatch.setattr(slots, "MOST_ROWS", 2)
    rows = (row(A), row(A, **FEBRUARY), row(B), row(C, days=(5, 5)))
    assert problems(check(okte, *rows)) == []
    assert problems(check(okte, *rows, row(C))) == [("evaluation-too-many-rows", "B6")]
