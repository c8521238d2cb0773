from participants.models.audit import AuditEntry
from participants.models.billing_details import BillingDetails
from participants.models.credentials import (
    Authority,
    Certificate,
    RevocationList,
    RevokedSerial,
    ServiceAccount,
)
from participants.models.market import SYSTEM_OPERATORS, Membership, Participant, User

__all__ = [
    "SYSTEM_OPERATORS",
    "AuditEntry",
    "Authority",
    "BillingDetails",
    "Certificate",
    "Membership",
    "Participant",
    "RevocationList",
    "RevokedSerial",
    "ServiceAccount",
    "User",
]
