"""Reads and changes a ``Tally``."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.db import transaction

from portal.models import Tally


def read(name: str) -> dict[str, Any]:
    return Tally.objects.filter(name=name).values_list("totals", flat=True).first() or {}


@contextmanager
def changing(name: str) -> Iterator[dict[str, Any]]:
    """Lock a tally, yield its totals to be changed, and save them."""
    with transaction.atomic():
        tally, _is_new = Tally.objects.select_for_update().get_or_create(name=name)
        yield tally.totals
        tally.save(update_fields=["totals"])
