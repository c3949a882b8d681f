"""What releases stored opens whole."""

import json
import shutil
import sqlite3
import time
from contextlib import closing
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import get_args

import pytest
from streamlit.testing.v1 import AppTest

from mbptm import Store, solve
from mbptm.files.plants import PLANT
from mbptm.files.recipes.recipe import Recipe
from mbptm.planning.draft import restored
from mbptm.planning.floor.news import news_of
from mbptm.planning.floor.publication import fingerprint_of
from mbptm.planning.plant.scheduled import schedule_in
from mbptm.planning.saving import saved_draft
from mbptm.schedule.plant.data import memory_of
from mbptm.schedule.record.entries import (
    AnyEntry,
    Halted,
    Produced,
    Restarted,
    TakenBack,
    TakenIn,
    Worked,
)
from mbptm.schedule.record.ledger import ledger_of
from mbptm.schedule.report import outline_of
from mbptm.schedule.revising.edits import locks_in
from mbptm.schedule.tracking.reconciling import reconciled
from mbptm.store.database import MIGRATIONS, Database
from mbptm.store.floor import Floor
from mbptm.store.shelf import Shelf
from mbptm.ui.frame import autosave, tab
from tests.batches import CASES, ROOT, case
from tests.files.exported import ORDERS_HEADER, stock_in, with_files
from tests.planning.mornings import FRIDAY, THURSDAY, state
from tests.plants import assert_valid, plant_case
from tests.promises.plant_contents import not_made, runs, state_of

OF_THE_FLOOR = {Produced, Halted, Restarted, TakenBack, TakenIn}

RELEASED_AS = json.loads((CASES / "store" / "release-9cac74e.json").read_text(encoding="utf-8"))
WEEK_3 = json.loads((CASES / "store" / "release-66330ad.json").read_text(encoding="utf-8"))
"""The plant of that release's file in each version, as it stood on the page when it was saved."""
LISTED_BY_THE_PLANNER = {"Liner die"}


@pytest.fixture
def release():
    return "ef396bd"


@pytest.fixture
def visit(data_folder, release, monkeypatch):
    """Opens a page as the browser that left its drafts in the release's file."""
    data_folder.mkdir()
    path = shutil.copy(CASES / "store" / f"release-{release}.sqlite", data_folder / "plans.sqlite")
    with closing(sqlite3.connect(path)) as db, db:
        # Old drafts are cleared, so all are made as much younger as the newest is old.
        [newest] = db.execute("SELECT max(saved_at) FROM drafts").fetchone()
        db.execute("UPDATE drafts SET saved_at = saved_at + ?", [time.time() - newest])
    monkeypatch.setattr(tab, "browser_mark", lambda cookies: "0" * 32)

    def visit(page):
        tab.TABS.clear()  # All of AppTest's connections have the same id.
        app = AppTest.from_file(ROOT / "app.py", default_timeout=60)
        return app.run().switch_page(f"pages/{page}.py").run()

    return visit


def opened(visit, number, kind):
    app = visit("saved")
    app.button(key=f"open-{number}").click().run()
    return app.session_state["tab"].works[kind].draft


def test_a_saved_batch(visit):
    draft = opened(visit, 1, "batch")
    assert draft.model == case("paper-2")
    assert (draft.split, draft.decimal, draft.run) == ("proportional", "comma", "40")
    assert (draft.title, draft.note.endswith("Before lunch")) == ("Turno da manhã", True)


def test_a_saved_plant(visit):
    draft = opened(visit, 2, "plant")
    assert draft.model == plant_case("small")
    assert (draft.title, draft.decimal) == ("Small week", "comma")


def test_the_draft_of_a_batch(visit):
    draft = visit("plan").session_state["tab"].works["batch"].draft
    table = draft.tables["table"]
    assert (table["rate"].tolist(), table["in_batch"].tolist()) == (
        ["60", "ask sales"],
        [False, True],
    )
    assert draft.limits == {"outlet_total": "1000", "stock_total": "1,5 t", "max_time": "100"}
    assert (draft.rate_per, draft.unit, draft.decimal) == ("hour", "kg", "comma")
    assert (draft.split, draft.run, list(draft.origin)) == ("proportional", "40", [1, 1])
    assert (draft.title, draft.note) == ("Turno da manhã", "From version 1")


