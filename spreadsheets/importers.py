"""What an app provides to have its files imported. Importers are named in ``ISFU_IMPORTERS``."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Generic, NamedTuple, TypeVar

from django.conf import settings
from django.utils.module_loading import import_string
from django_stubs_ext import StrOrPromise

from participants.actors import Actor
from participants.roles import Right
from spreadsheets.models import Job
from tsvd import Finding

Content = TypeVar("Content")

# Takes the share of the work that is done, from 0 to 1.
Progress = Callable[[float], None]


class Upload(NamedTuple):
    name: str
    data: bytes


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


class Importer(ABC, Generic[Content]):
    right: Right
    title: StrOrPromise
    # Shown under the drop zone, and with the preview and the result.
    help_template: str
    summary_template: str
    confirm_label: StrOrPromise
    # None if a file is applied whole or not at all.
    confirm_valid_label: StrOrPromise | None = None

    @abstractmethod
    def read(self, uploads: Sequence[Upload], *, actor: Actor, now: datetime, progress: Progress) -> Content:
        """Parses the files. This is the slow part, and it runs outside any transaction."""

    @abstractmethod
    def review(self, content: Content, *, actor: Actor) -> Review:
        """Checks the content against the database and writes nothing."""

    @abstractmethod
    def apply(self, content: Content, *, actor: Actor, job: Job, now: datetime) -> Review:
        """Checks again and writes what is valid. The caller rolls back if it dislikes the review."""

    @abstractmethod
    def describe(self, summary: dict[str, Any]) -> str:
        """The summary in one line, for lists and the command line."""


def importer_for(kind: str) -> Importer[Any]:
    importer: Importer[Any] = import_string(settings.ISFU_IMPORTERS[kind])()
    return importer
