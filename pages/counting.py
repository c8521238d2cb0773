"""Counts that stop early, since a whole one takes as long as the table is large."""

from typing import Any

from django.db.models import QuerySet

MOST_COUNTED = 1_000


class MoreThan(int):
    """A count that was given up at this number."""

    def __str__(self) -> str:
        return f"{int(self)}+"


def capped_count(rows: QuerySet[Any], most: int | None = None) -> int:
    most = most or MOST_COUNTED
    count = rows.order_by().values("pk")[: most + 1].count()
    return MoreThan(most) if count > most else count
