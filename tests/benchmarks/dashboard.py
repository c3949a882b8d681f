import statistics
import tempfile
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import sync_playwright

from mbptm import random_batch
from tests.benchmarks.measure import compare
from tests.browser.driver import LAPTOP, Planner, launch, serving

RATE = 3
BARE_GRID = "-m", "streamlit", "run", str(Path(__file__).with_name("bare_grid.py"))
LIKE_OURS = "--server.address=127.0.0.1", "--browser.gatherUsageStats=false"

# Timed inside the page, from the key to the first frame with a new answer.
STOPWATCH = """() => {
    const answer = () => document.querySelector(".st-key-answer").textContent, before = answer();
    window.took = new Promise(done => window.addEventListener("keydown", key => {
        const look = () => answer() === before
            ? requestAnimationFrame(look) : done((performance.now() - key.timeStamp) / 1000);
        look();
    }, {once: true, capture: true}));
}"""


def timed_edit(planner, rate):
    planner.type_in(1, RATE, str(rate))
    planner.page.wait_for_timeout(500)
    planner.page.evaluate(STOPWATCH)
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
    return Planner(browser.new_page(viewport=LAPTOP)).visit(address)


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
