"""The bag plant with a busy floor, and with a year of record."""

import re
import statistics
import tempfile
import time
from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import cache
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

from mbptm import close_day, read_plant, solve_schedule, update
from mbptm.files.plants import PLANT
from mbptm.planning.draft import draft_of
from mbptm.planning.floor import reporting
from mbptm.planning.floor.news import with_new_reports
from mbptm.planning.floor.publishing import publish, to_publish
from mbptm.planning.plant.scheduled import schedule_in, with_schedule
from mbptm.planning.saving import save_version, saved_draft
from mbptm.schedule.actuals.week import actuals
from mbptm.schedule.plant.data import Memory
from mbptm.schedule.publication.board import Board
from mbptm.schedule.record.entries import Record, Report, as_json, from_json
from mbptm.store.database import Database
from mbptm.store.floor import Floor
from mbptm.store.shelf import Shelf
from tests.batches import CASES
from tests.benchmarks.measure import compare, seconds
from tests.browser import set_clock
from tests.browser.driver import Planner, launch, new_tab, serving

MONDAY = date(2027, 1, 4)
MORNING = datetime(2027, 1, 4, 5, 30)
SHIFTS = 3
WEEKS = 52


@cache
def first_draft():
    schedule = solve_schedule(read_plant(CASES / "bag-plant").plant(), effort="quick")
    return with_schedule(draft_of(PLANT, schedule.plant, title="Bags"), schedule)


class Works:
    def __init__(self, folder, draft):
        database = Database(Path(folder, "plans.sqlite"), patience=30)
        self.shelf, self.floor = Shelf(database), Floor(database)
        self.draft = draft
        self.publish(MORNING)

    def publish(self, now):
        self.draft = publish(
            self.shelf, self.draft, to_publish(self.draft, self.floor.published(), now)
        )

    def report_a_day(self, now):
        """Each shift reports each product of each run."""
        _number, plan, publication = self.floor.published()
        for place, task in enumerate(publication.tasks):
            if task.day == now.date():
                board = Board(publication, task.station, [], now)
                shares = {item: Decimal(int(item.amount / SHIFTS)) for item in task.items}
                outputs = {
                    item: reporting.Output(film, Decimal(2)) for item, film in shares.items()
                }
                for shift in range(SHIFTS):
                    form = f"{now:%j}{place:027x}{shift:02x}"
                    self.floor.report(plan, [*reporting.output_reports(board, task, outputs, form)])

    def close(self):
        heard = with_new_reports(self.floor, self.draft)
        closed = with_schedule(heard, close_day(schedule_in(heard), add_day=True))
        self.draft = save_version(self.shelf, closed, "")

    def open_files(self, folder):
        """The ERP agrees with the record."""
        tables = self.draft.model.tables
        tables["orders"].to_csv(folder / "orders.csv", index=False)
        stock = tables["products"][["product", "opening_stock"]]
        stock.set_axis(["product", "stock"], axis=1).to_csv(folder / "stock.csv", index=False)
        morning = tables["calendar"]["date"].min().date()
        schedule = update(schedule_in(self.draft), folder, morning=morning)
        self.draft = with_schedule(self.draft, schedule)


def year_of_entries():
    """One week that was really worked through, repeated for each week of the year before."""
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryDirectory() as files:
        works = Works(folder, first_draft())
        for day in range(5):
            works.open_files(Path(files))
            works.publish(MORNING + timedelta(days=day))
            works.report_a_day(MORNING + timedelta(days=day, hours=12))
            works.close()
    texts = list(map(as_json, works.draft.memory.record.entries))
    opening = [text for text in texts if '"at":["0001' in text]

    def earlier(text, weeks):
        def moved(found):
            return str(date.fromisoformat(found[0]) - timedelta(weeks=weeks))

        text = re.sub(r"20\d\d-\d\d-\d\d", moved, text)
        return re.sub(r'"([0-9a-f]{32})', rf'"{weeks}-\1', text)

    repeated = [earlier(text, WEEKS) for text in opening]
    for weeks in range(WEEKS, 0, -1):
        repeated += [earlier(text, weeks) for text in texts if text not in opening]
    return tuple(map(from_json, repeated))


def a_year():
    entries = year_of_entries()
    print(f"A year has {len(entries):,} entries.")
    times = {}
    for record in (Record(entries), Record()):
        with tempfile.TemporaryDirectory() as folder:
            works = Works(folder, first_draft().labelled(memory=Memory(record)))
            plan = works.draft.origin[0]
            works.floor.report(plan, [e for e in record.entries if isinstance(e, Report)])
            works.report_a_day(MORNING + timedelta(hours=12))
            for name, work in _daily_work(works, plan).items():
                times.setdefault(name, []).append(seconds(work, 3))
    for name, (with_a_year, without) in times.items():
        compare(f"{name}, with a year of record against none", with_a_year, without, "none")


def _daily_work(works, plan):
    def floor_page():
        _number, _plan, publication = works.floor.published()
        station = publication.stations[0]
        Board(publication, station, works.floor.reports_at(plan, station), MORNING)

    def week():
        actuals(works.draft.model, MONDAY, works.floor.publications(plan, MONDAY + timedelta(6)))

    return {
        "Opening the plan": lambda: schedule_in(saved_draft(works.shelf, works.shelf.latest(plan))),
        "Publishing": lambda: works.publish(MORNING),
        "Closing a day": works.close,
        "The Floor page's data": floor_page,
        "A week's figures": week,
    }


def twenty_pages():
    """The browsers run on the server's own two cores, so this overstates what they cost it."""
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        Works(folder, first_draft())
        (clock := Path(folder, "clock")).write_text(str(MORNING))
        settings = {"CLOCK": clock, "MBPTM_DATA": folder, "PYTHONPATH": Path.cwd()}
        with serving(command=set_clock.COMMAND, **settings) as address:
            browser = launch(playwright)
            planner = Planner(new_tab(browser)).visit(f"{address}/schedule")
            planner.click("Open that plan")
            planner.search()  # The first search also starts its worker.
            search_alone = seconds(planner.search, 1)
            phones = [_phone(browser, address, 0)]
            report_alone = statistics.median(_timed_report(phones[0]) for _ in range(5))
            phones += [_phone(browser, address, number) for number in range(1, 20)]
            start = time.perf_counter()
            planner.click("Plan again")
            report = statistics.median(map(_timed_report, phones[:5]))
            planner.searched()
            search = time.perf_counter() - start
            clock.write_text(str(MORNING + timedelta(minutes=20)))
            planner.click("Publish")
            planner.click("Publish it")
            start = time.perf_counter()
            for phone in phones:
                expect(phone.page.locator(".st-key-published")).to_contain_text("05:50")
            followed = time.perf_counter() - start
    compare("A search with 20 Floor pages against none", search, search_alone, "none")
    compare("A report among them during it, against one idle page", report, report_alone, "none")
    print(f"All 20 followed a publication within {followed:.1f} s (target: 30 s)")


def _phone(browser, address, number):
    phone = Planner(new_tab(browser)).visit(f"{address}/floor")
    phone.click(f"E{number % 5 + 1}")
    return phone


def _timed_report(phone):
    phone.click("Report output")
    phone.field("Good film").first.fill("1")
    start = time.perf_counter()
    phone.click("Save")
    expect(phone.page.locator(".st-key-receipt")).to_be_visible()
    return time.perf_counter() - start
