import os
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import sync_playwright

from mbptm.base.cookie import LANGUAGE_COOKIE
from tests.browser.driver import LAPTOP, Planner, find_browser, free_port, launch, new_tab, serving


@pytest.fixture(scope="session")
def browser():
    if not find_browser():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("No Chromium or Chrome was found.")
    with sync_playwright() as playwright:
        yield launch(playwright)


@pytest.fixture(scope="session")
def address(browser):
    with serving(port=free_port()) as address:
        yield address


@pytest.fixture(scope="session")
def tabs(browser):
    """Two profiles with a tab each. A tab that has compiled the pages loads them twice as fast."""
    return [new_tab(browser) for _ in range(2)]


@pytest.fixture
def new_planner(tabs):
    """Each planner starts without cookies. No page may reach beyond this machine."""
    used, asked = [], []

    def note(request):
        asked.append(request.url)

    def new_planner(language=None):
        used.append(tab := tabs[len(used)])
        if language:
            chosen = {"name": LANGUAGE_COOKIE, "value": language, "url": "http://127.0.0.1"}
            tab.context.add_cookies([chosen])
        tab.on("request", note)
        return Planner(tab)

    yield new_planner
    for tab in used:
        tab.remove_listener("request", note)
        tab.goto("about:blank")
        tab.set_viewport_size(LAPTOP)
        tab.context.clear_cookies()
    assert {urlsplit(url).hostname for url in asked} <= {"127.0.0.1", None}


@pytest.fixture
def planner(new_planner, address):
    return new_planner().visit(address)
