from datetime import date

import pytest

from code_lists.lookup import CodeBook
from code_lists.models import Code
from code_lists.selectors import code_book
from code_lists.services import use_list
from portal.demo.parties import MDS, PDS, actor
from tsvd import Period, Text

EAN = "8716867000030"
JANUARY, FEBRUARY, MARCH, APRIL = (date(2026, month, 1) for month in (1, 2, 3, 4))
QUARTER = Period(JANUARY, APRIL)


def code(item, sub_item="", start=None, end=None, *, kind="PRL", text="popis"):
    return Code(item=item, sub_item=sub_item, kind=kind, start_date=start, end_date=end, description_sk=text)


def book(*codes):
    return CodeBook("Test", codes)


def names(pairs):
    return [name for name, _ in pairs]


def book_of(name):
    use_list(operator=actor("pds").participant, name=name)
    return code_book(PDS)


def test_an_operator_without_a_list_has_no_book(market):
    book_of("SSE")
    assert (code_book(MDS), code_book("unknown")) == (None, None)


def test_a_book_takes_three_queries_and_then_none(market, django_assert_num_queries):
    book_of("SSE")
    with django_assert_num_queries(3):
        sse = code_book(PDS)
        assert sse.has("CC911.0", "XC2", QUARTER)
        assert sse.describe("CC915.0", None) == Text(en="System services", sk="Systémové služby")
        assert "CC911.0" in names(sse.items(JANUARY))
        assert {"XC2", "CINNY_ODBER_VT"} & set(names(sse.registers(JANUARY))) == {"CINNY_ODBER_VT"}


@pytest.mark.parametrize(
    ("name", "item", "sub_item", "expected"),
    [
        ("SSE", "CC911.0", None, True),
        ("SSE", "CC950.8", "X", True),
        ("SSE", EAN, "CINNY_ODBER_VT", True),
        ("SSE", EAN, "XC2", True),
        ("SSE", "CC911.0", "CINNY_ODBER_VT", False),
        ("SSE", "CC999.0", "XC2", False),
        ("SSE", "", "XC2", False),
        ("SSE", "cc911.0", None, False),
        ("ZSE", "8716867000085", "P100", True),
        ("ZSE", "8716867000085", "D200", False),
        ("ZSE", "8716867000085", None, False),
        ("ZSE", EAN, "XC2", False),
    ],
)
def test_only_listed_pairs_are_known_and_x_codes_go_with_any_item(market, name, item, sub_item, expected):
    found = book_of(name)
    assert found.has(item, sub_item, QUARTER) is expected
    assert (found.describe(item, sub_item) is not None) is expected


@pytest.mark.parametrize(
    ("spans", "expected"),
    [
        ([(JANUARY, APRIL)], True),
        ([(date(2026, 1, 2), None)], False),
        ([(None, date(2026, 3, 31))], False),
        ([(FEBRUARY, None), (None, FEBRUARY)], True),
        ([(None, FEBRUARY), (date(2026, 2, 2), None)], False),
    ],
)
def test_a_code_must_be_valid_on_every_day_of_the_period(spans, expected):
    items = [code("A", "", *span) for span in spans]
    additions = [code("", "X", *span) for span in spans]
    assert book(*items).has("A", None, QUARTER) is expected
    assert book(*items, code("", "X")).has("A", "X", QUARTER) is expected
    assert book(code("A"), *additions).has("A", "X", QUARTER) is expected


def test_the_latest_priced_row_describes_a_code_even_when_expired():
    found = book(
        code("A", "", FEBRUARY, MARCH, text="nový"),
        code("A", "", None, FEBRUARY, text="starý"),
        code("A", "", MARCH, kind="TEI", text="technický"),
        code("", "X", text="sadzba"),
    )
    assert found.describe("A", None) == Text(en="nový", sk="nový")
    assert found.describe("A", "X").sk == "nový – sadzba"


def test_the_type_ahead_offers_each_unexpired_code_once():
    found = book(
        code("GONE", "OLD", None, FEBRUARY, kind="TEI"),
        code("LAST-DAY", "", None, date(2026, 2, 2)),
        code("COMING", "", MARCH),
        code(EAN, "VT", kind="TEI"),
        code(EAN, "NT", kind="TEI"),
        code(EAN, "NT"),
        code("", "X"),
    )
    assert names(found.items(FEBRUARY)) == [EAN, "COMING", "LAST-DAY"]
    assert dict(found.items(FEBRUARY))[EAN].en == "With an additional code: NT, VT"
    assert names(found.sub_items(FEBRUARY)) == ["NT", "VT", "X"]
    assert names(found.registers(FEBRUARY)) == ["NT", "VT"]