def test_the_draft_of_a_plant(visit):
    draft = visit("saved").session_state["tab"].works["plant"].draft
    tables = draft.tables
    assert [len(table) for table in tables.values()] == [10, 20, 50, 10, *[0] * 6]
    assert (tables["orders"]["date"][1], draft.limits["outlet_total"]) == ("soon", "ask")
    assert (draft.unit, draft.title, list(draft.origin)) == ("lb", "Small week", [2, 1])


def as_shown(draft):
    schedule = schedule_in(draft)
    return {
        "status": schedule.status,
        "lateness": pytest.approx(schedule.lateness),
        "runs": runs(draft),
    }


@pytest.mark.parametrize("release", ["9cac74e"])
class TestRelease9cac74e:
    def test_a_saved_catalogue_has_its_extruder(self, visit):
        draft = opened(visit, 1, "batch")
        assert (len(draft.tables["table"]), draft.title) == (40, "Catálogo")
        assert (draft.extruder["max_width"], draft.limits["outlet_total"]) == ("1300", "80")

    def test_the_draft_of_a_catalogue_has_its_wrong_cell(self, visit):
        draft = visit("plan").session_state["tab"].works["batch"].draft
        assert draft.tables["table"]["width"][2] == "wide"

    def test_a_plant_after_a_closed_day_has_its_runs_its_lock_and_its_aim(self, visit):
        draft = opened(visit, 2, "plant")
        assert as_shown(draft) == RELEASED_AS["version 2"]
        assert (len(locks_in(schedule_in(draft))), draft.model.aim) == (1, "few-changeovers")

    def test_its_first_version_has_its_runs(self, visit, data_folder):
        shelf = Shelf(Database(data_folder / "plans.sqlite", 1))
        draft = restored(PLANT, shelf.content(shelf.versions(2)[-1]))
        assert as_shown(draft) == RELEASED_AS["version 1"]

    def test_its_draft_has_its_runs_and_those_before_the_last_search(self, visit):
        draft = visit("saved").session_state["tab"].works["plant"].draft
        assert as_shown(draft) == RELEASED_AS["draft"]
        assert as_shown(replace(draft, schedule=draft.schedule_before)) == RELEASED_AS["version 2"]


def week_3(version):
    """That version of the plant, opened as the page opens it."""
    [saved] = [saved for saved in autosave.shelf().versions(1) if saved.number == version]
    return saved_draft(autosave.shelf(), saved)


def left_to_make(draft):
    """Each product's open orders less its stock."""
    state = state_of(draft)
    left = {product: -stock for product, stock in state["stock"].items()}
    for _order, product, _date, demand, *_ in state["open orders"]:
        left[product] += demand
    return left


