"""Works out the ORG, NEW and DIF lines of corrections that a workbook gives as the right values."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import tsvd
from messages_app.cases.documents import Document
from messages_app.cases.right_values import as_corrected, changed_rates, correction_of
from messages_app.charges import charge_of
from messages_app.checks import repeats
from messages_app.checks.ledger import Ledger
from messages_app.submissions import Submission, Verdict
from messages_app.workbooks.invoices import VAT_ON_SOME_LINES, gives_right_values
from participants.models import Participant
from spreadsheets.findings import FindingList
from tsvd import Cause, Finding, InvalidInputError

NO_INVOICE = Cause(
    "right-values-no-original",
    "100",
    en="The portal has no legible document {original} of type {code} in force for this OOM and supplier, so "
    "it cannot work out the differences. Check the number, or give the differences yourself as DIF lines.",
    sk="Portál nemá pre toto OOM a dodávateľa platný a čitateľný doklad {original} typu {code}, preto nevie "
    "vypočítať rozdiely. Skontrolujte číslo alebo rozdiely uveďte sami v riadkoch DIF.",
)
SEVERAL_INVOICES = Cause(
    "right-values-several-originals",
    "100",
    en="Several documents numbered {original} are in force for this OOM. Open the right one and correct it.",
    sk="Pre toto OOM platí viac dokladov s číslom {original}. Otvorte ten správny a opravte ho.",
)
NUMBER_USED = Cause(
    "right-values-number-used",
    "100",
    en="The correction {document} has already been sent with other values. Give this one a new number.",
    sk="Oprava {document} už bola odoslaná s inými hodnotami. Dajte tejto oprave nové číslo dokladu.",
)
OUTSIDE_PERIOD = Cause(
    "right-values-outside-period",
    "116",
    en="The line lies outside the period of {original}, which is {period}. Check the dates.",
    sk="Riadok leží mimo obdobia dokladu {original}, ktoré je {period}. Skontrolujte dátumy.",
)
NOTHING_TO_CORRECT = Cause(
    "right-values-in-force",
    "100",
    en="These values are already in force in {original}, so no correction is sent.",
    sk="Tieto hodnoty už v doklade {original} platia, preto sa oprava neodošle.",
)
ITEM_DROPPED = Cause(
    "right-values-item-dropped",
    "100",
    en="The rows lack the item {item} of {original}, so the correction takes it back in full. "
    "If it should stay, add its row: the rows stand for the whole invoice.",
    sk="V riadkoch chýba položka {item} z dokladu {original}, preto ju oprava celú odpočíta. "
    "Ak má zostať, doplňte jej riadok: riadky predstavujú celú faktúru.",
)


class Corrections:
    """Completes the corrections of one upload. ``unchanged`` counts those that had nothing to correct."""

    def __init__(self, sender: Participant, findings: FindingList) -> None:
        self.unchanged = 0
        self._sender, self._findings = sender, findings

    def work_out(self, submissions: Sequence[Submission]) -> list[Submission]:
        """Return the slice with the differences in place of right values, and without what has errors.

        A correction builds on the slice's earlier messages as well as on those that were sent before.
        """
        points = {each.message.point for each in submissions if _right_values(each)}
        if not points:
            return list(submissions)
        ledger = Ledger(self._sender, points)
        ledger.contents(_named_with_corrections(submissions, ledger))
        ready = []
        for given in submissions:
            after = _right_values(given)
            try:
                submission = self._correction(given, after, ledger) if after else given
            except InvalidInputError as error:
                self._findings.extend(error.findings)
                continue
            if submission:
                ready.append(submission)
                if submission.message.point in points:
                    repeats.enter_unless_repeated([Verdict(submission=submission)], ledger)
        return ready

    def _correction(self, given: Submission, after: tsvd.Invoice, ledger: Ledger) -> Submission | None:
        chain = _chain(given, ledger.of_point(after.point))
        contents = ledger.contents(chain)
        invoice, *corrections = (contents[each] for each in chain)
        assert isinstance(invoice, tsvd.Invoice)  # noqa: S101 - the chain is legible
        numbers = [each.access_ref for each in corrections]
        if after.access_ref in numbers:
            # Compared as of that correction, so that an old workbook does not undo the later ones.
            until_then = corrections[: numbers.index(after.access_ref) + 1]
            then = as_corrected(invoice, until_then)
            if correction_of(then, _completed(given, after, then)).lines:
                raise InvalidInputError(NUMBER_USED.error(given.place("document"), document=after.access_ref))
            return replace(given, message=until_then[-1], warnings=())
        before = as_corrected(invoice, corrections)
        after = _completed(given, after, before)
        if faults := [*changed_rates(before, after, given.rows), *_outside_period(given, after, before)]:
            raise InvalidInputError(*faults)
        correction = correction_of(before, after)
        if not correction.lines:
            self.unchanged += 1
            self._findings.extend([NOTHING_TO_CORRECT.warning(given.place("document"), original=chain[0])])
            return None
        self._findings.extend(_dropped_items(given, after, before))
        return _with_lines_of(correction, given, after)


def _right_values(submission: Submission) -> tsvd.Invoice | None:
    message = submission.message
    if submission.xml is not None or not isinstance(message, tsvd.Invoice):
        return None
    return message if gives_right_values(message.transaction, (each.kind for each in message.lines)) else None


def _named(message: tsvd.Message, documents: Sequence[Document]) -> set[Document]:
    """Return the invoices in force that a correction names, by their own number or by a correction's."""
    code = tsvd.TRANSACTIONS[message.transaction].corrects
    named = [
        each
        for each in documents
        if each.recipient_eic == message.recipient
        and message.original in (each.access_ref, each.document_number)
    ]
    roots = [each for each in named if each.transaction == code] or [
        each.root for each in named if each.transaction == message.transaction
    ]
    return {each for each in roots if each.transaction == code and each.is_in_force}


