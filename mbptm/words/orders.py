"""Orders in words: where each stands in a schedule, and what a change does to them."""

from typing import Any

import pandas as pd

from mbptm.base.problems import listed
from mbptm.schedule.orders import pieces, sources
from mbptm.schedule.result import Schedule, found_in
from mbptm.words.amounts import amount, clock, day
from mbptm.words.catalogue import N_, _, ngettext

_CHANGES = {"new": N_("New order"), "changed": N_("Changed order"), "gone": N_("Order gone")}


def order_list(schedule: Schedule) -> pd.DataFrame:
    """Every order, also those beyond the calendar, by due date."""
    plant, runs = schedule.plant, schedule.runs
    given, days = plant.tables["orders"], plant.tables["calendar"]["date"]
    waiting = given[(given["date"] > days.max()) & (given["demand"] > 0)]
    orders = pd.concat(
        [schedule.orders, waiting.reindex(columns=schedule.orders.columns.drop("complete"))]
    )
    pairs = sources(plant, found_in(schedule), runs)
    names = {-1: _("opening stock"), **dict(enumerate(map(_run_name, runs.to_dict("records"))))}
    ready = pairs["run"].map(runs["date"]).fillna(days.min()).groupby(pairs["row"]).max()
    table = orders.filter(["order", "customer", "product", "priority", "demand"]).assign(
        order=orders["order"].fillna(pd.Series(orders.index + 1, orders.index)).astype("str"),
        pieces=pieces(plant, orders["product"], orders["demand"]),
        due=orders["date"],
        ready=ready.reindex(orders.index).astype(days.dtype).where(orders["complete"].notna()),
        how_late=[
            _how_late(*each, days.max())
            for each in zip(orders["date"], orders["complete"], strict=True)
        ],
        runs=pairs["run"].map(names).groupby(pairs["row"]).agg("; ".join),
    )
    says_nothing = ["pieces"] * bool(table["pieces"].isna().all()) + ["priority"] * bool(
        table.get("priority", pd.Series()).eq(1).all()
    )
    return table.drop(columns=says_nothing, errors="ignore").sort_values("due", kind="stable")


def orders_of_runs(schedule: Schedule) -> dict[tuple[int, str], str]:
    """By the run's row and the product."""
    pairs = sources(schedule.plant, found_in(schedule), schedule.runs).join(
        schedule.orders, on="row"
    )
    names = pairs["order"] + " " + pairs.get("customer", "")
    by_run: Any = names.str.strip().groupby([pairs["run"], pairs["product"]])
    return {key: listed(each.tolist()) for key, each in by_run}


def _run_name(run: dict[Any, Any]) -> str:
    when = (
        day(run["date"])
        if pd.isna(run.get("start"))
        else f"{day(run['start'])} {clock(run['start'])}"
    )
    return f"{run['extruder']}, {when}"


def _how_late(due: pd.Timestamp, complete: pd.Timestamp, last: pd.Timestamp) -> str:
    if pd.isna(complete):
        return _("Beyond the calendar") if due > last else _("Still open at the end")
    if complete <= due:
        return _("On time")
    return ngettext(
        "{count} day late: {day}",
        "{count:,} days late: {day}",
        (complete - due).days,
        day=day(complete),
    )


def order_changes(changes: pd.DataFrame, unit: str) -> pd.DataFrame:
    def said(date: Any, demand: float) -> str:
        when = pd.to_datetime(date, format="%Y-%m-%d", errors="coerce")
        return "" if pd.isna(demand) or pd.isna(when) else f"{amount(demand, unit)}, {day(when)}"

    return changes[["change", "order", "product"]].assign(
        change=[_(_CHANGES[each]) for each in changes["change"]],
        before=list(map(said, changes["date_before"], changes["demand_before"])),
        after=list(map(said, changes["date"], changes["demand"])),
    )
