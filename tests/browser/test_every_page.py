"""Each demo user follows every link and presses every download and export."""

import io
import re
import zipfile
from collections import deque
from email.message import EmailMessage
from functools import cache
from urllib.parse import parse_qsl, urlsplit

import pytest
from django.urls import resolve
from lxml import etree
from playwright.sync_api import expect

from portal.demo.parties import USERS

# What a button says if it hands over a file.
FILE_BUTTON = re.compile("ZIP|XLSX|CSV|Excel|Stiahnuť|Export")
TYPED = {"point": "24ZDM0000000001J", "first_day": "1.1.2026", "last_day": "1.1.2026"}
LINKS = "links => links.map((link) => [link.getAttribute('href'), link.href])"

EVERYONE = {"messages:template", "messages:schema", "code_lists:export"}
REGISTRY = EVERYONE | {"consumers:category_check"}
CLERK = REGISTRY | {
    "messages:export",
    "messages:archive",
    "messages:lines",
    "messages:xml",
    "complaints:export",
    "reports:volumes",
}
SUPPLIER = CLERK | {"consumers:export_consumers", "reports:categories"}
SETTLER = EVERYONE | {"renewables:export", "renewables:download"}
# The least that each must have downloaded, so that a walk that ends early fails.
EXPECTED = {
    "pds": CLERK | {"reports:workbook", "reports:gaps", "gateway:certificate"},
    "pds-admin": CLERK,
    "dod": SUPPLIER | {"consumers:consumer_xml"},
    "dod-admin": SUPPLIER,
    "dod-b": SUPPLIER,
    "mds": CLERK,
    "mds:DOD": SUPPLIER,
    "seps": CLERK,
    "sz": REGISTRY,
    "vykupca": SETTLER,
    "vyrobca": SETTLER,
    "okte": SETTLER | REGISTRY | {"renewables:prefilled", "admin:participants_participant_export"},
}


def route(url):
    return resolve(urlsplit(url).path).view_name


@cache
def kind_of(url):
    """What is the same for two rows' pages, and differs between two kinds of page or file."""
    parts = urlsplit(url)
    match = resolve(parts.path)
    words = [value for value in match.kwargs.values() if not re.search(r"\d", str(value))]
    options = [pair for pair in parse_qsl(parts.query) if pair[0] in ("format", "wanted")]
    return match.view_name, *words, *options


def is_file(response):
    return response.headers.get("content-disposition", "").startswith("attachment")


def file_name(response):
    headers = EmailMessage()
    headers["Content-Disposition"] = response.headers["content-disposition"]
    return headers.get_filename()


def check_file(name, data):
    suffix = name.rpartition(".")[2]
    if suffix in ("xlsx", "zip"):
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            assert archive.namelist(), name
            assert archive.testzip() is None, name
    elif suffix in ("xml", "xsd"):
        assert len(etree.fromstring(data)), name
    else:
        assert data, name
        assert b"<html" not in data, name


class Walk:
    """Opens one page of each kind that links lead to, and collects the routes that gave a file."""

    # Kinds that some walk has found to be pages. Later walks open them without first asking what they are.
    pages = set()
    # Kinds of link to a file that some walk has clicked. Later walks check the file that they fetched.
    clicked = set()

    def __init__(self, page):
        self.page, self.origin = page, urlsplit(page.url).netloc
        self.waiting, self.seen, self.downloaded = deque([page.url]), {kind_of(page.url)}, set()
        # The links on the open page whose files were too large to come at once.
        self.files, self.jobs = [], []
        page.on("download", lambda file: self.files.append(file))

    def run(self):
        while self.waiting:
            url = self.waiting.popleft()
            assert self.page.goto(url).status == 200, url
            self._press_buttons()
            self._follow_links()
            self._download_jobs()

    def _follow_links(self):
        for href, url in self.page.locator("a[href]").evaluate_all(LINKS):
            if urlsplit(url).netloc != self.origin or kind_of(url) in self.seen:
                continue
            self.seen.add(kind_of(url))
            if kind_of(url) in self.pages:
                self.waiting.append(url)
                continue
            response = self.page.request.get(url)
            assert response.status == 200, f"{url} on {self.page.url}"
            if is_file(response) and kind_of(url) in self.clicked:
                check_file(file_name(response), response.body())
                self.downloaded.add(route(url))
            elif is_file(response):
                self._press(self.page.locator(f'a[href="{href}"]').first)
                self.clicked.add(kind_of(url))
            elif response.url != url and urlsplit(response.url).path == "/exports/":
                self.jobs.append(url)
            elif response.headers["content-type"].startswith("text/html"):
                self.waiting.append(url)
                if response.url == url:
                    self.pages.add(kind_of(url))

    def _download_jobs(self):
        if self.jobs:
            self.page.goto("/exports/")
            # The latest is listed first.
            for row, url in enumerate(reversed(self.jobs)):
                self._download_export(row, url)
            self.jobs.clear()

    def _download_export(self, row, url):
        with self.page.expect_download(timeout=120_000) as started:
            self.page.locator("#exports tbody tr").nth(row).get_by_role("link").click(timeout=120_000)
        self._check(started.value, url)

    def _press_buttons(self):
        for button in self.page.get_by_role("button", name=FILE_BUTTON).all():
            for name, text in TYPED.items():
                for field in button.locator(f"xpath=ancestor::form//input[@name='{name}']").all():
                    if field.is_visible():
                        field.fill(text)
            for choice in button.locator("xpath=ancestor::form//select[@name='format']").all():
                choice.select_option(index=1)
            self._press(button)

    def _press(self, control):
        """It gives a file, at once or among the exports, or says that there is nothing to put in one."""
        page, url = self.page, self.page.url
        for fold in control.locator("xpath=ancestor::details[not(@open)]/summary").all():
            fold.click()
        self.files.clear()
        with page.expect_response(lambda response: response.request.is_navigation_request()) as answer:
            control.click()
        target = answer.value.url
        if is_file(answer.value):
            self._check(self.files[0] if self.files else page.wait_for_event("download"), target)
            return
        assert answer.value.status == 302, f"{target} on {url}"
        if answer.value.headers["location"] == "/exports/":
            self._download_export(0, target)
        else:
            expect(page.locator("td.empty")).to_be_visible()
            expect(page.get_by_role("status").first).to_be_visible()
        page.goto(url)

    def _check(self, file, url):
        check_file(file.suggested_filename, file.path().read_bytes())
        self.downloaded.add(route(url))


def test_the_walks_cover_every_demo_user():
    assert {who.partition(":")[0] for who in EXPECTED} == {user.username for user in USERS}


@pytest.mark.parametrize("who", EXPECTED)
def test_every_page_opens_and_every_download_gives_a_file(login, who):
    username, _, role = who.partition(":")
    page = login(username)
    if role:
        page.locator("header .dropdown-toggle").first.click()
        with page.expect_navigation():
            page.locator(f"[name=actor][value$=':{role}']").click()
    walk = Walk(page)
    walk.run()
    assert walk.downloaded >= EXPECTED[who]
