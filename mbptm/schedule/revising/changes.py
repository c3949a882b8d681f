"""What differs between two schedules."""

from typing import NamedTuple

import pandas as pd

from mbptm.schedule.explain.orders import lacking
from mbptm.schedule.outline import NamedRun, Outline, iso
from mbptm.schedule.plant.data import memory_of
from mbptm.schedule.record.ledger import ledger_of
from mbptm.schedule.report import Schedule, numbers_of, outline_of
from mbptm.schedule.tracking.passing import to_time

_NOTICEABLE = 0.01
"""The share of an order by which what stays open must differ, to count as a change."""
_NOTICEABLE_FILM = 0.05
"""A job that differs by less was only rounded when a day was closed."""
_SAME_ORDER = ["number", "product", "date"]
"""The columns by which an order is recognised in another schedule."""
_SAME_RUN = (("date", "extruder"), ("extruder",), ())
"""What must agree besides the lanes for two runs to be paired, from the best match to the worst."""

RunChange = tuple[NamedRun | None, NamedRun | None]
"""A run before and after. The first is None if it was added, and the second if it was dropped."""


class Changes(NamedTuple):
    """How the runs and the orders of a schedule differ from those of an earlier one."""

    kept: int
    """The number of runs that have their extruder, day and lanes as before."""
    runs: list[RunChange]
    """The runs that were added, dropped, moved or given other minutes, by date and extruder."""
    orders: pd.DataFrame
    """The orders that fare differently: order, product, date, before, complete, open_before, open.

    `complete` is the day on which an order is complete, and `before` the day on which it was.
    `open` is what it lacks at the end, and `open_before` what it lacked.
    """
    book: pd.DataFrame
    """The lines added, removed or resized: order, product, date, demand_before, demand."""
    jobs: int = 0
    """The number of the centres' jobs that were added, dropped or resized."""

    @property
    def is_empty(self) -> bool:
        """Says whether no run, job or order differs."""
        return not self.runs and not self.jobs and self.orders.empty and self.book.empty

    @property
    def later(self) -> "pd.Series[bool]":
        """Says for each row of `orders` whether it is complete later, or more of it stays open."""
        return _is_later(self.orders)


def changes(before: Schedule, after: Schedule) -> Changes:
    """Returns what differs between the schedules. Time that is over for `after` does not count."""
    first_date = iso(after.plant.tables["calendar"]["date"].min())
    now = _begins_at(after)
    old_outline = (
        to_time(before, now).outline if now and now != _begins_at(before) else outline_of(before)
    )
    pairs = _paired(_runs_from(old_outline, first_date), _runs_from(outline_of(after), first_date))
    kept = [
        (old, new) for old, new in pairs if old and new and old.extruder_day == new.extruder_day
    ]
    unchanged = {(old, new) for old, new in kept if old.minutes == new.minutes}
    changed = [pair for pair in pairs if pair not in unchanged]
    changed.sort(key=lambda pair: min(run.extruder_day for run in pair if run))
    orders = _changed_orders(before, after)
    jobs = _count_changed_jobs(old_outline, outline_of(after), first_date)
    return Changes(len(kept), changed, orders, _changed_lines(before, after), jobs)


def _count_changed_jobs(old: Outline, new: Outline, first_date: str) -> int:
    before, after = (
        {job[:3]: job.amount for job in outline.jobs if job.date >= first_date}
        for outline in (old, new)
    )
    gains = [after.get(job, 0) - before.get(job, 0) for job in before.keys() | after.keys()]
    return sum(abs(gain) > _NOTICEABLE_FILM for gain in gains)


def slipping_orders(before: Schedule, after: Schedule) -> pd.DataFrame:
    """Returns the rows of `Changes.orders` that are later, indexed like `after.orders`."""
    orders = _changed_orders(before, after)
    return orders[_is_later(orders)]


def _is_later(orders: pd.DataFrame) -> "pd.Series[bool]":
    return (orders["open"] > orders["open_before"]) | (orders["complete"] > orders["before"])


