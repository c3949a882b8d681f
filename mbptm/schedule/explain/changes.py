"""What differs between two schedules."""

from typing import Any, NamedTuple

import pandas as pd

from mbptm.schedule.explain.orders import lacking
from mbptm.schedule.outline import NamedRun, iso
from mbptm.schedule.report import Schedule, numbers_of, outline_of

_NOTICEABLE = 0.01
"""The share of an order by which what stays open must differ."""
_SAME_ORDER = ["number", "product", "date"]


class Changes(NamedTuple):
    kept: int
    """Runs that have their extruder, day and lanes as before."""
    runs: list[tuple[NamedRun | None, NamedRun | None]]
    """Before and after, of those that were added, dropped, moved or given other minutes."""
    orders: pd.DataFrame
    """order, product, date, and then `complete` and `open`, now and before, where they differ."""

    @property
    def later(self) -> "pd.Series[bool]":
        orders = self.orders
        return (orders["open"] > orders["open_before"]) | (orders["complete"] > orders["before"])


def changes(before: Schedule, after: Schedule) -> Changes:
    """Days that are over for the second schedule do not count."""
    first = iso(after.plant.tables["calendar"]["date"].min())
    old, new = (
        [run for run in outline_of(each).runs if run.date >= first] for each in (before, after)
    )
    pairs: list[tuple[NamedRun | None, NamedRun | None]] = []
    for agreeing in (("date", "extruder"), ("extruder",), ()):
        waiting: dict[Any, list[NamedRun]] = {}
        for run in new:
            waiting.setdefault(_likeness(run, agreeing), []).append(run)
        for run in list(old):
            if alike := waiting.get(_likeness(run, agreeing)):
                pairs.append((run, alike.pop(0)))
                old.remove(run)
        new = [run for alike in waiting.values() for run in alike]
    stayed = [(one, other) for one, other in pairs if one and other and one[:2] == other[:2]]
    same = {pair for pair in stayed if pair[0].minutes == pair[1].minutes}
    pairs = [
        *(pair for pair in pairs if pair not in same),
        *((run, None) for run in old),
        *((None, run) for run in new),
    ]
    both = _numbered(before).merge(
        _numbered(after), on=[*_SAME_ORDER, "turn"], suffixes=("_before", "")
    )
    both = both.rename(columns={"complete_before": "before"})
    differs = (both["complete"] != both["before"]) & both[["complete", "before"]].notna().any(
        axis=1
    )
    differs |= (both["open"] - both["open_before"]).abs() > _NOTICEABLE * both["demand"]
    return Changes(
        len(stayed),
        sorted(pairs, key=lambda pair: min(run[:2] for run in pair if run)),
        both.loc[
            differs, ["order", "product", "date", "before", "complete", "open_before", "open"]
        ],
    )


def _likeness(run: NamedRun, agreeing: tuple[str, ...]) -> tuple[str, ...]:
    return *(getattr(run, name) for name in agreeing), *sorted(run.lanes)


def _numbered(schedule: Schedule) -> pd.DataFrame:
    """A row's number stands in for an order's, but shifts when rows go, so it does not count."""
    given = schedule.plant.tables["orders"].reindex(columns=["order"], fill_value="")
    orders = schedule.orders.assign(number=given["order"][schedule.orders.index].astype("str"))
    still_open = lacking(*numbers_of(schedule))["open"]
    return orders.assign(
        turn=orders.groupby(_SAME_ORDER).cumcount(), open=still_open.reindex(orders.index)
    )
