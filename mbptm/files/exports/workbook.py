"""A plan as an Excel workbook. Its Products and Limits sheets read back as the whole batch."""

import io
from collections.abc import Iterable, Sequence
from typing import Any

import pandas as pd
import xlsxwriter

from mbptm import words
from mbptm.batch.data import LIMITS, QUANTITIES
from mbptm.batch.solver import Plan
from mbptm.catalogue import say
from mbptm.colours import DESTINATIONS
from mbptm.files import limits
from mbptm.files.conversion import unit_name
from mbptm.files.units import Unit
from mbptm.problems import refusal

MIME = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
MOST_ROWS = 2**20 - 2
CHARTED = 25


class Workbook:
    """Sheets of rows, in which text is never taken for a formula, a link or a number."""

    def __init__(self) -> None:
        self._file = io.BytesIO()
        self.book = xlsxwriter.Workbook(self._file, {"in_memory": True})
        self.bold = self.book.add_format({"bold": True})

    def sheet(self, name: str, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> Any:
        sheet = self.book.add_worksheet(name)
        for column, title in enumerate(header):
            sheet.set_column(column, column, max(len(title) + 3, 14 if column else 36))
        sheet.freeze_panes(1, 0)
        self.row(sheet, 0, header, self.bold)
        for number, cells in enumerate(rows, start=1):
            self.row(sheet, number, cells)
        return sheet

    def table(self, name: str, table: pd.DataFrame, units: dict[str, str]) -> Any:
        if len(table) > MOST_ROWS:
            raise refusal("too_long_for_workbook", most=MOST_ROWS)
        header = [words.heading(column, units.get(column)) for column in table.columns]
        return self.sheet(name, header, table.itertuples(index=False))

    def row(self, sheet: Any, number: int, cells: Sequence[Any], style: Any = None) -> None:
        for column, cell in enumerate(cells):
            if isinstance(cell, str) and cell.startswith("<r>"):
                # XlsxWriter would take this for its own markup of rich text.
                sheet.write_rich_string(number, column, cell[0], cell[1], cell[2:])
            elif isinstance(cell, str):
                sheet.write_string(number, column, cell, style)
            elif not pd.isna(cell):
                sheet.write(number, column, cell, style)

    def finished(self) -> bytes:
        self.book.close()
        return self._file.getvalue()


def plan_workbook(plan: Plan) -> bytes:
    batch, workbook = plan.batch, Workbook()
    time, *others = words.figures(plan)
    summary: list[Sequence[Any]] = [(words.heading("minutes"), plan.time), *others, ()]
    summary += [(say("summary.why"),), *((line,) for line in words.reasons(plan))]
    left = workbook.book.add_format({"align": "left"})
    workbook.sheet("Summary", time, summary).set_column(1, 2, 24, left)

    units = dict.fromkeys([*plan.totals, *QUANTITIES], batch.unit)
    sheet = workbook.table("Distribution", plan.distribution, units)
    totals = [say("summary.total"), *plan.totals.values()]
    workbook.row(sheet, len(plan.distribution) + 1, totals, workbook.bold)
    sheet.insert_chart(1, len(totals) + 1, _chart(workbook, plan))

    units["rate"] = unit_name(Unit(batch.unit, batch.rate_per))
    workbook.table("Products", batch.products, units)
    rows = [
        (words.heading(name, "min" if name == "max_time" else batch.unit), getattr(batch, name))
        for name in LIMITS
    ]
    workbook.sheet(limits.SHEET, [words.heading("limit"), say("summary.limit_value")], rows)
    return workbook.finished()


def _chart(workbook: Workbook, plan: Plan) -> Any:
    count = min(len(plan.distribution), CHARTED)
    chart = workbook.book.add_chart({"type": "bar", "subtype": "stacked"})
    for name, colour in DESTINATIONS.items():
        column = list(plan.distribution.columns).index(name)
        chart.add_series(
            {
                "name": words.heading(name),
                "categories": ["Distribution", 1, 0, count, 0],
                "values": ["Distribution", 1, column, count, column],
                "fill": {"color": colour},
                "gap": 50,
            }
        )
    title = "chart" if count == len(plan.distribution) else "chart_of_some"
    chart.set_title({"name": say(f"summary.{title}", count=count)})
    chart.set_x_axis({"name": plan.batch.unit})
    chart.set_y_axis({"reverse": True})
    chart.set_legend({"position": "bottom"})
    chart.set_size({"width": 720, "height": 200 + 24 * count})
    return chart
