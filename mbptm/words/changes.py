"""What differs between two schedules, in words."""

from collections import Counter
from datetime import date

import pandas as pd

from mbptm.schedule.explain.changes import Changes
from mbptm.schedule.outline import NamedRun
from mbptm.schedule.plant.setups import is_layout_name
from mbptm.schedule.report import Schedule
from mbptm.words.amounts import amount, day, duration
from mbptm.words.catalogue import N_, _
from mbptm.words.lanes import lane_names
from mbptm.words.schedules import on_time

_ADDED, _DROPPED, _MOVED, _RESIZED = (
    N_("Run added"),
    N_("Run dropped"),
    N_("Run moved"),
    N_("Other minutes"),
)


def run_name(run: NamedRun) -> str:
    return (
        lane_names(run.lanes) if is_layout_name(run.batch, run.extruder, run.lanes) else run.batch
    )


def _kind(old: NamedRun | None, new: NamedRun | None) -> str:
    if old and new:
        return _RESIZED if old[:2] == new[:2] else _MOVED
    return _DROPPED if old else _ADDED


def summary(changes: Changes) -> str:
    if not changes.runs and changes.orders.empty:
        return _("No run and no order has changed.")
    counts, later = Counter(_kind(*pair) for pair in changes.runs), int(changes.later.sum())
    return _(
        "Runs: {kept:,} stay ({resized:,} with other minutes), {added:,} added, "
        "{dropped:,} dropped, {moved:,} moved. Orders: {later:,} later, {earlier:,} earlier.",
        kept=changes.kept,
        resized=counts[_RESIZED],
        added=counts[_ADDED],
        dropped=counts[_DROPPED],
        moved=counts[_MOVED],
        later=later,
        earlier=len(changes.orders) - later,
    )


def effect(before: Schedule, after: Schedule) -> str:
    """On orders and stores. Nothing, if the flows are the same."""
    if before.flows.equals(after.flows):
        return ""
    old, new = (
        amount(each.flows.groupby("date")["stock"].sum().max(), after.plant.unit)
        for each in (before, after)
    )
    return _(
        "Orders on time: {count:,}, was {count_before:,}. "
        "Most in stock: {stock}, was {stock_before}.",
        count=on_time(after),
        count_before=on_time(before),
        stock=new,
        stock_before=old,
    )


def run_changes(changes: Changes) -> pd.DataFrame:
    def place(run: NamedRun | None) -> str:
        return (
            f"{day(date.fromisoformat(run.date))}, {run.extruder}, {duration(run.minutes)}"
            if run
            else ""
        )

    rows = [
        (_(_kind(*pair)), run_name(next(filter(None, pair))), *map(place, pair))
        for pair in changes.runs
    ]
    return pd.DataFrame(rows, columns=["change", "batch", "before", "after"])


def moved_orders(orders: pd.DataFrame, unit: str) -> pd.DataFrame:
    def when(complete: pd.Timestamp, still_open: float) -> str:
        return (
            _("{amount} open at the end", amount=amount(still_open, unit))
            if pd.isna(complete)
            else day(complete)
        )

    return orders[["order", "product"]].assign(
        due=orders["date"],
        before=list(map(when, orders["before"], orders["open_before"])),
        after=list(map(when, orders["complete"], orders["open"])),
    )
