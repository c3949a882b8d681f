"""Starts the dashboard on this machine and works it as a planner would."""

import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from functools import cache
from pathlib import Path

from playwright.sync_api import expect

from mbptm.base.language import speaking
from mbptm.ui.frame.pages import SECTIONS
from mbptm.words.catalogue import _

PATIENCE_MS = 60_000
expect.set_options(timeout=PATIENCE_MS)

LAPTOP = {"width": 1366, "height": 768}
_BROWSERS = [
    "chromium-headless-shell",
    *("chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome"),
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    r"C:\Program Files\Google\Chrome\Application\chrome.exe",
    r"C:\Program Files (x86)\Google\Chrome\Application\chrome.exe",
]
_QUIET = [
    *("--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update"),
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]


def find_browser():
    return next(filter(None, map(shutil.which, _BROWSERS)), None)


def launch(playwright):
    return playwright.chromium.launch(executable_path=find_browser(), args=_QUIET)


def new_tab(browser, **options):
    """A tab in a browser profile of its own."""
    profile = browser.new_context(
        viewport=LAPTOP, permissions=["clipboard-read", "clipboard-write"], **options
    )
    profile.set_default_timeout(PATIENCE_MS)
    profile.add_init_script(path=Path(__file__).with_name("redrawn.js"))
    return profile.new_page()


def in_language(language):
    """Gives a function that translates an English sentence."""
    return speaking(language)(_)


def saved_as_csv(folder, tables):
    """Writes each text to a CSV file of its name, and gives the paths."""
    for name, text in tables.items():
        (folder / f"{name}.csv").write_text(text, encoding="utf-8")
    return [folder / f"{name}.csv" for name in tables]


@cache
def usual_port():
    """For one cold server after another, so that a tab finds their scripts in its cache."""
    return free_port()


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def serving(*arguments, port=None, command=("-m", "mbptm"), folder=None, **environment):
    """A cold server, started from an empty folder. Gives its address."""
    port = port or (free_port() if _listens(usual_port()) else usual_port())
    flag = "--server.port" if "streamlit" in command else "--port"
    with tempfile.TemporaryDirectory() as scratch, tempfile.TemporaryFile("w+") as log:
        defaults = {"STREAMLIT_SERVER_HEADLESS": "true", "MBPTM_DATA": scratch}
        server = subprocess.Popen(
            [
                sys.executable,
                "-W",
                "always::DeprecationWarning",
                *command,
                flag,
                str(port),
                *arguments,
            ],
            cwd=folder or scratch,
            env=os.environ | defaults | {name: str(value) for name, value in environment.items()},
            stdout=log,
            stderr=log,
        )
        try:
            while server.poll() is None and not _listens(port):
                time.sleep(0.1)
            assert server.poll() is None, "The server stopped at once."
            yield f"http://127.0.0.1:{port}"
        finally:
            server.kill()
            server.wait()
            log.seek(0)
            said = log.read()
    assert "Traceback" not in said, said
    assert not re.search(r"(mbptm|pages)[/\\].*DeprecationWarning", said), said


