"""From OKTE's upload to statements. The expected amounts were worked out on paper."""

import random
from collections import Counter
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from functools import partial

import pytest
from django.core.management import call_command
from django.db import IntegrityError, connection, transaction
from django.utils import timezone

import tsvd
from participants.models import Participant
from portal.demo import parties
from renewables.models import Company, Contract, Line, Plant, Statement
from tests.market import at_once, confirm, table_rows
from tests.renewables import settlement
from tests.renewables.settlement import (
    A_DAY,
    CORRECTION,
    HEADERS,
    JANUARY,
    RIVAL,
    A,
    B,
    C,
    D,
    check,
    contract,
    figures,
    load,
    problems,
    publish,
    row,
    stated,
)
from tests.spreadsheets.books import workbook
from tsvd.eic import OKTE

NEXT_MONTH = str(tsvd.Period.month_of(timezone.localdate()).end_date + timedelta(5))


def test_a_worked_month_and_its_correction(okte):
    month = publish(okte, *JANUARY)
    # 100.123456 * 95.5 = 9561.79; 10.005 * 95.5 = 955.48; 20 * 101.000001 = 2020; 7.777777 * 95.5 = 742.78.
    # Fees: 125.15 + 9.72, and -5.00 - 10.00. Top-ups: 100.123456 * 24.5 and 7.777777 * 60.
    assert figures(month) == stated(
        "612 BUYER VYK_MES 12537.27 2382.08 14919.35",
        "612 BUYER VYK_ROK 742.78 - 742.78",
        "612 BUYER ODMENA_VYKUP 134.87 31.02 165.89",
        "612 BUYER ZAPORNA_ODMENA_VYKUP -15.00 -3.45 -18.45",
        "612 RIVAL VYK_MES 95.50 18.15 113.65",
        "602 BUY-1 VYR 12537.27 2382.08 14919.35",
        "602 BUY-FARM VYR 742.78 - 742.78",
        "602 BUY-MILL VYR 95.50 18.15 113.65",
        "604 TOP-1 VYR 2453.02 466.07 2919.09",
        "604 TOP-FARM VYR 466.67 - 466.67",
    )
    before = [each.xml for each in month]
    correction = publish(okte, *CORRECTION)
    # 98 * 95.5 = 9359.00; 98 * 1.25 = 122.50; 98 * 24.5 = 2401.00.
    assert figures(correction) == stated(
        "613 BUYER VYK_MES -202.79 -38.53 -241.32",
        "613 BUYER ODMENA_VYKUP -2.65 -0.61 -3.26",
        "603 BUY-1 VYR -202.79 -38.53 -241.32",
        "605 TOP-1 VYR -52.02 -9.88 -61.90",
    )
    assert [each.read().corrects for each in correction] == [
        (month[index].access_ref,) for index in (0, 2, 5, 8)
    ]
    [line] = correction[2].read().lines
    assert (line.quantity, line.quantity_change, line.amount) == (98, Decimal("-2.123456"), 9359)
    assert correction[2].read().summary == correction[0].access_ref
    assert [Statement.unscoped.get(pk=each.pk).xml for each in month] == before


def test_a_day_has_one_line_a_summary_at_the_average_price(okte):
    day = publish(okte, *A_DAY)
    assert figures(day) == stated(
        "611 BUYER VYK_MES 340 64.60 404.60",
        "611 BUYER VYK_ROK 20 - 20",
        "601 BUY-1 VYR 340 64.60 404.60",
        "601 BUY-FARM VYR 20 - 20",
    )
    assert [(line.quantity, line.price) for line in day[0].read().lines] == [(4, 85)]


def cents(value):
    """Half away from zero, with no Decimal."""
    return int(abs(value) * 100 + Fraction(1, 2)) * (1 if value > 0 else -1)


@pytest.mark.parametrize("seed", range(5))
def test_after_any_corrections_the_statements_add_up_to_the_last_rows_and_the_summaries_to_their_parts(
    okte, seed
):
    Contract.unscoped.filter(number="BUY-FARM").update(billing="monthly", is_vat_payer=True, vat_rate=23)
    dice, in_force = random.Random(seed), {}
    for _ in range(6):
        rows = []
        for plant in dice.sample([A, B, C], dice.randint(1, 3)):
            cut = dice.choice([9, 15, 31])
            in_force[plant] = []
            for days in [(1, cut), (cut + 1, 31)][: 1 + (cut < 31)]:
                values = [dice.randint(low, high) for low, high in ((0, 9**8), (-(9**7), 9**8), (0, 9**8))]
                values.append(dice.choice([-1_250_000, 0, 333_333]))
                in_force[plant].append([Fraction(each, 10**6) for each in values])
                mwh, index, top_up, fee = (Decimal(each).scaleb(-6) for each in values)
                rows.append(row(plant, mwh, index, days=days, top_up=top_up, fee=fee))
        assert not tsvd.has_errors(load(*rows).findings)
    billed, owed, by_summary = Counter(), Counter(), Counter()
    for mwh, *prices in (line for lines in in_force.values() for line in lines):
        owed.update(
            {name: cents(mwh * price) for name, price in zip(("602", "604", "612"), prices, strict=True)}
        )
    for each in Statement.unscoped.all():
        content = each.read()
        assert tsvd.validate(each.xml) == ()
        sums = {
            name: getattr(content.totals, name) for name in ("quantity", "net", "billed", "vat", "payable")
        }
        if content.lines[0].meaning == "VYK_MES":
            by_summary.update({(content.access_ref, name): value for name, value in sums.items()})
            continue
        billed[each.kind.family] += content.totals.billed * 100
        if content.summary:
            by_summary.subtract({(content.summary, name): value for name, value in sums.items()})
    assert billed == owed
    assert set(by_summary.values()) == {0}


