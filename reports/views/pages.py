"""What all reports do alike: read the parameters, then show a page or hand over a file."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

from django.core.paginator import InvalidPage
from django.http import Http404, HttpResponseBase
from django.shortcuts import render
from django.utils import timezone
from django.utils.text import slugify
from django.views.decorators.http import require_safe
from django_stubs_ext import StrOrPromise
from django_tables2.paginators import LazyPaginator

from core.queries import without_compiling
from pages.charts import Bars
from pages.downloads import spooled_attachment
from pages.tables import ROWS_PER_PAGE
from participants.access import ActingRequest, requires
from participants.roles import Right
from reports.deadlines import Deadline
from reports.forms import ReportForm
from reports.listings import Cell, Listing
from spreadsheets.writer import FORMATS

_Form = TypeVar("_Form", bound=ReportForm)
_View = Callable[..., HttpResponseBase]
_TEMPLATE = "reports/report.html"
_LAST_PAGE = 1_000_000


@dataclass(frozen=True, kw_only=True)
class Report:
    listing: Listing
    lead: str = ""
    note: str = ""
    chart: Bars | None = None
    chart_title: str = ""
    links: Sequence[Cell] = field(default_factory=list)
    deadline: Deadline | None = None
    is_complete: bool = False


def report(
    title: StrOrPromise, form_class: type[_Form], right: Right = Right.READ_REPORTS
) -> Callable[[Callable[[_Form], Report | HttpResponseBase]], _View]:
    """Make a view of a function that builds a report from a valid form. ``?format=`` asks for the export."""

    def decorator(build: Callable[[_Form], Report | HttpResponseBase]) -> _View:
        @requires(right)
        @require_safe
        @without_compiling()
        def view(request: ActingRequest) -> HttpResponseBase:
            form = form_class(request.GET, actor=request.actor, today=timezone.localdate())
            context = {"title": title, "form": form}
            if not form.is_valid():
                return render(request, _TEMPLATE, context)
            built = build(form)
            if not isinstance(built, Report):
                return built
            if suffix := request.GET.get("format"):
                return _export(built.listing, title=str(title), suffix=suffix)
            page = _page(built.listing, request.GET.get("page", ""))
            rows = list(built.listing.shown(list(page.object_list)))
            return render(request, _TEMPLATE, {**context, **vars(built), "page": page, "rows": rows})

        return view

    return decorator


def _page(listing: Listing, number: str) -> Any:
    paginator = LazyPaginator(listing.records, ROWS_PER_PAGE)
    try:
        return paginator.page(min(int(number), _LAST_PAGE))
    except (ValueError, InvalidPage):
        return paginator.page(1)


def _export(listing: Listing, *, title: str, suffix: str) -> HttpResponseBase:
    if suffix not in FORMATS:
        raise Http404
    headers = [str(column.header) for column in listing.columns]
    return spooled_attachment(
        lambda stream: FORMATS[suffix].write(stream, title=title, headers=headers, rows=listing.exported()),
        name=f"{slugify(title)}-{timezone.localdate()}.{suffix}",
        content_type=FORMATS[suffix].content_type,
    )
