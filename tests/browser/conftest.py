"""Each test runs in each browser, on the served page and on the file. Run `cargo build --release` and `web/build` first."""

import pytest
from playwright.sync_api import sync_playwright

from explorer import BINARY, FILE, launch, opened, served


@pytest.fixture(scope="session", params=["chromium", "firefox"])
def browser(request):
    with sync_playwright() as playwright:
        browser = launch(playwright, request.param)
        yield browser
        browser.close()


@pytest.fixture(scope="session")
def server():
    with served(BINARY) as address:
        yield address


@pytest.fixture(params=["served", "file"])
def address(request, server):
    return server if request.param == "served" else FILE.as_uri()


@pytest.fixture
def chromium(browser):
    """For a test that takes long, or needs what only Chromium's protocol has."""
    if browser.browser_type.name != "chromium":
        pytest.skip("it runs in Chromium")
    return browser


@pytest.fixture
def page(browser, address):
    page, errors = opened(browser, address), []
    page.on("pageerror", lambda error: errors.append(error))
    yield page
    page.close()
    assert not errors
