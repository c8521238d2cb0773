import csv
import io

from playwright.sync_api import expect

from tests.browser import clerk
from tests.market import point

SMALL = "Odberateľ s ročným odberom elektriny najviac 30 000 kWh"


def test_a_generated_eic_is_assigned_in_bulk_and_shows_in_the_downloaded_check(login):
    page = login("dod")
    clerk.open_from_menu(page, "Odberatelia")
    page.get_by_role("link", name="Nový odberateľ").click()
    page.fill("[name=number]", "99 000 008")
    page.fill("[name=name]", "Vzorové mlyny")
    clerk.press(page, "Generovať EIC")
    expect(page.locator("h1")).to_contain_text("Vzorové mlyny")
    eic = page.locator("h1 .code").inner_text()

    clerk.open_from_menu(page, "Odberné miesta")
    page.fill("[name=text]", "24ZDM000000004")
    clerk.press(page, "Hľadať")
    for serial in (41, 43):
        page.get_by_role("checkbox", name=point(serial)).check()
    clerk.press(page, "Operácie")
    clerk.press(page, "Vyplniť odberateľa")
    clerk.press(page, "English")
    expect(page.locator("main")).to_contain_text("Metering points: 2")
    clerk.press(page, "Slovenčina")
    page.select_option("[name=category]", label=SMALL)
    page.locator("[name=consumer]").press_sequentially("mlyny")
    suggestions = page.get_by_role("listbox").get_by_role("option")
    expect(suggestions).to_have_count(1)
    suggestions.click()
    page.fill("[name=start_date]", "1.1.2026")
    clerk.press(page, "Zobraziť náhľad")
    expect(page.locator(".changes tbody tr").first).to_contain_text(f"{SMALL} · {eic}")
    page.go_back()
    expect(page.locator("h1")).to_have_text("Vyplniť odberateľa")
    page.go_forward()
    clerk.press(page, "Uložiť zmeny (2)")
    expect(page.locator("h1")).to_contain_text("Hotovo")

    clerk.open_from_menu(page, "Kontrola kategórií")
    page.fill("[name=day]", "15.1.2026")
    page.get_by_label(SMALL).check()
    clerk.press(page, "CSV")
    data = clerk.download(page, page.get_by_role("link", name="kontrola-kategorii-2026-01-15.csv").click)
    rows = csv.DictReader(io.StringIO(data.decode("utf-8-sig")), delimiter=";")
    new = [
        (row["EIC OOM"], row["Typ odberateľa"])
        for row in rows
        if row["Kategória odberateľa od"] == "01.01.2026"
    ]
    assert new == [(point(41), SMALL), (point(43), SMALL)]
