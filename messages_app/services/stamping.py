"""Gives the messages that the portal writes their reference numbers and their time."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime

from core.batches import batched
from core.bulk import among
from messages_app.cases.dating import time_after
from messages_app.cases.documents import COLUMNS, Document
from messages_app.models import Message, Outbox
from messages_app.submissions import Submission
from tsvd import references


def stamped(submissions: Sequence[Submission], *, outbox: Outbox, now: datetime) -> list[Submission]:
    """Return the submissions, numbered and dated unless they came as XML. The caller saves ``outbox``.

    The time is ``now``, or later if a message that it may amend or replace would otherwise follow it.
    """
    serial = max(outbox.next_serial, references.serial_at(now))
    minute = now.replace(second=0, microsecond=0)
    points = {each.message.point for each in submissions if each.xml is None}
    ahead = _sent_since(minute, outbox=outbox, points=points)
    result = []
    for submission in submissions:
        message, is_own = submission.message, submission.xml is None
        if is_own:
            message = replace(message, reference=references.reference_number(serial), created_at=minute)
            serial += 1
            if others := ahead.get(message.point):
                document = Document.of_message(message, original_id=submission.original_id)
                message = replace(message, created_at=time_after(document, others))
            submission = replace(submission, message=message)
        # Within this minute, the serials alone keep the portal's own messages in order.
        is_ahead = message.created_at > minute if is_own else message.created_at >= minute
        if is_ahead and message.point in points:
            ahead[message.point].append(Document.of_message(message, original_id=submission.original_id))
        result.append(submission)
    outbox.next_serial = serial
    return result


def _sent_since(minute: datetime, *, outbox: Outbox, points: set[str]) -> defaultdict[str, list[Document]]:
    """Return the sender's documents that are dated ``minute`` or later, by OOM. Mostly there are none."""
    found = defaultdict(list)
    for batch in batched(points):
        rows = Message.unscoped.filter(
            sender=outbox.sender_id, point_eic__in=among(batch), created_at__gte=minute
        )
        for columns in rows.values(*COLUMNS):
            found[columns["point_eic"]].append(Document(**columns))
    return found
