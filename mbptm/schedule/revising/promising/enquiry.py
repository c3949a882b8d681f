"""Can a new order be promised? Short searches try it beside the orders that are there."""

from collections.abc import Callable
from functools import cache, partial
from itertools import count
from typing import NamedTuple

import pandas as pd

from mbptm.base.problems import InputError, Problem
from mbptm.schedule.fitting.replay import replay_outline
from mbptm.schedule.outline import Outline, iso
from mbptm.schedule.plant.data import Plant
from mbptm.schedule.plant.relations import MOST_IN_A_PLANT
from mbptm.schedule.report import Schedule, outline_of
from mbptm.schedule.revising.calendar import longest_calendar
from mbptm.schedule.revising.changes import slipping_orders
from mbptm.schedule.revising.later_orders import orders_needing_film
from mbptm.schedule.revising.promising import trials
from mbptm.schedule.revising.promising.order import NewOrder
from mbptm.schedule.revising.promising.proofs import (
    Proof,
    Reason,
    earliest_possible,
    is_proven_late,
)
from mbptm.schedule.revising.promising.steps import Step, Task
from mbptm.schedule.search.running import BackgroundSearch, stopping_rule

Report = Callable[[Step, BackgroundSearch], None]
"""Is told which search is under way, when it begins and a few times a second."""
_MORE_DAYS = (0, 5, 20)
"""The working days that are added in turn while an order does not fit. Then all that may be."""


class Offer(NamedTuple):
    """One way to take a new order, and what it does to the others."""

    schedule: Schedule
    """The schedule with the new order, in a calendar that is as much longer as that needs.

    The order is due on the day that was wanted, or on the later one that can be promised. If the
    stores cannot hold all of it until then, it is due on the day from which it leaves in parts.
    """
    days: list[pd.Timestamp]
    """The day on which each line is ready."""
    slipping: pd.DataFrame
    """The other orders that are complete later than without it, as in `Changes.orders`."""

    @property
    def day(self) -> pd.Timestamp:
        """The day on which all of the order is ready."""
        return max(self.days)


class Promise(NamedTuple):
    """The ways that were found to take a new order. Others may exist, unless there is a proof."""

    gently: Offer | None
    """The earliest that was found while all other orders came first."""
    rushed: Offer | None
    """The offer that puts it ahead of all others, if `gently` is late and this is sooner."""
    proof: Proof | None
    """Why no schedule meets the date, if that is proven."""
    not_before: pd.Timestamp | None
    """No schedule has it ready earlier. It is None if no schedule has it ready by `last_day`."""
    last_day: pd.Timestamp
    """The last day that the plant's calendar can have."""

    def meets(self, date: pd.Timestamp) -> bool:
        """Says whether either offer has all of the order ready by this date."""
        return any(offer.day <= date for offer in (self.gently, self.rushed) if offer)


def promise(
    schedule: Schedule, order: NewOrder, report: Report = lambda _step, _search: None
) -> Promise:
    """Returns when a new order can be ready, and which other orders would slip for it.

    Raises:
        InputError: The order is wanted after the last day that the calendar can have, or the plant
            cannot have its lines.
        SearchError: A search has failed.
    """
    enquiry = _Enquiry(schedule, order, report)
    last_day = enquiry.days[-1]
    if order.wanted > last_day:
        details = {"day": iso(last_day), "most": MOST_IN_A_PLANT["days"]}
        raise InputError([Problem("wanted_too_late", details=details)])
    bound = earliest_possible(enquiry.plant_until(last_day), order)
    if bound.day is None:
        return Promise(None, None, bound.proof, None, last_day)

    target = max(order.wanted, bound.day)
    gently = enquiry.first_offer(Task.GENTLY, target)
    rushed = None
    if not gently or gently.day > target:
        rushed = enquiry.first_offer(Task.RUSHED, target)
    if gently and rushed and rushed.day >= gently.day:
        rushed = None

    answer = Promise(gently, rushed, None, bound.day, last_day)
    if bound.day > order.wanted:
        return answer._replace(proof=bound.proof)
    if enquiry.is_proven_late and not answer.meets(order.wanted):
        return answer._replace(proof=Proof(Reason.SEARCHED))
    return answer


