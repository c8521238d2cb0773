"""Starting, making and clearing exports. Making one twice, or again after a crash, does no harm."""

import logging
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime, timedelta
from functools import partial
from typing import Any

from django.db import InterfaceError, OperationalError, connection, transaction
from django.db.models import QuerySet
from django.utils import timezone, translation
from django.utils.text import slugify

from core import leases
from core.dispatch import send_on_commit
from participants.actors import Actor, find_actor
from spreadsheets.exports.exporters import exporter_for
from spreadsheets.models import Export, ExportPart
from spreadsheets.writer import FORMATS

logger = logging.getLogger(__name__)

KEPT_FOR = timedelta(days=30)

_PART_BYTES = 1024 * 1024
_ROWS_PER_REPORT = 20_000


def start(
    *, actor: Actor, kind: str, parameters: dict[str, Any], description: str, suffix: str, now: datetime
) -> Export:
    day = parameters.get("day") or timezone.localdate(now)
    export = Export.unscoped.create(
        kind=kind,
        parameters=parameters,
        description=description,
        file_name=f"{slugify(exporter_for(kind).title)}-{day}.{suffix}",
        language=translation.get_language(),
        participant=actor.participant,
        user=actor.user,
        role=actor.role,
        created_at=now,
        lease_ends_at=now + leases.QUEUE_PATIENCE,
    )
    _dispatch(export.pk)
    return export


def run(export_id: int, *, now: datetime) -> None:
    held = leases.take(Export.unscoped.filter(pk=export_id), now=now)
    export = held.select_related("user", "participant").first()
    if export is None:
        return
    right = exporter_for(export.kind).right
    actor = find_actor(export.user, participant=export.participant, role=export.role, right=right)
    try:
        if actor and export.attempts <= leases.MOST_ATTEMPTS:
            with translation.override(export.language):
                _make(export, held, actor)
    except (OperationalError, InterfaceError):
        raise  # The database is away: the lease runs out and the sweep tries again.
    except Exception:
        logger.exception("Export %s failed", export_id)
    # A finished export has given up its lease, so this finds only one that could not be made.
    leases.release(held, state=Export.State.FAILED)


def sweep(*, now: datetime) -> None:
    leases.send_again(Export.unscoped.all(), now=now, dispatch=_dispatch)
    Export.unscoped.filter(created_at__lt=now - KEPT_FOR).delete()


def _dispatch(export_id: int) -> None:
    send_on_commit("spreadsheets.tasks.run_export", export_id)


def _make(export: Export, held: QuerySet[Export], actor: Actor) -> None:
    exporter = exporter_for(export.kind)
    rows = _counted(exporter.rows(actor, export.parameters), export, held)
    with tempfile.TemporaryFile() as spool:
        FORMATS[export.suffix].write(spool, title=str(exporter.title), headers=exporter.headers, rows=rows)
        size = spool.seek(0, 2)
        spool.seek(0)
        with transaction.atomic():
            if leases.release(held, state=Export.State.DONE, size=size, row_count=export.row_count):
                _store(export, iter(partial(spool.read, _PART_BYTES), b""))


def _store(export: Export, parts: Iterable[bytes]) -> None:
    if connection.vendor != "postgresql":
        for content in parts:
            export.parts.create(content=content)
        return
    # An INSERT would spell every byte out in hexadecimal.
    command = f"COPY {ExportPart._meta.db_table} (export_id, content) FROM STDIN (FORMAT binary)"
    with connection.cursor() as cursor, connection.wrap_database_errors, cursor.copy(command) as stream:
        stream.set_types(["int8", "bytea"])
        for content in parts:
            stream.write_row((export.pk, content))


def _counted(
    rows: Iterable[Sequence[object]], export: Export, held: QuerySet[Export]
) -> Iterator[Sequence[object]]:
    export.row_count = 0
    for export.row_count, row in enumerate(rows, start=1):
        if export.row_count % _ROWS_PER_REPORT == 0:
            leases.renew(held, now=timezone.now(), row_count=export.row_count)
        yield row
