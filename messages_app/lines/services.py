"""Records an export of new lines, and its download."""

from datetime import datetime

from django.db import IntegrityError, transaction

from core import bulk
from core.batches import batched
from messages_app.lines import selectors
from messages_app.lines.table import LineTable
from messages_app.models import ExportedMessage, LineExport, Validity
from participants.actors import Actor
from spreadsheets.exports import records

# They are recorded while the clerk waits. The rest stay new.
MOST_MESSAGES = 100_000

_FIELDS = ("export_id", "side", "message_id", "validity", "is_reversal")


class NotDownloadedError(Exception):
    """Nobody has downloaded the last export. After a further one, its lines would be missed."""

    def __init__(self, export: LineExport) -> None:
        super().__init__(export)
        self.export = export


def export_new(
    table: LineTable, selection: selectors.LineSearch, *, actor: Actor, now: datetime
) -> LineExport | None:
    """Put what is new among the selection into the company's next export. Return None if nothing is."""
    # Of two clerks who ask at once, only one can have the next number. A lock on the participant would
    # make them wait for its billing run too.
    try:
        return _next_export(table, selection, actor=actor, now=now)
    except IntegrityError:
        return _next_export(table, selection, actor=actor, now=now)


@transaction.atomic
def _next_export(
    table: LineTable, selection: selectors.LineSearch, *, actor: Actor, now: datetime
) -> LineExport | None:
    last = selectors.exports(table, actor).first()
    if last and last.downloaded_at is None:
        raise NotDownloadedError(last)
    # One query reads all the standings, so a batch that commits meanwhile is seen whole or not at all.
    new = selectors.new_messages(table, selection, actor)
    columns = new.values_list("pk", "standing", "transaction", "was_in_force")
    with records.listed(columns[:MOST_MESSAGES]) as (found, count):
        if not count:
            return None
        export = LineExport.unscoped.create(
            participant=actor.participant,
            side=str(actor.side),
            kind=table.kind,
            number=last.number + 1 if last else 1,
            description=selection.description,
            message_count=count,
            created_at=now,
            created_by=actor.user,
        )
        for batch in batched(found):
            _enter(export, batch)
    return export


def record_download(export: LineExport, *, actor: Actor, now: datetime) -> None:
    waiting = LineExport.visible_to(actor).filter(pk=export.pk, downloaded_at=None)
    waiting.update(downloaded_at=now, downloaded_by=actor.user)


def _enter(export: LineExport, messages: list[tuple[int, str, str, bool]]) -> None:
    ids = bulk.among(pk for pk, *_others in messages)
    ExportedMessage.unscoped.filter(message__in=ids, side=export.side, is_latest=True).update(is_latest=False)
    entries = (
        (export.pk, export.side, pk, Validity.of(standing, code).value, was_in_force)
        for pk, standing, code, was_in_force in messages
    )
    bulk.insert(ExportedMessage, _FIELDS, entries)
