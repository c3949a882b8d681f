"""What the floor reports is kept, and takes the place of what would be assumed."""

from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal

import pandas as pd
import pytest

from mbptm import InputError, advance, close_day, solve_schedule
from mbptm.planning.floor import reporting
from mbptm.planning.floor.news import with_new_reports
from mbptm.planning.plant.reporting import floor_facts
from mbptm.planning.saving import save_version, saved_draft, undone
from mbptm.schedule.record.entries import Station
from mbptm.schedule.report import outline_of
from mbptm.schedule.revising.edits import with_run
from mbptm.schedule.tracking.closing import before_closing
from mbptm.schedule.tracking.floor import with_late_reports
from tests.planning.floor.works import Works, at, busy_week
from tests.planning.mornings import MONDAY, TUESDAY, ledger, report, state, updated


def late_reports(schedule):
    return with_late_reports(schedule).schedule()


def minutes_by_day(schedule):
    return schedule.plant.tables["calendar"].groupby("date")["minutes"].sum().tolist()


def test_the_days_reports_add_up_in_place_of_the_plan(works):
    works.output("4 10:00", 200, 5)
    works.output("4 14:05", 250, 7)
    assert len(works.news().reports) == 2
    rest = works.step()
    assert works.made() == {(4, "floor"): 450}
    assert rest.record.query("stands and entry == 'made'")["scrap"].sum() == 12
    assert state(rest)[0][0] == ("1", MONDAY, 30)
    assert works.news() == ([], [], False)


def test_a_double_tap_makes_one_entry(works):
    for _ in range(2):
        works.output("4 10:00", 200, form="one dialog")
    assert len(works.news().reports) == 1


def test_scrap_alone_leaves_the_film_assumed(works):
    works.output("4 10:00", None, 9)
    rest = works.step()
    assert works.made() == {(4, "assumed"): 480}
    assert rest.record.query("stands and entry == 'made'")["scrap"].sum() == 9


@pytest.mark.parametrize("times", [[], ["4 08:00"], ["4 11:00"], ["4 08:00", "4 11:00", "4 13:00"]])
def test_the_days_total_is_the_floors_however_often_time_has_passed(works, times):
    works.output("4 10:00", 200)
    for time in times:
        works.step(advance, at(time))
    works.output("4 14:05", 250)
    works.step()
    assert works.made() == {(4, "floor"): 450}


def test_a_report_from_after_the_time_moved_on_to_waits(works):
    works.output("4 13:00", 400)
    works.step(advance, at("4 08:00"))
    assert works.made() == {(4, "assumed"): 120}


def test_the_planners_figure_beats_the_floors_and_later_reports_add_to_it(works):
    works.output("4 09:00", 1800)
    works.step(advance, at("4 09:00"), made={("A", "Bag"): 180})
    works.output("4 14:00", 290)
    works.step()
    assert sum(works.made().values()) == 470


@pytest.mark.parametrize("is_closed_between", [False, True])
@pytest.mark.parametrize(
    ("right", "made"), [(None, {(4, "assumed"): 480}), (45, {(4, "floor"): 45})]
)
def test_a_slip_is_corrected_before_or_after_the_closing(works, is_closed_between, right, made):
    slip = works.output("4 14:05", 450)
    if is_closed_between:
        works.step()
    works.take_back("4 14:10", slip)
    if right:
        works.output("4 14:11", right)
    assert works.news().has_late_reports == is_closed_between
    works.step(late_reports if is_closed_between else close_day)
    assert works.made() == made
    assert not works.news().has_late_reports


def test_the_mornings_files_may_come_before_the_reports_are_closed(works):
    works.output("4 14:05", 450)
    works.step(updated, TUESDAY, stock=report(0))
    works.output("4 14:30", 10)
    works.step()
    assert works.made() == {(4, "floor"): 460}


def test_a_report_for_a_run_that_was_planned_away_is_kept(tmp_path):
    works = Works(tmp_path / "plans.sqlite", busy_week(lead_days=[1, 0], waste=[10, 0]))
    run = outline_of(works.schedule).runs[0]
    works.step(with_run, run, None, 0, lock=False)
    works.publish("4 07:00")
    [gone] = works.board("4 08:00").earlier
    works.output("4 08:00", 100, task=gone)
    rest = works.step()
    assert works.made() == {(4, "floor"): 100}
    assert rest.plant.tables["arrivals"].to_numpy().tolist() == [["Bag", pd.Timestamp(TUESDAY), 90]]


def test_nothing_is_assumed_for_the_hours_of_a_stop(works):
    works.stop("4 08:00")
    works.restart("4 10:30")
    [stop] = works.news().stops
    assert stop.until == at("4 10:30")
    rest = works.step()
    assert works.made() == {(4, "assumed"): 480 - 150}
    [stop] = ledger(rest).stops
    assert (stop.source, stop.reason, stop.lost[0][1:]) == ("floor", "Breakdown", ("08:00", 150))


def test_the_restart_replaces_the_planners_estimate(works):
    works.stop("4 08:00")
    works.step(advance, at("4 08:20"), down={"E": at("5 10:00")})
    assert [len(works.news(time).stops) for time in ("5 09:59", "5 10:00")] == [0, 1]
    works.restart("4 13:00")
    rest = works.step(advance, at("4 13:10"))
    [stop] = ledger(rest).stops
    assert (stop.since, stop.until) == (at("4 08:00"), at("4 13:00"))
    assert sum(minutes for *_shift, minutes in stop.lost) == 300
    assert minutes_by_day(rest) == [50, 480, 480, 480, 480]


