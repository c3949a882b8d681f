"""The order of one extruder's runs in a program, with the changeovers and minimums that follow.

One unit flows from the opening state through each run, and waits out idle days. The states are the
extruder's setups, and last its opening.
"""

from typing import NamedTuple

import numpy as np

from mbptm.base.exact import Flags, Ints, divided_up
from mbptm.schedule.plant.setups import Run
from mbptm.schedule.programs.formulation import Formulation, rise
from mbptm.schedule.programs.linear import Sum, in_rows
from mbptm.schedule.rules.changeovers import NO_WEB, STEPS_A_MINUTE, STEPS_A_MM


class Path(NamedTuple):
    """The columns of one extruder. The last axis of each is the day."""

    setups: Ints
    """The numbers of its setups in the menu."""
    first: Ints
    """Whether the setup is the day's first run and follows the state, by state and setup."""
    then: Ints
    """Whether the second setup follows the first on the same day, by setup and setup."""
    last: Ints
    """Whether the setup is the day's last run, by setup."""
    waits: Ints
    """Whether the extruder stands all day in the state, by state."""


def runs_form_a_path(model: Formulation, extruder: int, place: Ints) -> Sum:
    """Adds the extruder's rules. Returns the minutes of its changeovers, by setup and day.

    `place` are columns by setup and day, which rise along each day's runs.
    """
    setups = np.flatnonzero(model.menu.extruder == extruder)
    count = len(setups)
    days = len(model.plant.days)
    is_another = ~np.eye(count, dtype=bool)
    path = Path(
        setups,
        first=model.linear.choices((count + 1, count, days)),
        then=model.linear.choices((count, count, days), is_another[..., None]),
        last=model.linear.columns((count, days), 1),
        waits=model.linear.columns((count + 1, days), 1),
    )
    _each_run_follows_one_state(model, path)
    _places_rise(model, path, place)
    _fixed_runs_come_first(model, path, extruder)
    _an_owed_run_comes_first(model, path, extruder)
    _runs_make_their_lots(model, path, extruder)
    changeover, least = _needs(model, path, extruder)
    changing: Sum = [(path.first, changeover), (path.then, changeover[:-1])]
    lacking: Sum = [(model.minutes[setups], -1), (path.first, least), (path.then, least[:-1])]
    if model.plant.clocks[extruder].joins_next.any():
        _runs_cross_midnight(
            model,
            path,
            extruder,
            changing,
            lacking,
            longest_changeover=int(changeover.max()),
            longest_minimum=int(least.max()),
        )
    linear = model.linear
    day_rows = linear.at_most(model.plant.available[extruder])
    linear.add((day_rows, model.minutes[setups], 1), *in_rows(day_rows, changing))
    long_enough = linear.at_most(np.zeros(path.last.shape))
    linear.add(*in_rows(long_enough, lacking))
    return changing


def _each_run_follows_one_state(model: Formulation, path: Path) -> None:
    linear = model.linear
    runs = model.runs[path.setups]
    waits = path.waits
    opening = np.zeros(waits.shape)
    opening[-1, 0] = 1
    states = linear.equal(opening)
    linear.add((states, waits, 1), (states[:, None], path.first, 1))
    linear.add((states[:, 1:], waits[:, :-1], -1), (states[:-1, 1:], path.last[:, :-1], -1))
    entered, left = linear.equal(np.zeros((2, *runs.shape)))
    linear.add((entered, runs, -1), (entered, path.first, 1), (entered, path.then, 1))
    linear.add((left, runs, -1), (left, path.last, 1), (left[:, None], path.then, 1))


def _places_rise(model: Formulation, path: Path, place: Ints) -> None:
    """Gives a run a higher place than the one that it follows, which also rules out circles."""
    before, after = np.nonzero(~np.eye(len(path.setups), dtype=bool))
    most = len(model.menu.setups)
    rows = model.linear.at_most(np.full((len(before), place.shape[1]), most))
    model.linear.add(
        (rows, place[path.setups[before]], 1),
        (rows, place[path.setups[after]], -1),
        (rows, path.then[before, after], most + 1),
    )


