"""Sorts what a list and the portal disagree on into the groups that explain the remainder."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from spreadsheets.importers import Progress
from summaries.invoice import NO_MONEY
from summaries.reconciliation import amounts, matching
from summaries.reconciliation.entries import Discrepancy, Group, Note
from summaries.reconciliation.listing import Item, OperatorList
from summaries.reconciliation.matching import Match, amount_of
from summaries.reconciliation.received import Received
from tsvd.arithmetic import sum_of_money

# One number may stand for the invoices of thousands of OOM.
_MOST_LINKED = 10


@dataclass
class Comparison:
    # The listed documents that were received, and the extra ones.
    held: Decimal = NO_MONEY
    # How many of the list's document numbers are in order.
    agreeing: int = 0
    groups: defaultdict[Group, list[Discrepancy]] = field(default_factory=lambda: defaultdict(list))


def compare(listing: OperatorList, documents: Sequence[Received], progress: Progress) -> Comparison:
    """Compare by document, and by item too if the list gives its amounts only so."""
    comparison = Comparison()
    matches = matching.match(listing.rows, documents)
    for found in matches:
        group = _group_of(found)
        comparison.agreeing += group in (None, Group.OTHER_DAYS)
        if group:
            comparison.groups[group].append(_entry_of(found, group))
    if listing.items is not None:
        matches.append(Match([], _implied(listing, matches, documents)))
        held = amounts.by_item([each for found in matches for each in found.documents], progress)
        comparison.groups[Group.ITEMS] = _differing_items(listing.items, held)
    extra = list(matching.extra_documents(matches, documents))
    comparison.groups[Group.EXTRA] = [_extra_entry(each) for each in extra]
    comparison.held = sum_of_money(found.held for found in matches) + amount_of(extra)
    of_lines = sum_of_money(
        [row.amount for row in listing.rows] if listing.items is None else listing.items.values()
    )
    if of_lines != listing.total:
        comparison.groups[Group.OWN_TOTAL] = [Discrepancy(listing.number, listed=listing.total - of_lines)]
    return comparison


def _implied(
    listing: OperatorList, matches: Sequence[Match], documents: Sequence[Received]
) -> list[Received]:
    """Return the documents that a summary invoice by item holds without naming them.

    If it names none, those are all of its days. Otherwise they are the amendments of the invoices that it
    names, if they bring the portal's total to its own.
    """
    others = [each for each in matching.unlisted(matches, documents) if each.is_expected]
    if not listing.rows:
        return others
    named = {each.pk for found in matches for each in found.documents}
    amendments = [each for each in others if each.root_pk in named]
    gap = listing.total - sum_of_money(found.held for found in matches)
    return amendments if gap and gap == amount_of(amendments) else []


def _group_of(found: Match) -> Group | None:
    if not found.documents:
        return Group.MISSING
    if found.listed not in (None, found.held):
        return Group.DIFFERENT
    return None if any(each.is_expected for each in found.documents) else Group.OTHER_DAYS


def _entry_of(found: Match, group: Group) -> Discrepancy:
    row, documents = found.rows[0], found.documents
    points = {each.point for each in documents} or {row.point}
    periods = {each.period for each in documents or found.rows}
    return Discrepancy(
        name=row.number,
        listed=found.listed,
        held=found.held if documents and found.listed is not None else None,
        point=points.pop() if len(points) == 1 else "",
        period=periods.pop() if len(periods) == 1 else None,
        position=row.position,
        messages=_links(documents),
        note="" if group is Group.OTHER_DAYS else _note_on(found),
    )


def _note_on(found: Match) -> str:
    documents = found.documents
    if not documents:
        return Note.OTHER_USE if found.is_number_known else ""
    notes = (
        *(each.remark for each in documents),
        Note.OPPOSITE_SIGN if found.listed == -found.held else "",
        Note.SEVERAL_ROWS if len(found.rows) > 1 else "",
        "" if any(each.is_expected for each in documents) else Note.OTHER_DAYS,
    )
    return next(filter(None, notes), "")


def _extra_entry(document: Received) -> Discrepancy:
    return Discrepancy(
        name=document.number,
        held=document.amount,
        point=document.point,
        period=document.period,
        messages=_links([document]),
        note=document.remark or ("" if document.is_in_force else Note.CANCELLED),
    )


def _links(documents: Sequence[Received]) -> list[tuple[int, str, str]]:
    return [(each.pk, each.transaction, each.number) for each in documents[:_MOST_LINKED]]


def _differing_items(listed: Mapping[Item, Decimal], held: Mapping[Item, Decimal]) -> list[Discrepancy]:
    entries = (
        Discrepancy(" ".join(filter(None, item)), listed=listed.get(item), held=held.get(item))
        for item in {*listed, *held}
    )
    return [entry for entry in entries if entry.difference]
