"""Less lateness by small changes to which batch runs when: simulated annealing.

With the runs fixed, the best minutes and flows are a linear program. A small change is solved from
the last basis in milliseconds, where an integer program over the same days takes seconds.
"""

import math
from collections.abc import Iterator
from random import Random
from typing import Any

import numpy as np

from mbptm.base.exact import Flags, Floats
from mbptm.schedule.programs.linear import NOISE
from mbptm.schedule.programs.program import Program
from mbptm.schedule.search.tuning import DayTuning

_DRAW_WORK = 2e-5
"""The standard seconds that it takes to draw a move."""

Switches = list[tuple[int, int]]
"""A move: the batches and days to switch on or off."""


def fix_runs(program: Program, is_on: Flags, slots: Any = ...) -> None:
    """Fixes which batches run, by batch and day: everywhere, or only in some `slots`."""
    model = program.model
    shortest = np.broadcast_to(model.menu.min_run[:, None], model.runs.shape)
    minutes = model.minutes[slots]
    program.fix(model.runs[slots], is_on)
    lower = np.where(is_on, shortest[slots], 0)
    upper = np.where(is_on, model.linear.upper[minutes], 0)
    program.bound(minutes, lower, upper)


class Moves:
    """A walk among choices of runs, from those that are `running`, by batch and day."""

    def __init__(self, program: Program, running: Flags, seed: int, tuning: DayTuning) -> None:
        self.tuning = tuning
        self.program = program
        self.model = program.model
        menu = self.model.menu
        self.longest = self.model.linear.upper[self.model.minutes]
        self.shortest = menu.min_run[:, None]
        self.siblings = [
            np.flatnonzero(menu.extruder == extruder).tolist() for extruder in menu.extruder
        ]
        """For each batch, all the batches of its extruder."""
        self.random = Random(seed)
        self.running = running.copy()

    def improvements(self) -> Iterator[Floats]:
        """Yields the solution of the start, and then each one that beats all before it."""
        program = self.program
        fix_runs(program, self.running)
        if not program.solve():
            return
        yield program.values
        best = current = program.objective
        least_changes = self._least_changes()
        deadline = program.deadline
        length = deadline.left
        while not deadline.has_passed and best > NOISE:
            deadline.spend(_DRAW_WORK)
            heat = self.tuning.heat * current / max(self.running.sum(), 1) * deadline.left / length
            allowed = -heat * math.log(1 - self.random.random())
            move = self._draw()
            if not move or sum(least_changes[switch] for switch in move) > allowed:
                continue
            slots = tuple(np.transpose(move))
            fix_runs(program, ~self.running[slots], slots)
            # The dual simplex gives up as soon as it knows that the move is too bad.
            program.highs.setOptionValue("objective_bound", current + allowed)
            if not program.solve() or program.objective > current + allowed:
                fix_runs(program, self.running[slots], slots)
                continue
            self.running[slots] ^= True
            current = program.objective
            least_changes = self._least_changes()
            if current < best - NOISE:
                best = current
                yield program.values

    def _draw(self) -> Switches:
        """Returns a random move, which may be empty.

        It starts or ends a run, gives its place to another batch, moves it to another day, or
        swaps two runs' days.
        """
        random = self.random
        running = self.running
        batch_count, day_count = running.shape
        batch = random.randrange(batch_count)
        day = random.randrange(day_count)
        this_run = (batch, day)
        if not running[this_run]:
            return [this_run] if random.random() < self.tuning.new_runs else []
        siblings = self.siblings[batch]
        other_batch = random.choice(siblings)
        other_day = day + random.choice(self.tuning.day_shifts)
        options = [[this_run]]
        if not running[other_batch, day]:
            options.append([this_run, (other_batch, day)])
        if 0 <= other_day < day_count and not running[batch, other_day]:
            moved = [this_run, (batch, other_day)]
            options.append(moved)
            partners = [
                sibling
                for sibling in siblings
                if running[sibling, other_day] and not running[sibling, day]
            ]
            if partners:
                partner = random.choice(partners)
                options.append([*moved, (partner, other_day), (partner, day)])
        return random.choice(options)

    def _least_changes(self) -> Floats:
        """Returns the least that each switch changes the lateness by, by batch and day.

        It follows from duality, and spares most solves.
        """
        costs = np.array(self.program.highs.getSolution().col_dual)
        of_run = costs[self.model.runs]
        of_minute = costs[self.model.minutes]
        ending = -of_run - of_minute * self.program.values[self.model.minutes]
        starting = of_run + of_minute * np.where(of_minute < 0, self.longest, self.shortest)
        starting = np.where(self.longest > 0, starting, np.inf)
        return np.where(self.running, ending, starting)
