"""The best minutes and flows for runs that are already chosen and in order."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, Self

import numpy as np

from mbptm.base.exact import Floats, Ints
from mbptm.schedule.audit import broken_rules
from mbptm.schedule.evaluation import evaluate_runs
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.plant.setups import Run
from mbptm.schedule.programs.budget import Deadline
from mbptm.schedule.programs.formulation import Formulation, Menu, formulate
from mbptm.schedule.programs.linear import SLACK, Sum
from mbptm.schedule.programs.program import Program, load
from mbptm.schedule.programs.rounding import whole_minutes
from mbptm.schedule.result import Result, with_needs


class TheseRuns(NamedTuple):
    """The program of given runs. Its arrays are by setup and day."""

    model: Formulation
    runs: Sequence[Run]
    slots: tuple[Ints, Ints]
    """Each run's setup and day, as an index into the arrays."""
    least: Ints
    """The fewest minutes that each run may have."""
    most: Ints
    """The most minutes that each run may have."""

    @classmethod
    def of(cls, plant: ScaledPlant, runs: Sequence[Run]) -> Self:
        """Returns the program in which the runs keep their changeovers."""
        setups = list(dict.fromkeys(run.setup for run in runs))
        numbers = {setup: number for number, setup in enumerate(setups)}
        available = plant.available.copy()
        for run in runs:
            available[run.setup.extruder, run.day] -= run.changeover
        menu = Menu.of(plant, setups).without_changeovers()._replace(available=available)
        model = formulate(plant, menu, choosing=False)

        runs_with_needs = with_needs(plant, runs)
        # A day must stay full if a changeover or a minimum goes on into the next.
        full_days = {
            (run.setup.extruder, run.day)
            for run, needs in runs_with_needs
            if run.minutes < needs.least
        }
        locked = {(run.day, run.setup) for run in plant.fixed}
        least = np.zeros(model.minutes.shape, np.int64)
        most = np.zeros(model.minutes.shape, np.int64)
        for run, needs in runs_with_needs:
            slot = (numbers[run.setup], run.day)
            extruder = run.setup.extruder
            restart = plant.clocks[extruder].least_restart[run.day] if needs.goes_on else 1
            least[slot] = max(needs.least_if_cut(run.minutes), min(restart, run.minutes))
            most[slot] = model.linear.upper[model.minutes[slot]]
            if (extruder, run.day) in full_days or (run.day, run.setup) in locked:
                least[slot] = most[slot] = run.minutes
        run_setups = np.array([numbers[run.setup] for run in runs], np.int64)
        run_days = np.array([run.day for run in runs], np.int64)
        return cls(model, runs, (run_setups, run_days), least, most)

    def minutes_of(self, runs: Sequence[Run]) -> Ints:
        """Returns the minutes of these runs by setup and day. Only their lengths may be new."""
        minutes = np.zeros_like(self.least)
        minutes[self.slots] = [run.minutes for run in runs]
        return minutes

    def runs_in(self, values: Floats) -> list[Run]:
        """Returns the runs with a solution's minutes, rounded down."""
        lengths = self.model.whole_minutes(values)[self.slots].tolist()
        return [
            run._replace(minutes=length) for run, length in zip(self.runs, lengths, strict=True)
        ]


def polished(
    plant: ScaledPlant, start: Result, deadline: Deadline, *, flows_only: bool = False
) -> Iterator[Result]:
    """Yields each valid schedule that is better than the one before. The start need not be valid.

    It is for the aims that begin with the least lateness. With `flows_only`, the runs keep their
    minutes.
    """
    polish = _Polish(plant, start, deadline)
    if not flows_only:
        yield from polish.improvements(polish.with_other_minutes())
    yield from polish.improvements(polish.with_other_flows())


class _Polish:
    """The best schedule so far. Each solution is worked out from what is best by then."""

    def __init__(self, plant: ScaledPlant, start: Result, deadline: Deadline) -> None:
        self._plant = plant
        self._deadline = deadline
        self._best = start
        self._is_valid = not broken_rules(plant, start)
        self._these = TheseRuns.of(plant, start.runs)
        self._model = self._these.model
        self._amount_goals = [name for name in plant.goals if name in ("lateness", "shortfall")]

    def improvements(self, solutions: Iterator[Floats]) -> Iterator[Result]:
        """Yields the schedule of each solution that is valid and the best so far."""
        for values in solutions:
            runs = self._these.runs_in(values)
            candidate = evaluate_runs(self._plant, runs, self._model.targets(values))
            is_better = not self._is_valid or candidate.goals < self._best.goals
            if is_better and not broken_rules(self._plant, candidate):
                self._best = candidate
                self._is_valid = True
                yield candidate

    def with_other_minutes(self) -> Iterator[Floats]:
        """Yields solutions with less lacking, and then one with the minutes that the aim wants."""
        these = self._these
        for less_lacking in self._with_less_lacking(these.least, these.most):
            yield whole_minutes(less_lacking)
        # Minutes that only grow can be rounded down, and those that only shrink rounded up.
        minutes = these.minutes_of(self._best.runs)
        if "running" in self._plant.goals:
            if program := self._solved("running", these.least, minutes, self._amount_goals):
                columns = self._model.minutes
                program.values[columns] = np.ceil(program.values[columns] - SLACK)
                yield program.values
        elif program := self._solved("idle", minutes, these.most, self._amount_goals):
            yield program.values

    def with_other_flows(self) -> Iterator[Floats]:
        """Yields solutions of the same minutes with less lacking, and then one with less stock."""
        minutes = self._these.minutes_of(self._best.runs)
        for less_lacking in self._with_less_lacking(minutes, minutes):
            yield less_lacking.values
        # What lacks has a high price too. Otherwise the solver spends its tolerance on the caps,
        # which in ticks is a worse score.
        goals = self._model.linear.goals
        lacking = [term for name in self._amount_goals for term in goals[name].terms]
        dearly = [(columns, weights * 2 * len(self._plant.days)) for columns, weights in lacking]
        goal = [*goals["stock"].terms, *dearly]
        if program := self._solved(goal, minutes, minutes, self._amount_goals):
            yield program.values

    def _with_less_lacking(self, lower: Ints, upper: Ints) -> Iterator[Program]:
        """Yields the solved programs for the least lateness and then the least shortfall."""
        for position, name in enumerate(self._amount_goals):
            must_be_mended = name == "lateness" and not self._is_valid
            can_gain = getattr(self._best.scores, name) or must_be_mended
            earlier_goals = self._amount_goals[:position]
            if can_gain and (program := self._solved(name, lower, upper, earlier_goals)):
                yield program

    def _solved(
        self, goal: str | Sum, lower: Ints, upper: Ints, capped: Sequence[str]
    ) -> Program | None:
        """Returns the program solved within these bounds on the minutes, or None if it is not."""
        caps = {name: getattr(self._best.scores, name) for name in capped}
        program = load(self._model, self._deadline, goal, caps, orders_first=True)
        program.bound(self._model.minutes, lower, upper)
        return program if program.solve() else None
