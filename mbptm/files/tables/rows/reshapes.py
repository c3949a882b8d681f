"""Ways in which a file spreads out, or folds up, what a form has as one row."""

from dataclasses import replace

import numpy as np
import pandas as pd

from mbptm.base import checks
from mbptm.base.problems import InputError, Notice
from mbptm.batch.data import LANES
from mbptm.files.sheets.text import as_series, matches
from mbptm.files.tables.table import Table

_MOST_LANES = 100
_NOTHING = r"[-–—−]{0,3}|(?i:null)"
_OR_ZERO = r"|0+([.,]0*)?"


def one_row_a_date(table: Table) -> Table:
    """Each cell under a date becomes a row, unless the row would hold nothing."""
    if not table.dated or not (under := table.layout.under_dates):
        return table
    count, first = len(table.rows), table.dated[0]
    table = table.taking(np.repeat(np.arange(count), len(table.dated)))
    positions = np.tile(table.dated, count)
    moved = {
        "date": (np.full_like(positions, table.header_row), positions),
        under: (table.rows, positions),
    }
    table = replace(table, columns={**table.columns, "date": first, under: first}, elsewhere=moved)
    # An order of 0 is no order, but a day of 0 minutes is a day.
    nothing = [
        matches(table.cells(each.name), _NOTHING + ("" if each.needs_value else _OR_ZERO))
        for each in table.layout.form.numbers
        if each.name in table.columns
    ]
    return table.taking(~np.all(nothing, axis=0))


def batches_continued(table: Table) -> Table:
    """A batch and its extruder may be named on the first of its lanes only."""
    rows = pd.Series(table.rows)
    batch_row = rows.where(as_series(table.cells("batch")) != "").ffill().fillna(rows)
    table = table.from_rows("batch", batch_row.to_numpy(dtype=int))
    named = rows.where(as_series(table.cells("extruder")) != "")
    extruder_row = named.groupby(as_series(table.cells("batch"))).ffill().fillna(rows)
    table = table.from_rows("extruder", extruder_row.to_numpy(dtype=int))
    count = int((batch_row != rows).sum())
    return table.noting(Notice("batch_continued", {"count": count})) if count else table


def one_row_a_lane(table: Table) -> Table:
    if "lanes" not in table.columns:
        return table
    cells = as_series(table.cells("lanes"))
    lanes, problems = LANES.checked(cells.str.replace(r",0*$", "", regex=True))
    if problems := problems or checks.cell_problems(
        "many_lanes", "lanes", lanes > _MOST_LANES, cells
    ):
        raise InputError(map(table.located, problems))
    return table.taking(np.repeat(np.arange(len(lanes)), lanes.astype(int)))
