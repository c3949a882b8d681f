"""What differs between two schedules, in words."""

from collections import Counter
from datetime import date

import pandas as pd

from mbptm.schedule.outline import NamedRun
from mbptm.schedule.plant.setups import is_layout_name
from mbptm.schedule.report import Schedule
from mbptm.schedule.revising.changes import Changes
from mbptm.words.amounts import amount, day, duration
from mbptm.words.catalogue import N_, _
from mbptm.words.lanes import lane_names
from mbptm.words.schedules import on_time

_ADDED = N_("Run added")
_DROPPED = N_("Run dropped")
_MOVED = N_("Run moved")
_RESIZED = N_("Run time changed")


def summary(changes: Changes) -> str:
    """Returns a line that counts the runs and the orders that have changed."""
    if changes.is_empty:
        return _("No run and no order has changed.")
    counts = Counter(_kind_of_change(old, new) for old, new in changes.runs)
    later = int(changes.later.sum())
    runs_and_orders = _(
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
    if changes.jobs:
        runs_and_orders += " " + _("Jobs at the centres: {count:,} changed.", count=changes.jobs)
    if changes.book.empty:
        return runs_and_orders
    added = int((changes.book["demand_before"] == 0).sum())
    removed = int((changes.book["demand"] == 0).sum())
    book = _(
        "Order lines: {added:,} added, {removed:,} removed, {resized:,} with another amount.",
        added=added,
        removed=removed,
        resized=len(changes.book) - added - removed,
    )
    return f"{runs_and_orders} {book}"


def book_changes(changes: Changes, unit: str) -> pd.DataFrame:
    """Returns a row for each order line that was added, removed or resized, with its amounts."""

    def amounts(column: str) -> list[str]:
        return [amount(demand, unit) if demand else "" for demand in changes.book[column]]

    return changes.book[["order", "product"]].assign(
        due=changes.book["date"], before=amounts("demand_before"), after=amounts("demand")
    )


def effect(before: Schedule, after: Schedule) -> str:
    """Returns what a change does to orders and stock, or nothing if the flows are the same."""
    if before.flows.equals(after.flows):
        return ""
    unit = after.plant.unit
    return _(
        "Orders on time: {count:,}, was {count_before:,}. "
        "Most in stock: {stock}, was {stock_before}.",
        count=on_time(after),
        count_before=on_time(before),
        stock=amount(_peak_stock(after), unit),
        stock_before=amount(_peak_stock(before), unit),
    )


def gain(before: Schedule, tried: Schedule, without_it: Schedule) -> str:
    """Returns what more capacity does to the orders. `without_it` is a like search without it."""
    counts = {"count": on_time(tried), "count_before": on_time(before), "all": len(tried.orders)}
    sentences = [
        _("Orders on time: {count:,} of {all:,} with it, and {count_before:,} now.", **counts)
    ]
    if tried.delay >= without_it.delay:
        sentences.append(_("It brings no late order forward."))
    if on_time(without_it) > on_time(before):
        alone = _("Planning again without it would reach {count:,}.", count=on_time(without_it))
        sentences.append(alone)
    unit = tried.plant.unit
    if tried.unmade != before.unmade:
        amounts = {"after": amount(tried.unmade, unit), "before": amount(before.unmade, unit)}
        sentences.append(_("Ordered, not made: {after} with it, and {before} now.", **amounts))
    return " ".join(sentences)


def run_changes(changes: Changes) -> pd.DataFrame:
    """Returns a row of text for each changed run: change, batch, before and after."""
    rows = []
    for old, new in changes.runs:
        run = old or new
        assert run
        rows.append((_(_kind_of_change(old, new)), _run_name(run), _slot(old), _slot(new)))
    return pd.DataFrame(rows, columns=["change", "batch", "before", "after"])


def moved_orders(orders: pd.DataFrame, unit: str) -> pd.DataFrame:
    """Returns rows of `Changes.orders` with when each is complete, before and after, in words."""

    def completion(complete: pd.Timestamp, still_open: float) -> str:
        if pd.isna(complete):
            return _("{amount} still missing on the last day", amount=amount(still_open, unit))
        return day(complete)

    return orders[["order", "product"]].assign(
        due=orders["date"],
        before=list(map(completion, orders["before"], orders["open_before"])),
        after=list(map(completion, orders["complete"], orders["open"])),
    )


def _kind_of_change(old: NamedRun | None, new: NamedRun | None) -> str:
    if not old:
        return _ADDED
    if not new:
        return _DROPPED
    has_stayed = old.date == new.date and old.extruder == new.extruder
    return _RESIZED if has_stayed else _MOVED


def _run_name(run: NamedRun) -> str:
    """Returns the name of a listed batch, or else the products on the run's lanes."""
    if is_layout_name(run.batch, run.extruder, run.lanes):
        return lane_names(run.lanes)
    return run.batch


def _slot(run: NamedRun | None) -> str:
    """Returns when, where and for how long a run is, or nothing if there is no run."""
    if not run:
        return ""
    return f"{day(date.fromisoformat(run.date))}, {run.extruder}, {duration(run.minutes)}"


def _peak_stock(schedule: Schedule) -> float:
    return schedule.flows.groupby("date")["stock"].sum().max()
