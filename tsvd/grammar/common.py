"""The fields and segments that the formats share."""

from collections.abc import Callable
from datetime import date

from tsvd import causes, eic
from tsvd.grammar.dates import DATE_FORMATS, read_date
from tsvd.grammar.fields import (
    AddressText,
    BadValueError,
    Code,
    Count,
    Field,
    FreeText,
    Number,
    Refinement,
    TransactionCode,
)
from tsvd.grammar.segments import Segment, Use
from tsvd.transactions import TRANSACTIONS, Content
from tsvd.units import UNITS


def code(name: str, *codes: str, required: bool = True, aliases: tuple[str, ...] = ()) -> Code:
    constant = codes[0] if required and len(codes) == 1 else ""
    return Code(name, codes=codes, constant=constant, required=required, aliases=aliases)


def unit(name: str, *, required: bool = True) -> Code:
    return code(name, *UNITS, required=required)


def list_agency(*codes: str) -> Code:
    return code("CODE_LIST_RESPONSIBLE_AGENCY", *codes, aliases=("CODELISTAGENCY",))


def _eic_where(sibling: str, *qualifiers: str) -> Refinement:
    def read(text: str, qualifier: str) -> str:
        if qualifier in qualifiers and (finding := eic.fault(text)):
            raise BadValueError(finding, kept=text)
        return text

    return Refinement(sibling, read)


def _four_lines(name: str) -> tuple[Field, ...]:
    return tuple(AddressText(f"{name}{number}", 50, required=False) for number in range(1, 5))


NAME_AND_ADDRESS = (
    *_four_lines("PARTNERNAME"),
    *_four_lines("STREET"),
    AddressText("CITY", 30, required=False),
    AddressText("ZIPCODE", 5, required=False),
    Field("COUNTRY", 2, required=False),
)


def header(format_name: str, releases: tuple[str, ...] = ("93A", "96A")) -> Segment:
    return Segment(
        "UNH",
        (
            Field("REFERENCENUMBER", 14),
            code("IDENTIFIER", format_name),
            code("VERSIONNUMBER", "D"),
            code("RELEASENUMBER", *releases),
            code("CONTROLAGENCY", "UN"),
            code("ASSOCCODE", "E4SK40", "E4SK10"),
            Field("ACCESSREF", 35),
        ),
    )


def beginning(
    format_name: str, *, agency: str = "SKE", functions: tuple[str, ...] = ("9",), codes: tuple[str, ...] = ()
) -> Segment:
    """Return a format's ``BGM`` segment. Without ``codes``, it allows those of the format's TŠVD dialect."""
    rows = (row for row in TRANSACTIONS.values() if row.content is not Content.STATEMENT)
    transactions = codes or tuple(row.code for row in rows if row.format == format_name)
    return Segment(
        "BGM",
        (
            TransactionCode("NAME", codes=transactions, format=format_name),
            code("CODELISTAGENCY", agency),
            FreeText("DOCUMENT_MESSAGE_NAME", 35, required=False),
            Field("DOCUMENTNUMBER", 35),
            code("DOCUMENTFUNC", *functions),
            code("RESPONSETYPE", "AB", "NA"),
        ),
    )


def dates(
    *qualifiers: str,
    needs: tuple[str, ...] = (),
    read: Callable[[str, str], date] = read_date,
    spellings: tuple[str, str] = ("DATUMQUALIFIER", "DATUM_QUALIFIER"),
) -> Use:
    """Return a use of ``DTM`` that allows each qualifier at most once.

    The first of the qualifier field's ``spellings`` is the one written.
    """
    segment = Segment(
        "DTM",
        (
            code(spellings[0], *qualifiers, aliases=spellings[1:]),
            Field("DATUM", 35, refinement=Refinement("FORMAT", read)),
            code("FORMAT", *DATE_FORMATS),
        ),
    )
    return Use(segment, len(needs), len(qualifiers), needs=needs, distinct=True)


def party(*actions: str, uses: tuple[Use, ...] = ()) -> Segment:
    """Return a ``NAD`` segment. Only a consumer (``PS``) may be named by something other than an EIC."""
    return Segment(
        "NAD",
        (
            code("ACTION", *actions),
            Field("PARTNER", 35, refinement=_eic_where("ACTION", "MS", "MR", "GN")),
            code("CODELISTAGENCY", "305"),
            *_four_lines("NAMEADDRESS"),
            *NAME_AND_ADDRESS,
        ),
        uses,
        when_missing={"MR": causes.NO_RECIPIENT},
    )


def location(point_qualifier: str, *other_qualifiers: str, uses: tuple[Use, ...]) -> Segment:
    return Segment(
        "LOC",
        (
            code("PLACE_QUALIFIER", point_qualifier, *other_qualifiers),
            Field("PLACE_ID", 25, refinement=_eic_where("PLACE_QUALIFIER", point_qualifier)),
            list_agency("SKE", "305"),
        ),
        uses,
    )


def section(section_id: str) -> Segment:
    return Segment("UNS", (code("SECTION_ID", section_id),))


LINE_NUMBER = Count("LINE_ITEM_NUMBER", 6)
ITEM_NUMBER = Field("ITEM_NUMBER", 35)
QUANTITY = Number("QUANTITY", 15)

# The sources each list other qualifiers, so any is allowed.
REFERENCE = Segment("RFF", (Field("REFERENCEQUALIFIER"), Field("REFERENCENUMBER", 35)))
CONTROL_TOTAL = Segment(
    "CNT",
    (
        Field("CONTROL_QUALIFIER"),
        Number("CONTROL_VALUE", 18, counts_digits_only=True),
        unit("MEASURMENT_UNIT_QUALIFIER", required=False),
    ),
)
TRAILER = Segment("UNT", (Count("NUMSEG", 6), Field("REFNUM", 14)))
