import os
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.driver import LAPTOP, Planner, find_browser, launch, serving


@pytest.fixture(scope="session")
def browser():
    if not find_browser():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("No Chromium or Chrome was found.")
    with sync_playwright() as playwright:
        yield launch(playwright)


@pytest.fixture(scope="session")
def address(browser):
    with serving() as address:
        yield address


@pytest.fixture
def new_planner(browser):
    """Each planner has a browser profile of their own. No page may reach beyond this machine."""
    profiles, asked = [], []

    def new_planner():
        profile = browser.new_context(
            viewport=LAPTOP, permissions=["clipboard-read", "clipboard-write"]
        )
        profile.on("request", lambda request: asked.append(request.url))
        profiles.append(profile)
        return Planner(profile.new_page())

    yield new_planner
    for profile in profiles:
        profile.close()
    assert {urlsplit(url).hostname for url in asked} <= {"127.0.0.1", None}


@pytest.fixture
def planner(new_planner, address):
    return new_planner().visit(address)
