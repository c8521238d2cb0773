"""The grid of meter states: the keyboard, pasting, saving as the clerk types, and a phone's screen."""

from playwright.sync_api import expect

from tests.browser import clerk


def previous_state(field):
    return int("".join(filter(str.isdigit, field.locator(".previous").inner_text())))


def test_typed_and_pasted_states_show_their_consumption_and_outlast_a_reload(login):
    page = login("mds")
    page.on("dialog", lambda dialog: dialog.accept())
    page.goto("/billing/")
    page.locator("main a[href$='/grid/']").first.click()
    page.wait_for_load_state()
    column = page.locator("tbody td:first-of-type [data-field]")
    first, second, third = (previous_state(column.nth(index)) for index in range(3))
    column.first.get_by_role("textbox").press_sequentially(f"{first + 250}\n")
    clerk.paste(page.locator(":focus"), f"{second + 40}\r\n{third - 1}\r\n")
    shown = ["250 kWh", "40 kWh", "Stav je nižší ako predchádzajúci."]
    expect(column).to_contain_text(shown)

    page.set_viewport_size({"width": 390, "height": 844})
    page.reload()
    expect(column).to_contain_text(shown)
    assert page.evaluate("document.documentElement.scrollWidth") == 390
    assert page.locator(".table-responsive").evaluate("box => box.scrollWidth <= box.clientWidth")
    expect(page.get_by_role("link", name="Cenníky")).to_be_hidden()
    clerk.press(page, "Vymazať všetko")
    expect(page.locator("[data-count]")).to_have_text("0")
    clerk.press(page, "Menu")
    page.get_by_role("link", name="Cenníky").click()
    expect(page.locator("h1")).to_have_text("Cenníky")
