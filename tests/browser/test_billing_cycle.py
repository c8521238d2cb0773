from playwright.sync_api import expect

from tests.browser import clerk
from tests.market import point


def type_invoice(page, serial, document):
    clerk.open_from_menu(page, "Nová faktúra")
    clerk.fill_head(page, point=point(serial), document=document)
    page.locator("#document").press("Enter")
    clerk.type_cells(page, "CC911.0", "", "10", "MWh", "25", "", "23")


def send(page):
    clerk.press(page, "Náhľad a odoslanie")
    clerk.press(page, "Odoslať správu")
    expect(page.locator("h1")).to_contain_text("Odoslaná správa")


def test_an_invoice_is_corrected_and_then_cancelled_and_the_supplier_reads_each_balance(login):
    pds, dod = login("pds"), login("dod")
    balance = dod.locator(".case tfoot tr")
    type_invoice(pds, 21, "CYCLE")
    send(pds)

    pds.get_by_role("link", name="Opraviť").click()
    quantity = pds.locator("[data-grid] [name=line-quantity]").first
    expect(quantity).to_have_value("10")
    quantity.fill("12,5")
    send(pds)
    clerk.open_received(dod, "CYCLE-O1")
    expect(dod.locator(".sheet .totals")).to_contain_text("62,50 €")
    expect(balance.locator("td.number")).to_have_text(["12 500 kWh", "312,50 €"])

    pds.goto("/messages/sent/?document=CYCLE&type=910")
    pds.check("[name=selected]")
    clerk.press(pds, "Stornovať")
    clerk.press(pds, "Odoslať storná (2)")
    clerk.open_received(dod, "CYCLE-S1")
    expect(balance.locator("td.number")).to_have_text(["0 kWh", "0,00 €"])
    expect(dod.locator(".case tbody .state")).to_have_text([*["Neplatná: stornovaná"] * 2, *["Storno"] * 2])


def test_a_column_pasted_for_the_october_day_is_drawn_for_the_supplier(login):
    pds, dod = login("pds"), login("dod")
    clerk.open_from_menu(pds, "Nové štvrťhodiny")
    clerk.fill_head(pds, point=point(23), document="CURVE", first_day="25.10.2026", last_day="25.10.2026")
    pds.fill("#register", "PS15")
    pds.fill("#unit", "kW")
    clerk.paste(pds.locator("#values"), "1,5\r\n" * 100)
    expect(pds.locator("[data-totals]")).to_contain_text("37,5 kWh")
    send(pds)
    clerk.open_received(dod, "CURVE")
    expect(dod.get_by_role("img", name="Priebeh zaťaženia")).to_be_visible()


def test_back_from_the_preview_leads_to_what_was_typed(login):
    page = login("pds")
    type_invoice(page, 25, "BACK")
    clerk.press(page, "Náhľad a odoslanie")
    expect(page.locator(".sheet")).to_be_visible()
    page.go_back()
    expect(page.locator("#document")).to_have_value("BACK")


def test_typing_survives_the_end_of_the_session(login, live_demo):
    page = login("pds")
    type_invoice(page, 27, "LATE")
    page.context.clear_cookies(name="sessionid")
    clerk.press(page, "Náhľad a odoslanie")
    expect(page.locator("[data-not-saved]")).to_be_visible()
    other_tab = page.context.new_page()
    other_tab.goto("/")
    other_tab.fill("[name=login]", "pds")
    other_tab.fill("[name=password]", live_demo.password)
    clerk.press(other_tab, "Prihlásiť sa")
    expect(other_tab.locator(".side-menu")).to_be_visible()
    clerk.press(page, "Náhľad a odoslanie")
    expect(page.locator(".sheet")).to_contain_text("LATE")
