"""A morning's files in a plant that is open.

They go in two steps, since they may have cells to mend. First their text is put in the tables.
Once the tables are a plant again, the files enter the record, which then has the last word.
"""

from contextlib import suppress
from dataclasses import replace
from datetime import date
from typing import Any

import pandas as pd

from mbptm.base.problems import InputError, Notice, listed, quoted
from mbptm.files.notation.typed import as_text
from mbptm.files.reading import Reading
from mbptm.files.tables.values.aside import closed_lines, stock_of_other_items
from mbptm.files.tables.values.stock import STOCK, stock_of
from mbptm.planning.draft import Draft, numbered
from mbptm.planning.plant import products
from mbptm.planning.plant.earlier_formats import with_deliveries_in_the_record
from mbptm.planning.plant.scheduled import schedule_in, with_plant, with_schedule
from mbptm.schedule.outline import iso
from mbptm.schedule.plant.data import Plant, memory_of
from mbptm.schedule.record.ledger import ledger_of
from mbptm.schedule.report import Schedule
from mbptm.schedule.tracking import morning
from mbptm.schedule.tracking.files import FromFiles, kind_of, todays
from mbptm.schedule.tracking.notices import stale_file_notices
from mbptm.schedule.tracking.projecting import projected
from mbptm.schedule.tracking.reconciling import reconciled


def before_the_files(draft: Draft[Plant], day: date | None) -> tuple[Draft[Plant], list[Notice]]:
    """Returns the draft with what was typed in its record, on the morning of a day if one is given.

    A notice says if that has ended its first day.
    """
    if draft.problems:
        return draft, []
    draft = taken_in(draft)
    schedule = schedule_of(draft)
    if day and schedule and (later := morning.on_the_morning_of(schedule, day)) is not schedule:
        return with_schedule(draft, later), [Notice("next_morning", {"day": iso(day)})]
    return draft.labelled(memory=memory_of(reconciled(draft.model))), []


def schedule_of(draft: Draft[Plant]) -> Schedule | None:
    """Returns the draft's schedule, or None if it has none or has problems."""
    with suppress(InputError):
        return schedule_in(draft)
    return None


def with_the_files(
    reading: Reading[Any], old: Draft[Plant], new: Draft[Plant], *, are_of_the_morning: bool
) -> tuple[Draft[Plant], list[Notice]]:
    """Returns the draft `new`, which is `old` with the files' tables, as the record has it then."""
    notices: list[Notice] = []
    names = products.new_names(old.tables["products"], new.tables["products"])
    if "products" in reading.values:
        new, notices = _with_other_products(
            reading, old, products.renamed(new, names, {*reading.values})
        )
    if "orders" in reading.values and "outlet_sales" not in reading.values["orders"].columns:
        new = new.with_tables(orders=_with_sales_of(old, new.tables["orders"], names))
    if "calendar" in reading.values:
        new = replace(new, memory=new.memory._replace(week=new.memory.week._replace(hours={})))
    if STOCK.name in reading.values:
        new = replace(new, other_stock=stock_of_other_items(reading.values[STOCK.name]))
    if new.memory.record:
        waiting = _waiting(reading, new)._replace(are_of_the_morning=are_of_the_morning)
        new = taken_in(replace(new, waiting=waiting._asdict()))
        if not new.problems:
            notices += stale_file_notices(new.model, parts_of(reading))
    return new, notices


def taken_in(draft: Draft[Plant]) -> Draft[Plant]:
    """Returns the draft with all in its record that was waiting for tables without problems."""
    if not (draft.deliveries or draft.waiting) or draft.problems:
        return draft
    if draft.deliveries:
        draft = with_deliveries_in_the_record(draft)
    if draft.waiting:
        plant = projected(reconciled(draft.model, FromFiles(**draft.waiting)))
        draft = with_plant(draft, plant, waiting=None)
    return draft


def are_of_the_next_morning(
    reading: Reading[Any], old: Draft[Plant], new: Draft[Plant]
) -> bool | None:
    """Says whether files are from after the first day of `old`, or None if that is unclear.

    `new` is the draft with them as this morning's.
    """
    schedule = schedule_of(old)
    kinds = _kinds_of_news(reading, old, new)
    if not schedule or not kinds:
        return False
    stock = new.opening_stock if "stock" in kinds else {}
    return morning.are_of_the_next_morning(schedule, kinds, stock)


