"""MSCONS, as real interval messages and the XPaths of the INVOIC guide show it."""

from tsvd.grammar import common
from tsvd.grammar.common import code, dates, list_agency, unit
from tsvd.grammar.dates import read_bound
from tsvd.grammar.fields import Field, Number
from tsvd.grammar.segments import Segment, Use

MOST_QUANTITIES = 200_000

# What a characteristic holds depends on its id: text in general, but a number under Z01.
MULTIPLIER = Number("MEASURMENT_VALUE", 18, counts_digits_only=True)

# Beside the real file's qualifiers, those that the INVOIC guide or EDIFACT have for the day of a reading.
_QUANTITY_DATES = ("158", "159", "367", "368", "9", "137", "163", "164", "167", "168")

_APPLICATION = Field("MEASURMENT_APPLICATION", required=False)

_UNIT = Segment(
    "MEA", (_APPLICATION, unit("MEASURMENT_UNIT_QUALIFIER"), Field("MEASURMENT_VALUE", 20, required=False))
)
_VALUE = Segment(
    "MEA", (_APPLICATION, unit("MEASURMENT_UNIT_QUALIFIER", required=False), Field("MEASURMENT_VALUE", 20))
)

_QUANTITY = Segment(
    "QTY",
    (code("QUANTITY_QUALIFIER", "139", "140", "Z04", "136"), common.QUANTITY),
    (dates(*_QUANTITY_DATES, read=read_bound),),
)

_CHARACTERISTIC = Segment("CCI", (Field("CHARACTERISTIC_ID"),), (Use(_VALUE),))

_LINE = Segment(
    "LIN",
    (common.LINE_NUMBER, common.ITEM_NUMBER, list_agency("SKE")),
    (Use(_UNIT, 0), Use(_QUANTITY, 1, MOST_QUANTITIES), Use(_CHARACTERISTIC, 0, 99, distinct=True)),
)

_LOCATION = common.location("90", uses=(Use(common.REFERENCE, 0, 99), Use(_LINE, 1, 99_999)))

# XSD allows one element name only one type in a parent, so both places share this segment.
_PARTY = common.party("MS", "MR", "GN", uses=(Use(_LOCATION, 0, 99_999),))

MSCONS = Segment(
    "MSCONS",
    uses=(
        Use(common.header("MSCONS")),
        Use(common.beginning("MSCONS")),
        dates("137", "167", "168", needs=("137",)),
        Use(common.REFERENCE, 0, 99),
        Use(_PARTY, 2, 2, needs=("MS", "MR")),
        Use(common.section("D")),
        Use(_PARTY, 1, 99_999, needs=("GN",), label="DETAIL"),
        Use(common.CONTROL_TOTAL, 0, 99),
        Use(common.TRAILER),
    ),
)
