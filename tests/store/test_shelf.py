import shutil
import time
from pathlib import Path

import pytest

from mbptm import InputError
from mbptm.files.drafts.draft import restored
from mbptm.files.plants import PLANT
from mbptm.files.products import BATCH
from mbptm.store.content import content_batch
from mbptm.store.database import Database
from mbptm.store.drafts import KEPT_DAYS, KEPT_DRAFTS, Drafts, Slot
from mbptm.store.shelf import DELETED_DAYS, Shelf
from tests.batches import CASES, case
from tests.plants import plant_case


@pytest.fixture
def database(tmp_path):
    return Database(tmp_path / "plans.sqlite", patience=1)


@pytest.fixture
def shelf(database):
    return Shelf(database)


def names(shelf):
    return sorted(plan.name for plan in shelf.plans() if not plan.deleted_at)


def days_later(monkeypatch, days):
    later = time.time() + days * 86400
    monkeypatch.setattr(time, "time", lambda: later)


def test_restoring_adds_a_version(shelf):
    first = shelf.save("batch", "a", {"n": 1}, "", ())
    shelf.save("batch", "a", {"n": 2}, "", first[:2])
    shelf.restore(first)
    assert [shelf.content(each)["n"] for each in shelf.versions(first.id)] == [1, 2, 1]


def test_a_save_from_an_outdated_version_or_another_plan_is_refused(shelf):
    first = shelf.save("batch", "a", {"n": 1}, "", ())
    second = shelf.save("batch", "a", {"n": 2}, "", first[:2])
    with pytest.raises(InputError, match="Someone saved a newer version"):
        shelf.save("batch", "a", {"n": 3}, "", first[:2])
    with pytest.raises(InputError, match="already called"):
        shelf.save("batch", "a", {"n": 3}, "", ())
    assert shelf.plans() == [second]


def test_names_never_collide(shelf):
    plan = shelf.save("batch", "a", {}, "", ())
    shelf.duplicate(plan)
    with pytest.raises(InputError, match="already called"):
        shelf.rename(plan, "a (2)")
    shelf.delete(plan)
    shelf.save("batch", "a", {}, "", ())
    shelf.undelete(plan)
    assert names(shelf) == ["a", "a (2)", "a (3)"]


def test_only_plans_deleted_long_ago_are_cleared(shelf, monkeypatch):
    kept, old, recent = (shelf.save("batch", name, {}, "", ()) for name in "abc")
    shelf.delete(old)
    days_later(monkeypatch, DELETED_DAYS + 1)
    shelf.delete(recent)
    shelf.clear_deleted()
    assert {plan.id for plan in shelf.plans()} == {kept.id, recent.id}


def test_drafts_are_cleared_by_number_and_by_age(database, monkeypatch):
    drafts = Drafts(database)
    drafts.keep(Slot("other", "second", "batch"), {"title": "theirs"})
    for number in range(KEPT_DRAFTS + 2):
        drafts.keep(Slot(str(number), "first", "batch"), {"title": "mine"})
    assert len(drafts.listed("first", "batch")) == KEPT_DRAFTS
    assert [kept.title for kept in drafts.listed("second", "batch")] == ["theirs"]

    days_later(monkeypatch, KEPT_DAYS + 1)
    drafts.keep(Slot("new", "first", "batch"), {"title": "mine"})
    assert [kept.id for kept in drafts.listed("first", "batch")] == ["new"]
    assert drafts.listed("second", "batch") == []


def test_drafts_versions_and_plants_of_format_1_open(tmp_path):
    database = Database(Path(shutil.copy(CASES / "store" / "format-1.sqlite", tmp_path)), 1)
    shelf, drafts = Shelf(database), Drafts(database)
    first = shelf.versions(shelf.named("batch", "Paper").id)[-1]
    assert (first.note, content_batch(shelf.content(first))) == (
        "First try",
        case("paper-2", max_time=50),
    )
    assert restored(PLANT, shelf.content(shelf.named("plant", "Small week"))).model == plant_case(
        "small"
    )
    [kept] = drafts.listed("0" * 32, "batch")
    assert restored(BATCH, drafts.content(kept)).tables["table"]["rate"].tolist() == [
        "14.4",
        "ask sales",
        "21.6",
        "7.2",
    ]
