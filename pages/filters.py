"""The search above a list."""

from typing import Any

import django_filters as filters

from pages.forms import DayField


class DayFilter(filters.Filter):
    field_class = DayField


class Search(filters.FilterSet):
    @property
    def qs(self) -> Any:
        # The stock filter set drops a criterion that it cannot read, and so would show too much.
        return super().qs if self.is_valid() else self.queryset.none()
