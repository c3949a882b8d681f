"""Orders in words: where each stands in a schedule, and what a change does to them."""

from typing import Any

import pandas as pd

from mbptm.base.problems import listed
from mbptm.schedule.explain.orders import ARRIVAL, OPENING_STOCK, lacking, pieces, sources
from mbptm.schedule.report import Schedule, numbers_of
from mbptm.words.amounts import amount, clock, day, duration, rounded_up
from mbptm.words.catalogue import N_, _, ngettext
from mbptm.words.labels import label

_CAUSES = {
    "no_batch": N_("No batch or layout makes it"),
    "lead_days": N_("Its lead days alone make it late"),
    "extruders_full": N_("Its extruders are full up to that day"),
    "neighbour_full": N_("{product}, on a neighbouring lane, has no room"),
    "own_room": N_("No room to make it earlier, and no time left on the day"),
    "totals_full": N_("Outlets and stock together are full"),
    "other": N_("No single cause: its time or room went to other orders"),
}
_CHANGES = {
    "new": N_("New order"),
    "changed": N_("Changed order"),
    "gone": N_("Order gone"),
    "back": N_("Delivered, but listed again"),
}


def order_list(schedule: Schedule) -> pd.DataFrame:
    """Every order, also those beyond the calendar, by due date."""
    plant, runs = schedule.plant, schedule.runs
    given, days = plant.tables["orders"], plant.tables["calendar"]["date"]
    waiting = given[(given["date"] > days.max()) & (given["demand"] > 0)]
    orders = pd.concat(
        [schedule.orders, waiting.reindex(columns=schedule.orders.columns.drop("complete"))]
    )
    pairs = sources(*numbers_of(schedule))
    names = dict(enumerate(map(_run_name, runs.to_dict("records"))))
    names |= {OPENING_STOCK: label("opening_stock"), ARRIVAL: label("arrivals")}

    def latest(dates: "pd.Series[Any]") -> "pd.Series[Any]":
        of_orders = dates.astype(days.dtype).groupby(pairs["row"]).max().reindex(orders.index)
        return of_orders.where(orders["complete"].notna())

    table = orders.filter(["order", "customer", "product", "priority", "demand"]).assign(
        order=orders["order"].fillna(pd.Series(orders.index + 1, orders.index)).astype("str"),
        pieces=pieces(plant, orders["product"], orders["demand"]),
        due=orders["date"],
        extruded=latest(runs["date"].reindex(pairs["run"]).set_axis(pairs.index)),
        ready=latest(pd.Series(numbers_of(schedule).scaled.days[pairs["ready"]])),
        how_late=[
            _how_late(*each, days.max())
            for each in zip(orders["date"], orders["complete"], strict=True)
        ],
        runs=pairs["run"].map(names).groupby(pairs["row"]).agg(lambda own: "; ".join(own.unique())),
    )
    says_nothing = {
        "pieces": table["pieces"].isna().all(),
        "priority": table.get("priority", pd.Series()).eq(1).all(),
        "extruded": not numbers_of(schedule).scaled.finishing.lead_days.any(),
    }
    shown = [name for name in table.columns if not says_nothing.get(name)]
    return table[shown].sort_values("due", kind="stable")


def orders_of_runs(schedule: Schedule) -> dict[tuple[int, str], str]:
    """By the run's row and the product."""
    pairs = sources(*numbers_of(schedule)).join(schedule.orders, on="row")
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
    """Returns the customers to call: first about orders that were not beyond saving, by date."""
    return pd.concat(calls_to_make(schedule))


def calls_to_make(schedule: Schedule) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Returns the late orders with their new day and cause, and apart those beyond saving."""
    orders = schedule.orders
    late = orders[~(orders["complete"] <= orders["date"])].sort_values("date", kind="stable")
    short = lacking(*numbers_of(schedule)).loc[late.index]
    last = schedule.flows["date"].max()
    causes, remedies = (
        {(each["product"], each["date"]): each for each in table.to_dict("records")}
        for table in (schedule.late_orders, schedule.remedies)
    )
    keys = list(zip(late["product"], short["day"], strict=True))

    def cause(key: Any, promised: pd.Timestamp, is_hopeless: bool) -> str:
        if promised < key[1]:
            return _("Overdue before the first day")
        if is_hopeless and causes[key]["cause"] not in ("no_batch", "lead_days"):
            return _("More than all extruders can make by then")
        return _(_CAUSES[causes[key]["cause"]], product=causes[key]["blocker"])

    def remedy(key: Any, promised: pd.Timestamp) -> str:
        can_help = key in remedies and promised >= key[1]
        return _remedy(remedies[key], schedule.plant.unit) if can_help else ""

    table = late.filter(["order", "customer", "product"]).assign(
        promised=late["date"],
        new_day=[
            _("After {day}", day=day(last)) if pd.isna(each) else day(each)
            for each in late["complete"]
        ],
        late=short["late"].where(short["late"] > 0, late["demand"]),
        cause=list(map(cause, keys, late["date"], short["is_hopeless"])),
        remedy=list(map(remedy, keys, late["date"])),
    )
    return table[~short["is_hopeless"]], table[short["is_hopeless"]]


def _remedy(found: dict[Any, Any], unit: str) -> str:
    sentence = N_("On time with {time} more on {extruder}, {day}")
    if found["room"]:
        sentence = N_("On time with {time} more on {extruder}, {day}, and {room} more stock room")
    if not found["minutes"]:
        sentence = N_("On time with {room} more stock room for what {extruder} makes on {day}")
    room, time = amount(rounded_up(found["room"]), unit), duration(found["minutes"])
    return _(sentence, time=time, extruder=found["extruder"], day=day(found["day"]), room=room)
