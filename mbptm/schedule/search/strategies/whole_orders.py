"""The search for the aim "on-time"."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from mbptm.base.exact import Floats
from mbptm.schedule.aims.aim import FlowTargets
from mbptm.schedule.fitting.flows import with_flows_by_rule
from mbptm.schedule.programs.budget import Deadline
from mbptm.schedule.result import Result
from mbptm.schedule.search.annealing.records import (
    CAPACITY,
    CHANGEOVERS,
    COSTS,
    FINISH,
    KEPT,
    LATE,
    MISSING,
    ROOM_COSTS,
    RUN_COUNT,
    RUNNING,
    SCRAP,
    SHORTFALL,
    UNMADE,
    UNORDERED,
)
from mbptm.schedule.search.cutting_stock import recut
from mbptm.schedule.search.first.dispatching import dispatched
from mbptm.schedule.search.strategies.strategy import Strategy, value_at
from mbptm.schedule.search.tuning import Mix, Move, WholeOrderPrices


class WholeOrderStrategy(Strategy):
    """Only complete orders count, so the annealer weighs an order against machine minutes."""

    def first_schedules(self) -> list[Result]:
        """Returns the schedule that fills the extruders by due date and film."""
        return [dispatched(self.plant)]

    def mix(self) -> Mix:
        """Returns the mix for runs end to end, unless the stores or the rules tie them to days."""
        goes_by_days = self._has_tight_stores or not self.plant.carry_over
        mix = self.tuning.stored_orders_mix if goes_by_days else self.tuning.whole_orders_mix
        if self.plant.routes:
            shares = mix.shares | {Move.REBOOK: self.tuning.rebooked}
            mix = replace(mix, shares=shares, others_rebooked=self.tuning.others_rebooked)
        can_waiting_gain = self.plant.has_stores.any()
        return mix if can_waiting_gain else replace(mix, gate_added=0)

    def prices(self, progress: float, *, again: bool) -> Floats:
        """Returns the prices, of which a machine minute is the unit."""
        tuning = self._price_tuning
        heat = value_at(progress, tuning.mild_heat if again else tuning.heat)
        return self._prices_at(progress, heat, again=again)

    def tidying_prices(self, progress: float, *, again: bool) -> Floats:
        """Returns the prices of a cooling's end, with a delay that nothing outweighs."""
        tuning = self._price_tuning
        prices = self._prices_at(1, value_at(progress, tuning.mild_heat), again=again)
        mean_order = self._order_minutes * float(self.plant.mean_top_rate)
        prices[MISSING] *= tuning.missing_when_tidying
        prices[LATE] = tuning.delay_when_tidying * mean_order * prices[UNMADE]
        return prices

    def _prices_at(self, progress: float, heat: float, *, again: bool) -> Floats:
        """Returns the prices at this share of a cooling, for a heat in orders' minutes."""
        plant = self.plant
        now = partial(value_at, progress)
        tuning = self._price_tuning
        rate = float(plant.mean_top_rate)
        order_minutes = self._order_minutes
        prices = np.zeros(COSTS)
        prices[LATE] = now(tuning.delay) * order_minutes
        prices[MISSING] = now(tuning.missing) * order_minutes
        prices[UNMADE] = now(tuning.unmade) / rate
        prices[SHORTFALL] = now(tuning.shortfall) / rate
        prices[[UNORDERED, SCRAP]] = 1 / rate
        prices[RUNNING] = 1 - now(tuning.waiting)
        prices[CHANGEOVERS] = now(tuning.changeover) - now(tuning.waiting)
        prices[FINISH] = now(tuning.waiting)
        prices[ROOM_COSTS] = now(tuning.overfull) / rate
        prices[KEPT] = -now(tuning.kept)
        if self._is_short_of_capacity and not again:
            # Needed output earns back the capacity that it takes, so only what is lost has a price.
            prices[[CAPACITY, UNMADE, SHORTFALL]] += now(tuning.lost_capacity) / rate
        prices /= heat * order_minutes
        prices[RUN_COUNT] = tuning.each_run
        return prices

    def is_settled(self, best: Result) -> bool:
        """Says whether each order is on time, or as early as its lead days allow."""
        book = self.plant.book
        earliest = self.plant.finishing.lead_days[book.product]
        return bool((best.complete <= np.maximum(book.due, earliest)).all())

    def polished(self, cooled: Result, best: Result, deadline: Deadline) -> Iterator[Result]:
        """Yields the schedule with better filled webs, if there is one."""
        plant = self.plant
        if not plant.has_firm_runs and (runs := recut(plant, best, deadline)):
            sequence = np.lexsort((best.complete, plant.book.product))
            yield with_flows_by_rule(plant, runs, FlowTargets(worked=best.worked), sequence)

    def lateness_bound(self, best: Result, deadline: Deadline) -> float:
        """Returns 0, since lateness is none of this aim's goals."""
        return 0

    @cached_property
    def _price_tuning(self) -> WholeOrderPrices:
        return self.tuning.stored_orders if self._has_tight_stores else self.tuning.whole_orders

    @cached_property
    def _order_minutes(self) -> float:
        """Returns the minutes that the mean order counts for.

        The larger orders are, the more minutes it is worth to have one on time. They are the unit
        of heat too, which must suffice to move a run past a change of film.
        """
        plant = self.plant
        mean_order = plant.book.parts.sum() / max(len(plant.book.weight), 1)
        for_film_changes = self.tuning.changeovers_an_order * plant.film_change.mean()
        least = max(self._price_tuning.least_order, for_film_changes)
        return float(max(mean_order / float(plant.mean_top_rate), least))

    @cached_property
    def _is_short_of_capacity(self) -> bool:
        """Says whether the extruders could hardly make all that is wanted, even at their best."""
        plant = self.plant
        minutes = [float(clock.starts[-1]) for clock in plant.clocks]
        capacity = np.dot(minutes, np.array(plant.extruder_rates, float))
        return bool(plant.wanted.sum() > self.tuning.full_load * capacity)

    @cached_property
    def _has_tight_stores(self) -> bool:
        """Says whether much of the output cannot be made long before its orders are due."""
        plant = self.plant
        can_wait = plant.routes.has_steps
        useful_room = np.minimum(plant.stores.stock_limit, plant.wanted)[~can_wait]
        room = min(useful_room.sum(), plant.stores.stock_total) + plant.wanted[can_wait].sum()
        return bool(room < self.tuning.tight_stores * plant.wanted.sum())