@pytest.mark.parametrize("release", ["66330ad"])
@pytest.mark.usefixtures("visit")
class TestRelease66330ad:
    """The plant "Week 3" through two closed days, and the batch "Night shift".

    1. Planned on Monday, with two layouts and a listed batch locked.
    2. One more run is locked.
    3. Monday is closed: 135 kg of liners were made and not 220, and 12.5 kg of big bags counted.
    4. Tuesday's export still lists three of Monday's four deliveries. It is planned again.
    5. Tuesday is closed as planned.
    6. Wednesday's export lists 503 and 504 again, and the stock report has only 503's goods.

    In the draft, order 509 is raised and one more layout is locked.
    """

    def test_every_version_is_there_with_its_note(self):
        assert [(saved.name, saved.note) for saved in autosave.shelf().versions(1)] == [
            ("Week 3", "Wednesday's exports"),
            ("Week 3", "Closed Tue 13 Jan."),
            ("Week 3", "Before closing Tue 13 Jan."),
            ("Week 3", "Closed Mon 12 Jan."),
            ("Week 3", "Before closing Mon 12 Jan."),
            ("Week 3", "As planned"),
        ]

    @pytest.mark.parametrize("version", [1, 2, 3, 4, 5, 6])
    def test_a_version_has_its_stock_orders_arrivals_deliveries_locks_and_runs(self, version):
        draft = week_3(version)
        assert state_of(draft) == WEEK_3[f"version {version}"]
        assert_valid(schedule_in(draft))
        assert set(draft.tables["batches"]["batch"]) == LISTED_BY_THE_PLANNER

    @pytest.mark.parametrize("version", [3, 4, 5, 6])
    def test_the_remembered_deliveries_become_a_record_that_ends_in_the_tables(self, version):
        draft = week_3(version)
        assert memory_of(reconciled(draft.model)).record.entries == draft.memory.record.entries

    def test_the_saved_page_opens_the_latest_with_its_settings_and_its_products(self, visit):
        draft = opened(visit, 1, "plant")
        assert state_of(draft) == WEEK_3["version 6"]
        plant = draft.model
        assert (plant.aim, plant.carry_over, plant.tolerance) == ("on-time", True, 1)
        assert (plant.stock_total, plant.outlet_total) == (900, None)
        assert not_made(draft) == ["FREIGHT"]
        columns = ["code", "product", "film", "width", "lead_days", "waste", "min_stock"]
        assert plant.tables["products"][columns].to_numpy().tolist() == [
            ["1001", "Bag", "white", 300, 0, 0, 0],
            ["1002", "Big bag", "white", 400, 0, 0, 0],
            ["1003", "Liner", "black", 600, 0, 0, 20],
            ["1004", "Printed bag", "green", 350, 2, 5, 0],
            ["1005", "Sleeve", "clear", 200, 0, 0, 0],
        ]

    def test_the_schedule_page_goes_on_from_the_draft(self, visit):
        app = visit("schedule")
        assert not app.exception
        assert state_of(app.session_state["tab"].works["plant"].draft) == WEEK_3["draft"]

    @pytest.mark.parametrize("closed", [3, 5])
    def test_what_was_delivered_is_not_made_again_if_an_export_still_lists_it(self, closed):
        before_closing = WEEK_3[f"version {closed - 1}"]["open orders"]
        lines = [",".join(map(str, order)) for order in before_closing]
        export = [f"{ORDERS_HEADER},customer,priority", *lines]
        draft = week_3(closed)
        # Of order 500, 0.4 kg were within the tolerance and never left.
        assert left_to_make(with_files(draft, orders=export)) == pytest.approx(
            left_to_make(draft) | {"Sleeve": 0.4}
        )

    def test_a_saved_batch_has_its_extruder_its_shorter_run_and_its_split(self, visit):
        draft = opened(visit, 2, "batch")
        assert (draft.title, draft.run, draft.split) == ("Night shift", "4h30", "proportional")
        assert draft.extruder == {
            "max_width": "720",
            "min_width": "700",
            "lanes": "2",
            "trim": "20",
            "throughput": "72",
            "speed": "80",
            "films": "white",
        }
        assert draft.model == Store().load("Night shift")

    def test_a_program_loads_that_batch_with_its_lanes_and_its_time(self):
        batch = Store().load("Night shift")
        columns = ["code", "product", "film", "width", "demand", "in_batch"]
        assert batch.catalogue[columns].to_numpy().tolist() == [
            ["0017", "Bag", "white", 300, 90, True],
            ["0018", "Big bag", "white", 400, 120, True],
            ["0019", "Liner", "black", 600, 40, False],
        ]
        assert (batch.outlet_total, batch.stock_total, batch.max_time) == (50, 150, 480)
        assert solve(batch).time == 351

    def test_the_draft_of_that_batch_has_its_own_run_and_its_wrong_figure(self, visit):
        draft = visit("plan").session_state["tab"].works["batch"].draft
        assert (draft.run, draft.split, draft.extruder["speed"]) == ("250", "proportional", "ask")
        assert (draft.title, list(draft.origin)) == ("Night shift", [2, 1])


def test_a_schedule_in_use_of_format_2(tmp_path):
    shelf = Shelf(Database(Path(shutil.copy(CASES / "store" / "format-2.sqlite", tmp_path)), 1))
    draft = restored(PLANT, shelf.content(shelf.named("plant", "Second day")))
    schedule = schedule_in(draft)
    assert_valid(schedule)
    assert [list(run[:5]) for run in outline_of(schedule).runs] == [
        [*run[:3], tuple(run[3]), run[4]] for run in draft.schedule["runs"]
    ]
    assert (len(schedule.runs), len(locks_in(schedule)), schedule.plant.tolerance) == (7, 1, 1)
    assert draft.kept.recipes == (
        Recipe("orders", "", ("Entrega",), columns={"date": 0}, partial=True),
    )


@pytest.mark.parametrize(
    ("name", "rows"), [("Monday", [[1440, 0], [60, 100]]), ("Tuesday", [[60, 100]])]
)
def test_a_changeover_across_midnight_of_format_3(tmp_path, name, rows):
    shelf = Shelf(Database(Path(shutil.copy(CASES / "store" / "format-3.sqlite", tmp_path)), 1))
    schedule = schedule_in(restored(PLANT, shelf.content(shelf.named("plant", name))))
    assert schedule.plant.aim == "on-time"
    assert schedule.runs[["changeover", "minutes"]].to_numpy().tolist() == rows