def mornings_in_doubt(
    reading: Reading[Any], old: Draft[Any], new: Draft[Any], today: date
) -> tuple[tuple[date | None, ...], date | None]:
    """Returns the mornings that the planner must choose from for some files, and the likeliest.

    None among them is the time within the day to which the plant has been moved on.
    """
    schedule = schedule_of(old)
    kinds = _kinds_of_news(reading, old, new)
    if not schedule or not kinds:
        return (), None
    first, second = morning.mornings(schedule)
    are_tomorrows = are_of_the_next_morning(reading, old, new)
    is_over = today >= second
    if are_tomorrows is False and not is_over:
        return (), None
    ledger = ledger_of(old.memory.record)
    choices = (first, None, second) if ledger.now.time else (first, second)
    has_output = "stock" in kinds and morning.has_the_days_output(schedule, new.opening_stock)
    if are_tomorrows is not False and (has_output or is_over):
        return choices, second
    has_had_such = any(todays(ledger, kind) for kind in kinds)
    return choices, None if ledger.now.time and has_had_such else first


def _kinds_of_news(reading: Reading[Any], old: Draft[Plant], new: Draft[Plant]) -> set[str]:
    """Returns "orders" and "stock", as far as the files have told the record anything of them."""
    added = new.memory.record.entries[len(old.memory.record.entries) :]
    kinds = {kind_of(entry) for entry in added if entry.source == "file"}
    if new.waiting:
        kinds = {part.removeprefix("opening_") for part in parts_of(reading)}
    return set() if reading.is_new else kinds & {"orders", "stock"}


def parts_of(reading: Reading[Any]) -> list[str]:
    """Returns what the files state, as `FromFiles.parts` names it."""
    parts = [name for name in ("orders", "arrivals", STOCK.name) if name in reading.values]
    if "products" in reading.values:
        columns = reading.values["products"].columns
        parts += [name for name in ("opening_stock", "opening_outlet") if name in columns]
    return [part for part in parts if part != "opening_stock" or STOCK.name not in parts]


def _waiting(reading: Reading[Any], draft: Draft[Plant]) -> FromFiles:
    """Returns what these files state, together with any that are still waiting."""
    earlier = FromFiles(**draft.waiting or {})
    parts = sorted({*earlier.parts, *parts_of(reading)})
    if "orders" in reading.values:
        orders = reading.values["orders"]
        return FromFiles(
            parts, closed_lines(orders, "cancelled"), closed_lines(orders, "delivered")
        )
    return earlier._replace(parts=parts)


def _with_sales_of(old: Draft[Plant], orders: pd.DataFrame, names: dict[str, str]) -> pd.DataFrame:
    """Returns an export's orders, followed by the outlet sales of which it knows nothing."""
    has_sales = old.given.arguments["orders"]["outlet_sales"] > 0
    rows = old.tables["orders"].loc[has_sales.index[has_sales], ["product", "date", "outlet_sales"]]
    rows["product"] = [names.get(name.strip(), name) for name in rows["product"]]
    rows["date"] = [old.days.get(text, text) for text in rows["date"]]
    return numbered(pd.concat([orders, rows]).fillna("").astype("str"))


def _with_other_products(
    reading: Reading[Any], old: Draft[Plant], new: Draft[Plant]
) -> tuple[Draft[Plant], list[Notice]]:
    """Returns the draft in which a new list of products has cost the plant nothing that it knew."""
    names = products.new_names(old.tables["products"], new.tables["products"])
    added = [name for name in new.tables["products"]["product"] if name not in names.values()]
    notices = []
    if renamed := [f"{quoted(was)} → {quoted(name)}" for was, name in names.items() if was != name]:
        notices.append(Notice("products_renamed", {"names": listed(renamed)}))
    if reading.kept.is_running:
        rows = old.tables["products"]
        if STOCK.name in reading.values:
            stock = stock_of(reading.values[STOCK.name], rows["product"])
            rows = rows.assign(opening_stock=as_text(stock).to_numpy())
        held = old.with_tables(products=rows).opening_stock
        new, kept = products.with_those_in_use(new, rows, held)
        if kept:
            notices.append(Notice("products_kept", {"names": listed([*map(quoted, kept)])}))
    if filled := products.lacking_usual_figures(new, added):
        new = products.with_usual_figures(new, filled)
        notices.append(Notice("usual_figures", {"names": listed([*map(quoted, filled)])}))
    return new, notices
