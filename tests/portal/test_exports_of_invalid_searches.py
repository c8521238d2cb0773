"""An empty file would say that nothing was found, so the page with the error is shown instead."""

import pytest

from code_lists.models import CodeList
from tests.market import html, send
from tests.tsvd.builders import an_invoice


@pytest.mark.parametrize(
    ("username", "asked", "page"),
    [
        ("pds", "GET /messages/sent/export.xlsx?first_day=31.2.2026", "/messages/sent/"),
        ("dod", "GET /messages/received/export.csv?type=123", "/messages/received/"),
        ("dod", "POST /messages/received/xml.zip?first_day=31.2.2026", "/messages/received/"),
        ("dod", "GET /messages/invoice-lines.csv?type=123", "/messages/received/"),
        ("pds", "POST /messages/reading-lines/?first_day=31.2.2026", "/messages/sent/"),
        ("okte", "GET /statements/export.xml?first_day=31.2.2026", "/statements/"),
        ("okte", "GET /statements/export.xlsx?first_day=31.2.2026", "/statements/"),
        ("dod", "GET /complaints/export.csv?kind=unknown", "/complaints/"),
        ("dod", "GET /code-lists/{code_list}/export.csv?valid_on=31.2.2026", "/code-lists/{code_list}/"),
        ("dod", "GET /reports/volumes/?first_month=13&format=csv", "/reports/volumes/"),
        ("dod", "GET /check/2026-01/export.csv?kind=unknown", "/check/2026-01/"),
        ("dod", "POST /category-check/ day=31.2.2026 format=csv", "/category-check/"),
    ],
)
def test_an_export_of_an_invalid_search_shows_the_error_at_its_field(client_of, username, asked, page):
    send(an_invoice())
    code_list = CodeList.objects.get(name="SSE").pk
    method, url, *fields = asked.format(code_list=code_list).split()
    request = getattr(client_of(username), method.lower())
    response = request(url, dict(field.split("=") for field in fields) or None, follow=True)
    assert response.request["PATH_INFO"] == page.format(code_list=code_list)
    assert html(response).find_class("invalid-feedback")
