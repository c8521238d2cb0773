"""Nothing is billed twice."""

from collections.abc import Sequence

from django.db.models import F

from messages_app.models import Message
from messages_app.submissions import Outcome, Verdict
from participants.batches import batched
from participants.models import Participant
from tsvd import Cause

IDENTIFIER_TAKEN = Cause(
    "document-number-taken",
    "100",
    en="Another message with the ID {number} has already been sent. Give this one a new REFERENCENUMBER.",
    sk="Iná správa s identifikátorom {number} už bola odoslaná. Dajte tejto správe nové REFERENCENUMBER.",
)
DOCUMENT_REUSED = Cause(
    "document-reused",
    "100",
    en="Document {document} of type {code} has already been sent for this metering point with other values. "
    "This message does not replace it.",
    sk="Doklad {document} typu {code} už bol pre toto OOM odoslaný s inými hodnotami. "
    "Táto správa ho nenahrádza.",
)


def check_identifiers(verdicts: Sequence[Verdict], *, sender: Participant) -> None:
    """A ``DOCUMENTNUMBER`` names one sequence of bytes for ever."""
    received = [verdict for verdict in verdicts if verdict.submission.xml is not None]
    seen: dict[str, tuple[str, Message | None]] = {}
    for numbers in batched({verdict.message.document_number for verdict in received}):
        rows = Message.unscoped.filter(sender=sender, document_number__in=numbers)
        seen |= {row.document_number: (row.sha256, row) for row in rows.annotate(sha256=F("body__sha256"))}
    for verdict in received:
        number, checksum = verdict.message.document_number, verdict.body.sha256 if verdict.body else ""
        if number not in seen:
            if verdict.outcome is Outcome.ACCEPTED:
                seen[number] = (checksum, None)
        elif seen[number][0] == checksum:
            verdict.repeats(seen[number][1])
        else:
            verdict.error(IDENTIFIER_TAKEN, "document_number", number=number)


def check_content(verdicts: Sequence[Verdict], *, sender: Participant) -> None:
    """The same content under a new reference number is still the same bill."""
    twins: dict[str, Message | None] = {}
    documents = set()
    for batch in batched({verdict.message.access_ref for verdict in verdicts}):
        for row in Message.unscoped.filter(sender=sender, access_ref__in=batch):
            twins[row.fingerprint] = row
            documents.add((row.transaction, row.access_ref, row.point_eic))
    for verdict in verdicts:
        message = verdict.message
        document = (message.transaction, message.access_ref, message.point)
        if verdict.fingerprint in twins:
            verdict.repeats(twins[verdict.fingerprint])
            continue
        if document in documents:
            verdict.warn(DOCUMENT_REUSED, "document", document=message.access_ref, code=message.transaction)
        twins[verdict.fingerprint] = None
        documents.add(document)
