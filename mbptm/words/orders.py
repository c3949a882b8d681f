"""Orders in words: where each stands in a schedule, and what a change does to them."""

from typing import Any

import pandas as pd

from mbptm.base.problems import listed
from mbptm.schedule.orders import lacking, pieces, sources
from mbptm.schedule.result import Schedule, found_in
from mbptm.words.amounts import amount, clock, day, duration, rounded_up
from mbptm.words.catalogue import N_, _, ngettext

_CAUSES = {
    "no_batch": N_("No batch or layout makes it"),
    "extruders_full": N_("Its extruders are full up to that day"),
    "neighbour_full": N_("{product}, on a neighbouring lane, has no room"),
    "own_room": N_("No room to make it earlier, and no time left on the day"),
    "totals_full": N_("Outlets and stock together are full"),
    "other": N_("No single cause: its time or room went to other orders"),
}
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
    when = day(run["date"]) + (
        "" if pd.isna(run.get("start")) else f" {clock(run['start'], run['date'])}"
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


def late_orders(schedule: Schedule) -> pd.DataFrame:
    """Each order that is not on time, with how late and why as text."""
    plant, orders = schedule.plant, schedule.orders
    late = orders[~(orders["complete"] <= orders["date"])].sort_values("date", kind="stable")
    short, last = lacking(plant, found_in(schedule)).loc[late.index], schedule.flows["date"].max()
    causes, tried = (
        {(each["product"], each["date"]): each for each in table.to_dict("records")}
        for table in (schedule.late_orders, schedule.remedies)
    )
    rows = zip(late["product"], short["day"], short["late"], strict=True)
    keys: list[Any] = [(product, when) if lacks else None for product, when, lacks in rows]
    return late.filter(["order", "customer", "product"]).assign(
        due=late["date"],
        late=short["late"].where(short["late"] > 0, late["demand"]),
        how_late=[
            _how_late(*each, last) for each in zip(late["date"], late["complete"], strict=True)
        ],
        cause=[
            _(_CAUSES[causes[key]["cause"]], product=causes[key]["blocker"])
            if key
            else _("Overdue before the first day")
            for key in keys
        ],
        remedy=[_remedy(tried[key], plant.unit) if key in tried else "" for key in keys],
    )


def _remedy(found: dict[Any, Any], unit: str) -> str:
    sentence = N_("On time with {time} more on {extruder}, {day}")
    if found["room"]:
        sentence = N_("On time with {time} more on {extruder}, {day}, and {room} more stock room")
    if not found["minutes"]:
        sentence = N_("On time with {room} more stock room for what {extruder} makes on {day}")
    room, time = amount(rounded_up(found["room"]), unit), duration(found["minutes"])
    return _(sentence, time=time, extruder=found["extruder"], day=day(found["day"]), room=room)
