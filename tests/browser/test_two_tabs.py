from playwright.sync_api import expect

from tests.browser import clerk


def switch_role(page):
    page.locator(".top-bar .dropdown-toggle").click()
    with page.expect_navigation():
        page.locator(".dropdown-item:not(.active)").click()


def test_an_entry_outlasts_a_switch_of_role_and_its_draft_outlasts_a_declined_question(
    login, browser_problems
):
    other_tab = login("mds")
    page = other_tab.context.new_page()
    page.goto("/messages/new/invoices/")
    page.fill("#document", "TWO-TABS")
    switch_role(other_tab)
    page.get_by_role("button", name="Uložiť ako koncept").click()
    expect(page.locator("[data-not-saved]")).to_contain_text("teraz konáte v role DOD")

    switch_role(other_tab)
    clerk.press(page, "Uložiť ako koncept")
    delete = page.get_by_role("button", name="Vymazať koncept")
    page.once("dialog", lambda dialog: dialog.dismiss())
    delete.click()
    page.reload()
    expect(page.locator("#document")).to_have_value("TWO-TABS")

    page.once("dialog", lambda dialog: dialog.accept())
    delete.click()
    expect(page.get_by_role("status")).to_have_text("Koncept bol vymazaný.")
    assert {"409" in problem for problem in browser_problems} == {True}
    browser_problems.clear()