def _fixed_runs_come_first(model: Formulation, path: Path, extruder: int) -> None:
    """Lets a fixed run follow only the fixed run before it in its day, or be the day's first."""
    setups = [model.menu.setups[number] for number in path.setups]
    latest: dict[int, int] = {}  # The setup of each day's last fixed run so far.
    for run in _fixed_runs(model, extruder):
        setup = setups.index(run.setup)
        others = np.arange(len(setups)) != latest.get(run.day, -1)
        model.linear.upper[path.then[others, setup, run.day]] = 0
        if run.day in latest:
            model.linear.upper[path.first[:, setup, run.day]] = 0
        latest[run.day] = setup


def _an_owed_run_comes_first(model: Formulation, path: Path, extruder: int) -> None:
    opening = model.plant.openings[extruder]
    if opening.setup and opening.min_run_left:
        setups = [model.menu.setups[number] for number in path.setups]
        follows_the_opening = path.first[-1, setups.index(opening.setup), 0]
        model.linear.add((model.linear.equal(1), follows_the_opening, 1))


def _fixed_runs(model: Formulation, extruder: int) -> list[Run]:
    return [run for run in model.plant.fixed if run.setup.extruder == extruder]


def _goes_on(model: Formulation, path: Path, extruder: int) -> Flags:
    """Says, by state and setup, whether a run of the setup just continues the state."""
    opening = model.plant.openings[extruder]
    setups = [model.menu.setups[number] for number in path.setups]
    is_same = [[state == setup for setup in setups] for state in (*setups, opening.setup)]
    may_go_on = np.full((len(setups) + 1, 1), model.plant.carry_over)
    may_go_on[-1] |= opening.min_run_left > 0
    return np.array(is_same) & may_go_on


def _runs_make_their_lots(model: Formulation, path: Path, extruder: int) -> None:
    """Lets a run owe minutes of its least lots overnight only if it is the next to run."""
    linear = model.linear
    opening = model.plant.openings[extruder]
    setups = [model.menu.setups[number] for number in path.setups]
    own_lots = np.array([setup.lot_minutes for setup in setups])
    if not own_lots.any() and not opening.lot_left:
        return
    unfinished = np.zeros((len(setups) + 1, 1), np.int64)
    unfinished[-1] = opening.lot_left
    lots = np.where(_goes_on(model, path, extruder), unfinished, own_lots)[..., None]
    most = lots.max(axis=0) * model.plant.carry_over
    is_before_the_last = np.arange(path.last.shape[1]) < path.last.shape[1] - 1
    owed = linear.columns(path.last.shape, most * is_before_the_last)

    rows = linear.at_most(np.zeros(owed.shape))
    begun: Sum = [(path.first, lots), (path.then, lots[:-1])]
    linear.add(*in_rows(rows, begun), (rows, model.minutes[path.setups], -1), *rise(rows, owed, -1))

    same = np.arange(len(setups))
    rows = linear.at_most(np.zeros(owed[:, 1:].shape))
    linear.add(
        (rows, owed[:, :-1], 1),
        (rows, path.first[same, same, 1:], -most),
        (rows, path.waits[:-1, 1:], -most),
    )
    if opening.setup and opening.lot_left:
        linear.add((linear.equal(1), path.first[-1, setups.index(opening.setup)], 1))


