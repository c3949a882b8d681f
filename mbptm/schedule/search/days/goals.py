"""Finds a schedule: the three goals in turn, each by heuristics and by a proof side by side."""

from collections.abc import Mapping
from itertools import takewhile

import numpy as np

from mbptm.base.exact import Floats
from mbptm.schedule.audit import broken_rules
from mbptm.schedule.evaluation import evaluate_runs
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.plant.setups import Run
from mbptm.schedule.programs.budget import Budget, Deadline
from mbptm.schedule.programs.formulation import Menu, formulate, orders_come_before_outlets
from mbptm.schedule.programs.linear import SLACK
from mbptm.schedule.programs.program import load
from mbptm.schedule.programs.rounding import choose_runs, whole_minutes
from mbptm.schedule.rules.goals import goals_of
from mbptm.schedule.search.days.moves import Moves, fix_runs
from mbptm.schedule.search.progress import Progress
from mbptm.schedule.search.proofs.exact import order_matters
from mbptm.schedule.search.proofs.proof import Proof
from mbptm.schedule.search.tuning import Tuning

_GOALS = goals_of("running-time", has_min_stock=False)
_LATENESS, _IDLE, _STOCK = _GOALS
_MOST_PRODUCT_DAYS = 2000
"""Beyond that, the linear program of the whole plant takes too long."""
_OFFER_WORK = 0.004
"""The standard seconds that it takes to work out a solution's schedule."""


def suits_day_search(plant: ScaledPlant) -> bool:
    """Says whether the plant is small enough, aims at running time, and has plain batches.

    Those are listed batches without fixed runs, whose needs do not depend on the run before.
    """
    is_plain = not (order_matters(plant) or any(plant.machines) or plant.fixed)
    return plant.goals == _GOALS and is_plain and plant.demand.size <= _MOST_PRODUCT_DAYS