def test_a_stop_without_a_restart_takes_the_rest_of_its_day_and_stays_in_sight(works):
    works.stop("4 12:00")
    rest = works.step()
    assert works.made() == {(4, "assumed"): 360}
    assert minutes_by_day(rest) == [480] * 4
    assert len(works.news("5 06:00").stops) == 1


def test_a_stop_that_is_taken_back_gives_its_hours_back(works):
    slip = works.stop("4 08:00")
    works.step(advance, at("4 08:00"), down={"E": at("5 10:00")})
    works.take_back("4 08:05", slip)
    rest = works.step(advance, at("4 08:10"))
    assert not ledger(rest).stops
    assert minutes_by_day(rest) == [350, 480, 480, 480, 480]


def test_a_stop_is_noted_in_a_calendar_without_starts(tmp_path):
    plant = busy_week()
    untimed = plant.replace(calendar=plant.tables["calendar"].drop(columns="start"))
    works = Works(tmp_path / "plans.sqlite", untimed)
    works.stop("4 08:00")
    works.restart("4 09:00")
    assert len(ledger(works.step()).stops) == 1


@pytest.mark.parametrize(
    ("typed", "kind"), [("08:30", "time_to_come"), ("06:59", "before_last_report")]
)
def test_a_restart_lies_between_its_stop_and_now(works, typed, kind):
    works.stop("4 07:00")
    board = works.board("4 08:00")
    with pytest.raises(InputError) as refused:
        reporting.restart_report(board, board.stop, typed, "form")
    assert refused.value.problems[0].kind == kind


def test_work_at_a_centre_is_reported_too(tmp_path):
    plant = busy_week().replace(
        steps=pd.DataFrame({"product": ["Bag"], "centre": "Sealing", "rate": 2}),
        centres=pd.DataFrame({"centre": ["Sealing"], "minutes": 480}),
    )
    works = Works(tmp_path / "plans.sqlite", plant)
    works.step()
    works.output("5 12:00", 300, 4, station=Station("Sealing", is_centre=True))
    rest = works.step()
    [job] = rest.record.query("stands and entry == 'worked'").to_dict("records")
    assert (job["source"], job["amount"], job["scrap"]) == ("floor", 300, 4)
    assert rest.plant.tables["arrivals"]["amount"].tolist() == [180, 480]


def test_undo_opens_the_day_again_with_its_reports(works):
    before = works.draft
    works.output("4 14:05", 450)
    works.step()
    works.draft = save_version(works.shelf, undone(works.draft, before), "")
    assert works.made() == {}
    assert len(works.news().reports) == 1
    works.step()
    assert works.made() == {(4, "floor"): 450}


def test_reports_made_while_the_planner_saves_undoes_and_closes_are_all_kept(works):
    task = works.board("4 07:00").current
    with ThreadPoolExecutor(3) as devices:
        sent = [devices.submit(works.output, "4 07:00", 3, task=task) for _ in range(150)]
        for _ in range(3):
            before = works.draft = save_version(works.shelf, works.draft, "")
            works.step()
            works.draft = save_version(works.shelf, undone(works.draft, before), "")
        works.step()
    assert len({report.result().id for report in sent}) == 150
    works.draft = saved_draft(works.shelf, works.shelf.plans()[0])
    works.step(late_reports)
    assert works.made() == {(4, "floor"): 450}
    assert len(works.schedule.record.query("stands and entry == 'produced'")) == 150


def test_hearing_the_floor_changes_no_run(works):
    works.output("4 07:00", 3)
    heard = with_new_reports(works.floor, works.draft)
    assert with_new_reports(works.floor, heard) is heard
    assert solve_schedule(heard.model).runs.equals(works.schedule.runs)


def test_the_run_goes_on_after_the_planners_estimate_of_a_reported_stop(works):
    works.stop("4 08:00")
    rest = works.step(advance, at("4 08:20"), down={"E": at("4 12:00")})
    assert rest.runs["start"][0] == at("4 12:00")


def test_a_stop_over_the_days_end_stays_one_stop(works):
    works.stop("4 13:00", "No resin")
    works.step()
    works.step(advance, at("5 06:10"), down={"E": at("5 09:00")})
    works.send(
        reporting.restart_report(works.board("5 08:00"), works.board("5 08:00").stop, "8:00", "x")
    )
    [stop] = ledger(works.step()).stops
    assert (stop.reason, sum(minutes for *_shift, minutes in stop.lost)) == ("No resin", 60 + 120)


@pytest.mark.parametrize(("film", "is_doubtful"), [(130, False), (480, True)])
def test_more_than_the_time_so_far_allows_is_doubted(works, film, is_doubtful):
    board = works.board("4 07:30")
    outputs = {board.current.items[0]: reporting.Output(Decimal(film))}
    assert bool(list(reporting.doubtful(board, board.current, outputs))) == is_doubtful


def test_the_days_total_is_what_is_held_against_the_plan(works):
    works.output("4 10:00", 20)
    works.step(advance, at("4 10:00"))
    works.output("4 14:00", 440)
    [fact] = floor_facts(before_closing(works.heard()).plant)
    assert (fact.amount, fact.planned) == (460, 480)