def _needs(model: Formulation, path: Path, extruder: int) -> tuple[Ints, Ints]:
    """Returns the changeover and the least minutes by state, setup and day."""
    plant = model.plant
    opening = model.plant.openings[extruder]
    setups = [model.menu.setups[number] for number in path.setups]
    films = [setup.film for setup in setups]
    goes_on = _goes_on(model, path, extruder)[..., None]
    unfinished = np.zeros((len(setups) + 1, 1, 1), np.int64)
    unfinished[-1] = opening.changeover_left
    film_change = plant.film_change[np.ix_([*films, opening.film], films)]
    webs = np.array([setup.web for setup in setups], object)
    webs_before = np.append(webs, opening.web)[:, None]
    changing = plant.changing[extruder]
    widened = (webs - webs_before) * ((webs != NO_WEB) & (webs_before != NO_WEB))
    steps = np.maximum(widened * changing.widening, -widened * changing.narrowing)
    width_change = divided_up(steps, 100 * STEPS_A_MM * STEPS_A_MINUTE).astype(np.int64)
    changeover = np.array([setup.changeover for setup in setups]) + film_change + width_change
    restart = np.tile(plant.clocks[extruder].least_restart, (len(setups), 1))
    # The search keeps to the shortest restart, but a lock need not.
    for run in _fixed_runs(model, extruder):
        restart[setups.index(run.setup), run.day] = 1
    min_run = np.array([setup.min_run for setup in setups])[:, None]
    changeover_needed = np.where(goes_on, unfinished, changeover[..., None])
    least_minutes = np.where(goes_on, restart, min_run)
    if opening.setup and opening.min_run_left:
        least_minutes[-1, setups.index(opening.setup)] = opening.min_run_left
    return changeover_needed, least_minutes


def _runs_cross_midnight(
    model: Formulation,
    path: Path,
    extruder: int,
    changing: Sum,
    lacking: Sum,
    *,
    longest_changeover: int,
    longest_minimum: int,
) -> None:
    """Lets a day's last run leave some of its changeover and of its minimum to the next day.

    It adds what is left to the sums `changing` and `lacking`, which are the minutes of each run's
    changeover and those that it lacks of its minimum.
    """
    linear = model.linear
    clock = model.plant.clocks[extruder]
    shape = path.last.shape
    same = np.arange(len(path.setups))
    runs = model.runs[path.setups]
    minutes = model.minutes[path.setups]
    crosses = linear.choices(shape, clock.joins_next)
    is_changing = linear.choices(shape, clock.joins_next)
    changeover_left = linear.columns(shape, whole=True)
    min_run_left = linear.columns(shape)

    def at_most(*terms: tuple[Ints, object], bound: object = 0) -> None:
        rows = linear.at_most(np.broadcast_to(bound, terms[0][0].shape[-2:]))  # type: ignore[call-overload]
        linear.add(*in_rows(rows, terms))

    # Only a day's last run crosses, and it is the next day's first.
    at_most((crosses, 1), (path.last, -1))
    at_most((crosses[:, :-1], 1), (path.first[same, same, 1:], -1))
    # Only a run that crosses leaves anything, and one that is still changing over makes nothing.
    at_most((is_changing, 1), (crosses, -1))
    at_most((changeover_left, 1), (is_changing, -longest_changeover))
    at_most((min_run_left, 1), (crosses, -longest_minimum))
    at_most((minutes, 1), (is_changing, clock.available), bound=clock.available)

    # The first day has no day before it, so the last day's columns stand in, which are 0.
    day_before = np.roll(np.arange(shape[1]), 1)
    changing += [(changeover_left, -1), (changeover_left[:, day_before], 1)]
    # Going on asks for one minute, which what is left of the minimum already has in it.
    lacking += [(min_run_left, -1), (min_run_left[:, day_before], 1), (crosses[:, day_before], -1)]
    less_changing: Sum = [(columns, -np.asarray(weights)) for columns, weights in changing]
    # No changeover is below 0, and each run has a minute of changeover or of running.
    at_most(*less_changing)
    at_most((runs, 1), (minutes, -1), *less_changing)
    # A run crosses only to finish its minimum, and only from a day that is full.
    at_most((crosses, 1), (min_run_left, -1))
    is_full = linear.at_most(np.zeros(shape[1]))
    linear.add((is_full, crosses, clock.available), (is_full, minutes, -1))
    linear.add(*in_rows(is_full, less_changing))
