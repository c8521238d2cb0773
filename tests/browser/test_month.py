"""An operator's clerk bills a month from one sheet."""

import csv
import io
from collections import Counter
from decimal import Decimal

import openpyxl
from playwright.sync_api import expect

from tests.browser import clerk
from tests.market import point
from tests.outside import shared_file
from tests.spreadsheets.books import saved

COUNT_CLICKS = """
document.addEventListener("click", (event) => {
    if (event.target.type !== "file") sessionStorage.clicks = Number(sessionStorage.clicks ?? 0) + 1;
}, true);
"""
# Other tests of the same demo bill the case's own OOM, so it moves to others with the same suppliers.
MOVED = {point(serial): point(serial + 70) for serial in range(1, 14)}


def send(page, label):
    clerk.press(page, label)
    expect(page.locator("h1")).to_contain_text("Hotovo")


def sent_by_the_run(page):
    """Each message's type, OOM, recipient and amount."""
    export = page.request.get("/messages/sent/export.xlsx?first_day=1.1.2026&last_day=31.1.2026")
    rows = openpyxl.load_workbook(io.BytesIO(export.body())).active.values
    return Counter(
        (row[0], row[2], row[5], Decimal(str(row[9])))
        for row in rows
        if row[2] in MOVED.values() and row[9] is not None
    )


def moved(name):
    book = openpyxl.load_workbook(shared_file(f"cases/month/{name}.xlsx"))
    for cell in book.active["A"]:
        cell.value = MOVED.get(cell.value, cell.value)
    return saved(book)


def test_the_demos_month_is_billed_in_at_most_six_clicks(login):
    page = login("mds")
    page.add_init_script(COUNT_CLICKS)
    page.reload()
    page.get_by_role("link", name="Vyfakturovať mesiac").click()
    expect(page.locator(".month-counts")).to_contain_text("151 Bez odpočtu")
    month = page.url
    sheet = clerk.download(page, page.get_by_role("link", name="Stiahnuť vzorový hárok").click)
    with page.expect_file_chooser() as choice:
        page.locator("[data-drop-zone]").click()
    choice.value.set_files({"name": "odpočty.xlsx", "mimeType": "application/octet-stream", "buffer": sheet})
    send(page, "Odoslať (302)")

    # The file dialog takes one more.
    assert 4 <= int(page.evaluate("sessionStorage.clicks")) + 1 <= 6
    page.goto(month)
    expect(page.locator(".month-counts")).to_contain_text("151 Fakturované")


def test_the_page_does_not_reload_its_figures_while_a_sheet_is_on_its_way(login):
    page = login("mds")
    page.goto("/billing/")
    # An answer without content leaves the page waiting, as a slow upload does.
    page.route(page.url, lambda route: route.fulfill(status=204))
    methods = []
    page.on("request", lambda request: request.is_navigation_request() and methods.append(request.method))
    with page.expect_response(page.url):
        clerk.drop_file(page, "a.csv", b"a;b")
    for _ in range(2):
        with page.expect_response("**/progress/") as answer:
            page.evaluate("htmx.ajax('GET', 'progress/')")
    assert (answer.value.headers["hx-refresh"], methods) == ("true", ["POST"])


def test_the_shared_month_is_billed_from_the_caretakers_sheet_and_corrected_to_the_cent(login):
    with shared_file("cases/month/expected.csv").open(encoding="utf-8") as file:
        _headers, *rows = csv.reader(file, delimiter=";")
    invoices = Counter(("910", MOVED[eic], supplier, Decimal(net)) for eic, supplier, _, net, _ in rows)
    corrections = Counter(
        ("915", MOVED[eic], supplier, Decimal(net)) for eic, supplier, *_, net in rows if net
    )
    page = login("pds")
    for kind in ("points", "tariffs", "terms", "meters"):
        page.goto(f"/uploads/{kind}/")
        clerk.drop_file(page, f"{kind}.xlsx", moved(kind))
        send(page, "Uložiť")

    page.goto("/billing/2026-01/")
    clerk.drop_file(page, "caretaker.xlsx", shared_file("cases/month/caretaker.xlsx").read_bytes())
    send(page, "Odoslať (25)")
    assert sent_by_the_run(page) == invoices

    page.goto("/uploads/meter-states/")
    clerk.drop_file(
        page, "corrected.xlsx", shared_file("cases/month/meter-states-corrected.xlsx").read_bytes()
    )
    send(page, "Odoslať odpočty (3)")
    page.goto("/")
    # 7965.21 - 2.63 + 2.04
    expect(page.locator("main")).to_contain_text("7 964,62 €")
    page.set_viewport_size({"width": 1280, "height": 900})
    page.goto("/billing/2026-01/")
    states = page.locator(".month-states .table-responsive")
    assert states.evaluate("box => box.scrollWidth <= box.clientWidth")
    clerk.press(page, "Pripraviť opravy")
    send(page, "Odoslať (3)")
    assert sent_by_the_run(page) == invoices + corrections
