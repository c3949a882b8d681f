"""The whole problem as one integer program, for plants with few setups to choose from."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from mbptm.base.exact import Flags, Floats, Ints
from mbptm.schedule.aims import aim_of
from mbptm.schedule.aims.aim import FlowTargets, deadlines_for
from mbptm.schedule.evaluation import evaluate_runs
from mbptm.schedule.plant.layouts import every_layout
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.plant.setups import Run, Setup
from mbptm.schedule.programs.formulation import (
    Formulation,
    Menu,
    formulate,
    orders_come_before_outlets,
)
from mbptm.schedule.programs.linear import Goal, Sum
from mbptm.schedule.result import Result, with_changeovers
from mbptm.schedule.search.proofs.paths import runs_form_a_path
from mbptm.schedule.search.proofs.whole_orders import add_whole_orders

_MOST_CHOICES = 5000
"""The most choices of runs, or of pairs of runs, for which HiGHS is given all layouts."""


def order_matters(plant: ScaledPlant) -> bool:
    """Says whether a run's changeover or minimum can depend on the run before it."""
    can_go_on = len(plant.days) > 1 or any(opening.setup for opening in plant.openings)
    is_under_way = any(opening.min_run_left for opening in plant.openings)
    has_changes = bool(plant.film_change.any()) or plant.has_width_changes
    has_lots = bool(plant.min_lot.any()) or any(opening.lot_left for opening in plant.openings)
    return (plant.carry_over and can_go_on) or is_under_way or has_changes or has_lots


def every_setup(plant: ScaledPlant) -> list[Setup] | None:
    """Returns the listed batches and all layouts, or None if there can be no proof.

    That is where they are too many, and where there are centres, which the program lacks.
    """
    if plant.routes:
        return None
    extruders = [setup.extruder for setup in plant.listed.values()]
    counts = np.bincount(np.array(extruders, np.int64), minlength=len(plant.extruders))
    layouts = []

    def are_too_many() -> bool:
        choices = counts**2 if order_matters(plant) else counts
        return choices.sum() * len(plant.days) > _MOST_CHOICES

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
    """The integer program of a whole plant, with every goal of its aim."""

    model: Formulation
    place: Ints | None
    """Columns by setup and day, which rise along a day's runs. None if their order is free."""
    is_open: Ints | None
    """Columns by order and day, which say whether it is open. Only "on-time" has them."""

    @classmethod
    def of(cls, plant: ScaledPlant, setups: list[Setup]) -> Self:
        """Returns the program for these setups, among which the listed batches must be."""
        menu = Menu.of(plant, setups)
        if order_matters(plant):
            # A row may be all changeover, so the paths say how short a run may be.
            menu = menu.without_changeovers()._replace(min_run=np.zeros_like(menu.min_run))
        model = formulate(plant, menu, choosing=True)
        linear = model.linear
        orders_come_before_outlets(model)
        _fixed_runs_keep_their_minutes(model)
        changeovers = [_changeovers_of(model, extruder) for extruder in range(len(plant.extruders))]
        place = None
        if order_matters(plant):
            linear.upper[model.runs] = plant.available[menu.extruder] > 0
            place = linear.columns(model.runs.shape, len(setups))
            for extruder in np.unique(menu.extruder).tolist():
                changeovers[extruder] = runs_form_a_path(model, extruder, place)
        every_term = [term for terms in changeovers for term in terms]
        linear.goals["changeovers"] = Goal(every_term, is_whole=True)
        is_open = (
            add_whole_orders(model, changeovers) if aim_of(plant).serves_whole_orders else None
        )
        return cls(model, place, is_open)

    def result(self, values: Floats) -> Result:
        """Returns the schedule of a solution, which has a value for each column."""
        plant = self.model.plant
        targets = self.model.targets(values)
        if self.is_open is not None:
            complete = plant.book.day + _is_yes(values[self.is_open]).sum(axis=1)
            targets = FlowTargets(targets.stock, deadlines=deadlines_for(plant, complete))
        return evaluate_runs(plant, with_changeovers(plant, self._runs(values)), targets)

    def _runs(self, values: Floats) -> list[Run]:
        """Returns a solution's runs in running order, without their changeovers."""
        model = self.model
        minutes = np.rint(values[model.minutes]).astype(int)
        places = self._places(values)
        chosen = np.argwhere(_is_yes(values[model.runs])).tolist()
        in_order = sorted((day, places[setup, day], setup) for setup, day in chosen)
        return [
            Run(day, model.menu.setups[setup], int(minutes[setup, day]))
            for day, _, setup in in_order
        ]

    def _places(self, values: Floats) -> Floats:
        """Returns numbers by setup and day that rise along each day's runs."""
        if self.place is not None:
            return values[self.place]
        # Where the order is free, fixed runs still come first.
        fixed = self.model.plant.fixed
        places = np.zeros(self.model.runs.shape)
        for position, run in enumerate(fixed):
            places[self.model.menu.setups.index(run.setup), run.day] = position - len(fixed)
        return places


def _is_yes(choices: Floats) -> Flags:
    return choices > 1 / 2


def _fixed_runs_keep_their_minutes(model: Formulation) -> None:
    for run in model.plant.fixed:
        minutes = model.minutes[model.menu.setups.index(run.setup), run.day]
        model.linear.add((model.linear.equal(run.minutes), minutes, 1))


def _changeovers_of(model: Formulation, extruder: int) -> Sum:
    """Returns the minutes of an extruder's changeovers, where the order of its runs is free."""
    is_on_extruder = model.menu.extruder == extruder
    return [(model.runs[is_on_extruder], model.menu.changeover[is_on_extruder, None])]