def _with_corrections(invoice: Document, documents: Sequence[Document]) -> list[Document]:
    own = (each for each in documents if each.is_difference and each.is_in_force and each.root is invoice)
    return [invoice, *own]


def _named_with_corrections(submissions: Sequence[Submission], ledger: Ledger) -> Iterator[Document]:
    for message in filter(None, map(_right_values, submissions)):
        documents = ledger.of_point(message.point)
        for invoice in _named(message, documents):
            yield from _with_corrections(invoice, documents)


def _chain(given: Submission, documents: Sequence[Document]) -> list[Document]:
    """Return the invoice that the submission corrects, followed by its corrections in force."""
    message, place = given.message, given.place("original")
    invoices = _named(message, documents)
    if len(invoices) > 1:
        raise InvalidInputError(SEVERAL_INVOICES.error(place, original=message.original))
    chain = _with_corrections(invoices.pop(), documents) if invoices else []
    if not chain or not all(each.is_legible for each in chain):
        code = tsvd.TRANSACTIONS[message.transaction].corrects
        raise InvalidInputError(NO_INVOICE.error(place, original=message.original, code=code))
    return chain


def _completed(given: Submission, after: tsvd.Invoice, before: tsvd.Invoice) -> tsvd.Invoice:
    """Fill in empty cells as the form does: the invoice's one VAT rate, and an unchanged line's amount."""
    rates = {line.vat_rate for line in before.lines}
    only_rate = rates.pop() if len(rates) == 1 else None
    billed = {replace(line, amount=None): line for line in before.lines}
    lines = []
    for row, line in zip(given.rows, after.lines, strict=True):
        rated = replace(line, vat_rate=only_rate) if line.vat_rate is None else line
        has_amount = row.values["amount"] is not None
        lines.append(rated if has_amount else billed.get(replace(rated, amount=None), rated))
    return replace(after, lines=tuple(lines))


def _outside_period(given: Submission, after: tsvd.Invoice, before: tsvd.Invoice) -> Iterator[Finding]:
    whole = before.period
    for index, line in enumerate(after.lines):
        period = line.period or whole
        if period.start_date < whole.start_date or period.end_date > whole.end_date:
            column = "first_date" if period.start_date < whole.start_date else "last_date"
            yield OUTSIDE_PERIOD.error(given.place(column, index), original=before.access_ref, period=whole)


def _dropped_items(given: Submission, after: tsvd.Invoice, before: tsvd.Invoice) -> Iterator[Finding]:
    kept = {(line.item, line.sub_item) for line in after.lines}
    for item in dict.fromkeys((line.item, line.sub_item) for line in before.lines if line.amount):
        if item not in kept:
            name = " ".join(filter(None, item))
            yield ITEM_DROPPED.warning(given.place("document"), item=name, original=before.access_ref)


def _with_lines_of(correction: tsvd.Invoice, given: Submission, after: tsvd.Invoice) -> Submission:
    """Return the submission of the correction, with the rows and warnings of the charges that it changes."""
    row_of = {charge_of(line): row for line, row in zip(after.lines, given.rows, strict=True)}
    rows = [row_of.get(charge_of(line), given.rows[0]) for line in correction.lines]
    numbers = {row.place("item").row for row in rows}
    # The rates have been checked against the original's, which is the better test.
    warnings = [
        each for each in given.warnings if each.place.row in numbers and each.cause != VAT_ON_SOME_LINES.name
    ]
    return replace(given, message=correction, rows=rows, warnings=warnings)
