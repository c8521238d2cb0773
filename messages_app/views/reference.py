"""What every user may look up: templates, schemas and code lists."""

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import get_language
from django.views.decorators.http import require_safe

import tsvd
from messages_app.workbooks import LAYOUTS
from pages.downloads import attachment
from participants.access import public, signed_in
from spreadsheets.blank import template
from spreadsheets.writer import FORMATS


@signed_in
@require_safe
def templates(request: HttpRequest) -> HttpResponse:
    context = {"layouts": LAYOUTS.values(), "formats": tsvd.FORMATS}
    return render(request, "messages_app/templates.html", context)


@signed_in
@require_safe
def download_template(request: HttpRequest, name: str) -> HttpResponse:
    if name not in LAYOUTS:
        raise Http404
    content = template(LAYOUTS[name], language=get_language())
    return attachment(content, name=f"{name}.xlsx", content_type=FORMATS["xlsx"].content_type)


@public
@require_safe
def download_schema(request: HttpRequest, name: str) -> HttpResponse:
    if name not in tsvd.FORMATS:
        raise Http404
    return attachment(tsvd.xsd(name), name=f"{name}.xsd", content_type="application/xml")


@signed_in
@require_safe
def code_lists(request: HttpRequest) -> HttpResponse:
    transactions = [tsvd.TRANSACTIONS[code] for code in tsvd.relayed_codes()]
    context = {"transactions": transactions, "units": tsvd.UNITS.values()}
    return render(request, "messages_app/code_lists.html", context)
