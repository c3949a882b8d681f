"""What a stored plant holds, as plain data. Only these functions know how mbptm keeps it."""

from mbptm.planning.plant.scheduled import schedule_in
from mbptm.schedule.record.entries import Shipped
from mbptm.schedule.record.ledger import ledger_of
from mbptm.schedule.report import outline_of
from mbptm.schedule.revising.edits import lock_of, locks_in


def rows_of(table, *columns):
    return table.assign(date=table["date"].dt.strftime("%Y-%m-%d"))[[*columns]].to_numpy().tolist()


def runs(draft):
    """Each one's date, extruder, batch, changeover and minutes."""
    return rows_of(schedule_in(draft).runs, "date", "extruder", "batch", "changeover", "minutes")


def locks(draft):
    """Each locked run's date, extruder, lanes and minutes."""
    schedule = schedule_in(draft)
    locked = [run for run in outline_of(schedule).runs if lock_of(run) in locks_in(schedule)]
    return [[run.date, run.extruder, list(run.lanes), run.minutes] for run in locked]


def deliveries(draft):
    """Each one's order, product, due date and amount, the part written off, and its state."""
    ledger = ledger_of(draft.memory.record)
    return [
        [
            shipped.line.order,
            ledger.name_of(shipped.line.product),
            shipped.line.date.isoformat(),
            float(shipped.amount + shipped.may_lack),
            float(shipped.may_lack),
            _state_of(shipped, ledger),
        ]
        for shipped in draft.memory.record.entries
        if isinstance(shipped, Shipped)
    ]


def _state_of(shipped, ledger):
    left = ledger.book.left[shipped.id]
    if not left:
        return "listed again, and its goods are in stock"
    assert left == shipped.amount
    is_assumed = shipped.source == "assumed"
    return "not listed since" if is_assumed else "listed again, but its goods have left"


def not_made(draft):
    """The items that are left out of every export."""
    return list(draft.not_made)


def state_of(draft):
    """All that changes from day to day."""
    tables = draft.model.tables
    products = tables["products"].set_index("product")
    orders = tables["orders"]
    arrivals = tables.get("arrivals", orders[:0].assign(amount=0))
    return {
        "days": sorted({day for [day] in rows_of(tables["calendar"], "date")}),
        "stock": products["opening_stock"].to_dict(),
        "outlets": products["opening_outlet"].to_dict(),
        "mounted": {
            row.extruder: [row.opening_film, row.opening_batch]
            for row in tables["extruders"].itertuples()
        },
        "open orders": rows_of(
            orders.query("demand > 0"), "order", "product", "date", "demand", "customer", "priority"
        ),
        "outlet sales": rows_of(
            orders.query("outlet_sales > 0"), "product", "date", "outlet_sales"
        ),
        "arrivals": rows_of(arrivals, "product", "date", "amount"),
        "deliveries": deliveries(draft),
        "locks": locks(draft),
        "runs": runs(draft),
    }
