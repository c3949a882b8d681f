import shutil
import time
from pathlib import Path

import pytest

from mbptm import InputError
from mbptm.files.plants import PLANT
from mbptm.files.products import BATCH
from mbptm.planning.draft import restored
from mbptm.store.content import batch_from_content
from mbptm.store.database import Database
from mbptm.store.drafts import KEPT_DAYS, KEPT_DRAFTS, Drafts, Slot
from mbptm.store.shelf import DELETED_DAYS, Shelf, Target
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


def save(shelf, name, content, started_from=None):
    seen = (started_from.id, started_from.number) if started_from else ()
    return shelf.write(Target("batch", name, seen), content)


def test_a_refused_version_adds_no_entries(shelf):
    first = shelf.write(Target("plant", "a"), {}, entries=["1"])
    shelf.write(first.as_target, {}, entries=["2", "3"])
    with pytest.raises(InputError):
        shelf.write(first.as_target, {}, entries=["4"])
    assert shelf.entries(first.id) == ["1", "2", "3"]


def test_a_save_from_an_outdated_version_or_another_plan_is_refused(shelf):
    first = save(shelf, "a", {"n": 1})
    second = save(shelf, "a", {"n": 2}, started_from=first)
    with pytest.raises(InputError, match="Someone saved a newer version"):
        save(shelf, "a", {"n": 3}, started_from=first)
    with pytest.raises(InputError, match="already called"):
        save(shelf, "a", {"n": 3})
    assert shelf.plans() == [second]


def test_names_never_collide(shelf):
    plan = save(shelf, "a", {})
    save(shelf, shelf.free_name("batch", "a"), {})
    with pytest.raises(InputError, match="already called"):
        shelf.rename(plan, "a (2)")
    shelf.delete(plan)
    save(shelf, "a", {})
    shelf.undelete(plan)
    assert names(shelf) == ["a", "a (2)", "a (3)"]


def test_only_plans_deleted_long_ago_are_cleared(shelf, monkeypatch):
    kept = save(shelf, "kept", {})
    old = save(shelf, "old", {})
    recent = save(shelf, "recent", {})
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


@pytest.fixture
def format_1(tmp_path):
    copy = shutil.copy(CASES / "store" / "format-1.sqlite", tmp_path)
    return Database(Path(copy), patience=1)


def test_an_earlier_version_in_a_file_of_format_1_opens(format_1):
    shelf = Shelf(format_1)
    oldest = shelf.versions(shelf.named("batch", "Paper").id)[-1]
    assert oldest.note == "First try"
    assert batch_from_content(shelf.content(oldest)) == case("paper-2", max_time=50)


def test_a_plant_in_a_file_of_format_1_opens(format_1):
    shelf = Shelf(format_1)
    content = shelf.content(shelf.named("plant", "Small week"))
    assert restored(PLANT, content).model == plant_case("small")


def test_a_draft_in_a_file_of_format_1_opens_as_it_was_typed(format_1):
    drafts = Drafts(format_1)
    [kept] = drafts.listed(browser="0" * 32, kind="batch")
    products = restored(BATCH, drafts.content(kept)).tables["table"]
    assert products["rate"].tolist() == ["14.4", "ask sales", "21.6", "7.2"]
