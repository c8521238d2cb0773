"""Shared behaviour of admin pages."""

from functools import cached_property
from typing import Any, cast

from django.contrib import admin
from django.contrib.admin.views.main import PAGE_VAR
from django.core.paginator import Paginator
from django.db.models import Q, QuerySet
from django.http import HttpRequest
from django.utils.text import smart_split, unescape_string_literal

from core.queries import capped_count, distinct_values
from pages.tables import page_number

_PAGES_AHEAD = 9


class ReadOnlyAdmin(admin.ModelAdmin[Any]):
    """A read-only admin, for records that only the portal's services may write."""

    show_full_result_count = False
    # The portal's own pages of these records are for their parties alone.
    view_on_site = False

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False


class IndexedValuesFilter(admin.AllValuesFieldListFilter):
    """Offers the values of an indexed column without reading every row."""

    def __init__(self, field: Any, *arguments: Any, **options: Any) -> None:
        super().__init__(field, *arguments, **options)
        self.lookup_choices = cast(Any, distinct_values(field.model, field.column))


class _CappedPaginator(Paginator[Any]):
    most = 0

    @cached_property
    def count(self) -> int:
        return capped_count(cast("QuerySet[Any]", self.object_list), self.most)


class LargeTableAdmin(admin.ModelAdmin[Any]):
    """An admin for tables with millions of rows.

    It counts only some pages ahead, and searches as the indexes allow.
    """

    show_full_result_count = False
    show_facets = admin.ShowFacets.NEVER

    def matching(self, word: str) -> Q:
        """Return the filter for one word of a search.

        It takes the place of ``search_fields``, which only make the search box show.
        """
        raise NotImplementedError

    def get_search_results(
        self, request: HttpRequest, queryset: QuerySet[Any], search_term: str
    ) -> tuple[QuerySet[Any], bool]:
        for word in smart_split(search_term):
            is_quoted = word[0] in "\"'" and word[0] == word[-1]
            queryset = queryset.filter(self.matching(unescape_string_literal(word) if is_quoted else word))
        return queryset, False

    def get_paginator(
        self,
        request: HttpRequest,
        queryset: QuerySet[Any],
        per_page: int,
        orphans: int = 0,
        allow_empty_first_page: bool = True,
    ) -> Paginator[Any]:
        # The lists and the type-aheads name their page differently.
        number = page_number(request.GET.get(PAGE_VAR) or request.GET.get("page"))
        paginator = _CappedPaginator(queryset, per_page, orphans, allow_empty_first_page)
        paginator.most = (number + _PAGES_AHEAD) * per_page
        return paginator
