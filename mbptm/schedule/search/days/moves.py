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
from mbptm.schedule.search.programs.linear import NOISE
from mbptm.schedule.search.programs.program import Program
from mbptm.schedule.search.tuning import TUNING

Move = list[tuple[int, int]]
"""The batches and days to switch on or off."""


def fix_runs(program: Program, is_on: Flags, at: Any = ...) -> None:
    """Says which batches run, everywhere or `at` some batches and days."""
    model = program.model
    shortest = np.broadcast_to(model.menu.min_run[:, None], model.runs.shape)
    minutes = model.minutes[at]
    program.fix(model.runs[at], is_on)
    program.bound(minutes, shortest[at] * is_on, model.linear.upper[minutes] * is_on)


class Moves:
    def __init__(self, program: Program, running: Flags) -> None:
        self.program, self.model = program, program.model
        menu = self.model.menu
        self.longest = self.model.linear.upper[self.model.minutes]
        self.shortest = menu.min_run[:, None]
        self.siblings = [np.flatnonzero(menu.extruder == each).tolist() for each in menu.extruder]
        self.random = Random(0)
        self.running = running.copy()

    def improvements(self) -> Iterator[Floats]:
        """The start, and then each solution that beats all before it."""
        program = self.program
        fix_runs(program, self.running)
        if not program.solve():
            return
        yield program.values
        best = current = program.objective
        change, seconds = self._least_changes(), program.deadline()
        while (left := program.deadline()) > 0 and best > NOISE:
            heat = TUNING.days.heat * current / max(self.running.sum(), 1) * left / seconds
            allowed = -heat * math.log(1 - self.random.random())
            move = self._draw()
            if not move or sum(change[each] for each in move) > allowed:
                continue
            at = tuple(np.transpose(move))
            fix_runs(program, ~self.running[at], at)
            # The dual simplex gives up as soon as it knows that the move is too bad.
            program.highs.setOptionValue("objective_bound", current + allowed)
            if not program.solve() or program.objective > current + allowed:
                fix_runs(program, self.running[at], at)
                continue
            self.running[at] ^= True
            current, change = program.objective, self._least_changes()
            if current < best - NOISE:
                best = current
                yield program.values

    def _draw(self) -> Move:
        """Start or end a run, give its place to another batch, move it, or swap two runs' days."""
        random, running = self.random, self.running
        batch, day = map(random.randrange, running.shape)
        if not running[batch, day]:
            return [(batch, day)] if random.random() < TUNING.days.new_runs else []
        siblings = self.siblings[batch]
        other, then = random.choice(siblings), day + random.choice(TUNING.days.day_shifts)
        options = [[(batch, day)]]
        if not running[other, day]:
            options.append([(batch, day), (other, day)])
        if 0 <= then < running.shape[1] and not running[batch, then]:
            options.append(moved := [(batch, day), (batch, then)])
            if partners := [each for each in siblings if running[each, then] > running[each, day]]:
                partner = random.choice(partners)
                options.append([*moved, (partner, then), (partner, day)])
        return random.choice(options)

    def _least_changes(self) -> Floats:
        """By duality, a switch changes the lateness by at least this. It spares most solves."""
        costs = np.array(self.program.highs.getSolution().col_dual)
        of_run, of_minute = costs[self.model.runs], costs[self.model.minutes]
        ending = -of_run - of_minute * self.program.values[self.model.minutes]
        starting = of_run + of_minute * np.where(of_minute < 0, self.longest, self.shortest)
        return np.where(self.running, ending, np.where(self.longest > 0, starting, np.inf))