class _Enquiry:
    """A new order, and the searches that try it beside a schedule's own."""

    def __init__(self, schedule: Schedule, order: NewOrder, report: Report) -> None:
        self.schedule = schedule
        self.order = order
        self.report = report
        self.calendar = longest_calendar(schedule.plant)
        self.days = pd.DatetimeIndex(self.calendar["date"].unique()).sort_values()
        self.present_end: pd.Timestamp = schedule.plant.tables["calendar"]["date"].max()
        at_stake = orders_needing_film(schedule.plant)["date"]
        self._least_end = min(max([self.present_end, *at_stake]), self.days[-1])
        """Later orders whose film cannot wait compete with the new one, so they are planned too."""
        self.is_proven_late = False
        """Whether a search has shown that the order misses its date even if it comes first."""
        self._step_numbers = count(1)
        self._without_order = cache(self._plan_until)

    def plant_until(self, last_day: pd.Timestamp) -> Plant:
        """Returns the schedule's plant with a calendar that ends on this working day."""
        if last_day == self.present_end:
            return self.schedule.plant
        calendar = self.calendar[self.calendar["date"] <= last_day]
        return self.schedule.plant.replace(calendar=calendar)

    def first_offer(self, task: Task, target: pd.Timestamp) -> Offer | None:
        """Returns the offer from the shortest calendar in which a search completes the order."""
        for last_day in self._ends_to_try(target):
            if offer := self._offer(task, target, self._without_order(last_day)):
                return offer
        return None

    def _ends_to_try(self, target: pd.Timestamp) -> pd.DatetimeIndex:
        first = self.days.tolist().index(self._end_for(target))
        last = len(self.days) - 1
        positions = {min(first + more, last) for more in _MORE_DAYS} | {last}
        return self.days[sorted(positions)]

    def _end_for(self, date: pd.Timestamp) -> pd.Timestamp:
        """Returns the last day of the shortest calendar in which an order of this date is due."""
        return self.days[self.days >= max(date, self._least_end)][0]

    def _plan_until(self, last_day: pd.Timestamp) -> Schedule:
        """Returns the schedule without the new order, in a calendar that ends on this day.

        Orders that were set aside fall due in the added days, and have the first claim to them.
        """
        if last_day == self.present_end:
            return self.schedule
        plant = self.plant_until(last_day)
        longer = replay_outline(plant, outline_of(self.schedule))
        if longer.orders["complete"].notna().all():
            return longer
        first_added_day = self.days[self.days > self.present_end][0]
        orders = trials.with_later_orders(self.schedule, first_added_day)
        found = self._search(Task.LATER_ORDERS, trials.trial_plant(plant, orders), longer)
        return replay_outline(plant, _runs_of(found, served_as=self.schedule))

    def _offer(self, task: Task, target: pd.Timestamp, before: Schedule) -> Offer | None:
        """Returns the offer within the calendar of `before`, or None if none is found."""
        # Behind all others, only being late makes a search look for the order's earliest day.
        due = target if task is Task.RUSHED else self.days[0]
        trial = self._trial(task, due, before, earlier=before)
        if task is Task.RUSHED and due == self.order.wanted:
            self.is_proven_late |= is_proven_late(trial, self.order)
        days = self.order.ready_days_in(trial)
        if not days:
            return None
        date = max(self.order.wanted, *days)
        offered = self._entered(task, _runs_of(trial, before), date, self._end_for(date))
        if not self.order.is_on_time_in(offered):
            # The goods must wait for their date, and the stores have no room for that.
            trial = self._trial(task, date, before, earlier=trial)
            days = self.order.ready_days_in(trial)
            if not days:
                return None
            last_day = self._end_for(max(date, *days))
            offered = self._entered(task, _runs_of(trial, before), date, last_day)
            days = self.order.ready_days_in(offered)
        return Offer(offered, days, self._slipping(before, offered)) if days else None

    def _trial(
        self, task: Task, due: pd.Timestamp, before: Schedule, earlier: Schedule
    ) -> Schedule:
        """Returns a schedule for the new order beside the others as `before` serves them."""
        others = trials.as_served(before)
        is_rushed = task is Task.RUSHED
        weight = trials.ahead_of_all(others, self.order) if is_rushed else trials.BEHIND_ALL
        orders = self.order.added_to(others, due, priority=weight)
        return self._search(task, trials.trial_plant(before.plant, orders), earlier)

    def _search(self, task: Task, plant: Plant, earlier: Schedule) -> Schedule:
        step = Step(next(self._step_numbers), task, plant.tables["calendar"]["date"].max())
        search = BackgroundSearch(plant, stopping_rule(effort="quick"), outline_of(earlier))
        return search.followed(partial(self.report, step))

    def _entered(
        self, task: Task, runs: Outline, date: pd.Timestamp, last_day: pd.Timestamp
    ) -> Schedule:
        """Returns a trial's runs in the real plant, with the new order due on this date."""
        plant = self.plant_until(last_day)
        cells = {"priority": trials.rush_priority(plant)} if task is Task.RUSHED else {}
        orders = self.order.added_to(plant.tables["orders"], date, **cells)
        return replay_outline(plant.replace(orders=orders), runs)

    def _slipping(self, before: Schedule, offered: Schedule) -> pd.DataFrame:
        """Returns the orders that are later than today, or than in a longer calendar alone."""
        slipping = slipping_orders(self.schedule, offered)
        last_day = offered.plant.tables["calendar"]["date"].max()
        if last_day == self.present_end:
            return slipping
        without_order = replay_outline(self.plant_until(last_day), outline_of(before))
        further = slipping_orders(without_order, offered)
        return pd.concat([slipping, further[~further.index.isin(slipping.index)]])


def _runs_of(trial: Schedule, served_as: Schedule) -> Outline:
    """Returns the trial's runs, with the days on which another schedule completes its late orders.

    In a trial they are not late, so two of one product could otherwise change places for nothing.
    A trial does not look for better days for them, so it makes good no search that was cut short.
    """
    cut_short = trial.cut_short or served_as.cut_short
    return outline_of(trial)._replace(late=outline_of(served_as).late, cut_short=cut_short)
