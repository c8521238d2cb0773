import re

import xmlschema
from lxml import etree
from playwright.sync_api import expect

from tests.browser import clerk
from tests.market import invoice_book, invoice_row, point


def test_an_invoice_typed_and_a_workbook_uploaded_by_the_operator_reach_the_supplier(login):
    pds = login("pds")
    clerk.open_from_menu(pds, "Nová faktúra")
    pds.locator("#point").press_sequentially("0000000011")
    expect(pds.locator("#points option").first).to_have_attribute("value", point(11))
    clerk.fill_head(pds, point=point(11), document="TYPED-1")
    expect(pds.locator("#recipient")).to_have_value("24X-DEMO-DOD-A-P")
    pds.locator("#document").press("Enter")
    clerk.type_cells(pds, "CC911.0", "", "22,060", "MWh", "373,72")
    pds.keyboard.press("Enter")
    clerk.type_cells(pds, "CC912.0", "", "22,060", "MWh", "127,95")
    expect(pds.locator("[data-totals]")).to_contain_text("11 066,84 €")
    pds.keyboard.press("Control+Enter")
    expect(pds.locator(".sheet")).to_contain_text("Demo Dodávateľ A")
    pds.get_by_role("button", name="Odoslať správu").dblclick()
    expect(pds.locator("h1")).to_have_text("Odoslaná správa TYPED-1")

    clerk.open_from_menu(pds, "Nahrať správy")
    clerk.drop_file(pds, "január.xlsx", invoice_book(invoice_row("BOOK-1", 13), invoice_row("BOOK-2", 14)))
    clerk.press(pds, "Odoslať správy (2)")
    expect(pds.locator("h1")).to_contain_text("Hotovo")

    dod = login("dod")
    clerk.open_received(dod, "BOOK-1")
    expect(dod.locator(".sheet .totals")).to_contain_text("20,00 €")
    clerk.open_received(dod, "TYPED-1")
    xml = clerk.download(dod, dod.get_by_role("link", name="Stiahnuť XML").click)
    xmlschema.XMLSchema(dod.request.get("/schemas/INVOIC.xsd").text()).validate(xml.decode())
    assert etree.fromstring(xml).xpath("MOA[MONETARY_AMOUNT_TYPE=9]/MONETARY_AMOUNT_VALUE/text()") == [
        "11066.84"
    ]
    for document, count in (("TYPED-1", 1), ("BOOK-2", 0)):
        dod.goto(f"/messages/received/?document={document}")
        expect(dod.get_by_role("link", name=document)).to_have_count(count)


def test_a_block_of_cells_is_pasted_by_position_or_by_its_headers(login):
    page = login("pds")
    clerk.open_from_menu(page, "Nová faktúra")
    items = page.locator("[data-grid] [name=line-item]")
    clerk.paste(items.first, "".join(f"CC91{n}.0\t\t1 000,5\tkWh\t0,1\r\n" for n in range(4)))
    expect(page.locator("[data-totals]")).to_contain_text("400,20 €")
    clerk.paste(items.nth(4), "Jednotková cena\tKód položky *\tMnožstvo\r\n2\tCC928.0\t3\r\n")
    expect(items.nth(4)).to_have_value("CC928.0")
    expect(page.locator("[data-totals]")).to_contain_text("406,20 €")
    items.first.press("Alt+Delete")
    expect(page.locator("[data-totals]")).to_contain_text("306,15 €")


def test_a_block_too_wide_for_the_grid_is_refused_rather_than_cut(login):
    page = login("pds")
    clerk.open_from_menu(page, "Nová faktúra")
    price = page.locator("[data-grid] [name=line-price]").first
    clerk.paste(price, "\t".join("123456789"))
    expect(page.locator("[data-paste-refused]")).to_be_visible()
    expect(price).to_have_value("")


def test_the_role_and_the_language_are_switched_in_the_top_bar(login):
    page = login("mds")
    clerk.press(page, "Rola: PDS")
    clerk.press(page, "DOD – Demo Priemyselný park")
    expect(page.locator("main")).to_contain_text("Nové správy")
    clerk.press(page, "English")
    expect(page.locator(".top-bar")).to_contain_text(re.compile(r"Role:\s+DOD"))