class DaySearch:
    """The search for a plant for which `suits_day_search` holds.

    While it runs, another thread may ask for its `progress`, and stop the `budget`.
    """

    def __init__(
        self, plant: ScaledPlant, start: Progress, budget: Budget, seed: int, tuning: Tuning
    ) -> None:
        self.plant = plant
        self.budget = budget
        self._seed = seed
        self._tuning = tuning.days
        self._finished_by = tuning.finished_by
        self._finishing_grace = tuning.finishing_grace
        self._start = start
        self._best = start.best
        self._menu = Menu.of(plant, list(plant.listed.values()))
        self._model = formulate(plant, self._menu, choosing=True)
        self._lean = formulate(plant, self._menu, choosing=False)
        """The same columns with fewer rows, for when the runs are already chosen."""
        self._known_bound = start.bound / self._model.scale
        self._proofs: list[tuple[str, Proof]] = []

    def run(self) -> None:
        """Searches until the budget is used up, or the best schedule is proven."""
        self._least_lateness()
        self._most_minutes()
        self._least_stock()

    @property
    def progress(self) -> Progress:
        """Returns the best schedule so far, with the bound that the proofs have reached."""
        best = self._best
        proven = len(list(takewhile(self._is_proven, _GOALS)))
        bound = best.scores.lateness if proven else self._bound(_LATENESS) * self._model.scale
        return self._start._replace(best=best, bound=bound, proven=proven)

    def _least_lateness(self) -> None:
        if self._is_proven(_LATENESS):
            return
        # Minutes stay continuous at first, which makes the search many times easier.
        deadline = self.budget.until(self._tuning.lateness_by)
        proof = self._prove(_LATENESS, deadline, whole_minutes=False)
        improved = self._improved(self._first_runs(proof), deadline.unless(proof.has_ended))
        proof.end()
        costs = self._model.linear.costs(self._model.linear.goals[_LATENESS].terms)
        values = min(improved, proof.values, key=costs.dot)
        self._round(values, self.budget.until(self._tuning.rounded_by, self._tuning.rounding_grace))
        if proof.is_complete and not self._is_proven(_LATENESS):
            self._finish(self._prove(_LATENESS, deadline))

    def _most_minutes(self) -> None:
        model = self._model
        upper = self._model.linear.upper
        share = min(self.budget.used() + self._tuning.minutes_for, self._tuning.minutes_by)
        deadline = self.budget.until(share)
        proof = self._prove(_IDLE, deadline)
        # Runs that only grow, or are new, can be rounded down without adding lateness.
        beside_it = deadline.unless(proof.has_ended)
        program = load(model, beside_it, _IDLE, self._caps(_IDLE), orders_first=True)
        best_values = self._values()
        for columns in (model.minutes, model.runs):
            program.bound(columns, best_values[columns], upper[columns])
        if program.solve():
            self._offer(choose_runs(program))
            self._offer(whole_minutes(program))
        self._finish(proof)

    def _least_stock(self) -> None:
        deadline = self.budget.until(self._finished_by, self._finishing_grace)
        for goal in (_LATENESS, _STOCK):
            program = load(self._lean, deadline, goal, self._caps(goal), orders_first=True)
            best_values = self._values()
            for columns in (self._lean.minutes, self._lean.runs):
                program.fix(columns, best_values[columns])
            if program.solve():
                self._offer(program.values)
        if self._is_proven(_IDLE) and not self._is_proven(_STOCK):
            share = min(self.budget.used() + self._tuning.stock_for, self._finished_by)
            self._finish(self._prove(_STOCK, self.budget.until(share)))

    def _first_runs(self, proof: Proof) -> Floats:
        """Rounds the relaxation's runs, and returns the best schedule's values after that."""
        early = self.budget.until(self._tuning.first_runs_by)
        program = load(self._model, early.unless(proof.has_ended), _LATENESS)
        if program.solve():
            self._known_bound = max(self._known_bound, program.objective)
            program.orders_first = True
            self._offer(choose_runs(program))
        return self._values()

    def _improved(self, values: Floats, deadline: Deadline) -> Floats:
        """Returns the values after moving runs until the deadline. Minutes may be fractions."""
        program = load(self._lean, deadline, _LATENESS)
        running = values[self._lean.runs].round() > 0
        moves = Moves(program, running, self._seed, self._tuning)
        for better in moves.improvements():
            self._offer(better)
            values = better
        return values

    def _round(self, values: Floats, deadline: Deadline) -> None:
        """Offers the runs of a solution, with whole minutes."""
        self._offer(values)
        program = load(self._lean, deadline, _LATENESS, orders_first=True)
        fix_runs(program, values[self._lean.runs].round() > 0)
        if program.solve():
            self._offer(whole_minutes(program))

    def _prove(self, goal: str, deadline: Deadline, *, whole_minutes: bool = True) -> Proof:
        """Starts HiGHS on a goal, from the best schedule, and returns the proof under way."""
        model = self._model
        whole = model.runs
        start = self._values()
        if whole_minutes:
            model = formulate(self.plant, self._menu, choosing=True)
            orders_come_before_outlets(model)
            whole = model.linear.whole
            is_overdue = self._best.flows.backlog > 0
            start = np.append(start, is_overdue)
        proof = Proof(load(model, deadline, goal, self._caps(goal)), whole, start)
        self._proofs.append((goal, proof))
        return proof

    def _finish(self, proof: Proof) -> None:
        proof.wait()
        self._offer(proof.values)

    def _caps(self, goal: str) -> Mapping[str, int]:
        """Returns the best's scores on the goals before this one."""
        earlier_goals = _GOALS[: _GOALS.index(goal)]
        return {name: getattr(self._best.scores, name) for name in earlier_goals}

    def _bound(self, goal: str) -> float:
        """Returns a sum for this goal that no schedule beats if it is as good on earlier goals."""
        known = {_LATENESS: self._known_bound, _IDLE: -np.inf, _STOCK: 0.0}[goal]
        from_proofs = [proof.bound for name, proof in self._proofs if name == goal]
        return max([known, *from_proofs])

    def _is_proven(self, goal: str) -> bool:
        score = getattr(self._best.scores, goal)
        return self._model.linear.goals[goal].is_proven(score, self._bound(goal))

    def _values(self) -> Floats:
        """Returns the best schedule as the value of each column."""
        model = self._model
        best = self._best
        book = self.plant.book
        values = np.zeros(len(model.linear.upper))
        numbers = {setup: number for number, setup in enumerate(self._menu.setups)}
        for run in best.runs:
            values[model.runs[numbers[run.setup], run.day]] = 1
            values[model.minutes[numbers[run.setup], run.day]] = run.minutes
        overdue = np.where(book.is_due, model.amount(best.rests), 0)
        np.add.at(values, model.backlog[book.tier, book.product], overdue)
        values[model.stock] = model.amount(best.flows.stock)
        values[model.outlet] = model.amount(best.flows.outlet)
        return values

    def _offer(self, values: Floats) -> None:
        """Takes a solution, rounded down, if it is then valid and better."""
        model = self._model
        setups = self._menu.setups
        self.budget.work += _OFFER_WORK
        rounded = model.whole_minutes(values)
        # A run that is still a fraction has not paid its whole changeover.
        rounded[values[model.runs] < 1 - SLACK] = 0
        # HiGHS may overfill a store within its tolerance; a minute less then mends that.
        for minutes in (rounded, rounded - 1):
            slots = np.argwhere(minutes >= self._menu.min_run[:, None]).tolist()
            runs = [
                Run(day, setups[number], int(minutes[number, day]), setups[number].changeover)
                for number, day in slots
            ]
            candidate = evaluate_runs(self.plant, runs, model.targets(values))
            if candidate.goals >= self._best.goals:
                return
            if not broken_rules(self.plant, candidate):
                self._best = candidate
                return
