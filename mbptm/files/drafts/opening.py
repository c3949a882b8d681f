"""The draft that files give when they are opened into the one that is there."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from mbptm.base.language import local_style
from mbptm.base.problems import MOST_PROBLEMS, Notice, listed, quoted
from mbptm.base.settings import LIMITS, TOTALS
from mbptm.batch.data import PRODUCTS
from mbptm.files.drafts.deliveries import with_export
from mbptm.files.drafts.draft import Draft, empty_tables, numbered
from mbptm.files.drafts.reordering import reordered
from mbptm.files.drafts.samples import NEW_CHOICES, NEW_TOLERANCE, is_example, made_own
from mbptm.files.kind import Model
from mbptm.files.notation.typed import as_text, limit_text, typed_limit
from mbptm.files.notation.units import Unit, factor, multiplied
from mbptm.files.plants import PLANT
from mbptm.files.reading import Reading
from mbptm.files.tables.finding import signature
from mbptm.files.tables.values.stock import STOCK, stock_of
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
}
"""The notices that a plant's page leaves to the dialog, so that the others stand out."""


class Opened(NamedTuple):
    """A draft with files in it, and how its orders differ from the earlier ones."""

    draft: Draft[Any]
    order_changes: pd.DataFrame | None = None


def ready_for_files(draft: Draft[Model]) -> Draft[Model]:
    """Returns the draft that files go into. Nothing of an example plant is in it."""
    if draft.kind.name != PLANT.name or not is_example(draft):
        return draft
    return replace(draft, tables=empty_tables(draft.kind), limits={})


def can_be_opened(reading: Reading[Any]) -> bool:
    """Says whether the files give a draft, in whose grids any problems can be mended."""
    has_rows = any(len(values.table.rows) for values in reading.values.values())
    # Problems that were not listed could not be pointed out in the grid either.
    if (reading.blocking and not has_rows) or len(reading.blocking) >= MOST_PROBLEMS:
        return False
    return not any(problem.table == STOCK.name for problem in reading.blocking)


def opened(reading: Reading[Any], current: Draft[Any], title: str) -> Opened:
    """Returns the draft with the files in it, and with a note of all that was assumed."""
    draft, changes = imported(reading, made_own(current), title), None
    if current.kind is PLANT and reading.is_new:
        limits = {"tolerance": str(NEW_TOLERANCE), **draft.limits}
        draft = replace(draft, limits=limits, **NEW_CHOICES)
    elif current.kind is PLANT:
        has_orders = "orders" in reading.values
        if has_orders and current.has_rows("orders"):
            draft, changes = reordered(current, draft)
        draft = with_export(current, draft, has_orders=has_orders, has_stock=_has_stock(reading))
        if STOCK.name in reading.values:
            reading = replace(reading, notices=_stock_changes(current, draft) + reading.notices)
    return Opened(replace(draft, note=_note(reading, draft, changes)), changes)


def imported(reading: Reading[Model], current: Draft[Model], title: str) -> Draft[Model]:
    """Returns the files' tables, bad cells too, and what is current where they state nothing."""
    stated = reading.settings
    unit = stated.get("unit", current.unit)
    limits = {name: limit_text(stated[name]) for name in current.kind.limits if name in stated}
    found = reading.found
    sheets = {signature(found.sheets[each]): table for each, table in found.taken_for.items()}
    draft = replace(
        current,
        tables=_tables(reading, current),
        limits={**current.limits, **_totals_in(current, unit), **limits},
        rate_per=stated.get("rate_per", current.rate_per),
        unit=unit,
        decimal=local_style(reading.decimal),
        columns={**current.columns, **reading.choices},
        sheets={**current.sheets, **sheets},
    )
    if not reading.is_new:
        return draft
    return replace(
        draft,
        title=title,
        run="",
        origin=(),
        aim=None,
        carry_over=None,
        schedule=None,
        schedule_before=None,
        deliveries=(),
        example_products=(),
    )


