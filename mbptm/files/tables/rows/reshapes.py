"""Undoes the ways in which a file spreads out, or folds up, what a form has as one row."""

from dataclasses import replace

import numpy as np
import pandas as pd

from mbptm.base import checks
from mbptm.base.problems import InputError, Notice
from mbptm.batch.data import LANES
from mbptm.files.sheets.text import as_series, matches
from mbptm.files.tables.table import Addresses, Table

_MOST_LANES = 100
_NOTHING = r"[-–—−]{0,3}|(?i:null)"
_NOTHING_OR_ZERO = _NOTHING + r"|0+([.,]0*)?"


def one_row_a_date(table: Table) -> Table:
    """Returns the table with a row for each cell under a date, unless it would hold nothing."""
    under_dates = table.layout.under_dates
    if not table.dated or not under_dates:
        return table
    row_count = len(table.rows)
    table = table.taking(np.repeat(np.arange(row_count), len(table.dated)))
    positions = np.tile(table.dated, row_count)
    elsewhere = {
        "date": Addresses(np.full_like(positions, table.header_row), positions),
        under_dates: Addresses(table.rows, positions),
    }
    columns = {**table.columns, "date": table.dated[0], under_dates: table.dated[0]}
    table = replace(table, columns=columns, elsewhere=elsewhere)
    # An order of 0 is no order, but a day of 0 minutes is a day.
    holds_nothing = [
        matches(table.cells(column.name), _NOTHING if column.needs_value else _NOTHING_OR_ZERO)
        for column in table.layout.form.numbers
        if column.name in table.columns
    ]
    return table.taking(~np.all(holds_nothing, axis=0))


def batches_continued(table: Table) -> Table:
    """Returns the table with a batch and an extruder on each lane. A file may name them once."""
    rows = pd.Series(table.rows)
    has_batch = as_series(table.cells("batch")) != ""
    batch_row = rows.where(has_batch).ffill().fillna(rows)
    table = table.from_rows("batch", batch_row.to_numpy(dtype=int))

    batches = as_series(table.cells("batch"))
    has_extruder = as_series(table.cells("extruder")) != ""
    extruder_row = rows.where(has_extruder).groupby(batches).ffill().fillna(rows)
    table = table.from_rows("extruder", extruder_row.to_numpy(dtype=int))

    count = int((batch_row != rows).sum())
    return table.noting(Notice("batch_continued", {"count": count})) if count else table


def one_row_a_lane(table: Table) -> Table:
    """Returns the table with each row as many times as its column of lanes says."""
    if "lanes" not in table.columns:
        return table
    cells = as_series(table.cells("lanes"))
    lanes, problems = LANES.checked(cells.str.replace(r",0*$", "", regex=True))
    if not problems:
        problems = checks.cell_problems("many_lanes", "lanes", lanes > _MOST_LANES, cells)
    if problems:
        raise InputError(map(table.located, problems))
    return table.taking(np.repeat(np.arange(len(lanes)), lanes.astype(int)))
