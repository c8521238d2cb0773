"""Browsing and downloading statements."""

from collections.abc import Sequence
from typing import Any

from django.contrib import messages as notices
from django.http import Http404, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.text import slugify
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from pages import formats
from pages.downloads import attachment, back_to_invalid_search, spooled_attachment
from participants import audit
from participants.access import ActingRequest, requires
from participants.roles import Right
from renewables import exports, selectors
from renewables.filters import StatementFilter
from renewables.models import Plant, Statement
from renewables.tables import MEANINGS, StatementTable
from spreadsheets.writer import FORMATS
from tsvd.grammar.renewables import RULES, TOP_UP

# A month of the whole country, which takes some seconds to read.
_MOST_IN_ONE_FILE = 10_000

reads = requires(Right.READ_STATEMENTS)


def _search(request: ActingRequest) -> Any:
    return StatementFilter(request.GET, queryset=selectors.statements(request.actor), request=request)


@reads
@require_safe
def index(request: ActingRequest) -> HttpResponse:
    found = _search(request)
    context = {
        "title": _("Renewables statements"),
        "form": found.form,
        "table": StatementTable(found.qs).for_page(request),
    }
    return render(request, "renewables/index.html", context)


@reads
@require_safe
def export(request: ActingRequest, suffix: str) -> HttpResponseBase:
    if suffix != "xml" and suffix not in FORMATS:
        raise Http404
    asked = _search(request)
    if not asked.is_valid():
        return back_to_invalid_search(request, reverse("renewables:index"))
    found = asked.qs.defer(None).order_by("pk")
    if not 0 < found.count() <= _MOST_IN_ONE_FILE:
        text = _("A file holds from 1 to %(count)s statements. Change the search.")
        notices.warning(request, text % {"count": formats.number(_MOST_IN_ONE_FILE)})
        return redirect(f"{reverse('renewables:index')}?{request.GET.urlencode()}")
    name = f"{slugify(_('Statements'))}-{timezone.localdate()}.{suffix}"
    if suffix == "xml":
        return attachment(
            exports.as_one_page(list(found), now=timezone.now()), name=name, content_type="application/xml"
        )
    return _table(list(found), name=name, suffix=suffix)


def _table(statements: Sequence[Statement], *, name: str, suffix: str) -> HttpResponseBase:
    return spooled_attachment(
        lambda stream: exports.write_lines(stream, statements, file_format=FORMATS[suffix]),
        name=name,
        content_type=FORMATS[suffix].content_type,
    )


@audit.reads
@reads
@require_safe
def detail(request: ActingRequest, pk: int) -> HttpResponse:
    visible = selectors.statements(request.actor)
    statement = get_object_or_404(visible.defer(None), pk=pk)
    content = statement.read()
    plants = (
        Plant.visible_to(request.actor)
        .filter(eic__in={line.plant for line in content.lines})
        .in_bulk(field_name="eic")
    )
    context = {
        "statement": statement,
        "content": content,
        "parties": [
            (_("Payee"), content.sender, content.issuer),
            (_("Payer"), content.recipient, content.addressee),
        ],
        "lines": [(line, plants.get(line.plant or ""), MEANINGS.get(line.meaning)) for line in content.lines],
        "is_top_up": RULES[content.transaction].line_type == TOP_UP,
        "summary": visible.filter(pk=statement.summary_id or 0).first(),
        "part_count": visible.filter(summary=statement).count(),
        "corrected": visible.filter(pk__in=map(Statement.serial_of, content.corrects)).reverse(),
        "corrections": selectors.corrections_of(request.actor, statement),
    }
    return render(request, "renewables/statement.html", context)


@reads
@require_safe
def download(request: ActingRequest, pk: int, suffix: str) -> HttpResponseBase:
    statement = get_object_or_404(Statement.visible_to(request.actor), pk=pk)
    name = f"{statement.transaction}-{statement.access_ref}.{suffix}"
    if suffix == "xml":
        return attachment(statement.xml, name=name, content_type="application/xml")
    if suffix not in FORMATS:
        raise Http404
    return _table([statement], name=name, suffix=suffix)
