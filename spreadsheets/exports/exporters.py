"""What an app provides to have a table exported."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from django.conf import settings
from django.utils.module_loading import import_string
from django_stubs_ext import StrOrPromise

from participants.actors import Actor
from participants.roles import Right


class Exporter(ABC):
    right: Right
    title: StrOrPromise
    headers: Sequence[str]

    @abstractmethod
    def rows(self, actor: Actor, parameters: Mapping[str, Any]) -> Iterable[Sequence[object]]:
        """Fetched a batch at a time. ``parameters`` are JSON; the command line gives only ``day``."""


def exporter_for(kind: str) -> Exporter:
    exporter: Exporter = import_string(settings.ISFU_EXPORTERS[kind])()
    return exporter
