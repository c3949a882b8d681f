"""The whole problem as one integer program, for plants with few layouts."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from mbptm.base.exact import Floats, Ints
from mbptm.schedule.layouts import Layout, every_layout, with_layouts
from mbptm.schedule.runs import Candidate
from mbptm.schedule.scaled import ScaledPlant
from mbptm.schedule.search.formulation import (
    LATENESS,
    MINUTES,
    STOCK,
    Formulation,
    Term,
    formulate,
    with_orders_first,
)
from mbptm.schedule.search.tuning import TUNING


def with_every_layout(plant: ScaledPlant) -> ScaledPlant | None:
    """None if they are too many."""
    layouts, counts = (
        list[Layout](),
        np.bincount(
            plant.extruder[[not lanes for lanes in plant.layouts]], minlength=len(plant.extruders)
        ),
    )

    def too_many() -> bool:
        return (counts ** (2 if plant.order_matters else 1)).sum() * len(
            plant.days
        ) > TUNING.proven_columns

    for extruder in range(len(plant.extruders)):
        for lanes, _ in every_layout(plant, extruder):
            counts[extruder] += len(lanes)
            if too_many():
                return None
            layouts += [Layout(extruder, tuple(sorted(each))) for each in lanes.tolist()]
    return None if too_many() else with_layouts(plant, layouts)


def without_changeovers(plant: ScaledPlant) -> ScaledPlant:
    return replace(plant, changeover=0 * plant.changeover, min_run=np.ones_like(plant.min_run))


@dataclass(frozen=True)
class Exact:
    plant: ScaledPlant
    model: Formulation
    """Its goals are those of the plant's aim."""
    ticks: list[float]
    """In one unit of each goal."""
    whole: Ints
    place: Ints

    @classmethod
    def of(cls, plant: ScaledPlant) -> Self:
        relaxed = without_changeovers(plant) if plant.order_matters else plant
        model, overdue = with_orders_first(formulate(relaxed, choosing=True))
        model, place = model.with_columns(model.runs.shape, len(plant.batches))
        days, batches, minutes = plant.fixed.T
        model.rows.equal(
            days.shape, lambda rows: [(rows, model.minutes[batches, days], 1)], minutes
        )
        costs = [(model.runs, relaxed.changeover[:, None])]
        for extruder in np.unique(plant.extruder).tolist() if plant.order_matters else []:
            model, changes = _runs_form_a_path(model, plant, extruder, place)
            costs += changes
        changeovers = np.zeros(len(model.upper))
        for columns, minutes in costs:
            changeovers[columns] = minutes
        goals, ticks = [*model.goals], [model.scale, 1, model.scale]
        if plant.aim != "running-time":
            sign = -1 if plant.aim == "orders-only" else 1
            goals = [goals[LATENESS], changeovers, sign * goals[MINUTES], goals[STOCK]]
            ticks.insert(1, 1)
        whole = np.concatenate(
            [model.minutes, overdue, *(columns for columns, _ in costs)], axis=None
        )
        return cls(plant, replace(model, goals=np.array(goals)), ticks, whole, place)

    def candidate(self, values: Floats) -> Candidate:
        minutes = np.rint(values[self.model.minutes]).astype(np.int64)
        place = np.argsort(np.argsort(values[self.place], axis=0), axis=0)
        days, batches, _ = self.plant.fixed.T
        if not self.plant.order_matters:
            place[batches, days] = np.arange(-len(days), 0)
        place -= place.min(initial=0)
        return Candidate(self.plant, self.model.flows(self.plant, minutes, values, place))


def _runs_form_a_path(
    model: Formulation, plant: ScaledPlant, extruder: int, place: Ints
) -> tuple[Formulation, list[tuple[Ints, Ints]]]:
    """One unit flows from the opening state through each run, and waits out idle days.

    The states are the extruder's batches, and last its opening. Gives the columns of the steps
    from a state to a run, with their changeovers.
    """
    batches, days = np.flatnonzero(plant.extruder == extruder), len(plant.days)
    count, runs, minutes = len(batches), model.runs[batches], model.minutes[batches]
    model, first = model.with_columns((count + 1, count, days))
    model, then = model.with_columns((count, count, days))
    model, last = model.with_columns((count, days))
    model, waits = model.with_columns((count + 1, days))
    films = np.append(plant.film[batches], plant.opening_film[extruder])
    goes_on = (
        np.append(batches, plant.opening_batch[extruder])[:, None] == batches
    ) & plant.carry_over
    change = np.where(
        goes_on, 0, plant.changeover[batches] + plant.film_change[np.ix_(films, films[:-1])]
    )[..., None]
    least = np.where(goes_on, 1, plant.min_run[batches])[..., None]

    def state_goes_on(rows: Ints) -> list[Term]:
        arrives = [(rows[:, 1:], waits[:, :-1], -1), (rows[:-1, 1:], last[:, :-1], -1)]
        return [(rows, waits, 1), (rows[:, None], first, 1), *arrives]

    opening = np.zeros(waits.shape)
    opening[-1, 0] = 1
    model.rows.equal(waits.shape, state_goes_on, opening)
    model.rows.equal(runs.shape, lambda rows: [(rows, runs, -1), (rows, first, 1), (rows, then, 1)])
    model.rows.equal(
        runs.shape, lambda rows: [(rows, runs, -1), (rows, last, 1), (rows[:, None], then, 1)]
    )
    # Each run has a later place than the one before it, which rules out circles.
    before, after = np.nonzero(~np.eye(count, dtype=bool))
    rows = model.rows.new(np.full((len(before), days), len(plant.batches), dtype=float))
    steps = (rows, then[before, after], len(plant.batches) + 1)
    model.rows.add((rows, place[batches[before]], 1), (rows, place[batches[after]], -1), steps)
    model.upper[then[np.diag_indices(count)]] = 0
    # A fixed run follows only the fixed run before it in its day, or is the day's first.
    latest: dict[int, int] = {}
    for day, batch, _ in plant.fixed[plant.extruder[plant.fixed[:, 1]] == extruder].tolist():
        at = int(np.searchsorted(batches, batch))
        model.upper[then[np.arange(count) != latest.get(day, -1), at, day]] = 0
        model.upper[first[:, at, day]] *= day not in latest
        latest[day] = at
    rows = model.rows.new(plant.available[extruder].astype(float))
    model.rows.add((rows, minutes, 1), (rows, first, change), (rows, then, change[:-1]))
    rows = model.rows.new(np.zeros(runs.shape))
    model.rows.add((rows, minutes, -1), (rows, first, least), (rows, then, least[:-1]))
    return model, [(first, change), (then, change[:-1])]