def test_the_same_file_again_publishes_nothing(okte):
    publish(okte, *JANUARY, *A_DAY)
    job = check(okte, *JANUARY, *A_DAY, JANUARY[0])
    assert (job.state, job.summary["count"], job.summary["unchanged"], problems(job)) == ("done", 0, 9, [])


def test_a_second_correction_starts_from_the_first_lists_both_and_keeps_the_rate(okte):
    first, second = publish(okte, row(mwh="10"))[1], publish(okte, row(mwh="12"))[1]
    Contract.unscoped.filter(number="BUY-1").update(vat_rate=23, billing="yearly")
    third = publish(okte, row(mwh="11"))
    assert figures(third) == stated("613 BUYER VYK_MES -100 -19 -119", "603 BUY-1 VYR -100 -19 -119")
    assert third[1].read().corrects == (first.access_ref, second.access_ref)


def test_a_month_may_be_split_anew_but_not_restated_in_part(okte):
    publish(okte, row(mwh="10"))
    assert problems(check(okte, row(mwh="4", days=(1, 15)))) == [("evaluation-partly-restated", "B2")]
    split = publish(okte, row(mwh="4", days=(1, 15)), row(mwh="7", days=(16, 31)))[1].read()
    assert [(line.period.days, line.quantity, line.quantity_change) for line in split.lines] == [
        (15, 4, 4),
        (31, 0, -10),
        (16, 7, 7),
    ]


def test_a_late_plant_corrects_its_contracts_month_and_a_late_contract_gets_a_first_statement(okte):
    publish(okte, row(A))
    late = publish(okte, row(B), row(C))
    assert [each[:2] for each in figures(late)] == [
        ("612", "BUYER"),
        ("613", "BUYER"),
        ("603", "BUY-1"),
        ("602", "BUY-FARM"),
    ]


def test_a_change_of_the_fee_alone_is_nothing_to_the_producer(okte):
    publish(okte, row(fee="2"))
    assert figures(publish(okte, row(fee="-1"))) == stated(
        "613 BUYER ODMENA_VYKUP -20 -4.60 -24.60", "613 BUYER ZAPORNA_ODMENA_VYKUP -10 -2.30 -12.30"
    )


def test_a_plant_that_was_billed_to_the_wrong_buyer_is_taken_back_from_it(okte):
    publish(okte, row(B, fee="1"))
    contract("BUY-B", parties.PRODUCER, RIVAL, 19).plants.add(Plant.unscoped.get(eic=B))
    assert [each[:4] for each in figures(publish(okte, row(B, fee="1")))] == stated(
        "613 BUYER VYK_MES -1000",
        "613 BUYER ODMENA_VYKUP -10",
        "612 RIVAL VYK_MES 1000",
        "612 RIVAL ODMENA_VYKUP 10",
        "603 BUY-1 VYR -1000",
        "602 BUY-B VYR 1000",
    )


def test_a_change_of_buyer_within_the_month_needs_a_row_for_each(okte):
    Contract.unscoped.filter(number="BUY-1").update(end_date=date(2026, 1, 16))
    assert problems(check(okte, row())) == [("evaluation-no-contract", "E2")]
    contract("BUY-2", parties.PRODUCER, RIVAL, 19, start_date=date(2026, 1, 16))
    assert problems(check(okte, row())) == [("evaluation-several-contracts", "E2")]
    parts = publish(okte, row(days=(1, 15)), row(days=(16, 31)))[2:]
    assert [(each.contract.number, each.period.days) for each in parts] == [("BUY-1", 15), ("BUY-2", 16)]


