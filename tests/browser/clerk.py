"""What a clerk does on the pages, in Slovak."""

import base64

from playwright.sync_api import expect

from tests.live import wait_for

DROP = """([name, content]) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([Uint8Array.from(atob(content), (char) => char.charCodeAt(0))], name));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
}"""


def open_from_menu(page, label):
    page.locator(".side-menu").get_by_role("link", name=label, exact=True).click()
    expect(page.locator(".side-menu [aria-current]")).to_have_text(label)
    page.wait_for_load_state()


def press(page, label):
    page.get_by_role("button", name=label).click()


def type_cells(page, *cells):
    for index, cell in enumerate(cells):
        if index:
            page.keyboard.press("Tab")
        page.keyboard.type(cell)


def paste(field, text):
    """With the real clipboard and Ctrl+V."""
    field.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    field.page.evaluate("text => navigator.clipboard.writeText(text)", text)
    field.press("Control+V")


def drop_file(page, name, data):
    page.evaluate(DROP, [name, base64.b64encode(data).decode()])


def fill_head(page, *, point, document, first_day="1.1.2026", last_day="31.1.2026"):
    for name, text in {
        "point": point,
        "first_date": first_day,
        "last_date": last_day,
        "document": document,
    }.items():
        page.fill(f"#{name}", text)


def open_received(page, document):
    """Waits for the worker to deliver it."""
    link = page.get_by_role("link", name=document, exact=True)

    def has_arrived():
        page.goto(f"/messages/received/?document={document}")
        return link.count()

    wait_for(has_arrived, f"the delivery of {document}")
    link.first.click()
    expect(page.locator("h1")).to_contain_text(document)


def download(page, click):
    with page.expect_download() as started:
        click()
    return started.value.path().read_bytes()
