"""The table of transaction codes (``BGM/NAME``). A new code is a row here, not a new class."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import StrEnum
from functools import partial
from types import MappingProxyType
from typing import Any, Final

from tsvd.findings import Text


class Content(StrEnum):
    """What a message carries, and so which typed message reads it."""

    INVOICE = "invoice"
    READINGS = "readings"
    INTERVALS = "intervals"
    MASTER_DATA = "master_data"
    ASSIGNMENT = "assignment"
    CONSUMER = "consumer"
    ACKNOWLEDGEMENT = "acknowledgement"
    STATEMENT = "statement"
    # A 702 too, told apart from a request about a consumer by its flow.
    STATEMENT_REQUEST = "statement_request"


class Side(StrEnum):
    """The two ends of a relayed message."""

    OPERATOR = "operator"
    SUPPLIER = "supplier"

    @property
    def other(self) -> "Side":
        return Side.SUPPLIER if self is Side.OPERATOR else Side.OPERATOR


class Code:
    """Names for the types that have rules or forms of their own.

    What several types share is a property of ``Transaction`` instead, so that a new row can have it too.
    """

    READINGS: Final = "810"
    READINGS_CORRECTION: Final = "860"
    READINGS_CANCELLATION: Final = "870"
    INTERVALS: Final = "890"
    INVOICE: Final = "910"
    SUMMARY_INVOICE: Final = "980"
    DAILY_PURCHASE: Final = "601"
    MONTHLY_PURCHASE: Final = "602"
    TOP_UP: Final = "604"
    NEW_HOLDER: Final = "020"
    CHANGE_REQUEST: Final = "021"
    # For a consumer's EIC, or for statements.
    REQUEST: Final = "702"
    ASSIGNMENT: Final = "751"
    CONSUMER_EIC: Final = "752"
    ACKNOWLEDGEMENT: Final = "799"


@dataclass(frozen=True, slots=True)
class Transaction:
    code: str
    format: str
    content: Content
    name: Text
    # The side that usually sends it. None for a code that is read and validated but not relayed.
    sent_by: Side | None = Side.OPERATOR
    # The code of the documents that this one corrects, or cancels.
    corrects: str | None = None
    cancels: str | None = None
    # An invoice that sums up others: it may name several metering points, or none.
    is_summary: bool = False
    # The other side may send it too.
    goes_both_ways: bool = False
    # The code of the document that this one gives in more detail. One type of cancellation serves both.
    details: str | None = None
    # Two of this type that are in force for one metering point should not share a day.
    must_not_overlap: bool = False
    # The invoice that a supply is due. It bills measured energy, so it should agree with the readings.
    is_regular_invoice: bool = False
    # An invoice that may have lines of estimated energy. So may its amendments.
    is_estimate: bool = False
    # A statement for one day, not for a month.
    is_daily: bool = False
    # The code of the summary in which a buyer's statements of this type are added up.
    summed_up_by: str | None = None

    def may_be_sent_by(self, side: Side | None) -> bool:
        return side is not None and (self.goes_both_ways or side is self.sent_by)

    @property
    def amends(self) -> str | None:
        return self.corrects or self.cancels

    @property
    def refers_to(self) -> str | None:
        """The code of the document that a message of this type names as its original."""
        return self.amends or self.details

    @property
    def cancels_readings(self) -> bool:
        return self.content is Content.READINGS and self.cancels is not None

    @property
    def cancels_original_invoice(self) -> bool:
        """Whether it cancels an invoice itself, as opposed to a correction, which may have either sign."""
        return self.content is Content.INVOICE and self.cancels == self.family

    @property
    def corrected_by(self) -> str | None:
        return next((row.code for row in _ROWS if row.corrects == self.code), None)

    @property
    def cancelled_by(self) -> str | None:
        return next((row.code for row in _ROWS if row.cancels == self.code), None)

    @property
    def family(self) -> str:
        """The code of the original document at the root of its amendments: 910 for 915, 970 and 975."""
        return TRANSACTIONS[self.amends].family if self.amends else self.code

    @property
    def original(self) -> "Transaction":
        """The transaction whose code is ``family``."""
        return TRANSACTIONS[self.family]


def _row(format_name: str, content: Content, code: str, en: str, sk: str, **options: Any) -> Transaction:
    return Transaction(code, format_name, content, Text(en=en, sk=sk), **options)


_readings = partial(_row, "MSCONS", Content.READINGS)
_intervals = partial(_row, "MSCONS", Content.INTERVALS)
_invoice = partial(_row, "INVOIC", Content.INVOICE)
_summary = partial(_invoice, sent_by=None, is_summary=True)
_registry = partial(_row, "UTILMD", sent_by=None)
_statement = partial(_row, "INVOIC", Content.STATEMENT, sent_by=None)
_master_data = partial(_row, "UTILMD", Content.MASTER_DATA, sent_by=Side.SUPPLIER, goes_both_ways=True)


_ROWS: tuple[Transaction, ...] = (
    _readings("810", "Meter readings", "Odpočty", must_not_overlap=True),
    _readings("860", "Correction of readings", "Oprava odpočtov", corrects="810"),
    _readings("870", "Cancellation of readings", "Storno odpočtov", cancels="810"),
    _intervals("890", "Quarter-hour values", "Štvrťhodinové hodnoty", details="810", must_not_overlap=True),
    _invoice("910", "Billing data", "Fakturačné údaje", is_regular_invoice=True, must_not_overlap=True),
    _invoice("915", "Correction of billing data", "Oprava fakturačných údajov", corrects="910"),
    _invoice("970", "Cancellation of billing data", "Storno fakturačných údajov", cancels="910"),
    _invoice("975", "Cancellation of a correction", "Storno opravy", cancels="915"),
    _invoice(
        "911",
        "Estimated billing data",
        "Odhadované fakturačné údaje",
        is_estimate=True,
        must_not_overlap=True,
    ),
    _invoice("919", "Correction of an estimate", "Oprava odhadu", corrects="911"),
    _invoice("971", "Cancellation of an estimate", "Storno odhadu", cancels="911"),
    _invoice("979", "Cancellation of an estimate's correction", "Storno opravy odhadu", cancels="919"),
    _invoice("940", "Invoice for services", "Faktúra za služby"),
    _invoice("945", "Correction of an invoice for services", "Oprava faktúry za služby", corrects="940"),
    _summary("912", "Settlement of an estimate", "Zúčtovanie odhadu dodávky služieb"),
    _summary("914", "Settlement invoice", "Zúčtovacia faktúra"),
    _summary("916", "Correction of a settlement invoice", "Oprava zúčtovacej faktúry", corrects="914"),
    _summary("918", "Electronic invoice to a customer", "Elektronická faktúra zákazníkovi"),
    _summary("980", "Summary invoice", "Súhrnná dodávateľská faktúra"),
    _summary("985", "Correction of a summary invoice", "Oprava súhrnnej faktúry", corrects="980"),
    _statement("601", "Daily purchase", "Denné vyhodnotenie výkupu", is_daily=True, summed_up_by="611"),
    _statement("602", "Monthly purchase", "Sumárne vyhodnotenie výkupu", summed_up_by="612"),
    _statement(
        "603", "Correction of a purchase", "Opravné vyhodnotenie výkupu", corrects="602", summed_up_by="613"
    ),
    _statement("604", "Top-up", "Vyhodnotenie doplatku"),
    _statement("605", "Correction of a top-up", "Opravné vyhodnotenie doplatku", corrects="604"),
    _statement(
        "611", "Summary of daily purchases", "Súhrn denného vyhodnotenia", is_summary=True, is_daily=True
    ),
    _statement("612", "Summary of monthly purchases", "Súhrn sumárneho vyhodnotenia", is_summary=True),
    _statement(
        "613", "Summary of corrections", "Súhrn opravného vyhodnotenia", corrects="612", is_summary=True
    ),
    _master_data("020", "Holder of the connection contract", "Vlastník zmluvy o pripojení"),
    _master_data("021", "Request to change master data", "Žiadosť o zmenu kmeňových údajov"),
    _registry(Content.CONSUMER, "702", "Request for a consumer's EIC", "Žiadosť o EIC odberateľa"),
    _registry(Content.ASSIGNMENT, "751", "Assignment of a consumer", "Priradenie odberateľa"),
    _registry(Content.CONSUMER, "752", "Consumer's EIC", "EIC odberateľa"),
    _row("APERAK", Content.ACKNOWLEDGEMENT, "799", "Acknowledgement", "Potvrdenie", sent_by=None),
)

TRANSACTIONS: Mapping[str, Transaction] = MappingProxyType({row.code: row for row in _ROWS})


def codes_where(condition: Callable[[Transaction], object]) -> tuple[str, ...]:
    """Return the codes of the rows that meet the condition, in the table's order."""
    return tuple(row.code for row in _ROWS if condition(row))


def relayed_codes(*, content: Content | None = None, sent_by: Side | None = None) -> tuple[str, ...]:
    """Return the codes that the hub relays, narrowed to one content or one usual sending side if given."""
    return tuple(
        row.code
        for row in _ROWS
        if row.sent_by is not None and content in (None, row.content) and sent_by in (None, row.sent_by)
    )
