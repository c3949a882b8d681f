"""Makes a plant's tables say what follows from its record."""

from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from mbptm.base.problems import InputError, Notice
from mbptm.schedule.fitting.replay import replay_outline
from mbptm.schedule.outline import Outline, iso
from mbptm.schedule.plant.data import Plant, all_tables, memory_of, with_memory, with_notices
from mbptm.schedule.plant.tables import ARRIVALS, OWED_MINUTES
from mbptm.schedule.record.entries import Entry, OrderRow
from mbptm.schedule.record.ledger import Ledger, ledger_of
from mbptm.schedule.record.lines import Line
from mbptm.schedule.report import Schedule
from mbptm.schedule.tracking import tables
from mbptm.schedule.tracking.hours import still_to_come
from mbptm.schedule.tracking.notices import question_notices


def with_entries(plant: Plant, entries: Iterable[Entry]) -> Plant:
    """Returns the plant with a longer record. Its tables are as they were, until `projected`."""
    memory = memory_of(plant)
    return with_memory(plant, memory._replace(record=memory.record + entries))


def projected(plant: Plant, **changes: pd.DataFrame) -> Plant:
    """Returns the plant with the stock, orders, arrivals, openings and hours of its record.

    `changes` are a calendar or locked runs to start from, in place of the plant's.
    """
    record, week = memory_of(plant)
    ledger = ledger_of(record)
    old = all_tables(plant) | changes
    ids = tables.product_ids(plant, ledger)
    lacking = _products_in_use(ledger) - set(ids.values())
    ids |= {ledger.name_of(product): product for product in sorted(lacking)}
    names = {product: name for name, product in ids.items()}
    calendar = still_to_come(old["calendar"], ledger, week)
    locked = old["fixed_runs"]
    return plant.replace(
        products=_products(old["products"], ledger, ids),
        orders=_orders(plant, ledger, names, first_day=calendar["date"].min()),
        arrivals=_arrivals(ledger, names, old["steps"]),
        centres=_centres(old["centres"], first_day=calendar["date"].min()),
        extruders=_extruders(old["extruders"], ledger, set(calendar["extruder"])),
        calendar=calendar,
        fixed_runs=locked[locked["date"].isin(calendar["date"])],
        # The defaults depend on whether there is an extruders table, which there may now be.
        aim=plant.aim,
        carry_over=plant.carry_over,
    )


def fitted_schedule(plant: Plant, outline: Outline, notices: Iterable[Notice] = ()) -> Schedule:
    """Returns the outline's runs in the plant, without a search.

    What has happened cannot be refused, so locks that no longer hold are released with a notice.
    The schedule's plant also has these `notices`, and one for each open question.
    """
    notices = [*question_notices(plant), *notices]
    while True:
        try:
            return replay_outline(with_notices(plant, notices), outline)
        except InputError as error:
            extruder, day = error.problems[0].details.get("run_of", (None, None))
            locked = all_tables(plant)["fixed_runs"]
            cannot_hold = (locked["extruder"] == extruder) & (locked["date"] == day)
            if not cannot_hold.any():
                raise
            plant = plant.replace(fixed_runs=locked[~cannot_hold])
            notices.append(Notice("lock_released", {"extruder": extruder, "day": iso(day)}))


def _products_in_use(ledger: Ledger) -> set[str]:
    stock = ledger.stock
    held = {
        product for store in (stock.factory, stock.outlets) for product in store if store[product]
    }
    return (
        held
        | tables.on_their_way(ledger).keys()
        | {line.id.product for line in tables.open_lines(ledger)}
    )


def _products(products: pd.DataFrame, ledger: Ledger, ids: tables.ProductIds) -> pd.DataFrame:
    """Returns the products with their opening amounts. An older version may lack some of them."""
    listed = set(products["product"])
    if lacking := [ledger.products[ids[name]] for name in ids if name not in listed]:
        rows = pd.DataFrame(lacking, columns=["code", "product"]).filter(products.columns)
        products = pd.concat([products, rows], ignore_index=True)
    keys = [ids.get(name, "") for name in products["product"]]
    return products.assign(
        opening_stock=[float(ledger.stock.factory.get(key, 0)) for key in keys],
        opening_outlet=[float(ledger.stock.outlets.get(key, 0)) for key in keys],
    )


