"""The page and the downloads of workbook templates and XML schemas, open to every user."""

from collections.abc import Iterable, Mapping

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import get_language
from django.views.decorators.http import require_safe

import tsvd
from consumers.selectors import supplier_throughout
from messages_app.catalogue import LAYOUTS
from messages_app.forms import PrefillForm
from messages_app.workbooks import INTERVALS
from messages_app.workbooks.intervals import quarter_hour_rows
from pages.downloads import attachment
from participants.access import SignedInRequest, public, signed_in
from spreadsheets.template_workbooks import template
from spreadsheets.writer import FORMATS


@signed_in
@require_safe
def templates(request: HttpRequest) -> HttpResponse:
    return _templates_page(request, PrefillForm())


def _templates_page(request: HttpRequest, form: PrefillForm) -> HttpResponse:
    context = {"layouts": LAYOUTS.values(), "formats": tsvd.SCHEMAS, "form": form}
    return render(request, "messages_app/templates.html", context)


@signed_in
@require_safe
def download_template(request: SignedInRequest, name: str) -> HttpResponse:
    if name not in LAYOUTS:
        raise Http404
    rows: Iterable[Mapping[str, object]] = ()
    if name == INTERVALS.name and request.GET:
        form = PrefillForm(request.GET)
        if not form.is_valid():
            return _templates_page(request, form)
        data = form.cleaned_data
        supplier = request.actor and supplier_throughout(
            request.actor, point=data["point"], period=data["period"]
        )
        rows = quarter_hour_rows(data["period"], {**data, "recipient": supplier.eic if supplier else ""})
    content = template(LAYOUTS[name], language=get_language(), rows=rows)
    return attachment(content, name=f"{name}.xlsx", content_type=FORMATS["xlsx"].content_type)


@public
@require_safe
def download_schema(request: HttpRequest, name: str) -> HttpResponse:
    if name not in tsvd.SCHEMAS:
        raise Http404
    return attachment(tsvd.xsd(name), name=f"{name}.xsd", content_type="application/xml")
