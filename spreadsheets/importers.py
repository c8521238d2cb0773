"""The base class and helpers by which an app adds a kind of upload, named in ``ISFU_IMPORTERS``."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from typing import IO, Any, Generic, NamedTuple, Self, TypeVar

from django import forms
from django.conf import settings
from django.http import QueryDict
from django.utils.module_loading import import_string
from django.utils.translation import gettext_lazy
from django_stubs_ext import StrOrPromise

from participants.actors import Actor
from participants.roles import Right
from spreadsheets.models import Job
from tsvd import Finding, InvalidInputError, Message, has_errors, unpack
from tsvd.serializer import inspect_new

Content = TypeVar("Content")

# Takes the share of the work that is done, from 0 to 1.
Progress = Callable[[float], None]


class Upload(NamedTuple):
    name: str
    data: bytes


class Result(NamedTuple):
    """A file that the user can download as the result of an upload."""

    name: str
    content_type: str
    write: Callable[[IO[bytes]], object]


class Link(NamedTuple):
    label: StrOrPromise
    url: str


class OptionsForm(forms.Form):
    """The base of forms in which the clerk chooses ``Job.options``."""

    def options(self) -> dict[str, Any]:
        """Return what was chosen, as JSON. The job's other options stay as they are."""
        return dict(self.cleaned_data)


@dataclass(frozen=True, kw_only=True)
class Review:
    """What an import would do, or did."""

    findings: Sequence[Finding]
    # How many things are written.
    changes: int
    # Differs whenever other things would be written, so that only what was previewed is applied.
    digest: str
    # JSON for the importer's ``summary_template``.
    summary: dict[str, Any]
    # Findings beyond the most that are listed.
    unlisted_errors: int = 0
    unlisted_warnings: int = 0
    # How many valid things are not written, because the clerk has not ticked them.
    left_out: int = 0
    # JSON that is too large for ``summary``, which the lists of jobs load.
    details: dict[str, Any] | None = None


class Importer(ABC, Generic[Content]):
    right: Right
    title: StrOrPromise
    # Shown under the drop zone, and with the preview and the result.
    help_template: str
    summary_template: str
    # Shown above the findings if the summary has a ``left_out``. Its boxes are named ``ticked``.
    left_out_template: str | None = None
    confirm_label: StrOrPromise
    # None if a file is applied whole or not at all.
    confirm_valid_label: StrOrPromise | None = None
    # Shown if the job found nothing to write.
    nothing_to_do_text: StrOrPromise = gettext_lazy(
        "The portal already has everything in this upload, so there was nothing to do."
    )
    # None if an upload has no ``result``.
    result_label: StrOrPromise | None = None
    # False if its jobs start on a page of their own: the upload page and ``isfu upload`` then lack it.
    has_upload_page: bool = True
    # Whether the summary stands above the findings, as long as none of them is an error.
    shows_summary_first: bool = False
    # Shows ``options_form`` on the job's page.
    options_template: str = "spreadsheets/options.html"

    def upload_options_form(self, data: QueryDict | None, *, actor: Actor) -> OptionsForm | None:
        """Return the fields that the upload page has above its drop zone, if it has any."""
        return None

    def options_form(self, job: Job, data: QueryDict | None, *, actor: Actor) -> OptionsForm | None:
        """Return the form with which the clerk has the job checked again with other options, if she can."""
        return None

    def way_back(self, job: Job) -> Link | None:
        """Return the page that the job belongs to, unless that is the upload page.

        The job's page links to it, and discarding the job leads there.
        """
        return None

    def claim(self, upload: Upload) -> Finding | None:
        """Return an error that sends the clerk here, if a file given to another upload belongs here."""
        return None

    def with_options(self, options: Mapping[str, Any]) -> Self:
        """Returns the importer that heeds ``Job.options``. Only one that has options needs to."""
        return self

    def with_ticks(self, ticked: Sequence[str] | None) -> Self:
        """Returns the importer that heeds ``Job.ticked``. Only one whose preview has boxes needs to."""
        return self

    def summary_with_ticks(self, summary: dict[str, Any], ticked: Sequence[str]) -> dict[str, Any]:
        """Returns a preview's summary as it stands with these boxes ticked."""
        return summary

    def covers(self, job: Job, earlier: Job) -> bool:
        """Return whether ``job``, a later version of the same files, leaves ``earlier`` nothing to write."""
        was_to_be_mended = bool(earlier.error_count or earlier.warning_count)
        return job.digest == earlier.digest or (was_to_be_mended and job.change_count >= earlier.change_count)

    @abstractmethod
    def read(self, uploads: Sequence[Upload], *, actor: Actor, now: datetime, progress: Progress) -> Content:
        """Parses the files. This is the slow part, and it runs outside any transaction."""

    @abstractmethod
    def review(self, content: Content, *, actor: Actor) -> Review:
        """Checks the content against the database and writes nothing."""

    def review_with_progress(self, content: Content, *, actor: Actor, progress: Progress) -> Review:
        """Review the content and report progress, which renews the job's lease.

        An importer whose review can take minutes overrides this.
        """
        return self.review(content, actor=actor)

    @abstractmethod
    def apply(self, content: Content, *, actor: Actor, job: Job, now: datetime) -> Review:
        """Checks again and writes what is valid.

        The caller rolls back if the review differs from the preview, or has errors that were not skipped.
        """

    @abstractmethod
    def describe(self, summary: dict[str, Any]) -> str:
        """Return the summary in one line, for lists and the command line."""

    def result(self, uploads: Sequence[Upload], *, actor: Actor, now: datetime, suffix: str) -> Result | None:
        """Return the result file of an applied upload, if it has one. ``suffix`` names a table's format."""
        return None


