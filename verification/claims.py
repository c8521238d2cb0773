"""Turns an invoice's findings into what a complaint claims: lines, euros and a description. No queries."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from decimal import Decimal

from django.utils.translation import gettext as _

import tsvd
from complaints.forms.disputes import Candidate
from complaints.lines import DisputedLine, lines_behind
from complaints.services.filing import Dispute
from pages import formats
from tsvd.arithmetic import CENT
from verification.models import Check, InvoiceFinding

_ZERO = Decimal(0)
_NEED_CANCELLING = (Check.BILLED_TWICE, Check.NOT_SUPPLIED, Check.VAT_RATE)


def needs_cancelling(finding: InvoiceFinding) -> bool:
    """Return whether no correction can settle the finding.

    A correction changes quantities and prices, but not an invoice's days, its VAT rate or its own totals.
    """
    if finding.kind == Check.ARITHMETIC:
        return not finding.stored_lines or bool(_outside_lines([finding], finding.lines))
    return finding.kind in _NEED_CANCELLING


def dispute_of(invoice: Candidate, findings: Sequence[InvoiceFinding], *, are_all: bool) -> Dispute:
    """Return the one dispute for these findings. ``are_all`` says that the invoice has no others."""
    lines = combined(line for finding in findings for line in finding.lines)
    asks_for_cancellation = any(map(needs_cancelling, findings))
    # Each finding's euros start from what the others put right, so only all of them add up to the lines'.
    if are_all and asks_for_cancellation:
        outside_lines = _outside_lines(findings, lines)
    else:
        outside_lines = -_sum_of(each for each in findings if not each.stored_lines)
    return Dispute(
        invoice=invoice.chain.root.row,
        known_message_id=invoice.last_message_id,
        lines=lines,
        variable_symbol=invoice.usable_symbol,
        description=description_of(findings),
        outside_lines=outside_lines,
        asks_for_cancellation=asks_for_cancellation,
    )


def combined(lines: Iterable[DisputedLine]) -> list[DisputedLine]:
    """Return one disputed line for each billed one, with all that its findings change."""
    by_billed = defaultdict(list)
    for line in lines:
        by_billed[line.billed].append(line)
    return [_as_one(billed, each) for billed, each in by_billed.items()]


def _as_one(billed: tsvd.InvoiceLine, lines: Sequence[DisputedLine]) -> DisputedLine:
    """Add up the changes of quantity, and take the changed price and VAT rate."""
    rate = next(
        (each.expected.vat_rate for each in lines if "vat_rate" in each.changed_values), billed.vat_rate
    )
    if all(each.changed_values == {"vat_rate"} for each in lines):
        return lines[0]
    quantity = billed.quantity or _ZERO
    quantity += sum(((each.expected.quantity or _ZERO) - quantity for each in lines), _ZERO)
    price = next((each.expected.price for each in lines if "price" in each.changed_values), None)
    expected = DisputedLine.expecting(billed, quantity=quantity, price=price).expected
    return DisputedLine(billed, replace(expected, vat_rate=rate))


def _outside_lines(findings: Sequence[InvoiceFinding], lines: Sequence[DisputedLine]) -> Decimal:
    """Return what the findings claim beyond the lines' differences, unless that is only rounding."""
    rest = -_sum_of(findings) - sum(each.difference for each in lines)
    rounded = sum(len(each.stored_lines) for each in findings if each.amount)
    return rest if abs(rest) > CENT * rounded else _ZERO


def _sum_of(findings: Iterable[InvoiceFinding]) -> Decimal:
    return sum((each.amount or _ZERO for each in findings), _ZERO)


def description_of(findings: Iterable[InvoiceFinding]) -> str:
    """Return each finding's name, euros and proof, in the active language."""
    return "\n\n".join("\n".join([_heading(each), *map(formats.text, each.proof)]) for each in findings)


def _heading(finding: InvoiceFinding) -> str:
    amount = finding.amount or _ZERO
    values = {"finding": finding.get_kind_display(), "amount": formats.money(abs(amount))}
    if amount > 0:
        return _("%(finding)s: %(amount)s € too much, without VAT.") % values
    if amount < 0:
        return _("%(finding)s: %(amount)s € too little, without VAT.") % values
    return f"{values['finding']}:"


def is_outdated(invoice: Candidate, findings: Iterable[InvoiceFinding]) -> bool:
    """Return whether the invoice has been amended in a way that the check has not judged yet."""
    chain = invoice.chain
    if not (chain.root.document.is_in_force and all(entry.row.is_legible for entry in chain.counting)):
        return True
    in_force = chain.values.lines if isinstance(chain.values, tsvd.Invoice) else ()
    return not all(lines_behind(line.billed, in_force) for each in findings for line in each.lines)


def is_covered(finding: InvoiceFinding, disputed: Sequence[DisputedLine]) -> bool:
    """Return whether a dispute of these lines, or with none of the whole invoice, is about the finding."""
    changed = {each.billed: each.changed_values for each in disputed}
    return not disputed or (
        bool(finding.stored_lines)
        and all(line.changed_values <= changed.get(line.billed, set()) for line in finding.lines)
    )
