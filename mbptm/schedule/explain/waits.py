"""Finds the centres that hold a late order up, and the time that they lack for it."""

from typing import NamedTuple

import numpy as np

from mbptm.base.exact import Ints, divided_up
from mbptm.schedule.booking.jobs import busy_seconds, jobs_of
from mbptm.schedule.plant.book import COUNTED
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.result import Result, film_arriving
from mbptm.schedule.rules.centres import SECONDS_A_MINUTE, days_to_first_step, job_seconds
from mbptm.schedule.rules.finishing import film_for


class Lack(NamedTuple):
    """The minutes that a centre lacks on the last day on which it could work an order in time."""

    minutes: int
    centre: int
    day: int


class Hold(NamedTuple):
    """What keeps the late orders of one product and day from getting through the centres."""

    lacks: list[Lack]
    """The centres that have no time for it, in the order of its route. There may be none."""
    has_film: bool
    """Whether its film is extruded in time. If so, these minutes save it and delay no other."""


class Waits:
    """Looks at the queues and the free time of one schedule."""

    def __init__(self, plant: ScaledPlant, result: Result) -> None:
        self._plant = plant
        self._result = result
        self._free = plant.routes.seconds - busy_seconds(plant, jobs_of(plant, result.worked))
        arriving = film_arriving(plant, result.flows.production, result.worked)
        self._queues = np.cumsum(arriving - result.worked, axis=1)
        """The film that is left waiting at a day's end, by step and day."""

    def hold_of(self, product: int, day: int) -> Hold:
        """Returns what holds up the product's orders of this day."""
        routes = self._plant.routes
        route = routes.of_product(product)
        if not route:
            return Hold([], has_film=False)
        orders = self._plant.book.of_product(product)
        is_due = self._plant.book.day[orders] == day
        open_by_day = self._result.rests[COUNTED, orders, day:][is_due].sum(axis=0)
        # Film that a later job of the plan would have taken is no help, so all days count.
        extra: Ints = film_for(open_by_day, self._plant.finishing.of(product))
        amounts = {}
        for position in reversed(route):
            last_day = day - routes.steps[position].to_go
            if last_day < 0 or not extra.any():
                break
            amounts[position] = extra[0] = extra.max()
            extra = np.maximum(extra - self._queues[position, last_day:][: len(extra)], 0)
        has_film = not extra.any()
        lacks = [
            self._lack(position, amount, day, has_film=has_film)
            for position, amount in sorted(amounts.items())
        ]
        return Hold([lack for lack in lacks if lack.minutes > 0], has_film)

    def _lack(self, position: int, amount: int, due: int, *, has_film: bool) -> Lack:
        """Returns what a step's centre lacks for this much more film.

        Film that is yet to be extruded could use the free time of any earlier day too.
        """
        plant = self._plant
        step = plant.routes.steps[position]
        day = due - step.to_go
        worked = int(self._result.worked[position, day])
        needed = job_seconds(worked + int(amount), step) - job_seconds(worked, step)
        free = int(self._free[step.centre, day])
        if not has_film:
            route = plant.routes.of_product(step.product)
            wait = days_to_first_step(plant.finishing.lead_days[step.product], len(route))
            earlier = self._free[step.centre, wait + route.index(position) : day]
            free += int(np.maximum(earlier - step.setup, 0).sum())
        return Lack(divided_up(needed - free, SECONDS_A_MINUTE), step.centre, day)