def importer_for(kind: str) -> Importer[Any]:
    importer: Importer[Any] = import_string(settings.ISFU_IMPORTERS[kind])()
    return importer


def kinds_with_upload_page() -> list[str]:
    return [kind for kind in settings.ISFU_IMPORTERS if importer_for(kind).has_upload_page]


def claim_on(upload: Upload) -> tuple[str, Finding] | None:
    """Return the kind of upload that a misplaced file is for, with the error that says so."""
    claims = ((kind, importer_for(kind).claim(upload)) for kind in kinds_with_upload_page())
    return next(((kind, finding) for kind, finding in claims if finding), None)


def each_with_progress(uploads: Sequence[Upload], progress: Progress) -> Iterator[tuple[Upload, Progress]]:
    """Yield each upload with a callback for its own share of the progress bar."""
    for done, upload in enumerate(uploads):
        yield upload, partial(_within, progress, done, len(uploads))


def _within(progress: Progress, done: int, count: int, share: float) -> None:
    progress((done + share) / count)


def no_progress(_share: float) -> None:
    """Ignore the progress of work that nobody watches."""


def of_rows(progress: Progress) -> Callable[[int, int], None]:
    """Adapt a progress callback to ``read_tables``, which reports rows done and rows in all."""
    return lambda done, total: progress(done / (total or 1))


def inspected(
    upload: Upload, progress: Progress
) -> Iterator[tuple[str, bytes, Message | None, list[Finding]]]:
    """Yield the name, bytes, message and findings of each XML file in an upload.

    The message is None if the file has errors.
    """
    try:
        for count, (name, xml) in enumerate(unpack(*upload)):
            inspection = inspect_new(xml, schema_dir=settings.ISFU_SCHEMA_DIR)
            findings = [finding.in_file(name) for finding in inspection.findings]
            yield name, xml, None if has_errors(findings) else inspection.message, findings
            # The number of files in an archive is not known ahead, so the bar nears its end ever slower.
            progress(count / (count + 2_000))
    except InvalidInputError as error:
        yield (
            upload.name,
            b"",
            None,
            [each if each.place.file else each.in_file(upload.name) for each in error.findings],
        )


def uploads_of(job: Job) -> list[Upload]:
    return [Upload(file.name, bytes(file.content)) for file in job.files.all()]


def in_file_order(findings: Iterable[Finding]) -> list[Finding]:
    return sorted(findings, key=lambda found: (found.place.file, found.place.sheet, found.place.row or 0))
