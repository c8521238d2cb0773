"""Removes data past its retention period. Messages, their timelines and the audit log are never touched."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from django.conf import settings
from django.contrib.sessions.models import Session
from django.db import connection, transaction
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from complaints.models import Complaint
from complaints.models.complaints import ENDED
from gateway.models import Endpoint, Receipt
from messages_app.models import Batch
from spreadsheets.importers import importer_for
from spreadsheets.models import Job, JobFile

# Rows in one transaction, so that no lock is held for long.
BATCH_SIZE = 2_000


def _delete(rows: QuerySet[Any]) -> int:
    return rows.only("pk").delete()[0]


@dataclass(frozen=True)
class Outlived:
    title: StrOrPromise
    rows: QuerySet[Any]
    remove: Callable[[QuerySet[Any]], int] = _delete

    def prune(self) -> Iterator[int]:
        """Remove the rows in batches, and yield each batch's count. The caller may stop between two."""
        rest = self.rows.order_by("pk")
        while ids := list(rest.values_list("pk", flat=True)[:BATCH_SIZE]):
            with transaction.atomic():
                # Check the conditions again: a row may have come back into use since.
                count = self.remove(self.rows.filter(pk__in=ids))
            yield count
            rest = self.rows.filter(pk__gt=ids[-1]).order_by("pk")


def outlived(*, now: datetime) -> Iterator[Outlived]:
    """Yield each kind of data with the rows that are past its retention period.

    A kind that is kept for ever is left out. The receipts come last, since they can take longest.
    """
    yield Outlived(_("Expired sessions"), Session.objects.filter(expire_date__lt=now))
    if days := settings.ISFU_KEEP_PULLS_DAYS:
        yield Outlived(_("Pulled batches"), Batch.unscoped.filter(pulled_at__lt=now - timedelta(days)))
    if days := settings.ISFU_KEEP_OPEN_UPLOADS_DAYS:
        rows = _open_uploads(before=now - timedelta(days))
        yield Outlived(_("Abandoned uploads"), rows, lambda jobs: _discard(jobs, now=now))
    if days := settings.ISFU_KEEP_UPLOAD_FILES_DAYS:
        yield Outlived(_("Files of finished uploads"), _upload_files(before=now - timedelta(days)))
    if days := settings.ISFU_KEEP_RECEIPTS_DAYS:
        yield Outlived(_("Receipts of SOAP and e-mail"), _receipts(before=now - timedelta(days)))


def forget_expired_cache(*, now: datetime) -> None:
    """Delete the expired entries of the cache.

    Django clears its cache table only when that is full, and an admin's import leaves a file there.
    """
    table = connection.ops.quote_name(str(settings.CACHES["default"]["LOCATION"]))
    with connection.cursor() as cursor:
        cursor.execute(
            f"DELETE FROM {table} WHERE expires < %s",  # noqa: S608 - the name is a setting
            [connection.ops.adapt_datetimefield_value(now)],
        )


def _open_uploads(*, before: datetime) -> QuerySet[Job]:
    waits_for_clerk = (Job.State.PREVIEW, Job.State.REFUSED, Job.State.FAILED)
    return Job.unscoped.filter(state__in=waits_for_clerk, created_at__lt=before)


def _discard(jobs: QuerySet[Job], *, now: datetime) -> int:
    """Discard the uploads, as the clerk's own button does. The findings stay, for the report of refusals."""
    ids = list(jobs.select_for_update().values_list("pk", flat=True))
    _delete(JobFile.unscoped.filter(job__in=ids))
    return Job.unscoped.filter(pk__in=ids).update(
        state=Job.State.DISCARDED, needs_attention=False, finished_at=now
    )


def _upload_files(*, before: datetime) -> QuerySet[JobFile]:
    """Return the files of uploads that finished before ``before``.

    Left out are those that a download is made from, and those that an open complaint may need for
    regenerating a message.
    """
    with_results = [kind for kind in settings.ISFU_IMPORTERS if importer_for(kind).result_label]
    disputed = Complaint.unscoped.exclude(state__in=ENDED).filter(message__job__isnull=False)
    return (
        JobFile.unscoped.filter(job__state=Job.State.DONE, job__finished_at__lt=before)
        .exclude(job__kind__in=with_results)
        .exclude(job__in=disputed.values("message__job"))
    )


def _receipts(*, before: datetime) -> QuerySet[Receipt]:
    """Return the receipts from before ``before`` that may be removed.

    Left out are those that still wait for their result, or whose APERAK is parked or on its way.
    """
    answered = Endpoint.unscoped.filter(purpose=Endpoint.Purpose.STATUS).values("participant")
    rows = Receipt.unscoped.filter(received_at__lt=before).exclude(
        Q(state=Receipt.State.WAITING)
        | Q(answer=Receipt.Answer.PARKED)
        | Q(answer=Receipt.Answer.WAITING, participant__in=answered)
    )
    # Ids grow with time, so this bound spares the database all the receipts that are kept.
    kept = Receipt.unscoped.filter(received_at__gte=before).order_by("pk")
    first_kept = kept.values_list("pk", flat=True).first()
    return rows.filter(pk__lt=first_kept) if first_kept else rows
