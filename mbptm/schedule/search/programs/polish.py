"""The best minutes and flows for runs that are already chosen and in order."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, Self

import numpy as np

from mbptm.base.exact import Floats, Ints
from mbptm.schedule.audit import broken_rules
from mbptm.schedule.evaluation import evaluate_runs
from mbptm.schedule.plant.scaled import Run, ScaledPlant
from mbptm.schedule.result import Result, with_needs
from mbptm.schedule.rules.goals import GOALS
from mbptm.schedule.search.budget import Deadline
from mbptm.schedule.search.programs.formulation import Formulation, Menu, formulate
from mbptm.schedule.search.programs.linear import SLACK, Sum
from mbptm.schedule.search.programs.program import Program, load
from mbptm.schedule.search.programs.rounding import whole_minutes


class TheseRuns(NamedTuple):
    """The program of given runs. Its arrays are by setup and day."""

    model: Formulation
    runs: Sequence[Run]
    slots: tuple[Ints, Ints]
    """Each run's setup and day."""
    least: Ints
    most: Ints

    @classmethod
    def of(cls, plant: ScaledPlant, runs: Sequence[Run]) -> Self:
        """Returns the program in which the runs keep their changeovers."""
        numbers = {setup: at for at, setup in enumerate(dict.fromkeys(run.setup for run in runs))}
        available = plant.available.copy()
        for run in runs:
            available[run.setup.extruder, run.day] -= run.changeover
        menu = Menu.of(plant, list(numbers)).without_changeovers()._replace(available=available)
        model = formulate(plant, menu, choosing=False)
        needs = with_needs(plant, runs)
        # A day must stay full if a changeover or a minimum goes on into the next.
        full = {(run.setup.extruder, run.day) for run, each in needs if run.minutes < each.least}
        locked = {(run.day, run.setup) for run in plant.fixed}
        least, most = np.zeros((2, *model.minutes.shape), np.int64)
        for run, each in needs:
            slot, extruder = (numbers[run.setup], run.day), run.setup.extruder
            restart = plant.clocks[extruder].least_restart[run.day] if each.goes_on else 1
            least[slot] = max(each.least, min(restart, run.minutes))
            most[slot] = model.linear.upper[model.minutes[slot]]
            if (extruder, run.day) in full or (run.day, run.setup) in locked:
                least[slot] = most[slot] = run.minutes
        slots = np.array([(numbers[run.setup], run.day) for run in runs], np.int64).reshape(-1, 2)
        return cls(model, runs, (slots[:, 0], slots[:, 1]), least, most)

    def minutes_of(self, runs: Sequence[Run]) -> Ints:
        """Returns the minutes of the same runs in another length."""
        minutes = np.zeros_like(self.least)
        minutes[self.slots] = [run.minutes for run in runs]
        return minutes

    def runs_in(self, values: Floats) -> list[Run]:
        """Returns the runs with a solution's minutes, rounded down."""
        minutes = self.model.whole_minutes(values)[self.slots].tolist()
        return [run._replace(minutes=each) for run, each in zip(self.runs, minutes, strict=True)]


def polished(
    plant: ScaledPlant, start: Result, deadline: Deadline, *, flows_only: bool = False
) -> Iterator[Result]:
    """Yields each valid schedule that is better than the one before. The start need not be valid.

    It is for the aims that begin with the least lateness.
    """
    best, is_valid = start, not broken_rules(plant, start)
    these = TheseRuns.of(plant, start.runs)
    model, goals = these.model, these.model.linear.goals
    of_minutes = "running" if "running" in GOALS[plant.aim] else "idle"

    def solved(goal: str | Sum, lower: Ints, upper: Ints, *capped: str) -> Program | None:
        caps = {name: getattr(best.scores, name) for name in capped}
        program = load(model, deadline, goal, caps, orders_first=True)
        program.bound(model.minutes, lower, upper)
        return program if program.solve() else None

    def solutions() -> Iterator[Floats]:
        if not flows_only:
            is_open = best.scores.lateness or not is_valid
            if is_open and (program := solved("lateness", these.least, these.most)):
                yield whole_minutes(program)
            # Minutes that only grow can be rounded down, and those that only shrink rounded up.
            now = these.minutes_of(best.runs)
            if of_minutes == "idle" and (program := solved("idle", now, these.most, "lateness")):
                yield program.values
            if of_minutes != "idle" and (
                program := solved("running", these.least, now, "lateness")
            ):
                program.values[model.minutes] = np.ceil(program.values[model.minutes] - SLACK)
                yield program.values
        now = these.minutes_of(best.runs)
        if (best.scores.lateness or not is_valid) and (program := solved("lateness", now, now)):
            yield program.values
        # Otherwise the solver spends its tolerance on the cap, which in ticks is more lateness.
        [(backlog, weights)] = goals["lateness"].terms
        stock = [*goals["stock"].terms, (backlog, weights * 2 * len(plant.days))]
        if program := solved(stock, now, now, "lateness"):
            yield program.values

    for values in solutions():
        found = evaluate_runs(plant, these.runs_in(values), model.wishes(values))
        if (not is_valid or found.goals < best.goals) and not broken_rules(plant, found):
            best, is_valid = found, True
            yield best
