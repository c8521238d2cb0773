"""Browsing and downloading statements."""

from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from pages.downloads import attachment
from participants import audit
from participants.access import ActingRequest, requires
from participants.roles import Right
from renewables import selectors
from renewables.filters import StatementFilter
from renewables.models import Plant, Statement
from renewables.tables import MEANINGS, StatementTable
from spreadsheets.exports.responses import export_response
from tsvd.grammar.renewables import RULES, TOP_UP

reads = requires(Right.READ_STATEMENTS)


@reads
@require_safe
def index(request: ActingRequest) -> HttpResponse:
    found = StatementFilter(request.GET, queryset=selectors.statements(request.actor), request=request)
    context = {
        "title": _("Renewables statements"),
        "form": found.form,
        "table": StatementTable(found.qs).for_page(request),
    }
    return render(request, "renewables/index.html", context)


@reads
@require_safe
def export(request: ActingRequest, suffix: str) -> HttpResponseBase:
    return export_response(request, "statements", suffix=suffix, page=reverse("renewables:index"))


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
    if suffix != "xml":
        return export_response(request, "statement-lines", suffix=suffix, parameters={"statement": pk})
    statement = get_object_or_404(Statement.visible_to(request.actor), pk=pk)
    name = f"{statement.transaction}-{statement.access_ref}.xml"
    return attachment(statement.xml, name=name, content_type="application/xml")