def _orders(
    plant: Plant, ledger: Ledger, names: Mapping[str, str], first_day: pd.Timestamp
) -> pd.DataFrame:
    """Returns the open lines and the outlets' coming sales. Rows that stay keep their order."""
    orders = all_tables(plant)["orders"]
    ids = {name: name for name in orders["product"]} | {name: key for key, name in names.items()}
    lines = tables.lines_of(tables.order_rows(orders, ids), ledger)

    def cells_of(line: Line) -> dict[str, Any]:
        is_begun = plant.tolerance and line.whole and line.whole > line.open
        row = line.as_row(line.open)
        return _cells(row if is_begun else row._replace(tolerance_base=None), names)

    rows: list[dict[Any, Any]] = []
    for index, old in zip(orders.index, orders.to_dict("records"), strict=True):
        are_sales_over = ledger.last_day_end and old["date"] < first_day
        sales = 0 if are_sales_over else old["outlet_sales"]
        if index in lines:
            rows.append(cells_of(lines[index]) | {"outlet_sales": sales})
        elif sales:
            rows.append({**old, "demand": 0})
    found = set(lines.values())
    rows += [cells_of(line) for line in tables.open_lines(ledger) if line not in found]
    stated = [name for row in rows for name, cell in row.items() if _is_stated(name, cell)]
    return pd.DataFrame(rows, columns=list(dict.fromkeys([*orders.columns, *stated])))


def _cells(row: OrderRow, names: Mapping[str, str]) -> dict[str, Any]:
    return {
        "product": names[row.product],
        "date": pd.Timestamp(row.date),
        "demand": float(row.amount),
        "order": row.order,
        "customer": row.customer,
        "priority": row.priority,
        "tolerance_base": float(row.tolerance_base) if row.tolerance_base else None,
    }


def _is_stated(column: str, cell: Any) -> bool:
    """Says whether a cell needs its column, because an empty one would mean something else."""
    return cell != 1 if column == "priority" else bool(cell)


def _arrivals(ledger: Ledger, names: Mapping[str, str], steps: pd.DataFrame) -> pd.DataFrame:
    """Returns what is on its way. Film at a step that is gone waits at its product's first one."""
    routes = steps.groupby("product")["centre"].agg(list)
    rows = []
    for product, goods in tables.on_their_way(ledger).items():
        route = routes.get(names[product], [""])
        for centre, by_day in goods.items():
            place = centre if not centre or centre in route else route[0]
            rows += [
                (names[product], pd.Timestamp(day), float(amount), place)
                for day, amount in by_day.items()
            ]
    table = pd.DataFrame(rows, columns=ARRIVALS.names)
    return table if table["centre"].any() else table.drop(columns="centre")


def _centres(centres: pd.DataFrame, first_day: pd.Timestamp) -> pd.DataFrame:
    """Returns the centres without the rows of past days, unless one has no other row."""
    if "date" not in centres:
        return centres
    is_past = centres["date"] < first_day
    has_others = centres["centre"].isin(centres["centre"][~is_past])
    return centres[~(is_past & has_others)]


def _extruders(extruders: pd.DataFrame, ledger: Ledger, working: set[str]) -> pd.DataFrame:
    """Returns the extruders with what is on them. One that has no row gets one if it needs it."""
    rows: dict[str, dict[Any, Any]] = {row["extruder"]: row for row in extruders.to_dict("records")}
    for extruder, mounted in ledger.mounted.items():
        opening = tables.Opening.of(mounted)
        if extruder in rows or (any(opening) and extruder in working):
            rows[extruder] = {"extruder": extruder, **rows.get(extruder, {}), **opening._asdict()}
    if not rows:
        return extruders
    table = pd.DataFrame(list(rows.values()))
    table = table.reindex(columns=list(dict.fromkeys([*extruders.columns, *OWED_MINUTES])))
    return table.drop(columns=[name for name in OWED_MINUTES if not table[name].any()])
