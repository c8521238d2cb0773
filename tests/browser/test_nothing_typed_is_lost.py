"""Forms that cannot be taken as they are keep their files, and name what they held."""

from playwright.sync_api import expect

from tests.browser import clerk
from tests.market import invoice_book, invoice_row


def test_a_dispute_asks_about_the_decimal_mark_and_keeps_its_attachment(login):
    pds, dod = login("pds"), login("dod")
    clerk.open_from_menu(pds, "Nahrať správy")
    clerk.drop_file(pds, "značka.xlsx", invoice_book(invoice_row("MARK-1", 37)))
    clerk.press(pds, "Odoslať správy (1)")
    clerk.open_received(dod, "MARK-1")
    dod.get_by_role("link", name="Reklamovať faktúru").click()
    dod.get_by_label("Očakávané množstvo").fill("1.250")
    dod.get_by_label("Popis a odôvodnenie").fill("Elektromer ukazuje menej.")
    dod.get_by_label("Dôkazy").set_input_files({"name": "stav.txt", "mimeType": "text/plain", "buffer": b"1"})
    dod.get_by_label("Adresa na doručenie odpovede").fill("Hlavná 1, Žilina")
    dod.keyboard.press("Enter")
    dod.locator("[data-mark-question]").get_by_role("button", name="1,250").click()
    # 1.25 MWh instead of 2, at 10 euros.
    expect(dod.locator(".disputed tfoot")).to_contain_text("-7,50 €")
    expect(dod.get_by_role("link", name="stav.txt")).to_be_visible()


def test_after_a_role_switch_the_kept_values_have_the_labels_of_their_form(login, browser_problems):
    page = login("mds")
    page.goto("/complaints/new/code-list/")
    page.get_by_label("Popis a odôvodnenie").fill("Chýba položka.")
    other_tab = page.context.new_page()
    other_tab.goto("/")
    with other_tab.expect_navigation():
        other_tab.locator("button[name=actor]").last.dispatch_event("click")
    page.locator("#complaint button").click()
    expect(page.locator("[data-kept=description] dt")).to_have_text("Popis a odôvodnenie")
    assert all("409" in problem for problem in browser_problems)
    browser_problems.clear()
