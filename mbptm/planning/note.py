"""The note that tells the planner what was read, and what was assumed, when files were opened."""

from collections.abc import Collection
from typing import Any

from mbptm.base.problems import Notice, listed, quoted
from mbptm.base.settings import LIMITS
from mbptm.batch.data import PRODUCTS
from mbptm.files.plants import PLANT
from mbptm.files.reading import Reading
from mbptm.planning.draft import Draft
from mbptm.schedule.record.ledger import ledger_of
from mbptm.words.amounts import amount
from mbptm.words.labels import label

_ROUTINE = {
    "columns_unused",
    "converted",
    "encoding",
    "files_unused",
    "from_hours",
    "from_start_and_end",
    "no_limit_column",
    "table_converted",
    "columns_guessed",
    "values_counted",
    "zone_as_written",
    "zone_converted",
}
"""The notices that a plant's page leaves to the dialog, so that the others stand out."""
_FAR = 2
_ORDINARY_SHARE = 0.25
_DOUBTFUL = ("other_", "not_yes", "merged")
"""How the kinds of problem begin whose cells open with a value, so that no grid marks them."""


def note_on(reading: Reading[Any], draft: Draft[Any]) -> str:
    """Returns the note for a draft that the files were opened into. A plant's has a line each."""
    notices = [_size(reading)]
    notices += reading.notices
    notices += _assumptions(reading, draft)
    doubtful = [problem for problem in reading.problems if problem.kind.startswith(_DOUBTFUL)]
    if doubtful:
        notices.append(Notice("check_cells", {"count": len(doubtful), "first": doubtful[0]}))
    if reading.film_questions:
        notices.append(Notice("no_grammage_yet"))
    if draft.kind is PLANT:
        return "\n".join(str(notice) for notice in notices if kind_within(notice) not in _ROUTINE)
    return " ".join(map(str, notices))


def far_from_expected(reading: Reading[Any], plant: Draft[Any]) -> list[Notice]:
    """Returns a notice for each file whose total is under half, or over twice, what the plant has.

    A difference that is small beside the order book is an ordinary day's. What was only assumed to
    have left may well be in both files again.
    """
    book = float(plant.given.arguments["orders"]["demand"].sum())
    expected = {"orders": book, "stock": sum(plant.opening_stock.values())}
    assumed = float(sum(ledger_of(plant.memory.record).book.untested_assumptions().values()))
    notices = []
    for table in [table for table in expected if table in reading.tallies]:
        before, after = expected[table], reading.tallies[table].read.amount
        is_far = before and not before / _FAR <= after <= before * _FAR + assumed
        if is_far and abs(after - before) > _ORDINARY_SHARE * book:
            totals = {"before": amount(before, plant.unit), "after": amount(after, plant.unit)}
            notices.append(Notice("far_from_expected", {"table": table, **totals}))
    return notices


def total_changes(old: Draft[Any], new: Draft[Any], parts: Collection[str]) -> list[Notice]:
    """Returns notices of the stock and the arrivals in all, as far as files have replaced them."""
    notices = []
    is_restocked = "opening_stock" in parts and old.opening_stock != new.opening_stock
    if "stock" in parts or is_restocked:
        notices += _stock_changes(old, new)
    before, after = (draft.given.arguments["arrivals"]["amount"].sum() for draft in (old, new))
    if "arrivals" in parts and before != after:
        totals = {"before": amount(before, new.unit), "after": amount(after, new.unit)}
        notices.append(Notice("arrivals_replaced", totals))
    return notices


def _stock_changes(old: Draft[Any], new: Draft[Any]) -> list[Notice]:
    """Returns notices of what a stock report has changed in all, and of what it has emptied.

    A report that is old, or of a few products only, shows in these.
    """
    before = old.opening_stock
    after = new.opening_stock
    totals = {
        "before": amount(sum(before.values()), new.unit),
        "after": amount(sum(after.values()), new.unit),
    }
    notices = [Notice("restocked", totals)]
    emptied = [quoted(name) for name, level in before.items() if level and after.get(name) == 0]
    if emptied:
        notices.append(Notice("stock_emptied", {"names": listed(emptied)}))
    return notices


def _size(reading: Reading[Any]) -> Notice:
    """Returns the notice of how many rows were read."""
    counts = {name: len(values.table.rows) for name, values in reading.values.items()}
    if PRODUCTS.name in counts:
        return Notice("read", {"count": counts[PRODUCTS.name]})
    tables = ", ".join(f"{label(name)} ({count:,})" for name, count in counts.items())
    return Notice("tables_read", {"tables": tables})


def _assumptions(reading: Reading[Any], draft: Draft[Any]) -> list[Notice]:
    """Returns notices of the units and limits that the files do not state."""
    stated = reading.settings.keys()
    notices = []
    if reading.is_new and "orders" in reading.values and "unit" not in stated:
        notices.append(Notice("table_unit_assumed", {"table": "orders", "unit": draft.unit}))
    has_rates = any("rate" in values.columns for values in reading.values.values())
    if has_rates and "rate_per" not in stated:
        notices.append(Notice("rate_period", {"period": draft.rate_per}))
    unstated_limits = (LIMITS.keys() & draft.kind.limits) - stated
    if reading.is_new and unstated_limits:
        if draft.kind is not PLANT:
            notices.append(Notice("limits_kept"))
        elif unstated_limits & draft.limits.keys():
            notices.append(Notice("totals_kept"))
        else:
            notices.append(Notice("no_totals"))
    return notices


def kind_within(notice: Notice) -> str:
    """Returns the kind of a notice or, if it only wraps another, the kind of that one."""
    return str(notice.details.get("notice", notice).kind)