def _begins_at(schedule: Schedule) -> pd.Timestamp | None:
    """Returns the time within its first day from which the schedule is planned, if there is one."""
    time = ledger_of(memory_of(schedule.plant).record).now.time
    return pd.Timestamp(time) if time else None


def _runs_from(outline: Outline, first_date: str) -> list[NamedRun]:
    return [run for run in outline.runs if run.date >= first_date]


def _paired(old_runs: list[NamedRun], new_runs: list[NamedRun]) -> list[RunChange]:
    """Returns each old run with the new one most like it, and then the runs without a partner."""
    pairs: list[RunChange] = []
    for agreeing in _SAME_RUN:
        waiting: dict[tuple[str, ...], list[NamedRun]] = {}
        for run in new_runs:
            waiting.setdefault(_likeness(run, agreeing), []).append(run)
        unpaired = []
        for run in old_runs:
            if alike := waiting.get(_likeness(run, agreeing)):
                pairs.append((run, alike.pop(0)))
            else:
                unpaired.append(run)
        old_runs = unpaired
        new_runs = [run for alike in waiting.values() for run in alike]
    pairs += [(run, None) for run in old_runs]
    pairs += [(None, run) for run in new_runs]
    return pairs


def _likeness(run: NamedRun, agreeing: tuple[str, ...]) -> tuple[str, ...]:
    """Returns what is equal for runs that have the same lanes and agree in these fields."""
    fields = [getattr(run, name) for name in agreeing]
    return (*fields, *sorted(run.lanes))


def _changed_orders(before: Schedule, after: Schedule) -> pd.DataFrame:
    now = _comparable_orders(after).reset_index(names="row")
    both = _comparable_orders(before).merge(
        now, on=[*_SAME_ORDER, "turn"], suffixes=("_before", "")
    )
    both = both.set_index("row").rename(columns={"complete_before": "before"})
    is_ever_complete = both[["complete", "before"]].notna().any(axis=1)
    has_other_day = (both["complete"] != both["before"]) & is_ever_complete
    has_other_rest = (both["open"] - both["open_before"]).abs() > _NOTICEABLE * both["demand"]
    columns = ["order", "product", "date", "before", "complete", "open_before", "open"]
    return both.loc[has_other_day | has_other_rest, columns]


def _changed_lines(before: Schedule, after: Schedule) -> pd.DataFrame:
    """Returns `Changes.book`. What has left between the two starts is no change."""
    demands = {"demand_before": _demand_by_line(before), "demand": _demand_by_line(after)}
    lines = pd.DataFrame(demands).fillna(0).reset_index()
    start_before, start = (numbers_of(schedule).scaled.days[0] for schedule in (before, after))
    growth = lines["demand"] - lines["demand_before"]
    was_due = lines["date"] < max(start_before, start)
    was_shipped = was_due & (growth * (start - start_before).days < 0)
    return lines[(growth != 0) & ~was_shipped]


def _demand_by_line(schedule: Schedule) -> "pd.Series[float]":
    orders = schedule.plant.tables["orders"]
    numbered = orders.assign(order=orders.get("order", "")).astype({"order": "str"})
    return numbered.groupby(["order", "product", "date"])["demand"].sum()


def _comparable_orders(schedule: Schedule) -> pd.DataFrame:
    """Returns the orders with their `number`, their `turn` among equals, and what stays `open`.

    A row's number stands in for an order's, but shifts when rows go, so it does not count.
    """
    table = schedule.plant.tables["orders"].reindex(columns=["order"], fill_value="")
    numbers = table["order"][schedule.orders.index].astype("str")
    orders = schedule.orders.assign(number=numbers)
    still_open = lacking(*numbers_of(schedule))["open"]
    return orders.assign(
        turn=orders.groupby(_SAME_ORDER).cumcount(), open=still_open.reindex(orders.index)
    )
