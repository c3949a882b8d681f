"""A run as the operator sees it, on a run sheet and on the page."""

from collections.abc import Callable
from typing import NamedTuple

from mbptm.files.exports.web import web_drawing
from mbptm.schedule.explain.runs import going_on, minutes_before
from mbptm.schedule.plant.data import all_tables
from mbptm.schedule.plant.shifts import later, stretches
from mbptm.schedule.report import Schedule, numbers_of
from mbptm.words.amounts import clock, duration
from mbptm.words.catalogue import N_, _


class RunCard(NamedTuple):
    """What is said and drawn of one run on one day."""

    line: str
    """The sentence that says what to run, when, and for how long."""
    drawing: str
    """The HTML of its lanes within its extruder's widest tube, or nothing if a width is unknown."""


def run_cards(schedule: Schedule) -> Callable[[int], RunCard]:
    """Returns a function that gives the card of the run in a row of `schedule.runs`."""
    scaled, result = numbers_of(schedule)
    runs = schedule.runs
    lanes_by_batch = schedule.batches.groupby("batch")
    extruders = all_tables(schedule.plant)["extruders"].set_index("extruder")
    widest_tubes = extruders["max_width"].fillna(0)
    # Each of these has a value for each run. Minutes are counted within the day's shifts.
    first_minutes = minutes_before(runs).tolist()
    places = (runs.groupby(["extruder", "date"]).cumcount() + 1).tolist()
    goes_on = going_on(scaled, result).tolist()

    def with_hours(length: str, row: int, after: int, minutes: int) -> str:
        """Returns a length of time with its hours, like "(06:00–09:30)", in parts if it pauses.

        It begins `after` some minutes of its row.
        """
        run = runs.iloc[row]
        shifts = scaled.shifts.get((run["extruder"], run["date"]), [])
        times = []
        for start, part in stretches(shifts, first_minutes[row] + after, minutes):
            times.append(f"{clock(start, run['date'])}–{clock(later(start, part), run['date'])}")
        return f"{length} ({', '.join(times)})" if times else length

    def card(row: int) -> RunCard:
        run = runs.iloc[row]
        lanes = lanes_by_batch.get_group(run["batch"])
        film = lanes["film"].fillna("").iloc[0]
        is_layout = run["batch"].startswith(f"{run['extruder']}: ")
        name = film if film and is_layout else run["batch"]
        changeover, minutes = int(run["changeover"]), int(run["minutes"])
        line = _(
            _sentence(changeover, minutes, goes_on[row]),
            number=places[row],
            batch=name,
            changeover=with_hours(duration(changeover), row, 0, changeover),
            time=with_hours(duration(minutes), row, changeover, minutes),
        )
        if lanes["width"].isna().any():
            return RunCard(line, drawing="")
        widths = zip(lanes["product"], lanes["width"], strict=True)
        widest = widest_tubes.get(run["extruder"], 0)
        return RunCard(line, web_drawing(widths, lanes["trim"].iloc[0], widest, film))

    return card


def _sentence(changeover: int, minutes: int, goes_on: bool) -> str:
    if not minutes:
        return N_("{number}. {batch}: change over for {changeover}. It runs on the next day.")
    if goes_on and changeover:
        return N_("{number}. {batch}: finish the changeover in {changeover}, then run for {time}.")
    if goes_on:
        return N_("{number}. {batch}: goes on, for {time}.")
    if changeover:
        return N_("{number}. {batch}: change over for {changeover}, then run for {time}.")
    return N_("{number}. {batch}: no changeover, run for {time}.")
