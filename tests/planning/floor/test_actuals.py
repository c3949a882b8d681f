"""How a week went, held against an account that is kept here."""

from datetime import date

import pytest

from mbptm import advance
from mbptm.files.exports.schedule import schedule_csv
from mbptm.schedule.actuals import drift
from mbptm.schedule.actuals.week import actuals, weeks_in
from mbptm.words.actuals import figures, whole_table
from tests.planning.floor.works import Works, at, busy_week
from tests.planning.mornings import DAYS, MONDAY, export, ledger, updated

FIRST = date(2027, 1, 4)


def week_of(works):
    publications = works.floor.publications(works.draft.origin[0], date(2027, 1, 10))
    return actuals(works.schedule.plant, FIRST, publications)


def test_the_weeks_figures_keep_the_reported_apart_from_the_assumed(works):
    works.output("4 14:00", 480, 20)
    works.step(shipped={("1", "Bag"): 480})
    works.step()
    works.stop("6 07:00", "No resin")
    works.step(advance, at("6 07:10"), down={"E": at("6 12:00")})
    works.publish("6 07:15")
    works.restart("6 08:30")
    works.output("6 14:00", 380)
    works.step()
    week = week_of(works)
    assert weeks_in(ledger(works.schedule)) == [FIRST]
    assert list(map(str, figures(week, "kg"))) == [
        "Shipped in full and on time: 2 of 3 (only assumed: 1)",
        "Good film: 1,340 kg (only assumed: 480 kg)",
        "Against the published plan: 93% (1,340 kg of 1,440 kg)",
        "Scrap: 20 kg (2% of the reported film)",
        "Stops: 1 h 30 min (1 stop)",
    ]
    lines = schedule_csv(whole_table(week, "kg"), "point").decode().splitlines()
    assert "2027-01-06,Order due,,,3,,Bag,Late or short,kg,480,380" in lines
    assert "2027-01-06,Stops,Reported,E,,,,No resin,minutes,90," in lines


@pytest.mark.parametrize(
    ("is_listed_again", "outcome"), [(True, [False, False]), (False, [True, False])]
)
def test_the_next_export_confirms_or_denies_a_shipment(works, is_listed_again, outcome):
    works.step()
    orders = [(str(number), day, 480) for number, day in enumerate(DAYS, 1)]
    works.step(updated, DAYS[1], orders=export(*orders[not is_listed_again :]))
    assert week_of(works).orders[["is_on_time", "is_assumed"]].to_numpy().tolist() == [outcome]


def test_a_line_that_is_cancelled_before_its_date_is_not_late(works):
    works.step(updated, MONDAY, orders=export(("2", DAYS[1], 480)))
    works.step()
    week = week_of(works)
    assert week.orders.empty
    assert len(whole_table(week, "kg")) == 2


def test_a_slow_extruder_and_a_wasteful_film_are_offered_once(works):
    for day in (4, 5, 6, 7):
        assert not list(drift.slow_extruders(works.schedule.plant))
        works.output(f"{day} 14:00", 432, 48)
        plant = works.step().plant
    [slow] = drift.slow_extruders(plant)
    [wasteful] = drift.wasteful_films(plant)
    assert (slow, wasteful) == (("E", 0.9, 4), ("white", 10, 0, 4))
    plant = drift.with_measured_waste(drift.at_measured_rate(plant, slow), wasteful)
    assert plant.tables["batches"]["rate"].tolist() == [0.9]
    assert plant.tables["products"]["waste"].tolist() == [10, 0]
    assert not [*drift.slow_extruders(plant), *drift.wasteful_films(plant)]


@pytest.mark.parametrize(("left", "is_on_time"), [(476, True), (475, False)])
def test_a_line_may_lack_its_tolerance(tmp_path, left, is_on_time):
    works = Works(tmp_path / "plans.sqlite", busy_week().replace(tolerance=1))
    works.step(shipped={("1", "Bag"): left})
    assert week_of(works).orders["is_on_time"].tolist() == [is_on_time]
