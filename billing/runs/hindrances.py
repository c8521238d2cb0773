"""Finds why a group of invoices must be left alone, before anything is priced."""

from collections.abc import Container, Sequence
from itertools import pairwise
from typing import NamedTuple

import tsvd
from billing.histories import PointHistory
from billing.runs import left_out
from billing.runs.billed import obstacles
from billing.runs.dues import is_supplied
from billing.runs.matching import Group
from billing.runs.plans import Reason
from messages_app.cases.documents import Document
from messages_app.completeness import READING_CODES


class Hindrance(NamedTuple):
    reason: Reason
    findings: Sequence[tsvd.Finding]


def hindrance_of(
    group: Group, history: PointHistory, documents: Sequence[Document], *, own: Container[int | None]
) -> Hindrance | None:
    """Return the first reason to leave the group out. ``own`` is as for ``obstacles``."""
    if history.point.has_individual_contract:
        return Hindrance(Reason.INDIVIDUAL_CONTRACT, [left_out.INDIVIDUAL_CONTRACT.warning()])
    return (
        _from_elsewhere(group, documents, own)
        or _in_readings(group, history)
        or _in_invoices(group, history, documents)
    )


def _from_elsewhere(
    group: Group, documents: Sequence[Document], own: Container[int | None]
) -> Hindrance | None:
    found = obstacles(documents, group.period, own=own)
    if not found:
        return None
    names = ", ".join(map(str, found))
    if all(each.root.pk in own for each in found):
        return Hindrance(Reason.CLERKS_AMENDMENT, [left_out.CLERKS_AMENDMENT.warning(documents=names)])
    return Hindrance(Reason.FOREIGN_INVOICE, [left_out.FOREIGN_INVOICE.warning(documents=names)])


def _in_readings(group: Group, history: PointHistory) -> Hindrance | None:
    for supplier, period, readings in group.dues:
        if not is_supplied(history, supplier, period):
            finding = left_out.OTHER_SUPPLIER.warning(document=readings, supplier=supplier, days=period)
            return Hindrance(Reason.OTHER_SUPPLIER, [finding])
    for one, other in pairwise(group.dues):
        if one.period.overlaps(other.period):
            finding = left_out.OVERLAPPING_READINGS.warning(one=one.readings, other=other.readings)
            return Hindrance(Reason.OVERLAPPING_READINGS, [finding])
    return None


def _in_invoices(group: Group, history: PointHistory, documents: Sequence[Document]) -> Hindrance | None:
    for billed in group.billed:
        if illegible := [each for each in billed.documents if not each.is_legible]:
            return Hindrance(Reason.CANNOT_REPRICE, [left_out.ILLEGIBLE.warning(document=illegible[0])])
    if group.dues or history.point.is_unmetered:
        return None
    # An invoice is cancelled with its readings. One that never had any may be right all the same.
    if any(each.transaction in READING_CODES and each.period.overlaps(group.period) for each in documents):
        return None
    return Hindrance(Reason.CANNOT_REPRICE, [left_out.NEVER_READ.warning(document=group.billed[0].invoice)])
