"""INVOIC, as section 5 of its implementation guide defines it.

The XML has no groups, so a segment may occur as often as the guide lets its group repeat, times its own count
in the group.
"""

from dataclasses import replace

from tsvd.grammar import common
from tsvd.grammar.common import code, dates, list_agency, unit
from tsvd.grammar.fields import Amount, Field, Number
from tsvd.grammar.segments import Segment, Use

_CURRENCY = Segment("CUX", (code("CURRENCY_DETAILS", "2"), code("CURRENCY_ID", "EUR", "SKK")))

_PAYMENT_TERMS = Segment(
    "PAT",
    (
        code("PAYMENT_TERMS_TYPE", "DV", "DO", "DD", "DS"),
        code("TERMS_TIME_REFERENCE", "66"),
        code("TERMS_TIME_RELATION", "1"),
    ),
    (replace(dates("92", "93", "13"), least=1),),
)

_AMOUNT = Segment(
    "MOA",
    (
        code("MONETARY_AMOUNT_TYPE", "66", "203", "9", "79", "113", "124", "125", "131", "176"),
        Amount("MONETARY_AMOUNT_VALUE", 18, counts_digits_only=True),
    ),
)

_TAX = Segment(
    "TAX",
    (code("DTF_FUNCTION", "7"), code("DTF_TYPE", "VAT"), list_agency("60"), Number("DUTY_TAX_FEE", 17)),
    (Use(_AMOUNT, 0, 2),),
)

_SUB_ITEM = Segment(
    "PIA",
    (code("PRODUCT_ID", "5"), Field("ITEM_NUMBER", 35, aliases=("ITEM_NUMBER_1",)), list_agency("SKE")),
)

_QUANTITY = Segment(
    "QTY", (code("QUANTITY_QUALIFIER", "47"), common.QUANTITY, unit("MEASURE_UNIT_QUALIFIER"))
)

_PRICE = Segment("PRI", (code("PRICE_QUALIFIER", "AAA"), Number("PRICE", 15), code("PRICE_TYPE_CODED", "CT")))

_METER_QUANTITY = Segment(
    "QTY",
    (
        code("QUANTITY_QUALIFIER", "47", "74", "79"),
        common.QUANTITY,
        unit("MEASURE_UNIT_QUALIFIER", required=False),
    ),
)

_LINE_DATES = dates("167", "168", "158", "159", "137")

_LINE = Segment(
    "LIN",
    (
        common.LINE_NUMBER,
        code("ACTION_REQUEST_NOT_CODE", "ORG", "NEW", "DIF", "S_A", "S_B", "S_C"),
        common.ITEM_NUMBER,
        list_agency("SKE"),
        Field("SUBLINE_INDICATOR", required=False),
        code("CONFIGURATION", "PRL", "TEI", required=False),
    ),
    (
        Use(_SUB_ITEM, 0, 25),
        Use(_QUANTITY, 0),
        _LINE_DATES,
        Use(_AMOUNT, 0, 5 * 2),
        Use(_PRICE, 0, 25),
        Use(common.REFERENCE, 0, 10),
        Use(common.location("7", "MG", uses=(Use(_METER_QUANTITY, 0, 2), _LINE_DATES)), 0, 100),
        Use(_TAX, 0, 5),
    ),
)

INVOIC = Segment(
    "INVOIC",
    uses=(
        Use(common.header("INVOIC")),
        Use(common.beginning("INVOIC")),
        dates("137", "167", "168", needs=("137", "167", "168")),
        Use(common.REFERENCE, 0, 10 * 3),
        Use(common.party("MS", "MR", "PS"), 2, 20 * 2, needs=("MS", "MR")),
        Use(_CURRENCY, 0, 5),
        Use(_PAYMENT_TERMS, 0, 10),
        Use(_LINE, 1, 200_000),
        Use(common.section("S")),
        Use(common.CONTROL_TOTAL, 0, 10),
        Use(_AMOUNT, 1, 100 * 10),
        Use(_TAX, 0, 10 * 10),
        Use(common.TRAILER),
    ),
)
