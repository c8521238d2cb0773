"""UTILMD, as the specifications of transactions 020 and 021 and of the consumer registry define it.

What only some transactions need is optional here, and the layout asks for it.
"""

from collections.abc import Mapping
from dataclasses import replace
from types import MappingProxyType

from tsvd.grammar import common
from tsvd.grammar.common import code, dates, list_agency
from tsvd.grammar.fields import Field, FreeText
from tsvd.grammar.segments import Segment, Use

# The codes that each characteristic may have.
CHARACTERISTICS: Mapping[str, tuple[str, ...]] = MappingProxyType(
    {"221": ("E91",), "780": ("1T", "2T", "3T", "1S", "2A", "2P", "2C"), "782": ("D", "MD")}
)
# Only a 751 has this characteristic.
VULNERABILITY = "884"

_REFERENCE = Segment("RFF", (Field("REFERENCEQUALIFIER"), Field("REFERENCENUMBER", 70)))

# The specification puts PRC and DTM into a 020 too, but gives their values to a 021 alone.
_PROCESS = Segment(
    "PRC",
    (code("PROCESS_TYPE", "S99", required=False), code("CODELISTAGENCY", "SKE", required=False)),
    may_be_empty=True,
)
_DATES = dates("92", "157")
_DATE_QUALIFIER, *_DATE_VALUES = _DATES.segment.fields
_DAY = Segment("DTM", (_DATE_QUALIFIER, *(replace(each, required=False) for each in _DATE_VALUES)))

# The registry's specification gives names and addresses no lengths. The registry checks its own.
_NAME_AND_ADDRESS = tuple(FreeText(each.name, 512, required=False) for each in common.NAME_AND_ADDRESS)

_NOTE = Segment(
    "FTX",
    (
        code("TEXT_SUBJECT_QUALIFIER", "AAI"),
        code("FREE_TEXT_CODE", "3"),
        Field("FREE_TEXT_VALUE_CODE", 17, required=False),
        code("CODE_LIST_ID", "APE", required=False),
        code("CODELISTAGENCY", "SKE", required=False),
        FreeText("FREE_TEXT_1", 512),
    ),
)

_AGREEMENT = Segment(
    "AGR",
    (
        code("AGREE_TYPE_ID", "11", "OR"),
        code("AGREE_TYPE_DESCRIPTION", "E01", "E02", "ORI"),
        code("AGREE_TYPE_AGENCY", "260", "SKE"),
        Field("AGREE_TYPE_CODE_LIST", 17, required=False),
        Field("AGREE_TYPE", 17, required=False),
    ),
)

_CHARACTERISTIC_VALUE = Segment(
    "CAV",
    (
        Field("CHARACTERISTIC_VALUE_CODED"),
        code("AGENCY", "SKE"),
        Field("CHARACTERISTIC_VALUE", 35, required=False),
    ),
)

_CHARACTERISTIC = Segment(
    "CCI",
    (code("CHARACTERISTIC_ID", *CHARACTERISTICS, VULNERABILITY), list_agency("SKE")),
    (Use(_CHARACTERISTIC_VALUE),),
)

_PARTNER = Segment(
    "NAD",
    (
        code("ACTION", "IZ", "IV"),
        Field("PARTNER", 35, required=False),
        code("CODELISTAGENCY", "305", required=False),
        *_NAME_AND_ADDRESS,
    ),
    (Use(_REFERENCE, 0, 9),),
)

_SUBJECT = Segment(
    "IDE",
    (code("OBJECT_TYPE", "24"),),
    (
        Use(common.location("172", uses=()), 0),
        replace(_DATES, segment=_DAY),
        Use(_PROCESS, 0),
        Use(_NOTE, 0, 9),
        Use(_AGREEMENT, 0),
        Use(_CHARACTERISTIC, 0, 99),
        Use(_PARTNER, 0, 99),
    ),
)

UTILMD = Segment(
    "UTILMD",
    uses=(
        Use(common.header("UTILMD", releases=("01C",))),
        Use(common.beginning("UTILMD")),
        dates("137", needs=("137",)),
        Use(_REFERENCE, 0, 9),
        Use(common.party("MS", "MR"), 2, 2, needs=("MS", "MR"), distinct=True),
        Use(_SUBJECT),
        Use(common.TRAILER),
    ),
)
