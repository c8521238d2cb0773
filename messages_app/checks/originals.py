"""Checks that a correction or cancellation fits the message that it refers to.

It only warns, since the hub does not enforce the order in which messages arrive.
"""

from collections.abc import Sequence

import tsvd
from messages_app.cases.documents import Document
from messages_app.charges import priced_lines, vat_rate_of
from messages_app.checks.ledger import Ledger
from messages_app.models import Standing
from messages_app.submissions import Verdict
from messages_app.workbooks.parts import in_words
from tsvd import Cause

UNKNOWN_ORIGINAL = Cause(
    "original-unknown",
    "100",
    en="The portal has no document {original} of type {code} in force for this OOM and recipient. "
    "If it arrives later, the two are linked then.",
    sk="Portál nemá pre toto OOM a príjemcu platný doklad {original} typu {code}. "
    "Ak príde neskôr, správy sa prepoja.",
)
VOID_ORIGINAL = Cause(
    "original-void",
    "100",
    en="The original, {original}, is void. Check the number of the original document.",
    sk="Pôvodný doklad {original} je neplatný. Skontrolujte číslo pôvodného dokladu.",
)
OTHER_AMOUNT = Cause(
    "cancellation-other-amount",
    "100",
    en="The cancellation comes to {amount}, but cancelling {original} takes {expected}: "
    "its lines with the opposite sign.",
    sk="Storno je na sumu {amount}, ale stornu dokladu {original} zodpovedá {expected}: "
    "jeho riadky s opačným znamienkom.",
)
CORRECTIONS_REMAIN = Cause(
    "corrections-remain",
    "100",
    en="The corrections of {original} stay in force: {corrections}. Each needs a cancellation of its own.",
    sk="Opravy dokladu {original} zostávajú v platnosti: {corrections}. Každá potrebuje vlastné storno.",
)
CANCELLED_BEFORE = Cause(
    "cancelled-before",
    "100",
    en="{original} has already been cancelled by {earlier}, so this message cancels nothing.",
    sk="Doklad {original} už bol stornovaný dokladom {earlier}, takže táto správa nestornuje nič.",
)
POSITIVE_CANCELLATION = Cause(
    "cancellation-positive",
    "100",
    en="The cancellation's amount is positive. It should repeat the invoice's lines with the opposite sign.",
    sk="Suma storna je kladná. Storno má opakovať riadky faktúry s opačným znamienkom.",
)
OTHER_PERIOD = Cause(
    "original-other-period",
    "116",
    en="The original, {original}, is for another period: {period}. Check its number and the dates.",
    sk="Pôvodný doklad {original} je za iné obdobie: {period}. Skontrolujte jeho číslo a dátumy.",
)
OTHER_VAT_RATE = Cause(
    "correction-other-vat-rate",
    "100",
    en="A correction keeps the VAT rate of its original, but this line's differs from that in {original}.",
    sk="Oprava má mať sadzbu DPH pôvodného dokladu, no sadzba v tomto riadku sa od dokladu {original} líši.",
)


def check_originals(verdicts: Sequence[Verdict], ledger: Ledger) -> None:
    corrections = []
    for verdict in verdicts:
        document = verdict.document
        if document.kind.amends or (document.kind.details and document.original_ref):
            _check_link(verdict, ledger.of_point(document.point_eic))
            if document.kind.corrects and document.parent and isinstance(verdict.message, tsvd.Invoice):
                corrections.append(verdict)
    originals = ledger.contents(verdict.document.root for verdict in corrections)
    for verdict in corrections:
        _check_vat(verdict, originals[verdict.document.root])


def _check_link(verdict: Verdict, documents: Sequence[Document]) -> None:
    document, original = verdict.document, verdict.document.parent
    if original is None:
        name = verdict.message.original or document.access_ref
        verdict.warn(UNKNOWN_ORIGINAL, "original", original=name, code=document.kind.refers_to)
        if document.kind.cancels_original_invoice and (document.net_amount or 0) > 0:
            verdict.warn(POSITIVE_CANCELLATION, "quantity")
        return
    if not document.period.overlaps(original.period):
        verdict.warn(OTHER_PERIOD, "original", original=original, period=original.period)
    if document.standing == Standing.REPEATED:
        verdict.warn(CANCELLED_BEFORE, "original", original=original, earlier=document.voided_by)
    elif document.kind.cancels:
        _check_cancellation(verdict, original, documents)
    elif original.standing != Standing.CORRECTED and original.voided_by and original.voided_by < document:
        verdict.warn(VOID_ORIGINAL, "original", original=original)


def _check_cancellation(verdict: Verdict, original: Document, documents: Sequence[Document]) -> None:
    amount = verdict.document.net_amount
    if amount is None or original.net_amount is None:
        return
    if amount != -original.net_amount:
        expected = in_words(-original.net_amount)
        verdict.warn(OTHER_AMOUNT, "original", amount=in_words(amount), original=original, expected=expected)
    remaining = [
        each
        for each in documents
        if each.root is original.root
        and each.kind.corrects
        and each.is_in_force
        and (original is original.root or original < each)
    ]
    if remaining:
        verdict.warn(
            CORRECTIONS_REMAIN, "original", original=original, corrections=", ".join(map(str, remaining))
        )


def _check_vat(verdict: Verdict, original: tsvd.Message) -> None:
    if isinstance(original, tsvd.Invoice) and isinstance(verdict.message, tsvd.Invoice):
        rates = {line.vat_rate for line in priced_lines(original)}
        for index, line in enumerate(verdict.message.lines):
            if not line.is_technical and vat_rate_of(line, verdict.message) not in rates:
                verdict.warn(OTHER_VAT_RATE, "vat_rate", index, original=verdict.document.root)
                return
