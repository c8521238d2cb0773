"""Chromium, driven by Playwright, against the running demo."""

import re

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.requirements import require_program

LOGIN_PATH = "/accounts/login/"
PATIENCE_MILLISECONDS = 30_000
REPORT_CSP_VIOLATIONS = """
document.addEventListener("securitypolicyviolation", (event) =>
    console.error(`CSP violation: ${event.violatedDirective} ${event.blockedURI}`));
"""

expect.set_options(timeout=PATIENCE_MILLISECONDS)


@pytest.fixture(scope="session")
def chromium_path():
    return require_program("chromium", "chromium-browser", "google-chrome")


# Django's ORM refuses to work while Playwright's event loop runs, so the loop ends with each module.
@pytest.fixture(scope="module")
def browser(chromium_path):
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=chromium_path,
            args=["--disable-background-networking", "--disable-component-update", "--disable-quic"],
        )
        yield browser
        browser.close()


@pytest.fixture
def browser_problems():
    """What went wrong in the pages. A test that provokes a problem asserts on it and clears the list."""
    return []


@pytest.fixture
def new_page(browser, live_demo, browser_problems):
    """`new_page()` opens a page in a browser profile of its own, with nobody logged in."""
    contexts = []
    log_before = len(live_demo.log)

    def on_console(message):
        if message.type == "error":
            browser_problems.append(f"console: {message.text} ({message.location['url']})")

    def on_response(response):
        if response.status >= 500:
            browser_problems.append(f"status {response.status}: {response.url}")

    def open_page():
        context = browser.new_context(
            base_url=live_demo.url,
            locale="sk-SK",
            timezone_id="Europe/Bratislava",
            viewport={"width": 1440, "height": 900},
        )
        contexts.append(context)
        context.set_default_timeout(PATIENCE_MILLISECONDS)
        context.add_init_script(REPORT_CSP_VIOLATIONS)
        context.on("console", on_console)
        context.on("response", on_response)
        context.on("weberror", lambda error: browser_problems.append(f"script: {error.error}"))
        return context.new_page()

    yield open_page
    for context in contexts:
        context.close()
    print(live_demo.log[log_before:])  # noqa: T201 (pytest shows it when the test fails)
    if browser_problems:
        pytest.fail("\n".join(["The browser met problems:", *browser_problems]), pytrace=False)


@pytest.fixture
def login(new_page, live_demo):
    """`login(username)` returns a new page on which that demo user has just logged in."""

    def log_in(username):
        page = new_page()
        page.goto(LOGIN_PATH)
        page.fill("[name=login]", username)
        page.fill("[name=password]", live_demo.password)
        page.press("[name=password]", "Enter")
        expect(page).not_to_have_url(re.compile(LOGIN_PATH))
        page.wait_for_load_state()
        return page

    return log_in
