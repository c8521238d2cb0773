"""Builds an invoice from rows."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import partial
from itertools import repeat
from typing import Any

from messages_app.charges import Charge, charge_of, sums_of
from messages_app.workbooks.grouping import Group
from messages_app.workbooks.layouts import AMOUNT_LENGTH
from messages_app.workbooks.parts import Recipe, check_length, in_words, period_of, span
from spreadsheets.columns import Row
from tsvd import (
    TRANSACTIONS,
    Cause,
    Content,
    Finding,
    Invoice,
    InvoiceLine,
    LineKind,
    has_errors,
    line_amount,
    totals_of,
)
from tsvd.arithmetic import to_cents

_MOST_VAT_RATES = 10
_NEW = LineKind.NEW

NOT_A_CORRECTION = Cause(
    "row-kind-not-new",
    "100",
    en="A message of type {transaction} has only NEW lines; {kind} belongs in a correction. "
    "Clear the kind of line, or change the type.",
    sk="Správa typu {transaction} má len riadky NEW; {kind} patrí do opravy. "
    "Vymažte druh riadku alebo zmeňte typ správy.",
)
NO_DIFFERENCE = Cause(
    "row-no-difference",
    "107",
    en="The item {item} of this correction has no DIF line. A correction bills differences only: "
    "give the difference as DIF, alone or beside ORG and NEW. Or upload the whole invoice with its right "
    "values and no kinds of line, and the portal works the differences out.",
    sk="Položka {item} nemá v tejto oprave riadok DIF. Oprava účtuje len rozdiely: "
    "uveďte rozdiel ako DIF, samostatne alebo spolu s ORG a NEW. Alebo nahrajte celú faktúru so správnymi "
    "hodnotami bez druhov riadkov a portál rozdiely vypočíta.",
)
NOT_THE_SUM = Cause(
    "row-difference-not-the-sum",
    "100",
    en="A DIF line's quantity is ORG + NEW, here {expected}. Check all three; ORG has its sign reversed.",
    sk="Množstvo v riadku DIF je ORG + NEW, tu {expected}. Skontrolujte všetky tri; ORG má opačné znamienko.",
)
AMOUNT_DIFFERS = Cause(
    "row-amount-differs",
    "100",
    en="The amount {given} differs from the computed one, {computed}.",
    sk="Suma {given} sa líši od vypočítanej ({computed}).",
)
VAT_ON_SOME_LINES = Cause(
    "row-vat-missing",
    "107",
    en="A line has no VAT rate and so carries no VAT, though other lines of the message have one.",
    sk="Riadok nemá sadzbu DPH, a je preto bez DPH, hoci iné riadky správy sadzbu majú.",
)
TOO_MANY_RATES = Cause(
    "row-too-many-vat-rates",
    "118",
    en="A message can have at most {limit} VAT rates. Check the rates of its lines.",
    sk="Správa môže mať najviac {limit} sadzieb DPH. Skontrolujte sadzby v jej riadkoch.",
)


def _line(row: Row, findings: list[Finding]) -> InvoiceLine | None:
    values = row.values
    period = period_of(row, findings)
    kind = LineKind(values["kind"]) if values.get("kind") else _NEW
    transaction = kind is not _NEW and TRANSACTIONS.get(values.get("transaction", ""))
    if transaction and not transaction.amends:
        findings.append(NOT_A_CORRECTION.error(row.place("kind"), transaction=transaction.code, kind=kind))
    if not row.is_valid or period is None:
        return None
    return InvoiceLine(
        kind=kind,
        item=values["item"],
        sub_item=values["sub_item"],
        quantity=values["quantity"],
        unit=values["unit"],
        period=period,
        price=values["price"],
        amount=line_amount(values["quantity"], values["price"]),
        vat_rate=values["vat_rate"],
    )


def _with_amount(row: Row, line: InvoiceLine, findings: list[Finding]) -> InvoiceLine:
    """Return the line with the amount that the row gives, if it gives one, in place of the computed one."""
    given, computed = row.values["amount"], line.amount or Decimal("0.00")
    if given is not None and given != computed:
        line = replace(line, amount=to_cents(given))
        shown = {"given": in_words(to_cents(given)), "computed": in_words(computed)}
        findings.append(AMOUNT_DIFFERS.warning(row.place("amount"), **shown))
    check_length(line.amount or computed, row, "amount", limit=AMOUNT_LENGTH, findings=findings)
    return line


def _with_own_amounts(
    rows: Sequence[Row], lines: Sequence[InvoiceLine], findings: list[Finding]
) -> tuple[InvoiceLine, ...]:
    return tuple(map(_with_amount, rows, lines, repeat(findings)))


def _with_amounts(
    rows: Sequence[Row], lines: Sequence[InvoiceLine], findings: list[Finding]
) -> tuple[InvoiceLine, ...]:
    """Return the lines with their final amounts.

    A DIF line beside ORG and NEW is their sum, which after a change of price is not quantity times price.
    """
    transaction = TRANSACTIONS[rows[0].values["transaction"]]
    if not transaction.amends:
        return _with_own_amounts(rows, lines, findings)
    settled = list(lines)
    for indexes in _by_charge(lines).values():
        differences = [index for index in indexes if lines[index].kind is LineKind.DIFFERENCE]
        others = [index for index in indexes if index not in differences]
        for index in others:
            settled[index] = _with_amount(rows[index], lines[index], findings)
        if others and len(differences) == 1:
            [index] = differences
            settled[index] = _as_sum_of(
                [settled[each] for each in others], rows[index], lines[index], findings
            )
        elif not differences and transaction.corrects:
            findings.append(NO_DIFFERENCE.error(rows[indexes[0]].place("kind"), item=lines[indexes[0]].item))
        for index in differences:
            settled[index] = _with_amount(rows[index], settled[index], findings)
    return tuple(settled)


def _by_charge(lines: Sequence[InvoiceLine]) -> dict[Charge, list[int]]:
    indexes = defaultdict(list)
    for index, line in enumerate(lines):
        indexes[charge_of(line)].append(index)
    return indexes


def _as_sum_of(
    parts: Sequence[InvoiceLine], row: Row, line: InvoiceLine, findings: list[Finding]
) -> InvoiceLine:
    quantity, amount = sums_of(parts)
    if line.quantity != quantity:
        findings.append(NOT_THE_SUM.error(row.place("quantity"), expected=in_words(quantity)))
    return replace(line, amount=amount)


def _content(
    group: Group, findings: list[Finding], *, is_right_values: bool = False
) -> dict[str, Any] | None:
    rows = group.rows
    read = list(filter(None, (_line(row, findings) for row in rows)))
    if len(read) < len(rows) or not group.is_whole:
        return None
    lines = (_with_own_amounts if is_right_values else _with_amounts)(rows, read, findings)
    if has_errors(findings):
        return None
    totals = totals_of(lines)
    if totals.vat:
        untaxed = (row for row, line in zip(rows, lines, strict=True) if line.vat_rate is None)
        findings += (VAT_ON_SOME_LINES.warning(row.place("vat_rate")) for row in untaxed)
    if len(totals.vat) > _MOST_VAT_RATES:
        findings.append(TOO_MANY_RATES.error(rows[-1].place("vat_rate"), limit=_MOST_VAT_RATES))
    sums = (totals.net, totals.payable, *(rate.base for rate in totals.vat))
    longest = max(sums, key=lambda amount: len(f"{amount:f}"))
    check_length(longest, rows[-1], "amount", limit=AMOUNT_LENGTH, findings=findings)
    return {"period": span(line.period for line in lines), "lines": lines, "totals": totals}


def gives_right_values(code: str | None, kinds: Iterable[str | None]) -> bool:
    """Return whether a message with these kinds of line is a correction that states no differences."""
    transaction = TRANSACTIONS.get(code or "")
    if not (transaction and transaction.corrects and transaction.content is Content.INVOICE):
        return False
    return all(kind in (None, _NEW) for kind in kinds)


RECIPE = Recipe(Invoice, _content, line_column="item")
# Gives the invoice as it should have been, which cannot be sent until its differences are worked out.
RIGHT_VALUES = replace(RECIPE, content=partial(_content, is_right_values=True))
