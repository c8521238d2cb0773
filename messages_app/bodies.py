"""Fetches the XML for a batch of messages, in memory that does not depend on how large they are.

The small ones come with one query. A large one is fetched whenever it is read, and is not kept.
"""

from collections.abc import Iterable
from typing import Any

from django.db.models import Case, Prefetch, QuerySet, When

from core.bulk import among
from messages_app.models import Body

# In bytes of XML: an invoice of some hundred lines.
_LARGEST_IN_A_BATCH = 128 * 1024


def by_id(ids: Iterable[int]) -> dict[int, Body]:
    return {body.pk: body for body in _bodies().filter(pk__in=among(ids))}


def prefetch(path: str = "body") -> "Prefetch[Any]":
    return Prefetch(path, _bodies())


def _bodies() -> QuerySet[Body]:
    small = Case(When(size__lte=_LARGEST_IN_A_BATCH, then="compressed_xml"))
    return Body.unscoped.only("pk").annotate(compressed_if_small=small)
