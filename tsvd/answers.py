"""Builds the APERAK that answers a message, from the findings about it."""

from collections.abc import Iterable
from datetime import datetime

from tsvd.eic import OKTE
from tsvd.findings import Finding
from tsvd.grammar.aperak import MOST_REMARKS, TEXT_LENGTH
from tsvd.messages.acknowledgement import Acknowledgement, Remark
from tsvd.messages.base import Reference
from tsvd.periods import MARKET_ZONE, Period
from tsvd.transactions import Code

_NUMBER_LENGTH = 35
_ALL_WELL = Remark(is_error=False, code="000", texts=("OK - bez chyby",))


def acknowledge(
    findings: Iterable[Finding],
    *,
    recipient: str,
    access_ref: str,
    document_number: str,
    reference: str,
    now: datetime,
) -> Acknowledgement:
    """Return OKTE's APERAK for a message: the errors or else code 000, and then the warnings.

    ``access_ref`` and ``document_number`` are those of the message answered, however malformed.
    """
    remarks = sorted(map(_remark, findings), key=lambda remark: not remark.is_error)
    is_accepted = not any(remark.is_error for remark in remarks)
    today = now.astimezone(MARKET_ZONE).date()
    return Acknowledgement(
        transaction=Code.ACKNOWLEDGEMENT,
        reference=reference,
        access_ref=_fitted(access_ref, _NUMBER_LENGTH) or "?",
        created_at=now,
        sender=OKTE,
        recipient=recipient,
        point="",
        period=Period.inclusive(today, today),
        references=(Reference("ACW", _fitted(document_number, _NUMBER_LENGTH) or "?"),),
        is_accepted=is_accepted,
        remarks=tuple([_ALL_WELL, *remarks] if is_accepted else remarks)[:MOST_REMARKS],
    )


def _remark(finding: Finding) -> Remark:
    texts = (_fitted(text, TEXT_LENGTH) for text in (finding.text.sk, finding.text.en, str(finding.place)))
    return Remark(is_error=finding.is_error, code=finding.code, texts=tuple(filter(None, texts)))


def _fitted(text: str, length: int) -> str:
    return "".join(char if char.isprintable() else " " for char in text).strip()[:length].rstrip()
