import statistics
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

from mbptm import random_batch
from tests.batches import random_catalogue
from tests.benchmarks.measure import compare
from tests.browser.driver import Planner, launch, new_tab, serving
from tests.plants import book, plant_workbook

BARE_GRID = "-m", "streamlit", "run", str(Path(__file__).with_name("bare_grid.py"))
LIKE_OURS = "--server.address=127.0.0.1", "--browser.gatherUsageStats=false"
WITHOUT_DRAFTS = (
    "-c",
    "from mbptm.ui.frame.autosave import Autosave; Autosave.keep = lambda *_, **__: None\n"
    "from mbptm.cli import main; main()",
)

# Timed inside the page, from the key to the first frame with a new answer.
STOPWATCH = """selector => {
    const parts = () => [...document.querySelectorAll(selector)];
    const answer = () => parts().map(part => part.textContent).join(), before = answer();
    window.took = new Promise((done, fail) => window.addEventListener("keydown", key => {
        const look = () => answer() === before
            ? requestAnimationFrame(look) : done((performance.now() - key.timeStamp) / 1000);
        look();
        setTimeout(() => fail(new Error("The answer did not change.")), 30000);
    }, {once: true, capture: true}));
}"""
ANSWER = ".st-key-answer, .st-key-figures"
ENTER_AT = """moment => { setTimeout(() => {
    const key = {key: "Enter", code: "Enter", keyCode: 13, charCode: 13, bubbles: true};
    for (const type of ["keydown", "keypress"])
        document.activeElement.dispatchEvent(new KeyboardEvent(type, key));
}, moment - Date.now()); }"""


def type_in_bare_grid(planner, text):
    """It is a canvas, so the first row's rate is found by its place."""
    box = planner.table.bounding_box()
    planner.page.mouse.click(box["x"] + 60, box["y"] + 50, delay=100)
    for key in ["ArrowRight"] * 3 + ["Enter"]:
        planner.page.keyboard.press(key, delay=200)
    planner.page.locator(".gdg-input").fill(text)


def timed_edit(planner, rate):
    if field := getattr(planner, "timed_field", None):
        field.fill(str(rate + 60))
    elif planner.grid.count():
        planner.cell(1, "Rate").fill(str(rate))
    else:
        type_in_bare_grid(planner, str(rate))
    planner.page.wait_for_timeout(500)
    planner.page.evaluate(STOPWATCH, ANSWER)
    planner.page.keyboard.press("Enter")
    took = planner.page.evaluate("window.took")
    planner.settle()
    planner.page.wait_for_timeout(500)
    return took


def median_times(planners, edits):
    """They take turns, so that a slow spell of the machine hits them alike."""
    rounds = [[timed_edit(planner, 41 + n) for planner in planners] for n in range(edits + 2)]
    return map(statistics.median, zip(*rounds[2:], strict=True))


@contextmanager
def product_file(size):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "products.csv")
        random_batch(size).products.drop(columns="in_batch").to_csv(path, index=False)
        yield path


def opened(browser, address):
    return Planner(new_tab(browser)).visit(address)


def edit_to_answer():
    for size in (10, 10_000):
        with (
            product_file(size) as path,
            serving() as ours,
            serving(*LIKE_OURS, command=BARE_GRID, PRODUCTS=path) as bare,
            sync_playwright() as playwright,
        ):
            browser = launch(playwright)
            planners = opened(browser, ours), opened(browser, bare)
            planners[0].upload(path)
            times = median_times(planners, 11)
        compare(f"Edit to answer against a bare grid, {size:,}", *times, "2x or less")


def schedule_edits():
    """On the medium order book: the minutes of a day, and those of a run."""
    with (
        product_file(100) as path,
        serving() as ours,
        serving(*LIKE_OURS, command=BARE_GRID, PRODUCTS=path) as bare,
        sync_playwright() as playwright,
    ):
        browser = launch(playwright)
        planner, other = opened(browser, f"{ours}/schedule"), opened(browser, bare)
        (plant := path.with_name("plant.xlsx")).write_bytes(plant_workbook(book("medium")[0]))
        planner.upload(plant, button="Open files")
        planner.click("Open it")
        planner.click("Find the schedule")
        expect(planner.answer).to_contain_text("Next step", timeout=120_000)
        planner.tab("Runs")
        planner.timed_field = planner.field("Minutes of run 1").first
        compare(
            "An edit of a run against a bare grid",
            *median_times([planner, other], 11),
            "2x or less",
        )
        planner.tab("Plant data")
        planner.tab("Calendar")
        planner.timed_field = planner.cell(2, "Minutes")
        compare(
            "An edit of the plant against a bare grid",
            *median_times([planner, other], 11),
            "2x or less",
        )


def suggestion():
    """A change of the trim, to the first frame with new suggestions."""
    for films in (8, 2):
        with (
            tempfile.TemporaryDirectory() as folder,
            serving() as address,
            sync_playwright() as playwright,
        ):
            products = random_catalogue(200, films).assign(in_batch=[True] + [False] * 199)
            products.assign(rate=0.1).to_csv(path := Path(folder, "list.csv"), index=False)
            planner = opened(launch(playwright), address)
            planner.upload(path)
            [edit] = median_times([planner], 7)
            planner.click("Suggest a batch")
            for name, text in {
                "Most lanes": "4",
                "Throughput": "90",
                "Narrowest": "800",
                "Widest": "1300",
            }.items():
                planner.fill(name, text)
            took = []
            for trim in range(20, 27):
                planner.field("Trim").fill(str(trim))
                planner.page.evaluate(STOPWATCH, ".st-key-proposal-0")
                planner.page.keyboard.press("Enter")
                took.append(planner.page.evaluate("window.took"))
                planner.settle()
            tried = planner.dialog.get_by_text("layouts, these").inner_text().split()[1]
        compare(
            f"A suggestion among {tried} layouts against an edit",
            statistics.median(took),
            edit,
            "3x or less",
        )


def cost_of_drafts():
    with (
        product_file(100) as path,
        serving() as keeping,
        serving(command=WITHOUT_DRAFTS) as forgetting,
        sync_playwright() as playwright,
    ):
        browser = launch(playwright)
        planners = opened(browser, keeping), opened(browser, forgetting)
        for planner in planners:
            planner.upload(path)
        times = median_times(planners, 25)
    compare("Edit to answer with drafts against without, 100", *times, "under 1.1x")


def twenty_at_once():
    with serving() as address, sync_playwright() as playwright:
        browser = launch(playwright)
        planners = [opened(browser, address) for _ in range(20)]
        took = []
        for turn in range(3):
            limits = [100 + 20 * turn + number for number in range(20)]
            for planner, minutes in zip(planners, limits, strict=True):
                planner.field("Time limit").fill(str(minutes))
                planner.page.evaluate(STOPWATCH, ANSWER)
            # Each page presses Enter itself at the same moment; Playwright would take turns.
            moment = (time.time() + 3) * 1000
            for planner in planners:
                planner.page.evaluate(ENTER_AT, moment)
            took += [planner.page.evaluate("window.took") for planner in planners]
            for planner, minutes in zip(planners, limits, strict=True):
                expect(planner.answer).to_contain_text(f"({minutes} min)")
                planner.settle()
        for planner, minutes in zip(planners, limits, strict=True):
            expect(planner.visit(address).answer).to_contain_text(f"({minutes} min)")
            expect(planner.page.get_by_test_id("stAlert")).to_have_count(0)
    print(
        f"20 browsers at once, each with its own answer and draft: "
        f"median {statistics.median(took):.2f} s, slowest {max(took):.2f} s"
    )
