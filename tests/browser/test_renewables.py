from datetime import timedelta

from django.utils import timezone
from playwright.sync_api import expect

import tsvd
from tests.browser import clerk
from tests.market import eic_of
from tests.renewables.settlement import HEADERS, row
from tests.spreadsheets.books import workbook


def test_okte_publishes_a_day_and_both_demo_parties_find_it_beside_their_months(login):
    okte, day = login("okte"), str(timezone.localdate() - timedelta(days=1))
    clerk.open_from_menu(okte, "Termíny vyhodnotení")
    okte.get_by_role("link", name="Nahrať vyhodnotenie").click()
    okte.wait_for_load_state()
    book = workbook(HEADERS, row(eic_of("24WDEMO00000002"), "2,5", "80", first=day, last=day))
    clerk.drop_file(okte, "den.xlsx", book)
    okte.get_by_role("button", name="Zverejniť podklady").click(timeout=60_000)
    expect(okte.locator(".figures")).to_contain_text("Zverejnené podklady", timeout=60_000)

    for page in map(login, ("vykupca", "vyrobca")):
        expect(page.get_by_role("row", name="602 Sumárne").first).to_be_visible()
        clerk.open_from_menu(page, "Podklady")
        page.get_by_role("row", name="601 Denné").first.get_by_role("link").click()
        expect(page.locator(".totals .grand")).to_contain_text("238,00 €")
        assert (
            tsvd.read(clerk.download(page, page.get_by_role("link", name="Stiahnuť XML").click)).totals.net
            == 200
        )
        page.get_by_role("link", name="Demo malá vodná elektráreň").click()
        expect(page.locator(".chart rect").nth(11)).to_be_visible()
