from playwright.sync_api import expect

from tests.browser import clerk
from tests.live import wait_for
from tests.market import point


def test_a_complaint_goes_from_filing_through_the_915_to_closing(login):
    pds, dod = login("pds"), login("dod")
    pds.on("dialog", lambda dialog: dialog.accept())
    clerk.open_from_menu(pds, "Nová faktúra")
    clerk.fill_head(pds, point=point(51), document="DISPUTED")
    pds.locator("#document").press("Enter")
    clerk.type_cells(pds, "CC911.0", "", "10", "MWh", "25", "", "23")
    clerk.press(pds, "Náhľad a odoslanie")
    clerk.press(pds, "Odoslať správu")

    clerk.open_received(dod, "DISPUTED")
    dod.get_by_role("link", name="Reklamovať faktúru").click()
    dod.get_by_label("Očakávané množstvo").fill("8,5")
    expect(dod.get_by_role("checkbox", name="CC911.0")).to_be_checked()
    dod.get_by_label("Popis a odôvodnenie").fill("Elektromer ukazuje menej.")
    dod.get_by_label("Dôkazy").set_input_files(
        {"name": "odpočet.txt", "mimeType": "text/plain", "buffer": b"8500"}
    )
    dod.get_by_label("Adresa na doručenie odpovede").fill("Hlavná 1, Žilina")
    clerk.press(dod, "Podať reklamáciu")
    expect(dod.locator(".disputed tfoot")).to_contain_text("-37,50 €")

    clerk.open_from_menu(pds, "Reklamácie")
    pds.get_by_role("link", name="Čaká na nás").click()
    pds.get_by_role("row", name="DISPUTED").get_by_role("link").click()
    assert clerk.download(pds, pds.get_by_role("link", name="odpočet.txt").click) == b"8500"
    pds.locator("#reply textarea").fill("Máte pravdu.")
    pds.locator("#assignee").select_option(label="pds")
    clerk.press(pds, "Prideliť")
    expect(pds.locator("#reply textarea")).to_have_value("Máte pravdu.")
    clerk.press(pds, "Uznať")
    expect(pds.locator("#reply textarea")).to_be_empty()
    clerk.press(pds, "Vystaviť opravu")
    expect(pds.locator("[data-grid] [name=line-quantity]").first).to_have_value("8,5")
    clerk.press(pds, "Náhľad a odoslanie")
    clerk.press(pds, "Odoslať správu")
    expect(pds.locator("h1")).to_contain_text("Reklamácia faktúry")

    def is_attached():
        dod.reload()
        return dod.locator(".thread").get_by_role("link", name="915 DISPUTED-O1").count()

    dod.get_by_role("link", name="Zobraziť").click(timeout=60_000)
    wait_for(is_attached, "the correction on the complaint")
    expect(dod.locator(".case tfoot td.number")).to_have_text(["8 500 kWh", "212,50 €"])
    clerk.press(dod, "Prijať a uzavrieť")
    expect(dod.locator("h1")).to_contain_text("Uzavretá: uznaná")
