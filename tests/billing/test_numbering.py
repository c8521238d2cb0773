from datetime import date

import pytest
from django.core.exceptions import ValidationError

from billing import numbering
from billing.models import BillingSettings
from billing.numbering import Numbers, example, validate_pattern
from portal.demo.parties import actor
from tests.market import send
from tests.tsvd.builders import an_invoice

JANUARY, FEBRUARY = date(2026, 1, 31), date(2026, 2, 28)


def use_patterns(invoices, readings="O{NNN}"):
    BillingSettings.unscoped.update_or_create(
        operator=actor("pds").participant,
        defaults={"invoice_pattern": invoices, "readings_pattern": readings},
    )


def taken(*days, by="pds"):
    numbers = Numbers.locked(actor(by))
    given = [numbers.for_invoice(day) for day in days]
    numbers.save()
    return given


@pytest.mark.parametrize(
    ("pattern", "serial", "number"),
    [("F{YYYY}{MM}{NNNNN}", 1, "F20260100001"), ("{NNN}/{YY}", 12, "012/26"), ("F-{N}", 345, "F-345")],
)
def test_a_pattern_fills_in_the_year_the_month_and_the_serial(pattern, serial, number):
    validate_pattern(pattern)
    assert example(pattern, JANUARY, serial=serial) == number


@pytest.mark.parametrize(
    ("pattern", "complaint"),
    [
        ("F{YYYY}", "exactly one serial"),
        ("{NN}-{NN}", "exactly one serial"),
        ("F{DD}{NN}", "use only letters"),
        ("=F{NN}", "use only letters"),
        ("F {NN}", "use only letters"),
        ("F" * 27 + "{N}", "too long"),
    ],
)
def test_an_unusable_pattern_is_refused(pattern, complaint, settings):
    settings.LANGUAGE_CODE = "en"
    with pytest.raises(ValidationError, match=complaint):
        validate_pattern(pattern)


def test_each_series_counts_on_by_itself_and_each_operator_too(market):
    use_patterns("F{MM}{NN}")
    assert taken(JANUARY, FEBRUARY, JANUARY) == ["F0101", "F0201", "F0102"]
    assert taken(FEBRUARY, JANUARY) == ["F0202", "F0103"]
    assert taken(JANUARY, by="mds") == ["F2026000001"]


def test_a_preview_gives_the_same_numbers_and_cannot_take_them(market):
    preview = Numbers(actor("pds"))
    shown = [preview.for_invoice(JANUARY), preview.for_invoice(JANUARY)]
    with pytest.raises(RuntimeError):
        preview.save()
    assert taken(JANUARY, JANUARY) == shown == ["F2026000001", "F2026000002"]


def test_numbers_in_use_are_skipped_beyond_the_first_look_up_too(market, monkeypatch):
    monkeypatch.setattr(numbering, "_LOOK_AHEAD", 2)
    use_patterns("F{N}")
    send(*(an_invoice(access_ref=number) for number in ("F2", "F3", "F5")))
    assert taken(JANUARY, JANUARY, JANUARY) == ["F1", "F4", "F6"]


def test_numbers_that_are_taken_back_are_given_again(market):
    use_patterns("F{N}")
    numbers = Numbers(actor("pds"))
    numbers.for_invoice(JANUARY)
    position = numbers.position()
    refused = [numbers.for_invoice(JANUARY), numbers.for_readings(JANUARY)]
    numbers.rewind(position)
    assert [numbers.for_invoice(JANUARY), numbers.for_readings(JANUARY)] == refused == ["F2", "O001"]


@pytest.mark.parametrize("readings", ["F{NNN}", "F0{NN}"])
def test_two_patterns_never_give_one_number(market, readings):
    use_patterns("F{NNN}", readings)
    numbers = Numbers(actor("pds"))
    assert [numbers.for_invoice(JANUARY), numbers.for_readings(JANUARY)] == ["F001", "F002"]


def test_a_thousand_numbers_take_one_look_up(market, django_assert_num_queries):
    numbers = Numbers(actor("pds"))
    with django_assert_num_queries(1):
        assert len({numbers.for_invoice(JANUARY) for _ in range(1_000)}) == 1_000