def test_codes_and_the_memory_of_a_delivery_of_format_4(tmp_path):
    shelf = Shelf(Database(Path(shutil.copy(CASES / "store" / "format-4.sqlite", tmp_path)), 1))
    draft = saved_draft(shelf, shelf.named("plant", "Tuesday"))
    assert stock_in(draft) == [20, 50]
    orders = [ORDERS_HEADER, "1,1002,2027-01-11,300", "1,FRETE,2027-01-11,1"]
    assert stock_in(with_files(draft, orders=orders)) == [320, 50]


def test_lead_days_waste_and_arrivals_of_format_5(tmp_path):
    shelf = Shelf(Database(Path(shutil.copy(CASES / "store" / "format-5.sqlite", tmp_path)), 1))
    flows = schedule_in(restored(PLANT, shelf.content(shelf.named("plant", "Tuesday")))).flows
    assert flows[["production", "to_stock", "stock"]].to_numpy().tolist() == [
        [60, 57, 57],
        [0, 57, 19],
    ]


def test_the_record_the_week_and_the_runs_numbers_of_format_6(tmp_path):
    """Its record has an entry of most kinds. Tuesday's first export is withdrawn."""
    shelf = Shelf(Database(Path(shutil.copy(CASES / "store" / "format-6.sqlite", tmp_path)), 1))
    draft = saved_draft(shelf, shelf.named("plant", "Tuesday"))
    schedule = schedule_in(draft)
    lacking = {*get_args(AnyEntry)} - {type(entry) for entry in draft.memory.record.entries}
    assert lacking == {Worked, *OF_THE_FLOOR}
    assert memory_of(reconciled(draft.model)) == draft.memory
    assert state(schedule) == ([("1", THURSDAY, 200), ("3", FRIDAY, 300)], 210)
    assert schedule.plant.tables["arrivals"]["amount"].tolist() == [25, 160]
    assert [(run.number, run.is_locked) for run in outline_of(schedule).runs] == [
        (2, True),
        (3, False),
    ]
    assert draft.memory.week.holidays == (date(2027, 1, 11),)


def test_centres_jobs_and_waiting_film_of_format_6(tmp_path):
    shelf = Shelf(Database(Path(shutil.copy(CASES / "store" / "format-6.sqlite", tmp_path)), 1))
    draft = saved_draft(shelf, shelf.named("plant", "Printed"))
    schedule = schedule_in(draft)
    [printed] = [entry for entry in ledger_of(draft.memory.record).entries if type(entry) is Worked]
    assert (printed.centre, printed.planned, printed.amount) == ("Printing", 120, 50)
    assert schedule.plant.tables["arrivals"]["amount"].tolist() == [150, 50]
    assert schedule.finishing["amount"].sum() == 150 + 200


def test_publications_reports_and_devices_of_format_7(tmp_path):
    database = Database(Path(shutil.copy(CASES / "store" / "format-7.sqlite", tmp_path)), 1)
    shelf, floor = Shelf(database), Floor(database)
    draft = saved_draft(shelf, shelf.named("plant", "Works"))
    assert {type(entry) for entry in draft.memory.record.entries} > OF_THE_FLOOR
    assert state(schedule_in(draft))[0][0] == ("1", "2027-01-04", 70)
    publication = floor.published().publication
    assert [report.amount for report in news_of(floor, draft, publication.time).reports] == [120]
    assert publication.fingerprint == fingerprint_of(schedule_in(draft))
    assert (publication.tasks[0].items[0].amount, len(publication.earlier)) == (480, 1)
    assert floor.device("0" * 32).station == publication.stations[0]


def test_a_file_of_an_earlier_format_has_nothing_published_and_takes_a_device(tmp_path):
    floor = Floor(Database(Path(shutil.copy(CASES / "store" / "format-5.sqlite", tmp_path)), 1))
    assert floor.published() is None
    floor.remember("0" * 32, key="k")
    assert floor.device("0" * 32).key == "k"


def test_format_1_is_only_marked_as_the_latest_and_only_once_it_is_written_to(tmp_path):
    path = Path(shutil.copy(CASES / "store" / "release-ef396bd.sqlite", tmp_path))
    before, shelf = path.read_bytes(), Shelf(Database(path, 1))
    plans = shelf.plans()
    assert path.read_bytes() == before
    shelf.clear_deleted()
    with closing(sqlite3.connect(path)) as db:
        assert db.execute("PRAGMA user_version").fetchone() == (len(MIGRATIONS),)
    assert shelf.plans() == plans