def _tables(reading: Reading[Any], current: Draft[Any]) -> dict[str, pd.DataFrame]:
    tables = dict(empty_tables(current.kind) if reading.is_new else current.tables)
    for name in tables.keys() & reading.values.keys():
        values = reading.values[name]
        table = numbered(values.as_text())
        if name in ("products", "extruders"):
            table = _with_kept_columns(table, tables[name], {*values.columns})
        if name == PRODUCTS.name and "width" in table:
            table["in_batch"] &= table["rate"] != ""
        tables[name] = table
    if STOCK.name in reading.values:
        stock = stock_of(reading.values[STOCK.name], tables["products"]["product"])
        tables["products"] = tables["products"].assign(opening_stock=as_text(stock).to_numpy())
    return tables


def _with_kept_columns(new: pd.DataFrame, old: pd.DataFrame, in_file: set[str]) -> pd.DataFrame:
    """What a planner has typed, or closing has set, stays in the columns that the file lacks."""
    key = new.columns[0]
    by_name = old.drop_duplicates(key).set_index(key)
    kept = {
        name: new[key].map(by_name[name]).astype("str").fillna("")
        for name in by_name.columns
        if name not in in_file
    }
    return new.assign(**kept)


def _has_stock(reading: Reading[Any]) -> bool:
    products = reading.values.get("products")
    return STOCK.name in reading.values or bool(products and "opening_stock" in products.columns)


def _stock_changes(old: Draft[Any], new: Draft[Any]) -> list[Notice]:
    """A report that is old, or of a few products only, shows in these."""
    before, after = old.opening_stock, new.opening_stock
    totals = {"before": sum(before.values()), "after": sum(after.values())}
    notices = [Notice("restocked", {name: amount(each, new.unit) for name, each in totals.items()})]
    emptied = [quoted(name) for name, level in before.items() if level and not after.get(name)]
    return [*notices, Notice("stock_emptied", {"names": listed(emptied)})] if emptied else notices


def _totals_in(draft: Draft[Any], unit: str) -> dict[str, str]:
    """1,000 kg of room must not become 1,000 g because the new list is in grams."""
    size, totals = factor(Unit(draft.unit), Unit(unit)) or 1, {}
    for name in TOTALS:
        value, problems = typed_limit(name, draft.limits.get(name, ""), Unit(draft.unit))
        if size != 1 and value is not None and not problems:
            totals[name] = limit_text(multiplied(np.array([value]), size)[0])
    return totals


def _note(reading: Reading[Any], draft: Draft[Any], order_changes: pd.DataFrame | None) -> str:
    notices, stated = [_size(reading)], reading.settings.keys()
    if order_changes is not None:
        changes = order_changes["change"].tolist()
        counts = {name: changes.count(name) for name in ("new", "changed", "gone")}
        notices.append(Notice("reordered", counts))
    notices += reading.notices
    if reading.is_new and "orders" in reading.values and "unit" not in stated:
        notices.append(Notice("table_unit_assumed", {"table": "orders", "unit": draft.unit}))
    if "rate_per" not in stated and any("rate" in each.columns for each in reading.values.values()):
        notices.append(Notice("rate_period", {"period": draft.rate_per}))
    if reading.is_new and (unstated := (LIMITS.keys() & draft.kind.limits) - stated):
        of_a_plant = "totals_kept" if unstated & draft.limits.keys() else "no_totals"
        notices.append(Notice(of_a_plant if draft.kind is PLANT else "limits_kept"))
    # These cells open with a value, so the grid will not point them out.
    if doubtful := [
        each for each in reading.problems if each.kind.startswith(("other_", "not_yes", "merged"))
    ]:
        notices.append(Notice("check_cells", {"count": len(doubtful), "first": doubtful[0]}))
    if reading.film_questions:
        notices.append(Notice("no_grammage_yet"))
    if draft.kind is not PLANT:
        return " ".join(map(str, notices))
    notable = (each for each in notices if each.details.get("notice", each).kind not in _ROUTINE)
    return "\n".join(map(str, notable))


def _size(reading: Reading[Any]) -> Notice:
    counts = {name: len(values.table.rows) for name, values in reading.values.items()}
    if PRODUCTS.name in counts:
        return Notice("read", {"count": counts[PRODUCTS.name]})
    tables = ", ".join(f"{label(name)} ({count:,})" for name, count in counts.items())
    return Notice("tables_read", {"tables": tables})
