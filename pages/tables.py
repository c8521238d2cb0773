"""The base table, columns and paging that all lists share."""

import re
from typing import Any

import django_tables2
from django.core.paginator import EmptyPage
from django.http import HttpRequest
from django.utils.html import format_html
from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise
from django_tables2.paginators import LazyPaginator

ROWS_PER_PAGE = 50
_LAST_PAGE = 1_000_000


def styled(css_class: str) -> dict[str, dict[str, str]]:
    """Return a column's ``attrs`` for a CSS class: ``number`` aligns right, ``code`` sets monospace."""
    return {"td": {"class": css_class}, "th": {"class": css_class}}


def badge(label: StrOrPromise, tone: str) -> str:
    """Return the HTML that shows a state as a word, in one of Bootstrap's colours."""
    return format_html('<span class="state state-{}">{}</span>', tone, label)


class SelectionColumn(django_tables2.Column):
    """Tick boxes that post the rows' ids as ``selected`` with the form whose id is ``selection``."""

    def __init__(self) -> None:
        super().__init__(accessor="pk", orderable=False, attrs=styled("selection"))

    @property
    def header(self) -> str:
        box = '<input type="checkbox" class="form-check-input" data-select-all aria-label="{}">'
        return format_html(box, _("Select all rows on this page"))

    def render(self, record: Any) -> str:
        box = (
            '<input type="checkbox" class="form-check-input" form="selection" name="selected" '
            'value="{}" aria-label="{}">'
        )
        return format_html(box, record.pk, record)


def selected_ids(request: HttpRequest) -> list[int]:
    """Return the ids of the rows ticked in a ``SelectionColumn``."""
    return [int(value) for value in request.POST.getlist("selected") if re.fullmatch(r"[0-9]{1,18}", value)]


def page_number(text: object) -> int:
    """Parse a page number from the URL, within bounds. Anything but a number means the first page."""
    try:
        return min(max(int(str(text)), 1), _LAST_PAGE)
    except ValueError:
        return 1


def rows_needed(request: HttpRequest) -> int:
    """Return how many rows, from a list's start, show the requested page and tell whether another follows."""
    return page_number(request.GET.get("page")) * ROWS_PER_PAGE + 1


class Table(django_tables2.Table):
    # For a table far down its page: the fragment that its links for paging and sorting lead back to.
    anchor = ""

    class Meta:
        template_name = "pages/table.html"
        attrs = {"class": "table table-sm table-hover list"}
        default = ""

    def for_page(self, request: HttpRequest) -> Any:
        """Sort and page as the URL says, without counting: the archive runs to millions of rows."""
        paging = {"per_page": ROWS_PER_PAGE, "paginator_class": ForgivingPaginator}
        return django_tables2.RequestConfig(request, paginate=paging).configure(self)


class ForgivingPaginator(LazyPaginator):
    """Shows the first page for a number that is past the end, and takes no page size from the address."""

    def __init__(self, object_list: Any, per_page: int, **options: Any) -> None:
        super().__init__(object_list, ROWS_PER_PAGE, **options)

    def page(self, number: Any) -> Any:
        try:
            return super().page(page_number(number))
        except EmptyPage:
            return super().page(1)
