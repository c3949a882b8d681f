"""What the floor gets to see, and when."""

from datetime import date

import pytest

from mbptm import InputError, advance
from mbptm.planning.floor.news import stops_not_planned_for
from mbptm.planning.floor.publication import fingerprint_of
from mbptm.planning.floor.publishing import to_publish
from mbptm.planning.plant.scheduled import schedule_in
from mbptm.planning.saving import save_version, saved_draft
from mbptm.schedule.publication.changes import floor_changes
from mbptm.schedule.report import outline_of
from mbptm.schedule.revising.edits import with_run
from mbptm.words.floor import change_table, line_outlook
from tests.planning.floor.works import at


def shortened(works, day, minutes):
    run = outline_of(works.schedule).runs[day]
    works.step(with_run, run, run._replace(minutes=minutes), 0, lock=False)


def changes(works, time):
    published = works.floor.published()
    new = to_publish(works.draft, published, at(time))
    table = change_table(floor_changes(published.publication, new, at(time)), "kg")
    return table[["change", "before", "after"]].to_numpy().tolist()


def test_a_saved_trial_stays_private_and_differs_from_what_is_published(works):
    published = works.floor.published()
    reopened = schedule_in(saved_draft(works.shelf, works.shelf.plans()[0]))
    assert fingerprint_of(reopened) == published.publication.fingerprint
    shortened(works, 4, 479)
    assert works.floor.published() == published
    assert fingerprint_of(works.schedule) != published.publication.fingerprint


def test_only_the_changes_of_today_and_tomorrow_are_told(works):
    shortened(works, 2, 100)
    assert changes(works, "4 07:00") == []
    assert changes(works, "5 07:00") == [
        ["Changed", "Wed 6 Jan, 06:00–14:00, 480 kg", "Wed 6 Jan, 06:00–07:40, 100 kg"]
    ]


def test_time_that_passes_as_planned_is_no_change(works):
    works.step(advance, at("4 09:00"))
    assert changes(works, "4 09:00") == []


def test_a_tab_that_is_behind_publishes_nothing(works):
    save_version(works.shelf, works.draft, "From another tab")
    with pytest.raises(InputError):
        works.publish("4 08:00")
    assert works.floor.published().number == 1


def test_a_deleted_plan_is_no_longer_published(works):
    works.shelf.delete(works.shelf.plans()[0])
    assert works.floor.published() is None


@pytest.mark.parametrize(
    ("time", "day", "is_under_way"),
    [("1 12:00", 4, False), ("4 06:00", 4, True), ("4 14:00", 5, False), ("8 13:59", 8, True)],
)
def test_the_board_goes_by_the_clock(works, time, day, is_under_way):
    board = works.board(time)
    assert (board.current.day.day, board.is_under_way(board.current)) == (day, is_under_way)


def test_the_days_last_task_stays_on_top_when_it_is_reported_in_full(works):
    works.output("4 12:00", 480)
    assert works.board("4 12:01").current.day.day == 4
    assert works.board("9 06:00").current is None


def test_a_day_that_is_closed_can_still_be_reported(works):
    works.step()
    works.publish("5 06:10")
    assert [task.day.day for task in works.board("5 06:15").earlier] == [4]


def test_sales_see_what_has_left_and_what_will_be_ready(works):
    shortened(works, 4, 100)
    works.step()
    lines = {line.order: line for line in works.publish("5 06:10").orders}
    assert [line_outlook(lines[order], date(2027, 1, 8)) for order in "125"] == [
        "Was to leave on Mon 4 Jan. That is not confirmed yet.",
        "Ready on Tue 5 Jan.",
        "Not complete by Fri 8 Jan, when the plan ends.",
    ]


def test_sales_are_warned_of_a_stop_that_the_published_plan_does_not_have(works):
    def is_warned(time):
        return bool(stops_not_planned_for(works.floor, works.floor.published(), at(time)))

    works.stop("4 13:00")
    assert is_warned("4 13:01")
    works.step()
    works.publish("5 05:00")
    assert [is_warned("5 05:30"), is_warned("5 06:30")] == [False, True]
    works.restart("5 09:00")
    assert is_warned("5 09:01")
    works.step(advance, at("5 09:05"))
    works.publish("5 09:05")
    assert not is_warned("5 09:06")