@pytest.mark.parametrize(
    ("bad", "cause", "column"),
    [
        (row(parties.PRODUCER), "plant-unknown", "A"),
        (row(days=(20, 10)), "evaluation-period", "C"),
        (row(last="1.2.2026"), "evaluation-period", "C"),
        (row(evaluation="denné"), "evaluation-not-one-day", "C"),
        (row(first=NEXT_MONTH, last=NEXT_MONTH), "evaluation-not-over", "C"),
        (row(mwh="1,0000001"), "cell-too-many-places", "D"),
        (row(mwh="1000000"), "evaluation-too-large", "D"),
        (row(index=None), "evaluation-no-price", "E"),
        (row(limit=None), "cell-required", "F"),
        (row(D, top_up="5"), "evaluation-no-contract", "G"),
        (row(days=(5, 5), top_up="5"), "evaluation-not-daily", "G"),
        (row(top_up="5", decision=None), "cell-required", "H"),
        (row(top_up="5", coefficient="1"), "coefficient-out-of-range", "I"),
        (row(C, days=(10, 20)), "evaluation-rows-overlap", "B"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_row_is_named_by_its_cell_and_nothing_is_published(okte, bad, cause, column):
    job = confirm(okte, check(okte, row(C), bad))
    assert problems(job) == [(cause, f"{column}3")]
    assert (job.state, Statement.unscoped.count(), Line.unscoped.count()) == ("refused", 0, 0)


def test_what_the_administration_lacks_is_named(okte):
    Company.unscoped.filter(participant__eic=OKTE).delete()
    Contract.unscoped.filter(number="RIVAL").delete()
    assert set(problems(check(okte, row(A), row(D)))) == {
        ("evaluation-no-billing-details", "A2"),
        ("evaluation-buyer-without-contract", "E3"),
    }


def test_a_published_day_is_final_but_one_day_can_be_a_month(okte):
    publish(okte, *A_DAY)
    assert problems(check(okte, row(mwh="4", days=(5, 5)))) == [("evaluation-day-is-final", "D2")]
    assert publish(okte, row(days=(5, 5), evaluation="Mesačné"))[1].transaction == "602"


@pytest.mark.parametrize(
    ("odd", "warning"),
    [
        (row(mwh="10000", top_up="5", fee="1"), "evaluation-over-capacity"),
        (row(index="121", top_up="5", fee="1"), "evaluation-over-limit"),
        (row(index=None, top_up="6", fee="1"), "evaluation-value-not-used"),
        (row(mwh="11", fee="1"), "evaluation-other-stays"),
        (row(top_up="5"), "evaluation-fee-taken-back"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_may_be_a_slip_is_warned_of(okte, odd, warning):
    publish(okte, row(top_up="5", fee="1"))
    job = check(okte, odd)
    assert (job.state, [cause for cause, _cell in problems(job)]) == ("preview", [warning])


@pytest.mark.parametrize(
    "meanwhile",
    [
        lambda client: publish(client, row(mwh="9")),
        lambda client: Company.unscoped.update(iban="SK8975000000000012345671"),
    ],
)
def test_only_what_was_previewed_is_published(okte, meanwhile):
    job = check(okte, row())
    assert table_rows(okte.get(job.get_absolute_url()))[0] == [
        "602 Monthly purchase",
        "1",
        "1 000.00 €",
        "1 190.00 €",
    ]
    meanwhile(okte)
    known = Statement.unscoped.count()
    assert (confirm(okte, job).state, Statement.unscoped.count()) == ("preview", known)


def test_a_published_statement_outlives_changes_of_its_parties_and_the_database_guards_it(okte):
    statement = publish(okte, row())[1]
    Participant.objects.filter(eic=parties.PRODUCER).update(name="Renamed")
    assert Statement.unscoped.get(pk=statement.pk).read().issuer.name == "Demo Výrobca, s.r.o."
    for sql in ("UPDATE renewables_statement SET payable = 0", "DELETE FROM renewables_statement"):
        with (
            pytest.raises(IntegrityError, match="append-only"),
            transaction.atomic(),
            connection.cursor() as cursor,
        ):
            cursor.execute(sql)


@pytest.mark.django_db(transaction=True)
def test_of_two_uploads_at_the_same_moment_the_second_corrects_the_first(market):
    settlement.create()
    at_once(partial(load, row(mwh="10")), partial(load, row(mwh="12")), partial(load, row(C)))
    rows = list(Statement.unscoped.order_by("pk"))
    assert [each.pk for each in rows] == [1, 2, 3, 4, 5, 6]
    own = [each for each in rows if each.contract.number == "BUY-1"]
    assert [each.transaction for each in own] == ["602", "603"]
    assert sum(each.mwh for each in own) == Line.unscoped.get(plant__eic=A, retired_by=None).mwh


def test_the_command_line_publishes_too(okte, tmp_path, capsys):
    (tmp_path / "oze.xlsx").write_bytes(workbook(HEADERS, *JANUARY))
    call_command("upload", "settlement", tmp_path / "oze.xlsx", "--user", "okte", "--language", "en")
    assert "statements: 10, corrective: 0" in capsys.readouterr().out
