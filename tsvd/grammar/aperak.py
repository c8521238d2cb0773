"""APERAK: the market operator's answer to a message."""

from tsvd.grammar import common
from tsvd.grammar.common import code, dates
from tsvd.grammar.fields import Field, FreeText
from tsvd.grammar.segments import Segment, Use

ACCEPTED, REFUSED = "29", "27"
TEXT_LENGTH, MOST_REMARKS = 512, 99
TEXTS = tuple(f"FREE_TEXT_{number}" for number in range(1, 6))

_EXPLANATION = Segment(
    "FTX",
    (
        code("TEXT_SUBJECT_QUALIFIER", "ACD"),
        code("FREE_TEXT_CODE", "3"),
        Field("FREE_TEXT_VALUE_CODE"),
        code("CODE_LIST_ID", "OER"),
        code("CODELISTAGENCY", "SKE"),
        *(FreeText(name, TEXT_LENGTH, required=name == TEXTS[0]) for name in TEXTS),
    ),
)

_RESULT = Segment("ERC", (code("ERROR_ID", "OK", "ERROR"), code("AGENCY", "SKE")), (Use(_EXPLANATION),))

APERAK = Segment(
    "APERAK",
    uses=(
        Use(common.header("APERAK")),
        Use(common.beginning("APERAK", agency="260", functions=(REFUSED, ACCEPTED))),
        dates("137", needs=("137",)),
        Use(common.REFERENCE),
        Use(common.party("MS", "MR"), 2, 2, needs=("MS", "MR"), distinct=True),
        Use(_RESULT, 1, MOST_REMARKS),
        Use(common.TRAILER),
    ),
)
