"""Cuts runs to fit the stores by a rule, for a plant that is too large for a linear program."""

from collections import defaultdict

import numpy as np

from mbptm.base.exact import Ints, divided_up
from mbptm.schedule.fitting.firm import Firm
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.plant.setups import Run
from mbptm.schedule.result import Result, with_needs
from mbptm.schedule.rules.finishing import good_output


def cut_by_rule(plant: ScaledPlant, overfull: Result, firm: Firm) -> list[Run]:
    """Returns the runs without the output that overfills a store. The latest runs give way first.

    A run goes if it would be shorter than its minimum. The stores may still be overfull, since
    goods take other ways after a cut.
    """
    cuts = _Cuts(plant, overfull, firm)
    flows = overfull.flows
    stores = plant.stores
    excess = _above(flows.stock, stores.stock_limit[:, None])
    excess += _above(flows.outlet, stores.outlet_limit[:, None])
    for day, product in np.argwhere(excess.T > 0).tolist():
        cuts.take(product, day, excess[product, day] - cuts.taken[product, day])

    total_excess = _above(flows.stock.sum(axis=0), stores.stock_total)
    total_excess += _above(flows.outlet.sum(axis=0), stores.outlet_total)
    held = flows.stock + flows.outlet
    # What a product holds on all later days, no order needs, so those goods go first.
    never_needed = np.minimum.accumulate(held[:, ::-1], axis=1)[:, ::-1]
    for day in np.flatnonzero(total_excess).tolist():
        for spare in (never_needed[:, day], held[:, day]):
            for product in np.argsort(cuts.taken[:, day] - spare, kind="stable").tolist():
                left = total_excess[day] - cuts.taken[:, day].sum()
                amount = min(left, spare[product] - cuts.taken[product, day])
                if amount <= 0:
                    break
                cuts.take(product, day, amount)
    return [run for run in cuts.runs if run]


def _above(level: Ints, limit: Ints | int) -> Ints:
    return np.maximum(level - limit, 0)


class _Cuts:
    """Runs that are being cut, and the goods that this takes from the stores."""

    def __init__(self, plant: ScaledPlant, result: Result, firm: Firm) -> None:
        self.plant = plant
        self.runs: list[Run | None] = list(result.runs)
        """The runs as they are so far, with None for one that has gone."""
        self.taken = np.zeros_like(plant.demand)
        """The ticks that no longer enter the stock, by product and summed up to each day."""
        self._least = [
            needs.least_if_cut(run.minutes) for run, needs in with_needs(plant, result.runs)
        ]
        self._making: dict[int, list[int]] = defaultdict(list)
        """The positions of each product's runs that may be cut."""
        for position, run in enumerate(result.runs):
            if (run.day, run.setup) not in firm:
                for product in set(run.setup.products):
                    # Film that has no room waits at its last step.
                    if not plant.routes.has_steps[product]:
                        self._making[product].append(position)

    def take(self, product: int, day: int, amount: int) -> None:
        """Cuts runs until this many ticks less of the product are in stock by the day."""
        target = self.taken[product, day] + amount
        for position in reversed(self._making[product]):
            lacking = target - self.taken[product, day]
            if lacking <= 0:
                return
            run = self.runs[position]
            if run and self.plant.ready_days[product, run.day] <= day:
                self._shorten(position, run, int(divided_up(lacking, self._rate(run, product))))

    def _shorten(self, position: int, run: Run, minutes: int) -> None:
        rest = run.minutes - minutes
        is_kept = rest >= self._least[position]
        self.runs[position] = run._replace(minutes=rest) if is_kept else None
        lost = minutes if is_kept else run.minutes
        for product in set(run.setup.products):
            if not self.plant.routes.has_steps[product]:
                ready = self.plant.ready_days[product, run.day]
                self.taken[product, ready:] += self._rate(run, product) * lost

    def _rate(self, run: Run, product: int) -> int:
        """Returns the ticks a minute that are left of the product after waste."""
        return int(good_output(run.setup.rate_of(product), self.plant.finishing.of(product)))
