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

from core import leases
from core.dispatch import send_on_commit
from participants.actors import Actor, find_actor
from spreadsheets.exports import records
from spreadsheets.exports.exporters import Exporter, ExportRequest, default_name, exporter_for
from spreadsheets.models import Export, ExportPart

logger = logging.getLogger(__name__)

KEPT_FOR = timedelta(days=30)

_PART_BYTES = 1024 * 1024
_ROWS_PER_REPORT = 20_000


class _LeaseLostError(Exception):
    """Another worker has taken the export over."""


def start(
    *,
    actor: Actor,
    kind: str,
    parameters: dict[str, Any],
    description: str,
    suffix: str,
    now: datetime,
    file_name: str = "",
) -> Export:
    name = default_name(exporter_for(kind), parameters, today=timezone.localdate(now))
    export = Export.unscoped.create(
        kind=kind,
        parameters=parameters,
        description=description,
        file_name=file_name or f"{name}.{suffix}",
        language=translation.get_language(),
        participant=actor.participant,
        user=actor.user,
        role=actor.role,
        created_at=now,
        lease_ends_at=now + leases.QUEUE_PATIENCE,
    )
    _dispatch(export.pk)
    return export


def is_being_made(request: ExportRequest, *, kind: str, file_name: str) -> bool:
    working = Export.visible_to(request.actor).filter(
        kind=kind, file_name=file_name, state=Export.State.WORKING
    )
    return request.parameters in list(working.values_list("parameters", flat=True))


@transaction.atomic
def start_again(export: Export, *, now: datetime) -> None:
    """Discard a finished file and have it made anew."""
    if Export.unscoped.filter(pk=export.pk, state=Export.State.DONE).update(
        state=Export.State.WORKING,
        row_count=0,
        expected_count=None,
        size=0,
        record_ids=None,
        attempts=0,
        lease_ends_at=now + leases.QUEUE_PATIENCE,
    ):
        export.parts.all().delete()
        _dispatch(export.pk)


def request_of(export: Export, actor: Actor) -> ExportRequest:
    return ExportRequest(
        asked_by=actor,
        parameters=export.parameters,
        suffix=export.suffix,
        today=timezone.localdate(export.created_at),
    )


@transaction.atomic
def record_download(
    exporter: Exporter, request: ExportRequest, ids: Sequence[int], *, export: Export | None = None
) -> None:
    now = timezone.now()
    exporter.after_download(request, ids, now=now)
    if export:
        Export.unscoped.filter(pk=export.pk, downloaded_at=None).update(downloaded_at=now)


def run(export_id: int, *, now: datetime) -> None:
    held = leases.take(Export.unscoped.filter(pk=export_id), now=now)
    export = held.select_related("user", "participant").first()
    if export is None:
        return
    exporter = exporter_for(export.kind)
    actor = find_actor(export.user, participant=export.participant, role=export.role, right=exporter.right)
    try:
        if actor and exporter.allows(actor, export.parameters) and export.attempts <= leases.MOST_ATTEMPTS:
            with translation.override(export.language):
                _make(export, held, actor)
    except _LeaseLostError:
        return
    except (OperationalError, InterfaceError):
        raise  # The database is down: the lease runs out and the sweep tries again.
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
    content = exporter_for(export.kind).content(request_of(export, actor))
    with tempfile.TemporaryFile() as spool, records.listed(content.records) as (found, export.expected_count):
        ids = content.write(spool, _counted(found, export, held))
        size = spool.seek(0, 2)
        spool.seek(0)
        with transaction.atomic():
            if leases.release(
                held, state=Export.State.DONE, size=size, row_count=export.row_count, record_ids=ids
            ):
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


def _counted(found: Iterable[Any], export: Export, held: QuerySet[Export]) -> Iterator[Any]:
    """Pass the records on, and every so often write the progress and renew the lease."""
    step = _ROWS_PER_REPORT if export.expected_count is None else records.BATCH_SIZE
    export.row_count = 0
    for export.row_count, record in enumerate(found, start=1):
        if export.row_count % step == 0 and not leases.renew(
            held, now=timezone.now(), row_count=export.row_count, expected_count=export.expected_count
        ):
            raise _LeaseLostError
        yield record
