"""Ticks in a list outlast its paging and sorting."""

import zipfile
from io import BytesIO

from playwright.sync_api import expect

from tests.browser import clerk


def tick_on_two_pages(page):
    page.locator("tbody [name=selected]").first.check()
    page.locator("[rel=next]").click()
    expect(page.locator(".pager")).to_contain_text("2")
    page.wait_for_load_state()
    page.locator("tbody [name=selected]").first.check()


def test_points_ticked_on_two_pages_are_filled_in_together(login):
    page = login("dod")
    clerk.open_from_menu(page, "Odberné miesta")
    tick_on_two_pages(page)
    page.locator("[rel=prev]").click()
    expect(page.locator("tbody [name=selected]").first).to_be_checked()
    expect(page.locator("[data-ticks]")).to_contain_text(
        "Označené: 2 (na iných stranách: 1)", use_inner_text=True
    )
    clerk.press(page, "Operácie")
    clerk.press(page, "Vyplniť odberateľa")
    expect(page.locator("#assignment strong")).to_contain_text(": 2")

    page.go_back()
    expect(page.locator("[data-ticks]")).to_contain_text("Označené: 2")
    page.fill("[name=text]", "24ZDM")
    clerk.press(page, "Hľadať")
    page.wait_for_url("**text=24ZDM**")
    expect(page.locator("[name=selected]:checked")).to_have_count(0)
    expect(page.locator("[data-ticks]")).to_be_hidden()


def test_messages_ticked_on_two_pages_are_downloaded_together_and_then_let_go(login):
    page = login("pds")
    clerk.open_from_menu(page, "Odoslané správy")
    tick_on_two_pages(page)
    data = clerk.download(page, page.get_by_role("button", name="(ZIP)").click)
    assert len(zipfile.ZipFile(BytesIO(data)).namelist()) == 2

    clerk.press(page, "Zrušiť označenie")
    page.reload()
    expect(page.locator("[data-ticks]")).to_be_hidden()
    expect(page.locator("[name=selected]:checked")).to_have_count(0)


def test_the_menu_of_marks_fits_a_phone_and_marking_lets_the_ticks_go(login):
    page = login("dod")
    page.set_viewport_size({"width": 390, "height": 800})
    page.goto("/messages/received/?type=910")
    page.locator("tbody [name=selected]").first.check()
    clerk.press(page, "Dať značku označeným")
    expect(page.locator("#selection .dropdown-menu")).to_be_in_viewport(ratio=1)
    clerk.press(page, "Schválená")
    expect(page.locator("tbody tr").first).to_contain_text("Schválená")
    page.wait_for_load_state()
    expect(page.locator("[name=selected]:checked")).to_have_count(0)
