"""Works off the film that waits at each centre.

Each day, a centre first does the jobs that were planned for it. The time that is left goes to the
film that the orders need soonest. So no centre stands while film waits, and no job of a plan that
can be kept ends later than planned.
"""

import heapq
from collections.abc import Iterator

import numpy as np

from mbptm.base.exact import Ints
from mbptm.schedule.booking.room import Room, is_room_limited
from mbptm.schedule.booking.urgency import Claim, Urgency
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.result import film_arriving
from mbptm.schedule.rules.centres import amount_within, job_seconds
from mbptm.schedule.rules.finishing import good_output

_LEAST_JOB = 2
"""A job that cannot be finished is begun in spare time only if that is so many times its setup."""


def bookings(plant: ScaledPlant, production: Ints, planned: Ints | None) -> Iterator[Ints]:
    """Yields the ways to work the film that are worth trying, as ticks by step and day."""
    yield booked(plant, production, planned)
    if plant.routes and plant.stores.has_totals:
        # Goods that are finished early may take the room that planned ones need.
        yield _Queues(plant, production, planned, works_ahead=False).work_all_days()


def booked(plant: ScaledPlant, production: Ints, planned: Ints | None = None) -> Ints:
    """Returns the ticks that each step works on each day, as early as the film and the time allow.

    `production` is by product and day, and `planned` is like the result.
    """
    if not plant.routes:
        return plant.routes.arriving
    return _Queues(plant, production, planned, works_ahead=True).work_all_days()


class _Queues:
    """The film at each step, from day to day. Lists are by step, and then by day."""

    def __init__(
        self, plant: ScaledPlant, production: Ints, planned: Ints | None, *, works_ahead: bool
    ) -> None:
        self._plant = plant
        self._steps = plant.routes.steps
        self._works_ahead = works_ahead
        self._urgency = Urgency(plant)
        self._room = Room(plant, production) if is_room_limited(plant) else None
        self._worked = np.zeros_like(plant.routes.arriving)
        self._arriving = film_arriving(plant, production, self._worked)
        self._planned = np.zeros_like(self._worked) if planned is None else planned
        self._planned_so_far = np.cumsum(self._planned, axis=1)
        self._waiting: dict[int, int] = {}
        self._done = [0] * len(self._steps)
        self._day = 0
        self._seconds_left: list[int] = []

    def work_all_days(self) -> Ints:
        for day in range(len(self._plant.days)):
            self._day = day
            self._seconds_left = self._plant.routes.seconds[:, day].tolist()
            for position in np.flatnonzero(self._arriving[:, day]).tolist():
                film = int(self._arriving[position, day])
                self._waiting[position] = self._waiting.get(position, 0) + film
            if self._room:
                self._room.open_day(day)
            self._work_as_planned()
            self._work_by_urgency()
            if self._room:
                self._room.close_day(day)
        return self._worked

    def _work_as_planned(self) -> None:
        day = self._day
        planned = [position for position in self._waiting if self._planned[position, day]]
        for _, position in sorted(map(self._with_claim, planned)):
            behind = self._planned_so_far[position, day] - self._done[position]
            self._work(position, int(min(self._planned[position, day], behind)), is_planned=True)

    def _work_by_urgency(self) -> None:
        queue = list(map(self._with_claim, self._waiting))
        heapq.heapify(queue)
        while queue:
            claim, position = heapq.heappop(queue)
            wanted = claim.up_to - self._done[position]
            has_got_all = self._work(position, wanted, is_planned=False) == wanted
            if has_got_all and position in self._waiting:
                heapq.heappush(queue, self._with_claim(position))

    def _with_claim(self, position: int) -> tuple[Claim, int]:
        return self._urgency.next_claim(position, self._done[position]), position

    def _work(self, position: int, wanted: int, *, is_planned: bool) -> int:
        """Adds as much of the wanted film to today's job as can be. Returns how much that is."""
        step = self._steps[position]
        seconds_left = self._seconds_left[step.centre]
        if wanted <= 0:
            return 0
        wanted = min(wanted, self._waiting[position])
        if self._room and not step.to_go:
            wanted = min(wanted, self._film_with_room(step.product, is_planned=is_planned))
        so_far = int(self._worked[position, self._day])
        seconds = seconds_left + job_seconds(so_far, step)
        amount = max(amount_within(so_far + wanted, seconds, step), so_far)
        added = amount - so_far
        is_scrap = not so_far and added < wanted and seconds < _LEAST_JOB * step.setup
        has_worked_today = seconds_left < self._plant.routes.seconds[step.centre, self._day]
        if not added or (is_scrap and has_worked_today and not is_planned):
            return 0
        self._seconds_left[step.centre] = seconds - job_seconds(amount, step)
        self._pass_on(position, added)
        return added

    def _film_with_room(self, product: int, *, is_planned: bool) -> int:
        assert self._room
        goods = self._room.most(product, self._day)
        if not (is_planned or self._works_ahead):
            goods = min(goods, self._room.leaving(product, self._day))
        finishing = self._plant.finishing.of(product)
        return goods // int(finishing.good_parts) * int(finishing.all_parts)

    def _pass_on(self, position: int, film: int) -> None:
        """Takes worked film out of its queue, and on to tomorrow's next one or into the stock."""
        step = self._steps[position]
        self._worked[position, self._day] += film
        self._done[position] += film
        self._waiting[position] -= film
        if not self._waiting[position]:
            del self._waiting[position]
        if step.to_go and self._day + 1 < len(self._plant.days):
            self._arriving[position + 1, self._day + 1] += film
        if self._room and not step.to_go:
            goods = good_output(film, self._plant.finishing.of(step.product))
            self._room.add(step.product, self._day, goods)
