import re

from playwright.sync_api import expect

from tests.browser import clerk
from tests.market import invoice_book, misaddressed, point


def suggestions(page):
    return page.get_by_role("listbox").get_by_role("option")


def test_an_oom_is_found_without_its_accents_and_picked_by_the_keyboard(login):
    page = login("pds")
    clerk.open_from_menu(page, "Nová faktúra")
    page.keyboard.type("skola")
    expect(suggestions(page).first).to_contain_text("Škola")
    expect(suggestions(page).filter(has_not_text="Škola")).to_have_count(0)
    eic = suggestions(page).first.locator(".code").inner_text()
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    expect(page.locator("#point")).to_have_value(eic)
    expect(page.locator("#point-note")).to_contain_text("Škola")
    expect(suggestions(page)).to_have_count(0)
    page.keyboard.press("Enter")
    expect(page.locator("#first_date")).to_be_focused()

    page.fill("#recipient", "dodavatel b")
    expect(suggestions(page)).to_have_count(1)
    suggestions(page).click()
    expect(page.locator("#recipient")).to_have_value("24X-DEMO-DOD-B-M")

    unit = page.locator("[data-grid] [name=line-unit]").first
    unit.fill("mesi")
    unit.press("Escape")
    expect(suggestions(page)).to_have_count(0)
    unit.press("ArrowDown")
    unit.press("Tab")
    expect(unit).to_have_value("mesiac")
    expect(page.locator("[data-grid] [name=line-price]").first).to_be_focused()


def test_a_pasted_block_asks_once_what_its_commas_mean(login):
    page = login("pds")
    clerk.press(page, "English")
    page.get_by_role("link", name="New invoice").first.click()
    page.wait_for_load_state()
    clerk.paste(page.locator("[name=line-item]").first, "CC911.0\t\t20,496\tMWh\t10\r\n" * 3)
    clerk.press(page, "Decimals: 20.496")
    expect(page.locator("[data-totals]")).to_contain_text("614.88 €")

    page.on("dialog", lambda dialog: dialog.accept())
    clerk.open_from_menu(page, "New quarter-hours")
    clerk.fill_head(page, point=point(23), document="MARK", first_day="15.1.2026", last_day="15.1.2026")
    page.fill("#unit", "kWh")
    clerk.paste(page.locator("#values"), "1,250\r\n" * 96)
    clerk.press(page, "Thousands: 1250")
    expect(page.locator("[data-totals]")).to_contain_text(re.compile(r"120\s000 kWh"))
    expect(page.locator("[data-mark-question] button")).to_have_count(0)


def test_the_send_button_counts_a_message_for_another_supplier_once_it_is_ticked(login):
    page = login("pds")
    clerk.open_from_menu(page, "Nahrať správy")
    clerk.drop_file(page, "cudzí.xlsx", invoice_book(misaddressed("TICK-1", 32), misaddressed("TICK-2", 34)))
    expect(page.get_by_role("button", name="Odoslať správy (0)")).to_be_disabled()
    page.get_by_role("checkbox", name="TICK-2").check()
    expect(page.locator("#summary .count").first).to_have_text("1")
    expect(page.locator("#summary .state")).to_have_count(2)
    expect(page.locator("#summary .state-primary")).to_have_count(1)
    clerk.press(page, "Odoslať správy (1)")
    expect(page.locator("h1")).to_contain_text("Hotovo")
    expect(page.locator("#left-out tbody td:first-child")).to_have_text(["TICK-1"])
