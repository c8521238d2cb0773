import io
import zipfile

from playwright.sync_api import expect

from tests.browser.clerk import download, press
from tests.live import wait_for
from tests.market import invoice_book, invoice_row


def test_the_supplier_downloads_its_new_messages_from_home_and_the_count_falls_to_zero(login, live_demo):
    book = live_demo.work_dir / "new.xlsx"
    book.write_bytes(invoice_book(invoice_row("NEW-AT-HOME", serial=38)))
    assert live_demo.run("upload", "messages", book, "--user", "pds").returncode == 0
    page = login("dod-b")

    def has_arrived():
        page.goto("/")
        return page.get_by_role("link", name="NEW-AT-HOME").count()

    wait_for(has_arrived, "the delivery")
    count = page.locator(".figure-tile[href$='state=delivered'] .count")
    waiting = int(count.inner_text())
    with zipfile.ZipFile(io.BytesIO(download(page, lambda: press(page, "Stiahnuť nové správy")))) as archive:
        files = [archive.read(name) for name in archive.namelist()]
    assert len(files) == waiting
    assert sum(b"NEW-AT-HOME" in xml for xml in files) == 1
    expect(count).to_have_text("0")
