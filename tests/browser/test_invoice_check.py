from playwright.sync_api import expect

from tests.browser import clerk
from tests.live import wait_for
from tests.market import point

# No other test, and none of the demo's history, has this month.
MONTH = "/check/2024-06/"
HEAD = "Typ správy;Číslo dokladu;EIC OOM;EIC dodávateľa;Obdobie od;Obdobie do"
CASE = f"{point(57)};24X-DEMO-DOD-A-P;1.6.2024;30.6.2024"
FILES = {
    "odpocet.csv": f"{HEAD};Číslo elektromera;Register;Jednotka;Počiatočný stav;Konečný stav\n"
    f"810;MEASURED;{CASE};M57;VT;kWh;0;8000\n",
    "faktura.csv": f"{HEAD};Kód položky;Množstvo;Jednotka;Jednotková cena;Sadzba DPH\n"
    f"910;OVERBILLED;{CASE};CC911.0;10;MWh;25;20\n",
}


def reload_until(page, locator, what):
    def is_there():
        page.goto(MONTH)
        return locator.count()

    wait_for(is_there, what)


def test_a_finding_goes_through_the_complaint_and_the_correction_to_a_clean_month(login):
    pds, dod = login("pds"), login("dod")
    pds.on("dialog", lambda dialog: dialog.accept())
    for name, text in FILES.items():
        clerk.open_from_menu(pds, "Nahrať správy")
        clerk.drop_file(pds, name, text.encode("utf-8-sig"))
        clerk.press(pds, "Odoslať správy (1)")
        expect(pds.locator("h1")).to_contain_text("Hotovo")

    finding = dod.locator(".invoice-finding")
    reload_until(dod, finding, "the finding")
    expect(finding.locator(".stake")).to_contain_text("50,00 €")
    finding.get_by_role("button", name="Podať reklamáciu").dblclick()
    expect(dod.locator(".disputed tfoot")).to_contain_text("-50,00 €")
    expect(dod.locator(".thread")).to_contain_text("z odpočtu MEASURED")
    complaint = dod.url

    pds.goto(complaint)
    clerk.press(pds, "Uznať")
    clerk.press(pds, "Vystaviť opravu")
    expect(pds.locator("[data-grid] [name=line-quantity]").first).to_have_value("8")
    clerk.press(pds, "Náhľad a odoslanie")
    clerk.press(pds, "Odoslať správu")
    expect(pds.locator("h1")).to_contain_text("Reklamácia faktúry")

    for page in (dod, pds):
        reload_until(page, page.get_by_text("Všetky nálezy sú vyriešené."), "the clean month")
        expect(page.locator(".invoice-finding")).to_have_count(0)
    dod.goto(complaint)
    expect(dod.locator("#findings .state")).to_have_text("Vyriešený")
