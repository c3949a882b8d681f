"""What release ef396bd stored opens whole, on the pages that show it."""

import shutil
import sqlite3
import time
from contextlib import closing

import pytest
from streamlit.testing.v1 import AppTest

from tests.batches import CASES, ROOT, case
from tests.plants import plant_case


@pytest.fixture
def visit(data_folder):
    data_folder.mkdir()
    path = shutil.copy(CASES / "store" / "release-ef396bd.sqlite", data_folder / "plans.sqlite")
    with closing(sqlite3.connect(path)) as db, db:
        db.execute("UPDATE drafts SET saved_at = ?", [time.time()])  # Old drafts are cleared.

    def visit(page):
        app = AppTest.from_file(ROOT / "app.py", default_timeout=60)
        app.session_state["browser"] = "0" * 32
        return app.run().switch_page(f"pages/{page}.py").run()

    return visit


def opened(visit, number, kind):
    app = visit("saved")
    app.button(key=f"open-{number}").click().run()
    return app.session_state["works"][kind].draft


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
    draft = visit("plan").session_state["works"]["batch"].draft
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
    draft = visit("saved").session_state["works"]["plant"].draft
    tables = draft.tables
    assert [len(table) for table in tables.values()] == [10, 20, 50, 10, 0, 0, 0]
    assert (tables["orders"]["date"][1], draft.limits["outlet_total"]) == ("soon", "ask")
    assert (draft.unit, draft.title, list(draft.origin)) == ("lb", "Small week", [2, 1])
