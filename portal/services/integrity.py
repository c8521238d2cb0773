"""Checks stored messages, statements and attachments against their checksums, and summaries by their sums."""

import hashlib
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from django.db import connection
from django.db.models import QuerySet, TextField, Value
from django.db.models.functions import Concat
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from complaints.models import Attachment
from messages_app.models import Message
from renewables.models import Statement
from summaries import integrity as summaries


@dataclass(frozen=True, kw_only=True)
class Archive:
    title: StrOrPromise
    # Each row is a name, the stored bytes and their checksum.
    rows: QuerySet[Any, Any]
    unpack: Callable[[bytes], bytes] = zlib.decompress
    rows_in_memory: int = 200

    def verdicts(self) -> Iterator[tuple[str, bool]]:
        """Yield each row's name, and whether it is intact."""
        for name, stored, sha256 in self.rows.order_by("pk").iterator(self.rows_in_memory):
            try:
                yield name, stored is not None and hashlib.sha256(self.unpack(stored)).hexdigest() == sha256
            except zlib.error:
                yield name, False


class Summaries:
    title = _("Summary invoices")
    verdicts = staticmethod(summaries.verdicts)


def archives() -> list[Archive | Summaries]:
    return [
        Archive(
            title=_("Messages"),
            rows=Message.unscoped.values_list("document_number", "body__compressed_xml", "body__sha256"),
        ),
        Archive(title=_("Statements"), rows=Statement.unscoped.values_list("pk", "compressed_xml", "sha256")),
        Archive(
            title=_("Attachments"),
            rows=Attachment.unscoped.values_list(
                Concat("pk", Value(" "), "name", output_field=TextField()), "content", "sha256"
            ),
            unpack=bytes,
            rows_in_memory=5,
        ),
        Summaries(),
    ]


def faults_of_the_file() -> list[str]:
    """Return the faults that SQLite's integrity check finds. PostgreSQL has tools of its own for that."""
    if connection.vendor != "sqlite":
        return []
    with connection.cursor() as cursor:
        cursor.execute("PRAGMA integrity_check(10)")
        return [fault for (fault,) in cursor.fetchall() if fault != "ok"]
