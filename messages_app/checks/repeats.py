"""Checks for reused message IDs and repeated content, so that nothing is billed twice."""

from collections.abc import Sequence, Set

from core.batches import batched
from core.bulk import among
from messages_app.cases.documents import Document
from messages_app.checks.ledger import Ledger
from messages_app.models import Message, Standing
from messages_app.submissions import Outcome, Verdict
from participants.models import Participant
from tsvd import Cause, Content

IDENTIFIER_TAKEN = Cause(
    "document-number-taken",
    "100",
    en="Another message with the ID {number} has already been sent. Give this one a new REFERENCENUMBER.",
    sk="Iná správa s identifikátorom {number} už bola odoslaná. Dajte tejto správe nové REFERENCENUMBER.",
)
DOCUMENT_REUSED = Cause(
    "document-reused",
    "100",
    en="Document {document} of type {code} is already in force for this OOM with other values. This message "
    "does not replace it, so both are billed. A change takes a correction or a cancellation.",
    sk="Doklad {document} typu {code} už pre toto OOM platí s inými hodnotami. Táto správa ho nenahrádza, "
    "takže sa účtujú oba. Na zmenu slúži oprava alebo storno.",
)
SAME_CONTENT = Cause(
    "same-content",
    "100",
    en="Document {document} has already been sent with the same values, in the message {earlier}.",
    sk="Doklad {document} už bol s rovnakými hodnotami odoslaný v správe {earlier}.",
)
SENT_AGAIN = Cause(
    "sent-again",
    "100",
    en="Document {document} was sent with the same values before and is void now. It will be sent again.",
    sk="Doklad {document} už bol s rovnakými hodnotami odoslaný a teraz je neplatný. Odošle sa znova.",
)


# By ``DOCUMENTNUMBER``: the checksum of its message and, once that is stored, its id.
Identifiers = dict[str, tuple[str, int | None]]


def check_identifiers(verdicts: Sequence[Verdict], seen: Identifiers, *, sender: Participant) -> None:
    """Mark a message whose ID is known as a repeat, or refuse it if its bytes differ.

    A ``DOCUMENTNUMBER`` names one sequence of bytes for ever. The batch's IDs are added to ``seen``.
    """
    received = [verdict for verdict in verdicts if verdict.submission.xml is not None]
    for numbers in batched({verdict.message.document_number for verdict in received}):
        rows = Message.unscoped.filter(sender=sender, document_number__in=among(numbers))
        seen |= {row[0]: row[1:] for row in rows.values_list("document_number", "body__sha256", "pk")}
    for verdict in received:
        number, checksum = verdict.message.document_number, verdict.body.sha256 if verdict.body else ""
        if number not in seen:
            if verdict.outcome is Outcome.ACCEPTED:
                seen[number] = (checksum, None)
        elif seen[number][0] == checksum:
            verdict.repeats(seen[number][1])
        else:
            verdict.error(IDENTIFIER_TAKEN, "document_number", number=number)


def enter_unless_repeated(verdicts: Sequence[Verdict], ledger: Ledger) -> None:
    """Add each message to the ledger, unless it repeats the content of an earlier one.

    The same content under a new reference number is still the same bill, until that bill is void. A system
    that gives it a new number means to send it, so there both sides are only warned.
    """
    in_batch = {verdict.document.fingerprint for verdict in verdicts}
    for verdict in verdicts:
        document = verdict.document
        name = (document.transaction, document.access_ref)
        namesakes = []
        if any(
            (other.transaction, other.access_ref) == name for other in ledger.unlinked(document.point_eic)
        ):
            namesakes = [
                o for o in ledger.of_point(document.point_eic) if (o.transaction, o.access_ref) == name
            ]
        twins = [
            other for other in namesakes if other.fingerprint == document.fingerprint and other.is_legible
        ]
        history = in_batch if verdict.submission.xml is None else set()
        twin = next((other for other in twins if _still_counts(other, history)), None)
        if twin and not verdict.submission.is_from_a_system:
            verdict.repeats(twin.pk)
            continue
        if twin:
            verdict.warn(SAME_CONTENT, "document", document=document, earlier=twin.document_number)
        elif twins:
            verdict.advise(SENT_AGAIN, "document", document=document)
        rivals = [
            each for each in namesakes if each.is_in_force and each.recipient_eic == document.recipient_eic
        ]
        if rivals and not twin and document.kind.content is Content.INVOICE and not document.kind.cancels:
            verdict.warn(DOCUMENT_REUSED, "document", document=document.access_ref, code=document.transaction)
        ledger.add(document, verdict.message)


def _still_counts(twin: Document, history: Set[str]) -> bool:
    """Return whether an earlier message with the same content makes the new one a repeat.

    A void one does if what voided it is in ``history``: a workbook that holds both a bill and its
    cancellation is a record, not a wish to bill again.
    """
    if twin.standing in (Standing.IN_FORCE, Standing.CORRECTED, Standing.REPEATED):
        return True
    return twin.voided_by is not None and twin.voided_by.fingerprint in history
