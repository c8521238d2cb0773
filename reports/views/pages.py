"""What all reports do alike: read the parameters, then show a page or hand over a file."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

from django.core.paginator import InvalidPage
from django.http import HttpResponseBase
from django.shortcuts import render
from django.urls import resolve
from django.utils import timezone
from django.views.decorators.http import require_safe
from django_stubs_ext import StrOrPromise
from django_tables2.paginators import LazyPaginator

from core.queries import without_compiling
from pages.charts import Bars
from pages.tables import ROWS_PER_PAGE
from participants.access import ActingRequest, requires
from participants.roles import Right
from reports.deadlines import Deadline
from reports.forms import ReportForm
from reports.listings import Cell, Listing
from spreadsheets.exports.responses import export_response

_Form = TypeVar("_Form", bound=ReportForm)
_View = Callable[..., HttpResponseBase]
_TEMPLATE = "reports/report.html"
_DECLARATION = "isfu_report"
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


@dataclass(frozen=True)
class Declaration:
    """What ``report`` was given, from which an export builds the same table without a request."""

    title: StrOrPromise
    form_class: type[ReportForm]
    right: Right
    build: Callable[[Any], Report | HttpResponseBase]


def report_at(path: str) -> Declaration:
    declaration: Declaration = getattr(resolve(path).func, _DECLARATION)
    return declaration


def invalid_parameters(request: ActingRequest, *, title: StrOrPromise, form: ReportForm) -> HttpResponseBase:
    """Show the report's form with its errors."""
    return render(request, _TEMPLATE, {"title": title, "form": form})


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
            if not form.is_valid():
                return invalid_parameters(request, title=title, form=form)
            if suffix := request.GET.get("format"):
                return export_response(
                    request,
                    "report",
                    suffix=suffix,
                    page=request.path,
                    parameters={"path": request.path_info},
                )
            built = build(form)
            if not isinstance(built, Report):
                return built
            page = _page(built.listing, request.GET.get("page", ""))
            rows = list(built.listing.shown(list(page.object_list)))
            context = {"title": title, "form": form, **vars(built), "page": page, "rows": rows}
            return render(request, _TEMPLATE, context)

        setattr(view, _DECLARATION, Declaration(title, form_class, right, build))
        return view

    return decorator


def _page(listing: Listing, number: str) -> Any:
    paginator = LazyPaginator(listing.records, ROWS_PER_PAGE)
    try:
        return paginator.page(min(int(number), _LAST_PAGE))
    except (ValueError, InvalidPage):
        return paginator.page(1)
