"""A plant at the limits, and one of a tenth of its products and extruders."""

import json
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

from mbptm import read_plant
from mbptm.schedule.fitting.replay import replay_outline
from mbptm.schedule.report import outline_of
from mbptm.schedule.search.running import BackgroundSearch, stopping_rule
from mbptm.words.schedules import on_time
from tests.benchmarks.dashboard import BARE_GRID, LIKE_OURS, median_times, opened, product_file
from tests.benchmarks.measure import compare, process
from tests.benchmarks.plants import at_the_limits
from tests.browser.driver import launch, serving

SHARES = {"A tenth of the limits": 0.1, "At the limits": 1}


@contextmanager
def csv_files(plant):
    with tempfile.TemporaryDirectory() as folder:
        for name, table in plant.tables.items():
            table.to_csv(Path(folder, f"{name}.csv"), index=False)
        yield Path(folder)


def time_and_memory():
    """From the CSV files to the first schedule, and then the command with a quick effort."""
    for name, share in SHARES.items():
        with csv_files(at_the_limits(share)) as folder:
            _first_schedule(name, folder)
            output = folder / "schedule.json"
            flags = "--aim=on-time", "--tolerance=5", "--effort=quick", f"--output={output}"
            took, peak = process("-m", "mbptm", "schedule", folder, *flags)
            delay = json.loads(output.read_text())["delay"]
        print(f"{name}, quick effort: delay {delay:,.1f}; {took:.1f} s, {peak:.2f} GB", flush=True)


def _first_schedule(name, folder):
    start = time.perf_counter()
    plant = read_plant(folder).plant(aim="on-time", tolerance=5)
    read = time.perf_counter()
    running = BackgroundSearch(plant, stopping_rule(effort="quick"))
    while not running.progress and not running.outcome.done():
        time.sleep(0.01)
    running.stop()
    first = running.result()
    found = time.perf_counter()
    replay_outline(plant, outline_of(first))
    fitted = time.perf_counter()
    print(
        f"{name}: first schedule after {found - start:.1f} s (target: 10 s), "
        f"of which {read - start:.1f} s reading; {on_time(first):,} of {len(first.orders):,} "
        f"orders on time; fitting its {len(first.runs):,} rows again takes {fitted - found:.1f} s",
        flush=True,
    )


def edits():
    """The minutes of a shift, in a plant with a schedule. The bare grid has as many products."""
    for name, share in SHARES.items():
        plant = at_the_limits(share)
        with (
            csv_files(plant) as folder,
            product_file(len(plant.tables["products"])) as path,
            serving() as ours,
            serving(*LIKE_OURS, command=BARE_GRID, PRODUCTS=path) as bare,
            sync_playwright() as playwright,
        ):
            browser = launch(playwright)
            planner, other = opened(browser, f"{ours}/schedule"), opened(browser, bare)
            planner.upload(*folder.iterdir(), button="Open files")
            planner.click("Open it")
            planner.click("Find the schedule")
            expect(planner.answer).to_contain_text("Orders on time so far", timeout=90_000)
            planner.click("Stop and keep the best so far")
            expect(planner.answer).to_contain_text("Cut short", timeout=90_000)
            planner.tab("Plant data")
            planner.tab("Calendar")
            planner.timed_field = planner.cell(2, "Minutes")
            times = median_times([planner, other], 11)
        compare(f"{name}, an edit of the plant against a bare grid", *times, "3x or less")
