"""Two browsers, Undo and Restore, on one plan and its record."""

import pytest

from mbptm import InputError, close_day
from mbptm.files.plants import PLANT
from mbptm.planning.draft import draft_of, numbered
from mbptm.planning.plant.scheduled import schedule_in, with_schedule
from mbptm.planning.saving import (
    duplicate,
    refuse_if_behind,
    restore,
    save,
    save_over,
    save_version,
    saved_draft,
    stored_draft,
    undone,
)
from mbptm.schedule.tracking.closing import day_to_close
from mbptm.store.content import packed, unpacked
from mbptm.store.database import Database
from mbptm.store.shelf import Shelf
from tests.planning.mornings import FRIDAY, MONDAY, THURSDAY, ledger, scheduled, state

TODAYS, LATER, ADDED = ("1", MONDAY, 200), ("2", FRIDAY, 50), ("9", THURSDAY, 70)


@pytest.fixture
def shelf(tmp_path):
    return Shelf(Database(tmp_path / "plans.sqlite", patience=1))


@pytest.fixture
def saved(shelf):
    schedule = scheduled([TODAYS, LATER], stock=250)
    draft = with_schedule(draft_of(PLANT, schedule.plant, aim="on-time"), schedule)
    return save(shelf, draft, "Plant", note="")


def latest(shelf):
    return saved_draft(shelf, shelf.plans()[0])


def closed(shelf, draft):
    return save_version(shelf, with_schedule(draft, close_day(schedule_in(draft))), "Closed")


def with_order(draft):
    orders = draft.tables["orders"].copy()
    order, day, demand = ADDED
    row = {"order": order, "product": "Bag", "date": day, "demand": str(demand)}
    orders.loc[len(orders) + 1] = [row.get(column, "") for column in orders]
    return draft.with_tables(orders=numbered(orders))


def test_a_closing_does_not_drop_the_order_that_another_browser_has_saved(shelf, saved):
    second = latest(shelf)
    save(shelf, with_order(saved), "Plant", note="")
    with pytest.raises(InputError, match="Someone saved a newer version"):
        closed(shelf, second)
    assert state(closed(shelf, latest(shelf)).model) == ([LATER, ADDED], 50)


def test_a_day_that_another_browser_has_closed_says_so_and_when(shelf, saved):
    closed(shelf, latest(shelf))
    with pytest.raises(
        InputError, match=r"2027-01-04 is closed already. That was done on \d\d \w+"
    ):
        refuse_if_behind(shelf, saved, day_to_close(schedule_in(saved)))


def test_a_version_that_is_saved_over_a_closing_keeps_both(shelf, saved):
    closed(shelf, latest(shelf))
    save_over(shelf, with_order(saved), shelf.plans()[0], note="")
    assert state(latest(shelf).model) == ([LATER, ADDED], 50)


def test_what_was_typed_is_entered_once_though_two_browsers_go_on_from_it(shelf, saved):
    first = save(shelf, with_order(closed(shelf, saved)), "Plant", note="")
    closed(shelf, latest(shelf))
    assert state(save_over(shelf, first, shelf.plans()[0], note="").model) == ([LATER, ADDED], 50)


def test_save_undo_change_and_save_is_no_clash(shelf, saved):
    edited = save(shelf, with_order(saved), "Plant", note="")
    assert save(shelf, undone(edited, saved), "Plant", note="").origin == (1, 3)
    assert state(latest(shelf).model) == ([TODAYS, LATER], 250)


def test_undo_withdraws_a_saved_closing_and_the_day_can_be_closed_again(shelf, saved):
    save_version(shelf, undone(closed(shelf, saved), saved), "Undone")
    reopened = latest(shelf)
    assert state(reopened.model) == ([TODAYS, LATER], 250)
    assert schedule_in(reopened).record.query("entry == 'closed'")["stands"].tolist() == [False]
    assert state(closed(shelf, reopened).model) == ([LATER], 50)


def test_undo_of_opening_the_latest_version_withdraws_nothing(shelf, saved):
    closed(shelf, latest(shelf))
    assert undone(latest(shelf), saved) is saved


def test_a_renamed_plan_goes_on_under_its_new_name(shelf, saved):
    shelf.rename(shelf.plans()[0], "Works")
    assert closed(shelf, saved).title == "Works"
    assert [(plan.name, plan.number) for plan in shelf.plans()] == [("Works", 2)]


def test_restoring_adds_a_version_and_leaves_a_closed_day_closed(shelf, saved):
    closed(shelf, saved.labelled(limits={"stock_total": "900"}))
    newest, first = shelf.versions(1)
    restore(shelf, first, newest)
    plant = latest(shelf).model
    assert (state(plant), plant.stock_total, len(plant.tables["calendar"])) == (
        ([LATER], 50),
        None,
        4,
    )
    assert state(saved_draft(shelf, first).model) == ([TODAYS, LATER], 250)
    with pytest.raises(InputError, match="Someone saved a newer version"):
        restore(shelf, first, newest)


def test_a_copy_has_a_record_of_its_own(shelf, saved):
    closed(shelf, saved)
    duplicate(shelf, shelf.plans()[0])
    copy = closed(shelf, latest(shelf))
    assert (copy.title, len(ledger(copy.model).closings)) == ("Plant (2)", 2)
    assert len(ledger(saved_draft(shelf, shelf.latest(1)).model).closings) == 1


def test_a_draft_keeps_only_the_entries_that_its_plan_lacks(shelf, saved):
    tuesday = closed(shelf, saved)
    assert not tuesday.content["entries"]
    wednesday = with_schedule(tuesday, close_day(schedule_in(tuesday)))
    reopened = stored_draft(shelf, PLANT, unpacked(packed(wednesday.content)))
    assert reopened.memory.record.entries == wednesday.memory.record.entries
    assert reopened.memory.week == wednesday.memory.week
