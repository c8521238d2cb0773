"""Market roles, user roles, and what each user role may do."""

from dataclasses import dataclass
from enum import Enum, auto

from django.db import models
from django.utils.translation import gettext_lazy as _

from tsvd import Side


class MarketRole(models.TextChoices):
    """What a participant is on the market. Each value names a flag of ``Participant``."""

    MARKET_OPERATOR = "is_market_operator", _("Market operator")
    TRANSMISSION_OPERATOR = "is_transmission_operator", _("Transmission system operator")
    DISTRIBUTION_OPERATOR = "is_distribution_operator", _("Distribution system operator")
    SUPPLIER = "is_supplier", _("Supplier")
    BALANCE_RESPONSIBLE = "is_balance_responsible", _("Balance responsible party")
    BUYER = "is_buyer", _("Renewables buyer")
    PRODUCER = "is_producer", _("Producer")


class Right(Enum):
    READ_MESSAGES = auto()
    SEND_MESSAGES = auto()
    SEND_BILLING_DATA = auto()
    SEND_MASTER_DATA = auto()
    CHOOSE_CODE_LIST = auto()
    READ_POINTS = auto()
    LOAD_POINTS = auto()
    KEEP_CONSUMERS = auto()
    ASSIGN_CONSUMERS = auto()
    # Sees and loads the registry of the whole market, EICs that already exist included.
    OVERSEE_REGISTRY = auto()
    UPLOAD_FILES = auto()
    MANAGE_COLLEAGUES = auto()
    READ_AUDIT_LOG = auto()
    SEE_CONNECTION = auto()
    READ_RECEIPTS = auto()
    PULL_MESSAGES = auto()
    # Sets every partner's channel and endpoints, and sees all queues, receipts and audit entries.
    OVERSEE_GATEWAY = auto()
    WORK_ON_COMPLAINTS = auto()
    COMPLAIN_OF_MESSAGES = auto()
    REQUEST_CODES = auto()
    READ_REPORTS = auto()
    READ_STATEMENTS = auto()
    FETCH_BUYERS_STATEMENTS = auto()
    FETCH_PRODUCERS_STATEMENTS = auto()
    # Loads evaluations, and sees every party's statements.
    PUBLISH_STATEMENTS = auto()
    # Has a list of exports. Each file in it needs its exporter's right too.
    USE_EXPORTS = auto()
    # Accepts the check's findings, marks invoices as approved or booked, and reconciles.
    CHECK_INVOICES = auto()
    SEE_BILLING_DETAILS = auto()
    # They say where money is paid, so no clerk has this. OKTE keeps those of SEPS, as it does its users.
    KEEP_BILLING_DETAILS = auto()


class Role(models.TextChoices):
    """What a user is within one participant."""

    DEFAULT = "DEFAULT", _("Basic user")
    SEPS = "SEPS", "SEPS"
    DOD = "DOD", "DOD"
    PDS = "PDS", "PDS"
    DOD_ADMIN = "DOD_ADMIN", "DOD Admin"
    PDS_ADMIN = "PDS_ADMIN", "PDS Admin"
    SZ = "SZ", _("Balance responsible party")
    OKTE = "OKTE", "OKTE"
    BUYER = "VYKUPCA", _("Renewables buyer")
    PRODUCER = "VYROBCA", _("Producer")


@dataclass(frozen=True, kw_only=True)
class Grant:
    rights: frozenset[Right] = frozenset()
    needs: MarketRole | None = None
    side: Side | None = None

    def extended(self, *rights: Right, needs: MarketRole | None = None, side: Side | None = None) -> "Grant":
        return Grant(rights=self.rights | set(rights), needs=needs or self.needs, side=side or self.side)


_DEFAULT = Grant()
_CLERK = _DEFAULT.extended(
    Right.READ_MESSAGES,
    Right.SEND_MESSAGES,
    Right.SEND_MASTER_DATA,
    Right.READ_POINTS,
    Right.UPLOAD_FILES,
    Right.SEE_CONNECTION,
    Right.READ_RECEIPTS,
    Right.WORK_ON_COMPLAINTS,
    Right.REQUEST_CODES,
    Right.READ_REPORTS,
    Right.USE_EXPORTS,
    Right.SEE_BILLING_DETAILS,
)
_OPERATOR = _CLERK.extended(Right.SEND_BILLING_DATA, Right.LOAD_POINTS, side=Side.OPERATOR)
_PDS = _OPERATOR.extended(needs=MarketRole.DISTRIBUTION_OPERATOR)
_DOD = _CLERK.extended(
    Right.KEEP_CONSUMERS,
    Right.ASSIGN_CONSUMERS,
    Right.PULL_MESSAGES,
    Right.COMPLAIN_OF_MESSAGES,
    Right.CHECK_INVOICES,
    needs=MarketRole.SUPPLIER,
    side=Side.SUPPLIER,
)
_ADMINISTRATION = (Right.MANAGE_COLLEAGUES, Right.READ_AUDIT_LOG, Right.KEEP_BILLING_DETAILS)

GRANTS = {
    Role.DEFAULT: _DEFAULT,
    Role.SEPS: _OPERATOR.extended(needs=MarketRole.TRANSMISSION_OPERATOR),
    Role.PDS: _PDS,
    Role.PDS_ADMIN: _PDS.extended(*_ADMINISTRATION, Right.CHOOSE_CODE_LIST),
    Role.DOD: _DOD,
    Role.DOD_ADMIN: _DOD.extended(*_ADMINISTRATION),
    Role.SZ: _DEFAULT.extended(Right.READ_POINTS, Right.USE_EXPORTS, needs=MarketRole.BALANCE_RESPONSIBLE),
    Role.OKTE: _DEFAULT.extended(
        Right.READ_POINTS,
        Right.LOAD_POINTS,
        Right.KEEP_CONSUMERS,
        Right.OVERSEE_REGISTRY,
        Right.UPLOAD_FILES,
        Right.READ_AUDIT_LOG,
        Right.READ_RECEIPTS,
        Right.OVERSEE_GATEWAY,
        Right.WORK_ON_COMPLAINTS,
        Right.READ_REPORTS,
        Right.READ_STATEMENTS,
        Right.PUBLISH_STATEMENTS,
        Right.USE_EXPORTS,
        needs=MarketRole.MARKET_OPERATOR,
    ),
    Role.BUYER: _DEFAULT.extended(
        Right.READ_STATEMENTS, Right.FETCH_BUYERS_STATEMENTS, Right.USE_EXPORTS, needs=MarketRole.BUYER
    ),
    Role.PRODUCER: _DEFAULT.extended(
        Right.READ_STATEMENTS, Right.FETCH_PRODUCERS_STATEMENTS, Right.USE_EXPORTS, needs=MarketRole.PRODUCER
    ),
}
