"""Filters for the search form above a list."""

from datetime import date, datetime, time
from typing import Any

import django_filters as filters
from django.utils import timezone

from pages.forms import DayField


class DayFilter(filters.Filter):
    field_class = DayField


class TimeFilter(DayFilter):
    """Filters a timestamp from the start of a day (``gte``) or up to its end (``lte``).

    It avoids the ``__date`` lookup, which can use no index.
    """

    def filter(self, rows: Any, day: date | None) -> Any:
        if day is None:
            return rows
        edge = time.min if self.lookup_expr == "gte" else time.max
        return super().filter(rows, timezone.make_aware(datetime.combine(day, edge)))


class Search(filters.FilterSet):
    @property
    def qs(self) -> Any:
        # The stock filter set drops a criterion that it cannot read, and so would show too much.
        return super().qs if self.is_valid() else self.queryset.none()
