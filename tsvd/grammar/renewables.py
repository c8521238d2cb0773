"""The renewables settlement's dialects of INVOIC and UTILMD, and INVOICOKTE, which pages its statements."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from types import MappingProxyType

from tsvd.grammar import common
from tsvd.grammar.common import code, list_agency
from tsvd.grammar.fields import Amount, Code, Count, Eic, Field, Number, SixPlaces
from tsvd.grammar.segments import Segment, Use
from tsvd.transactions import TRANSACTIONS

PURCHASE, TOP_UP = "VYK", "DOP"
PLANT, MONTHLY, YEARLY, FEE, NEGATIVE_FEE = (
    "VYR",
    "VYK_MES",
    "VYK_ROK",
    "ODMENA_VYKUP",
    "ZAPORNA_ODMENA_VYKUP",
)
PRICE_INDEX, LIMIT_PRICE, TOP_UP_PRICE = "AAA", "AAB", "AAD"
ISSUER, ADDRESSEE = "CZ", "AK"
FLOWS = tuple(f"E-10_0{number}" for number in range(1, 8))
TEXT_LENGTH = 512


@dataclass(frozen=True)
class Rules:
    """The rules for one type of statement, from its segment table in the specification.

    Whether it corrects or sums up is in its ``Transaction``.
    """

    line_type: str
    meanings: tuple[str, ...]
    # The first is the one that the quantity is multiplied by.
    prices: tuple[str, ...]
    most_lines: int = 100_000


_SUMMED = (MONTHLY, YEARLY, FEE, NEGATIVE_FEE)
RULES: Mapping[str, Rules] = MappingProxyType(
    {
        "601": Rules(PURCHASE, (PLANT,), (PRICE_INDEX,)),
        "602": Rules(PURCHASE, (PLANT,), (PRICE_INDEX, LIMIT_PRICE)),
        "603": Rules(PURCHASE, (PLANT,), (PRICE_INDEX, LIMIT_PRICE)),
        "604": Rules(TOP_UP, (PLANT,), (TOP_UP_PRICE, LIMIT_PRICE)),
        "605": Rules(TOP_UP, (PLANT,), (TOP_UP_PRICE, LIMIT_PRICE)),
        "611": Rules(PURCHASE, (MONTHLY, YEARLY), (PRICE_INDEX,), most_lines=2),
        "612": Rules(PURCHASE, _SUMMED, (PRICE_INDEX,)),
        "613": Rules(PURCHASE, _SUMMED, (PRICE_INDEX,)),
    }
)


@dataclass(frozen=True)
class _Qualifiers:
    """The qualifiers that a segment must have in one place, and those that it may have besides."""

    needed: tuple[str, ...] = ()
    optional: tuple[str, ...] = ()

    def __or__(self, other: "_Qualifiers") -> "_Qualifiers":
        """Return the qualifiers that accept whatever either of the two accepts."""
        needed = tuple(each for each in self.needed if each in other.needed)
        return _Qualifiers(needed, tuple(sorted({*self.all, *other.all} - set(needed))))

    @property
    def all(self) -> tuple[str, ...]:
        return self.needed + self.optional

    def use(self, tag: str, qualifier: Field, *fields: Field, uses: tuple[Use, ...] = ()) -> tuple[Use, ...]:
        """Return the use of a segment with these qualifiers, or nothing if there are none."""
        segment = Segment(
            tag, (code(qualifier.name, *sorted(self.all), aliases=qualifier.aliases), *fields), uses
        )
        return (
            (Use(segment, len(self.needed), len(self.all), needs=self.needed, distinct=True),)
            if self.all
            else ()
        )


def _places(transaction: str) -> dict[str, _Qualifiers]:
    kind, rules = TRANSACTIONS[transaction], RULES[transaction]
    is_top_up, is_part = rules.line_type == TOP_UP, rules.line_type == PURCHASE and not kind.is_summary

    def with_change(value: str, change: str, *optional: str) -> _Qualifiers:
        return _Qualifiers((value, change) if kind.corrects else (value,), optional)

    return {
        "RFF": _Qualifiers(("IVO",) * is_part + ("IVZ", "IVS", "IKS")),
        "FTX": _Qualifiers(("CRB",) * bool(kind.corrects) + ("INV",)),
        "QTY": with_change("47", "48"),
        "LIN/MOA": with_change("66", "67"),
        "LIN/PRI": _Qualifiers(rules.prices),
        "LIN/RFF": _Qualifiers(("CRB",), ("CKD",)) if is_top_up else _Qualifiers(),
        "LIN/LOC": _Qualifiers(() if kind.is_summary else ("7",)),
        "ALC/MOA": with_change("1", "2", "3"),
        "ALC/TAX": _Qualifiers(optional=("7",) * is_part),
    }


_dates = partial(common.dates, spellings=("DATUM_QUALIFIER", "DATUMQUALIFIER"))
_PARTY = code("PARTYFUNCTIONCODEQUALIFIER", ISSUER, ADDRESSEE)
_REFERENCE, _AMOUNT = Field("REFERENCEQUALIFIER"), Field("MONETARY_AMOUNT_TYPE")
_VALUE = Amount("MONETARY_AMOUNT_VALUE", 18, counts_digits_only=True)

_ADDRESS = Segment(
    "NAD",
    (
        _PARTY,
        Field("NAME", 200),
        Eic("PARTNER", 16),
        Field("STREET", 100),
        Field("CITYNAME", 60),
        Field("POSTALIDENTIFICATIONCODE", 10),
        Field("COUNTRYIDENTIFIER", 3),
        code("CODELISTAGENCY", "305"),
    ),
)
_ACCOUNT = Segment(
    "FII",
    (
        _PARTY,
        Field("ACCOUNTHOLDERIDENTIFIER", 34, required=False),
        Field("INSTITUTIONNAMECODE", 11, required=False),
    ),
    _Qualifiers(optional=("ICO", "DIC", "DPH", "SAP")).use("RFF", _REFERENCE, Field("REFERENCENUMBER", 34)),
)
_TEXT = (
    Field("TEXT_SUBJECT_QUALIFIER", aliases=("TEXTSUBJECTQUALIFIER",)),
    code("FREETEXTCODE", "2", "3"),
    code("FREETEXTVALUECODE", "1", "01", "02", "03", required=False),
    *(Field(f"FREE_TEXT_{number}", TEXT_LENGTH, required=False) for number in range(1, 5)),
)


def _statement(*codes: str) -> Segment:
    """Return the grammar of one type of statement, or the loosest that several share."""
    rules, (places, *others) = [RULES[each] for each in codes], map(_places, codes)
    for other in others:
        places = {name: places[name] | other[name] for name in places}
    quantities = places["QTY"].use(
        "QTY", Field("QUANTITY_QUALIFIER"), SixPlaces("QUANTITY", 20), code("MEASURE_UNIT_QUALIFIER", "MWH")
    )
    line = Segment(
        "LIN",
        (
            common.LINE_NUMBER,
            code("ACTION_REQUEST_NUMBER_CODE", *dict.fromkeys(each.line_type for each in rules)),
            code("ITEM_NUMBER", *dict.fromkeys(meaning for each in rules for meaning in each.meanings)),
            list_agency("SKE"),
        ),
        (
            *quantities,
            _dates("167", "168", needs=("167", "168")),
            *places["LIN/MOA"].use("MOA", _AMOUNT, _VALUE),
            *places["LIN/PRI"].use(
                "PRI", Field("PRICE_QUALIFIER"), SixPlaces("PRICE", 20), code("PRICE_TYPE_CODED", "CT")
            ),
            *places["LIN/RFF"].use("RFF", _REFERENCE, Field("REFERENCENUMBER", 20)),
            *places["LIN/LOC"].use("LOC", Field("PLACE_QUALIFIER"), Eic("PLACE_ID", 16), list_agency("SKE")),
        ),
    )
    tax = code("DTF_TYPE", "VAT"), Number("DTF_RATE", 6)
    payment = Segment(
        "ALC",
        (code("ALL_CODE", "1"), code("SPECIAL_SERVICE_CODED", "1")),
        (
            *quantities,
            Use(Segment("CUX", (code("CURRENCY_DETAILS", "1"), code("CURRENCY_ID", "EUR")))),
            *places["ALC/MOA"].use("MOA", _AMOUNT, _VALUE),
            *places["ALC/TAX"].use(
                "TAX", Field("DTF_FUNCTION"), *tax, uses=_Qualifiers(("3",)).use("MOA", _AMOUNT, _VALUE)
            ),
        ),
    )
    days = ("137", "167", "168", "169", "170")
    return Segment(
        "INVOIC",
        uses=(
            Use(common.header("INVOIC", releases=("96A", "93A"))),
            Use(common.beginning("INVOIC", codes=codes)),
            _dates(*days, needs=days),
            *places["RFF"].use("RFF", _REFERENCE, Field("REFERENCENUMBER", 35)),
            Use(_ADDRESS, needs=(ISSUER,)),
            Use(_ACCOUNT, 0),
            Use(_ADDRESS, needs=(ADDRESSEE,), label="NAD_AK"),
            Use(_ACCOUNT, 0, label="FII_AK"),
            *places["FTX"].use("FTX", *_TEXT),
            Use(line, 1, max(each.most_lines for each in rules)),
            Use(payment),
            Use(common.section("S")),
            *_Qualifiers(("1",)).use("MOA", _AMOUNT, _VALUE),
            Use(common.TRAILER),
        ),
    )


STATEMENTS: Mapping[str, Segment] = MappingProxyType({each: _statement(each) for each in RULES})
ANY_STATEMENT = _statement(*RULES)

INVOICOKTE = Segment(
    "INVOICOKTE",
    (
        Field("REPORTNUMBER", 14),
        *(Count(name, 9) for name in ("PAGENUMBER", "PAGECOUNT", "INVOICCOUNT", "TOTALINVOICCOUNT")),
    ),
    (Use(ANY_STATEMENT, 0, 1_000_000),),
)

_FLOW = Segment(
    "AGR",
    (
        code("AGREE_TYPE_ID", "OR"),
        code("AGREE_TYPE_DESCRIPTION", "ORI"),
        code("AGREE_TYPE_AGENCY", "SKE"),
        code("AGREE_TYPE", *FLOWS),
    ),
)
_BUYER = Segment(
    "NAD", (code("ACTION", "VYK"), Eic("PARTNER", 16), code("CODELISTAGENCY", "305", required=False))
)

STATEMENT_REQUEST = Segment(
    "UTILMD",
    uses=(
        Use(common.header("UTILMD", releases=("01C",))),
        Use(common.beginning("UTILMD", codes=("702",))),
        common.dates("137", needs=("137",)),
        Use(Segment("RFF", (Code("REFERENCEQUALIFIER", codes=("ARO",)), Count("REFERENCENUMBER", 9))), 0),
        Use(common.party("MS", "MR"), 2, 2, needs=("MS", "MR"), distinct=True),
        Use(
            Segment(
                "IDE",
                (code("OBJECT_TYPE", "24"),),
                (common.dates("92", "93", needs=("92", "93")), Use(_FLOW), Use(_BUYER, 0)),
            )
        ),
        Use(common.TRAILER),
    ),
)
