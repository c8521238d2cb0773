"""The search above a list."""

from datetime import date, datetime, time
from typing import Any

import django_filters as filters
from django.utils import timezone

from pages.forms import DayField


class DayFilter(filters.Filter):
    field_class = DayField


class TimeFilter(DayFilter):
    """Moments from a day on (``gte``) or up to its end (``lte``). A ``__date`` lookup can use no index."""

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
