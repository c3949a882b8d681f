"""Orders in words: where each stands in a schedule, and what a change does to them."""

from typing import Any

import pandas as pd

from mbptm.base.problems import listed
from mbptm.schedule.explain.orders import lacking, pieces
from mbptm.schedule.explain.sources import ARRIVAL, OPENING_STOCK, sources
from mbptm.schedule.explain.waits import Hold, Waits
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.report import Schedule, numbers_of
from mbptm.words.amounts import amount, clock, day, duration, rounded_up
from mbptm.words.catalogue import N_, _, ngettext
from mbptm.words.centres import ways
from mbptm.words.labels import label

_CAUSES = {
    "no_batch": N_("No batch or layout makes it"),
    "lead_days": N_("Its lead days alone make it late"),
    "extruders_full": N_("Its extruders have no time to make it sooner"),
    "centre_full": N_("{blocker} is full"),
    "neighbour_full": N_("{product}, on a neighbouring lane, has no room"),
    "own_room": N_("No room to make it earlier, and no time left on the day"),
    "totals_full": N_("Outlets and stock together are full"),
    "other": N_("No single cause: its time or room went to other orders"),
}
"""The sentence for each cause in `Schedule.late_orders`."""

_Record = dict[Any, Any]
"""One row of a table, by column."""


def order_list(schedule: Schedule) -> pd.DataFrame:
    """Returns every order by due date, with its runs and how late it is.

    Orders beyond the calendar are in it too. A column that would say nothing is left out.
    """
    plant = schedule.plant
    scaled, result = numbers_of(schedule)
    last_day = plant.tables["calendar"]["date"].max()
    orders = _with_later_orders(schedule, last_day)
    # One row for each order and each run, arrival or opening stock that serves it.
    supplies = sources(scaled, result)
    run_dates = schedule.runs["date"].reindex(supplies["run"]).set_axis(supplies.index)
    ready_dates = pd.Series(scaled.days[supplies["ready"]])

    def latest(dates: "pd.Series[Any]") -> "pd.Series[Any]":
        """Returns the last of each complete order's dates, given one date for each supply."""
        as_days = dates.astype(plant.tables["calendar"]["date"].dtype)
        by_order = as_days.groupby(supplies["row"]).max().reindex(orders.index)
        return by_order.where(orders["complete"].notna())

    row_numbers = pd.Series(orders.index + 1, orders.index)
    table = orders.filter(["order", "customer", "product", "priority", "demand"]).assign(
        order=orders["order"].fillna(row_numbers).astype("str"),
        pieces=pieces(plant, orders["product"], orders["demand"]),
        due=orders["date"],
        extruded=latest(run_dates),
        way=ways(schedule).reindex(orders.index).where(orders["complete"].notna()),
        ready=latest(ready_dates),
        how_late=[
            _how_late(due, complete, last_day, is_cut_short=schedule.cut_short)
            for due, complete in zip(orders["date"], orders["complete"], strict=True)
        ],
        runs=_supplies_in_words(supplies, schedule.runs),
    )
    says_nothing = {
        "pieces": table["pieces"].isna().all(),
        "priority": table.get("priority", pd.Series()).eq(1).all(),
        "way": not scaled.routes,
        "extruded": not scaled.finishing.lead_days.any(),
    }
    shown = [name for name in table.columns if not says_nothing.get(name)]
    return table[shown].sort_values("due", kind="stable")


def _with_later_orders(schedule: Schedule, last_day: pd.Timestamp) -> pd.DataFrame:
    """Returns the schedule's orders, and then the open ones that are due after its last day."""
    orders = schedule.plant.tables["orders"]
    later = orders[(orders["date"] > last_day) & (orders["demand"] > 0)]
    columns = schedule.orders.columns.drop("complete")
    return pd.concat([schedule.orders, later.reindex(columns=columns)])


def _supplies_in_words(supplies: pd.DataFrame, runs: pd.DataFrame) -> "pd.Series[str]":
    """Returns where each order's goods come from, by the order's row."""
    days = {date: day(date) for date in runs["date"].unique()}
    rows = enumerate(runs.to_dict("records"))
    names = {row: _run_name(run, days[run["date"]]) for row, run in rows}
    names[OPENING_STOCK] = label("opening_stock")
    names[ARRIVAL] = label("arrivals")
    by_order = supplies["run"].map(names).groupby(supplies["row"])
    return by_order.agg(lambda order_runs: "; ".join(order_runs.unique()))


def _run_name(run: _Record, its_day: str) -> str:
    name = f"{run['extruder']}, {its_day}"
    if pd.isna(run.get("start")):
        return name
    return f"{name} {clock(run['start'], run['date'])}"


def _how_late(
    due: pd.Timestamp, complete: pd.Timestamp, last_day: pd.Timestamp, *, is_cut_short: bool
) -> str:
    if due > last_day:
        return _("Beyond the calendar")
    if complete <= due:
        return _("On time")
    if is_cut_short:
        return _("Not yet on time: the search was cut short")
    if pd.isna(complete):
        return _("Still open at the end")
    return ngettext(
        "{count} day late: {day}",
        "{count:,} days late: {day}",
        (complete - due).days,
        day=day(complete),
    )


