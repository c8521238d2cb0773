"""The base class by which an app adds a kind of export, and the types that it works with."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from typing import IO, Any

from django.conf import settings
from django.core.exceptions import PermissionDenied
from django.http import QueryDict
from django.utils.module_loading import import_string
from django.utils.text import slugify
from django_stubs_ext import StrOrPromise

from participants.actors import Actor
from participants.roles import Right
from spreadsheets.writer import FORMATS, FileFormat

CONTENT_TYPES = {
    **{suffix: file_format.content_type for suffix, file_format in FORMATS.items()},
    "xml": "application/xml",
    "zip": "application/zip",
}


class InvalidSearchError(Exception):
    """The search cannot be read. An empty file would wrongly say that it found nothing."""


@dataclass(frozen=True, kw_only=True)
class ExportRequest:
    """Who asked for which file on which day. A view and a worker give an exporter the same one."""

    asked_by: Actor | None
    parameters: Mapping[str, Any]
    suffix: str
    today: date

    @property
    def actor(self) -> Actor:
        """The actor who asked. A user without a role has none, and gets ``PermissionDenied``."""
        if self.asked_by is None:
            raise PermissionDenied
        return self.asked_by

    @property
    def query(self) -> QueryDict:
        """The search in the page's address."""
        return QueryDict(self.parameters.get("query", ""))

    @property
    def file_format(self) -> FileFormat:
        return FORMATS[self.suffix]


@dataclass(frozen=True, kw_only=True)
class Content:
    """What goes into one file, and how."""

    # A query or a list is counted. Any other iterable is of unknown size, and always becomes a job.
    records: Iterable[Any]
    # Gets the records one by one. It may return ids, which ``Exporter.after_download`` is given.
    write: Callable[[IO[bytes], Iterable[Any]], list[int] | None]
    # Without the suffix. By default, the title and the day.
    name: str = ""
    # What was asked for, as the list of exports shows it.
    description: str = ""
    # Makes a job of records that are few but big.
    is_large: bool = False


class Exporter:
    """One kind of export, named in ``ISFU_EXPORTERS``.

    A table of fixed columns gives ``headers`` and ``rows``, and ``isfu export`` then offers it too.
    Anything else overrides ``content``.
    """

    right: Right
    title: StrOrPromise
    headers: Sequence[str] = ()
    # Whether ``rows`` heeds the parameter ``month``, which ``isfu export --month`` gives as YYYY-MM.
    takes_month = False
    suffixes: Sequence[str] = tuple(FORMATS)
    # More records than this are written by a worker.
    most_at_once = 10_000
    # If set, a search that finds nothing gets this notice instead of a file.
    empty_text: StrOrPromise = ""

    def rows(self, actor: Actor, parameters: Mapping[str, Any]) -> Iterable[Sequence[object]]:
        """Yield the rows, fetched in batches.

        ``parameters`` are JSON; the command line gives ``day``, and ``month`` if it is asked for one.
        """
        raise NotImplementedError

    def content(self, request: ExportRequest) -> Content:
        """Say what the file holds, reading as little as possible. It may raise ``InvalidSearchError``."""
        return Content(
            records=self.rows(request.actor, request.parameters),
            write=lambda stream, rows: request.file_format.write(
                stream, title=str(self.title), headers=self.headers, rows=rows
            ),
        )

    def most_in_a_file(self, suffix: str) -> int | None:
        """Return the number of records beyond which the export is refused, if there is one."""
        return None

    def allows(self, actor: Actor, parameters: Mapping[str, Any]) -> bool:
        """Whether the actor may have the file. It is asked at the request, in the worker and at download."""
        return actor.can(self.right)

    def is_outdated(self, request: ExportRequest, ids: Sequence[int]) -> bool:
        """Whether a file that has waited for its first download must be made again."""
        return False

    def after_download(self, request: ExportRequest, ids: Sequence[int], *, now: datetime) -> None:
        """Record that the user has got a file for which ``Content.write`` returned ``ids``."""


def exporter_for(kind: str) -> Exporter:
    exporter: Exporter = import_string(settings.ISFU_EXPORTERS[kind])()
    return exporter


def default_name(exporter: Exporter, parameters: Mapping[str, Any], *, today: date) -> str:
    return f"{slugify(exporter.title)}-{parameters.get('day') or today}"
