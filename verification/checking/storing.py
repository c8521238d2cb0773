"""Writes a slice's results. A finding is never deleted: it is settled, and may open again."""

from collections.abc import Sequence
from dataclasses import asdict
from datetime import datetime
from typing import Any

from core import bulk
from participants.models import Participant
from verification.checking.slices import Judged, Results
from verification.models import CheckedMessage, InvoiceFinding, PricePattern
from verification.rules import Fault

_NOT_ACCEPTED: dict[str, Any] = {"accepted_at": None, "accepted_by_id": None, "note": ""}


def store(supplier: Participant, results: Results, *, eics: Sequence[str], now: datetime) -> None:
    """Store the results for these OOM, within the caller's transaction."""
    PricePattern.unscoped.bulk_create(results.patterns.values(), ignore_conflicts=True)
    changed = bulk.among(results.patterns.keys() | results.patterns_left)
    PricePattern.unscoped.filter(pk__in=changed).update(is_changed=True)
    CheckedMessage.unscoped.filter(pk__in=bulk.among(results.replaced)).delete()
    bulk.insert(CheckedMessage, Judged._fields, results.judged)
    _store_findings(supplier, results, eics=eics, now=now)


def _store_findings(supplier: Participant, results: Results, *, eics: Sequence[str], now: datetime) -> None:
    found = {(fault.message.pk, fault.kind.value): (operator, fault) for operator, fault in results.faults}
    judged = results.replaced - results.failed
    of_points = InvoiceFinding.unscoped.filter(point_eic__in=bulk.among(eics))
    concerned = [
        pk
        for pk, message_id, invoice_id, kind in of_points.values_list("pk", "message", "invoice", "kind")
        if (message_id, kind) in found or (invoice_id or message_id) in judged
    ]
    # The lock keeps a clerk from accepting an amount that is just being changed.
    stored = InvoiceFinding.unscoped.filter(pk__in=bulk.among(concerned)).select_for_update().order_by("pk")
    settled = []
    for row in stored:
        if again := found.pop((row.message_id, row.kind), None):
            _update(row, _values(again[1]))
        elif row.settled_at is None:
            settled.append(row.pk)
    InvoiceFinding.unscoped.filter(pk__in=bulk.among(settled)).update(settled_at=now)
    InvoiceFinding.unscoped.bulk_create(
        InvoiceFinding(
            supplier=supplier,
            operator_id=operator_id,
            message_id=fault.message.pk or 0,
            point_eic=fault.message.point_eic,
            month=fault.message.period.last_date.replace(day=1),
            kind=fault.kind,
            found_at=now,
            **_values(fault),
        )
        for operator_id, fault in found.values()
    )


def _values(fault: Fault) -> dict[str, Any]:
    return {
        "invoice_id": fault.invoice and fault.invoice.pk,
        "amount": fault.amount,
        "at_stake": abs(fault.amount),
        "stored_proof": [asdict(each) for each in fault.proof],
        "stored_lines": [each.to_json() for each in fault.lines],
        "settled_at": None,
    }


def _update(row: InvoiceFinding, values: dict[str, Any]) -> None:
    if values["amount"] != row.amount:
        values |= _NOT_ACCEPTED
    if changes := {name: value for name, value in values.items() if value != getattr(row, name)}:
        InvoiceFinding.unscoped.filter(pk=row.pk).update(**changes)