def orders_of_runs(schedule: Schedule) -> dict[tuple[int, str], str]:
    """Returns the orders that a run serves, with their customers, by its row and the product."""
    supplies = sources(*numbers_of(schedule)).join(schedule.orders, on="row")
    names = supplies["order"] + " " + supplies.get("customer", "")
    by_run: Any = names.str.strip().groupby([supplies["run"], supplies["product"]])
    return {key: listed(orders.unique().tolist()) for key, orders in by_run}


def late_order_table(schedule: Schedule) -> pd.DataFrame:
    """Returns the customers to call, in the order of `calls_to_make`."""
    return pd.concat(calls_to_make(schedule))


def calls_to_make(schedule: Schedule) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Returns two tables of late orders: those that had a chance, and those beyond saving.

    Each order has its new day, the amount that is late, the cause and a remedy. Orders that the
    schedule never finishes head the first table, even if they are beyond saving.
    """
    is_on_time = schedule.orders["complete"] <= schedule.orders["date"]
    late = schedule.orders[~is_on_time].sort_values("date", kind="stable")
    shortage = lacking(*numbers_of(schedule)).loc[late.index]
    is_hopeless = shortage["is_hopeless"]
    last_day = schedule.flows["date"].max()
    causes, remedies = _causes_and_remedies(schedule, late, shortage)
    table = late.filter(["order", "customer", "product"]).assign(
        promised=late["date"],
        new_day=[_new_day(complete, last_day) for complete in late["complete"]],
        late=shortage["late"].where(shortage["late"] > 0, late["demand"]),
        cause=causes,
        remedy=remedies,
    )
    is_finished = late["complete"].notna()
    had_a_chance = pd.concat([table[~is_finished], table[is_finished & ~is_hopeless]])
    return had_a_chance, table[is_finished & is_hopeless]


def _new_day(complete: pd.Timestamp, last_day: pd.Timestamp) -> str:
    return _("After {day}", day=day(last_day)) if pd.isna(complete) else day(complete)


def _causes_and_remedies(
    schedule: Schedule, late: pd.DataFrame, shortage: pd.DataFrame
) -> tuple[list[str], list[str]]:
    """Returns each late order's cause and remedy in words. `shortage` has their `lacking` rows."""
    cause_of = _by_product_and_date(schedule.late_orders)
    remedy_of = _by_product_and_date(schedule.remedies)
    scaled, result = numbers_of(schedule)
    waits = Waits(scaled, result)
    causes = []
    remedies = []
    orders = zip(
        late["product"], late["date"], shortage["day"], shortage["is_hopeless"], strict=True
    )
    for product, promised, due_day, is_hopeless in orders:
        if promised < due_day:
            causes.append(_("Overdue before the first day"))
            remedies.append("")
            continue
        cause = cause_of[product, due_day]
        causes.append(_cause(cause, is_hopeless))
        remedy = remedy_of.get((product, due_day))
        if is_hopeless and not remedy:
            remedies.append("")
        elif cause["cause"] == "centre_full":
            place = scaled.products.tolist().index(product), scaled.days.tolist().index(due_day)
            remedies.append(_time_at_centres(scaled, waits.hold_of(*place)))
        else:
            remedies.append(_remedy(remedy, schedule.plant.unit) if remedy else "")
    return causes, remedies


def _by_product_and_date(table: pd.DataFrame) -> dict[tuple[str, pd.Timestamp], _Record]:
    return {(row["product"], row["date"]): row for row in table.to_dict("records")}


def _cause(lateness: _Record, is_hopeless: bool) -> str:
    if is_hopeless and lateness["cause"] not in ("no_batch", "lead_days"):
        return _("More than all extruders can make by then")
    return _(_CAUSES[lateness["cause"]], product=lateness["blocker"], blocker=lateness["blocker"])


def _time_at_centres(plant: ScaledPlant, hold: Hold) -> str:
    times = [
        _(
            "{time} more at {centre}, {day}",
            time=duration(lack.minutes),
            centre=plant.routes.centres[lack.centre],
            day=day(plant.days[lack.day]),
        )
        for lack in hold.lacks
    ]
    sentence = (
        N_("On time with {times}") if hold.has_film else N_("Needs {times}, and its film sooner")
    )
    return _(sentence, times="; ".join(times))


def _remedy(remedy: _Record, unit: str) -> str:
    if not remedy["minutes"]:
        sentence = N_("On time with {room} more stock room for what {extruder} makes on {day}")
    elif remedy["room"]:
        sentence = N_("On time with {time} more on {extruder}, {day}, and {room} more stock room")
    else:
        sentence = N_("On time with {time} more on {extruder}, {day}")
    return _(
        sentence,
        time=duration(remedy["minutes"]),
        extruder=remedy["extruder"],
        day=day(remedy["day"]),
        room=amount(rounded_up(remedy["room"]), unit),
    )
