"""One of a plant's tables in a file, as the text that its grid would hold."""

from dataclasses import replace

import numpy as np
import pandas as pd

from mbptm.base import checks
from mbptm.base.problems import InputError, Notice, Problem
from mbptm.batch.data import NUMBER_COLUMNS
from mbptm.files.cells import read_cells
from mbptm.files.draft import as_text, numbered
from mbptm.files.plant_draft import IN_MINUTES
from mbptm.files.plant_sheets import dated_columns
from mbptm.files.sheet import letter
from mbptm.files.table import Table
from mbptm.files.units import Unit, factor
from mbptm.files.vocabulary import VOCABULARY, words
from mbptm.schedule.tables import FORMS

_MOST_LANES = 100


class TableReading:
    """Raises `InputError` if the columns are not settled."""

    def __init__(self, name: str, table: Table, decimal: str | None) -> None:
        self.name, self._dated = name, dated_columns(table) if name == "orders" else {}
        self._amounts = [
            each for each in (*FORMS[name].numbers, *self._dated) if each not in IN_MINUTES
        ]
        self.cells = cells = read_cells(table, self._amounts, (*IN_MINUTES, "lanes"), decimal)
        self.notices = list(cells.notices)
        self.problems = [replace(cells.table.located(each), table=name) for each in cells.problems]
        self._in_hours = [
            column
            for column, at in table.columns.items()
            if column in IN_MINUTES
            and set(words(table.headers[at])) & VOCABULARY["periods"]["hour"]
        ]
        self.notices += [Notice("from_hours", {"column": c}) for c in self._in_hours]
        self._source_rows = np.arange(1, len(cells.table.rows) + 1)
        if name == "products":
            missing = [each for each in ("outlet_limit", "stock_limit") if each not in cells.values]
            self.notices += [Notice("no_limit_column", {"column": each}) for each in missing]

    def text(self, measure: str | None) -> pd.DataFrame:
        """With quantities in `measure`, and dates as the file has them."""
        cells, columns = self.cells, FORMS[self.name].columns
        size = factor(Unit(cells.unit.measure or measure), Unit(measure))
        if size is None:
            details = {"unit": measure}
            self.problems.append(
                Problem("unit_clash", None, None, cells.unit.measure, details, self.name)
            )

        def column(name: str) -> "pd.Series[str]":
            if name not in cells.values:
                return cells.names(name)
            times = size if name in self._amounts else 60 if name in self._in_hours else 1
            if times == 1:
                return cells.as_text(name)
            converted = np.array([float(f"{v:.14g}") for v in cells.values[name] * (times or 1)])
            text = as_text(converted).mask(cells.unread(name), cells.as_text(name))
            return text if times else text.mask(text != "", text + f" {cells.unit.measure}")

        table = pd.DataFrame({name: column(name) for name in cells.table.columns})
        if self._dated:
            table = self._one_row_an_order(table)
        if self.name == "batches":
            table = self._one_row_a_lane(self._with_batches_continued(table))
        return numbered(table.reindex(columns=list(columns), fill_value="").astype("str"))

    def located(self, problem: Problem) -> Problem:
        """A problem in the n-th row of `text`, at its place in the file."""
        if problem.row is None:
            return problem
        at = problem.row - 1
        if self._dated and problem.column in ("date", "demand"):
            place = letter(self.cells.table.columns[self._source_columns[at]])
            problem = replace(problem, details={**problem.details, "letter": place})
        if "first_row" in problem.details:
            first = int(self._source_rows[problem.details["first_row"] - 1])
            problem = replace(problem, details={**problem.details, "first_row": first})
        problem = replace(problem, row=int(self._source_rows[at]))
        return self.cells.table.located(problem)

    def _one_row_an_order(self, table: pd.DataFrame) -> pd.DataFrame:
        rest = [name for name in table.columns if name not in self._dated]
        orders = table.melt(rest, list(self._dated), "date", "demand", ignore_index=False)
        amounts = orders.filter(["demand", "outlet_sales"])
        orders = orders[~amounts.isin(["", "0"]).all(axis=1)].sort_index(kind="stable")
        self._source_rows = orders.index.to_numpy() + 1
        self._source_columns: list[str] = orders["date"].tolist()
        return orders.assign(date=orders["date"].map(self._dated))

    def _with_batches_continued(self, table: pd.DataFrame) -> pd.DataFrame:
        """Merged cells name a batch and its extruder on the first of its lanes only."""
        batch = table["batch"].replace("", None).ffill().fillna("")
        extruder = table["extruder"].replace("", None).groupby(batch).ffill().fillna("")
        if count := int((batch != table["batch"]).sum()):
            self.notices.append(Notice("batch_continued", {"count": count}))
        return table.assign(batch=batch, extruder=extruder)

    def _one_row_a_lane(self, table: pd.DataFrame) -> pd.DataFrame:
        if "lanes" not in table:
            return table
        lanes, found = checks.numbers(table["lanes"], "lanes", NUMBER_COLUMNS["lanes"])
        found = found or checks.cell_problems(
            "many_lanes", "lanes", lanes > _MOST_LANES, table["lanes"]
        )
        if found:
            raise InputError(replace(self.located(problem), table=self.name) for problem in found)
        self._source_rows = np.repeat(self._source_rows, lanes.astype(int))
        return table.iloc[self._source_rows - 1]