def _listens(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


class Planner:
    """One browser tab."""

    def __init__(self, page):
        self.page = page
        self.answer = page.locator(".st-key-answer")
        self.figures = page.locator(".st-key-figures")
        self.dialog = page.get_by_role("dialog").filter(has=page.get_by_role("heading"))

    def visit(self, address):
        self.page.goto(address)
        expect(self.page.locator("h1")).to_be_visible()
        self.settle()
        return self

    def refresh(self):
        return self.visit(self.page.url)

    def settle(self):
        """Waits until the page shows the outcome of the last click or key."""
        self.page.evaluate("timeout => window.redrawn(timeout)", PATIENCE_MS)

    def go(self, title):
        """Finds a page in the menu's sections, whatever their language."""
        link = self.page.get_by_test_id("stTopNavDropdownLink").filter(has_text=title)
        sections = self.page.get_by_test_id("stTopNavSection")
        expect(sections).to_have_count(len(SECTIONS))
        for section in sections.all():
            section.click()
            expect(self.page.get_by_test_id("stTopNavDropdownLink").first).to_be_visible()
            if link.count():
                break
            self.page.keyboard.press("Escape")
            expect(self.page.get_by_test_id("stTopNavDropdownLink")).to_have_count(0)
        link.first.click()
        self.settle()

    def button(self, name):
        """The first whose label starts so, in the open dialog if there is one.

        Asking by role would work out the name of every bar in every chart, and a button's whole
        text has the names of its icons in it, such as "expand_more".
        """
        label = self.page.locator("p", has_text=re.compile(f"^{re.escape(name)}"))
        # Decided when the button is sought, since a dialog that is closing lingers for a moment.
        within = self.dialog.or_(self.page.locator("body").filter(has_not=self.dialog))
        return within.locator("button:not([role=tab]):visible", has=label).first

    def click(self, name):
        # While the planner types, the page holds still. It catches up when the mouse comes.
        self.button(name).hover()
        self.button(name).click()
        self.settle()

    def search(self, button="Plan again"):
        """Starts a search, and waits for its schedule."""
        self.click(button)
        return self.searched()

    def searched(self):
        expect(self.answer.get_by_test_id("stMetric").first).to_be_visible()
        self.settle()
        return self

    def expect_notice(self, text):
        self.page.locator("[class*=st-key-notices-] button:visible").click()
        expect(self.page.locator(".st-key-notices")).to_contain_text(text)
        self.press("Escape")

    def expect_verdict(self, text, options="Options"):
        """Looks under Options at how good the schedule is."""
        self.searched().click(options)
        expect(self.page.locator(".st-key-options")).to_contain_text(text)
        self.press("Escape")

    def tab(self, name, last=False):
        self.page.get_by_role("tab", name=name, exact=True).nth(-last).click()
        self.settle()

    def field(self, label):
        return self.page.get_by_label(label).and_(self.page.locator("input, textarea"))

    def fill(self, label, text):
        self.field(label).fill(text)
        self.field(label).press("Enter")
        self.settle()

    def enter_date(self, label, digits):
        """Types a date in the order in which its field shows it."""
        self.page.get_by_role("group", name=label).get_by_role("spinbutton").first.click()
        self.page.keyboard.type(digits)
        self.page.get_by_role("heading", include_hidden=True).last.click()
        self.settle()

    def choose(self, label, option, within=None):
        boxes = (within or self.page).get_by_test_id("stSelectbox")
        box = boxes.filter(has=self.page.get_by_text(label, exact=True), visible=True).first
        # Scrolling would close the list again.
        box.scroll_into_view_if_needed()
        self.settle()
        box.locator("input").click()
        self.page.get_by_role("option", name=option).first.click()
        self.settle()

    def switch(self, label):
        self.page.get_by_text(label, exact=True).first.click()
        self.settle()

    def sample(self, title):
        self.click("Samples")
        self.page.get_by_role("menuitem", name=title).click()
        self.settle()

    def upload(self, *paths, button="Open a list"):
        self.click(button)
        self.page.locator("input[type=file]").set_input_files(paths)
        expect(self.page.locator("input[type=file]")).to_have_count(0)
        self.settle()

    def download(self, name):
        with self.page.expect_download() as started:
            self.button(name).click()
        return Path(started.value.path()).read_bytes()

    @property
    def grid(self):
        return self.page.locator(".grid").locator("visible=true").first

    @property
    def table(self):
        return self.page.get_by_test_id("stDataFrame").locator("visible=true").first

    def cell(self, row, column):
        """By the row's number and the start of the column's title."""
        return self.grid.get_by_label(re.compile(rf"^{column}.*, \w+ {row}$"))

    def edit(self, row, column, text):
        self.cell(row, column).fill(text)
        self.page.keyboard.press("Enter")
        self.settle()

    def paste(self, text):
        self.page.evaluate("text => navigator.clipboard.writeText(text)", text)
        self.page.keyboard.press("ControlOrMeta+v")
        self.settle()

    def press(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)
        self.settle()

    def type_slowly(self, rows):
        """Types rows into a grid at a person's speed, on a processor at a quarter of its own."""
        tools, keys = self.page.context.new_cdp_session(self.page), self.page.keyboard
        tools.send("Emulation.setCPUThrottlingRate", {"rate": 4})
        try:
            for row in rows:
                for text in row:
                    keys.type(text, delay=140)
                    keys.press("Tab", delay=350)
                keys.press("Enter")
        finally:
            tools.send("Emulation.setCPUThrottlingRate", {"rate": 1})
        self.settle()
