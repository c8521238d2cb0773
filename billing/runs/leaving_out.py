"""Finds why a group of invoices must be left alone, before anything is priced."""

from collections.abc import Container, Sequence
from itertools import pairwise
from typing import NamedTuple

import tsvd
from billing.histories import PointHistory
from billing.runs import causes
from billing.runs.billed import obstacles
from billing.runs.due_invoices import is_supplied
from billing.runs.matching import Group
from billing.runs.plans import Reason
from messages_app.cases.documents import Document
from messages_app.completeness import READING_CODES


class LeftOut(NamedTuple):
    """Why invoices are left out, with the findings that tell the clerk what to do."""

    reason: Reason
    findings: Sequence[tsvd.Finding]


def why_left_out(
    group: Group, history: PointHistory, documents: Sequence[Document], *, own: Container[int | None]
) -> LeftOut | None:
    """Return the first reason to leave the group out. ``own`` is as for ``obstacles``."""
    if history.point.has_individual_contract:
        return LeftOut(Reason.INDIVIDUAL_CONTRACT, [causes.INDIVIDUAL_CONTRACT.warning()])
    return (
        _from_elsewhere(group, documents, own)
        or _in_readings(group, history)
        or _in_invoices(group, history, documents)
    )


def _from_elsewhere(
    group: Group, documents: Sequence[Document], own: Container[int | None]
) -> LeftOut | None:
    found = obstacles(documents, group.period, own=own)
    if not found:
        return None
    names = ", ".join(map(str, found))
    if all(each.root.pk in own for each in found):
        return LeftOut(Reason.CLERKS_AMENDMENT, [causes.CLERKS_AMENDMENT.warning(documents=names)])
    return LeftOut(Reason.FOREIGN_INVOICE, [causes.FOREIGN_INVOICE.warning(documents=names)])


def _in_readings(group: Group, history: PointHistory) -> LeftOut | None:
    for supplier, period, readings in group.due_invoices:
        if not is_supplied(history, supplier, period):
            finding = causes.OTHER_SUPPLIER.warning(document=readings, supplier=supplier, days=period)
            return LeftOut(Reason.OTHER_SUPPLIER, [finding])
    for one, other in pairwise(group.due_invoices):
        if one.period.overlaps(other.period):
            finding = causes.OVERLAPPING_READINGS.warning(one=one.readings, other=other.readings)
            return LeftOut(Reason.OVERLAPPING_READINGS, [finding])
    return None


def _in_invoices(group: Group, history: PointHistory, documents: Sequence[Document]) -> LeftOut | None:
    for billed in group.billed:
        if illegible := [each for each in billed.documents if not each.is_legible]:
            return LeftOut(Reason.CANNOT_REPRICE, [causes.ILLEGIBLE.warning(document=illegible[0])])
    if group.due_invoices or history.point.is_unmetered:
        return None
    # An invoice is cancelled with its readings. One that never had any may be right all the same.
    if any(each.transaction in READING_CODES and each.period.overlaps(group.period) for each in documents):
        return None
    return LeftOut(Reason.CANNOT_REPRICE, [causes.NEVER_READ.warning(document=group.billed[0].invoice)])
