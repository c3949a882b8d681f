"""The whole problem as one integer program, for plants with few setups to choose from."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from mbptm.base.exact import Floats, Ints
from mbptm.schedule.evaluation import Wishes, evaluate_runs
from mbptm.schedule.plant.layouts import every_layout
from mbptm.schedule.plant.scaled import Run, ScaledPlant
from mbptm.schedule.plant.setups import Setup
from mbptm.schedule.result import Result, with_changeovers
from mbptm.schedule.rules.goals import ON_TIME
from mbptm.schedule.search.programs.formulation import (
    Formulation,
    Menu,
    formulate,
    orders_come_before_outlets,
)
from mbptm.schedule.search.programs.linear import Goal, Sum
from mbptm.schedule.search.programs.paths import runs_form_a_path
from mbptm.schedule.search.programs.whole_orders import add_whole_orders
from mbptm.schedule.search.tuning import TUNING


def order_matters(plant: ScaledPlant) -> bool:
    """Says whether a run's changeover or minimum can depend on the run before it."""
    can_go_on = len(plant.days) > 1 or any(opening.setup for opening in plant.openings)
    return (plant.carry_over and can_go_on) or bool(plant.film_change.any())


def every_setup(plant: ScaledPlant) -> list[Setup] | None:
    """Returns the listed batches and all layouts, or None if they are too many for a proof."""
    extruders = [setup.extruder for setup in plant.listed.values()]
    counts = np.bincount(np.array(extruders, np.int64), minlength=len(plant.extruders))
    layouts = []

    def are_too_many() -> bool:
        choices = counts**2 if order_matters(plant) else counts
        return choices.sum() * len(plant.days) > TUNING.proven_columns

    for extruder in range(len(plant.extruders)):
        for products, _ in every_layout(plant, extruder):
            counts[extruder] += len(products)
            if are_too_many():
                return None
            layouts += [plant.layout(extruder, lanes) for lanes in products.tolist()]
    setups = dict.fromkeys([*plant.listed.values(), *filter(None, layouts)])
    return None if are_too_many() else list(setups)


@dataclass(frozen=True)
class Exact:
    """The program has every goal of the plant's aim."""

    model: Formulation
    place: Ints | None
    """Columns by setup and day, which rise along a day's runs. None if their order is free."""
    is_open: Ints | None
    """Columns by order and day, for the aim "on-time"."""

    @classmethod
    def of(cls, plant: ScaledPlant, setups: list[Setup]) -> Self:
        """Returns the program for these setups, among which the listed batches must be."""
        menu, place = Menu.of(plant, setups), None
        if order_matters(plant):
            # A row may be all changeover, so the paths say how short a run may be.
            menu = menu.without_changeovers()._replace(min_run=0 * menu.min_run)
        model = formulate(plant, menu, choosing=True)
        linear = model.linear
        orders_come_before_outlets(model)
        for run in plant.fixed:
            linear.add(
                (linear.equal(run.minutes), model.minutes[setups.index(run.setup), run.day], 1)
            )
        changeovers: list[Sum] = [
            [(model.runs[menu.extruder == each], menu.changeover[menu.extruder == each, None])]
            for each in range(len(plant.extruders))
        ]
        if order_matters(plant):
            linear.upper[model.runs] = plant.available[menu.extruder] > 0
            place = linear.columns(model.runs.shape, len(setups))
            for extruder in np.unique(menu.extruder).tolist():
                changeovers[extruder] = runs_form_a_path(model, extruder, place)
        every_term = [term for terms in changeovers for term in terms]
        linear.goals["changeovers"] = Goal(every_term, is_whole=True)
        is_open = add_whole_orders(model, changeovers) if plant.aim == ON_TIME else None
        return cls(model, place, is_open)

    def result(self, values: Floats) -> Result:
        """Returns the schedule of a solution."""
        model, plant = self.model, self.model.plant
        minutes = np.rint(values[model.minutes]).astype(int)
        place = np.zeros(minutes.shape) if self.place is None else values[self.place]
        if self.place is None:
            for number, run in enumerate(plant.fixed):
                place[model.menu.setups.index(run.setup), run.day] = number - len(plant.fixed)
        chosen = np.argwhere(values[model.runs] > 1 / 2).tolist()
        chosen.sort(key=lambda slot: (slot[1], place[tuple(slot)]))
        runs = [Run(day, model.menu.setups[at], int(minutes[at, day])) for at, day in chosen]
        wishes = model.wishes(values)
        if self.is_open is not None:
            days = plant.book.day + (values[self.is_open] > 1 / 2).sum(axis=1)
            wishes = Wishes(wishes.stock, deadlines=np.stack([days, 0 * days + len(plant.days)]))
        return evaluate_runs(plant, with_changeovers(plant, runs), wishes)
