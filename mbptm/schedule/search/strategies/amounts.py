"""The search for the three aims that begin with the least lateness."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from mbptm.base.exact import Floats
from mbptm.schedule.programs.budget import Deadline
from mbptm.schedule.programs.polish import polished
from mbptm.schedule.result import Result
from mbptm.schedule.search.annealing.ranks import least_weight
from mbptm.schedule.search.annealing.records import (
    CHANGEOVERS,
    COSTS,
    KEPT,
    LATE,
    ROOM_COSTS,
    RUNNING,
    SHORTFALL,
)
from mbptm.schedule.search.first.batch_by_batch import baseline
from mbptm.schedule.search.first.dispatching import dispatched
from mbptm.schedule.search.proofs.bound import least_lateness
from mbptm.schedule.search.strategies.strategy import Strategy, value_at
from mbptm.schedule.search.tuning import Mix


class AmountStrategy(Strategy):
    """With given runs, their best minutes are a linear program. So is a bound."""

    def first_schedules(self) -> list[Result]:
        """Returns the schedule that is made one batch at a time, and that by due date and film."""
        return [baseline(self.plant), dispatched(self.plant)]

    def mix(self) -> Mix:
        """Returns the mix in which every day begins with a gate."""
        return self.tuning.amounts_mix

    def prices(self, progress: float, *, again: bool) -> Floats:
        """Returns the prices, of which a minute's output that is one day late is the unit."""
        plant = self.plant
        now = partial(value_at, progress)
        tuning = self.tuning.amounts
        rate = float(plant.mean_top_rate)
        weights = plant.book.weight.astype(float) / least_weight(plant)
        # In the end, no order is worth an overfull store.
        usual_to_heaviest = (np.median(weights), weights.max()) if weights.size else (1, 1)
        prices = np.zeros(COSTS)
        prices[LATE] = 1 / rate
        prices[SHORTFALL] = now(tuning.shortfall) / rate
        prices[ROOM_COSTS] = now(tuning.overfull) * now(usual_to_heaviest) / rate
        prices[CHANGEOVERS] = now(tuning.changeover) if "changeovers" in plant.goals else 0
        prices[RUNNING] = -now(tuning.running) if "idle" in plant.goals else now(tuning.running)
        prices[KEPT] = -now(tuning.kept)
        temperature = now(tuning.heat_again if again else tuning.heat)
        return prices / temperature

    def tidying_prices(self, progress: float, *, again: bool) -> Floats:
        """Returns the prices of a cooling's end, where lateness outweighs all else."""
        begins_at = self.tuning.amounts.tidying_from
        return self.prices(begins_at + progress * (1 - begins_at), again=again)

    def polished(self, cooled: Result, best: Result, deadline: Deadline) -> Iterator[Result]:
        """Yields the same runs with better minutes and flows, if they could beat the best."""
        worth_it = self.tuning.worth_polishing * best.scores.lateness + self.plant.per_lateness
        if cooled.scores.lateness <= worth_it:
            yield from polished(self.plant, cooled, deadline)

    def lateness_bound(self, best: Result, deadline: Deadline) -> float:
        """Returns the least lateness without changeovers and minimum runs."""
        return least_lateness(self.plant, deadline) if best.scores.lateness else 0
