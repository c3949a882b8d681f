"""The best minutes and flows for runs that are already chosen and in order."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, Self

import numpy as np

from mbptm.base.exact import Floats, Ints
from mbptm.schedule.audit import broken_rules
from mbptm.schedule.evaluation import evaluate_runs
from mbptm.schedule.plant.scaled import Run, ScaledPlant
from mbptm.schedule.result import Result, with_needs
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
    of_minutes = "running" if "running" in plant.goals else "idle"
    of_amounts = [name for name in plant.goals if name in ("lateness", "shortfall")]

    def solved(goal: str | Sum, lower: Ints, upper: Ints, *capped: str) -> Program | None:
        caps = {name: getattr(best.scores, name) for name in capped}
        program = load(model, deadline, goal, caps, orders_first=True)
        program.bound(model.minutes, lower, upper)
        return program if program.solve() else None

    def with_less_lacking(lower: Ints, upper: Ints) -> Iterator[Program]:
        for number, name in enumerate(of_amounts):
            can_gain = getattr(best.scores, name) or (name == "lateness" and not is_valid)
            if can_gain and (program := solved(name, lower, upper, *of_amounts[:number])):
                yield program

    def solutions() -> Iterator[Floats]:
        if not flows_only:
            yield from map(whole_minutes, with_less_lacking(these.least, these.most))
            # Minutes that only grow can be rounded down, and those that only shrink rounded up.
            now = these.minutes_of(best.runs)
            if of_minutes == "idle" and (program := solved("idle", now, these.most, *of_amounts)):
                yield program.values
            if of_minutes != "idle" and (
                program := solved("running", these.least, now, *of_amounts)
            ):
                program.values[model.minutes] = np.ceil(program.values[model.minutes] - SLACK)
                yield program.values
        now = these.minutes_of(best.runs)
        yield from (program.values for program in with_less_lacking(now, now))
        # Otherwise the solver spends its tolerance on the caps, which in ticks is a worse score.
        lacking = [term for name in of_amounts for term in goals[name].terms]
        dearly = [(columns, weights * 2 * len(plant.days)) for columns, weights in lacking]
        if program := solved([*goals["stock"].terms, *dearly], now, now, *of_amounts):
            yield program.values

    for values in solutions():
        found = evaluate_runs(plant, these.runs_in(values), model.wishes(values))
        if (not is_valid or found.goals < best.goals) and not broken_rules(plant, found):
            best, is_valid = found, True
            yield best
