"""Answers suppliers' SOAP requests to the consumer registry.

Here the hub is the recipient, so any error refuses the request.
"""

from collections.abc import Iterable
from datetime import datetime

from django.conf import settings
from django.db import transaction

import tsvd
from consumers import selectors, utilmd
from consumers.services import assignments, consumers
from participants import audit
from participants.actors import Actor
from spreadsheets.columns import Row
from tsvd import Finding, InvalidInputError
from tsvd.references import reference_number, serial_at


@transaction.atomic
def find_eic(xml: bytes, *, actor: Actor, now: datetime) -> tsvd.ConsumerMessage:
    """Register the consumer of a 702 and return the 752 with its EIC, or raise ``InvalidInputError``."""
    request, row, _warnings = _read(xml, expected=utilmd.REQUEST, actor=actor)
    findings = consumers.register([row], actor=actor, now=now).findings
    if tsvd.has_errors(findings):
        raise InvalidInputError(*findings)
    audit.record(audit.Action.SEND, actor, [request.document_number])
    record = selectors.own_records(actor).get(consumer__number=row.values["number"])
    return utilmd.as_752(record, now=now, request=request)


@transaction.atomic
def assign(xml: bytes, *, actor: Actor, now: datetime) -> tsvd.Acknowledgement:
    try:
        message, row, findings = _read(xml, expected=utilmd.ASSIGNMENT, actor=actor)
    except InvalidInputError as error:
        return acknowledgement(xml, error.findings, actor=actor, now=now)
    findings += assignments.assign([row], actor=actor, now=now).findings
    if not tsvd.has_errors(findings):
        audit.record(audit.Action.SEND, actor, [message.document_number])
    return acknowledgement(xml, findings, actor=actor, now=now)


def acknowledgement(
    xml: bytes, findings: Iterable[Finding], *, actor: Actor, now: datetime
) -> tsvd.Acknowledgement:
    try:
        label = tsvd.label_of(xml)
    except InvalidInputError:
        label = None
    return tsvd.acknowledge(
        findings,
        recipient=actor.participant.eic,
        access_ref=label.access_ref if label else "",
        document_number=label.document_number if label else "",
        reference=reference_number(serial_at(now)),
        now=now,
    )


def _read(xml: bytes, *, expected: str, actor: Actor) -> tuple[tsvd.Message, Row, list[Finding]]:
    inspection = tsvd.inspect(xml, schema_dir=settings.ISFU_SCHEMA_DIR)
    if inspection.message is None or tsvd.has_errors(inspection.findings):
        raise InvalidInputError(*inspection.findings)
    row = utilmd.row_of(inspection.message, expected=expected, actor=actor)
    findings = [*inspection.findings, *row.findings]
    if not row.is_valid:
        raise InvalidInputError(*findings)
    return inspection.message, row, findings
