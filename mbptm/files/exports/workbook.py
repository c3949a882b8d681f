"""A plan as an Excel workbook. Its Products and Limits sheets read back as the whole batch."""

import io
from collections.abc import Iterable, Sequence
from datetime import date
from typing import Any

import pandas as pd
import xlsxwriter

from mbptm.base.colours import DESTINATIONS
from mbptm.base.problems import refusal
from mbptm.base.settings import LIMITS
from mbptm.batch.data import PRODUCTS
from mbptm.batch.solver import Plan
from mbptm.files import limits
from mbptm.files.exports.csv import distribution_of
from mbptm.files.notation.units import Unit, heading_units
from mbptm.words.amounts import date_pattern, in_digits
from mbptm.words.catalogue import _
from mbptm.words.labels import heading, label, limit_unit
from mbptm.words.plans import figures, reasons

MIME = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
MOST_ROWS = 2**20 - 2
CHARTED = 25
_LONGEST_TITLE = 100


class Workbook:
    """Sheets of rows, in which text is never taken for a formula, a link or a number."""

    def __init__(self, title: str = "") -> None:
        # In a page's header, & begins a code.
        self._header = (
            f"&L{title[:_LONGEST_TITLE].replace('&', '&&')}&C&A&R{in_digits(date.today())}"
        )
        self._file = io.BytesIO()
        self.book = xlsxwriter.Workbook(
            self._file, {"in_memory": True, "default_date_format": date_pattern().lower()}
        )

        self.book.default_date_format.set_align("left")
        self._with_clock = self.style(num_format=f"{date_pattern().lower()} hh:mm", align="left")

    def style(self, **properties: Any) -> Any:
        return self.book.add_format(properties)

    def sheet(self, name: str, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> Any:
        """Labels in the first column and values in the others, to print on one page's width."""
        sheet = self.book.add_worksheet(name)
        sheet.freeze_panes(1, 0)
        sheet.repeat_rows(0)
        sheet.set_landscape()
        sheet.set_header(self._header)
        sheet.fit_to_pages(1, 0)
        for column, title in enumerate(header):
            sheet.set_column(column, column, max(len(title) + 3, 14 if column else 40))
            style = self.style(bold=True, bottom=1, align="right" if column else "left")
            sheet.write_string(0, column, title, style)
        for number, cells in enumerate(rows, start=1):
            self.row(sheet, number, cells)
        return sheet

    def table(self, name: str, table: pd.DataFrame, units: dict[str, str]) -> Any:
        if len(table) > MOST_ROWS:
            raise refusal("too_long_for_workbook", most=MOST_ROWS)
        header = [heading(column, units.get(column)) for column in table.columns]
        sheet = self.sheet(name, header, table.itertuples(index=False))
        over_text = self.style(bold=True, bottom=1)
        for column, dtype in enumerate(table.dtypes):
            if dtype.kind not in "ifb":
                sheet.write_string(0, column, header[column], over_text)
        return sheet

    def limits(self, model: Any, names: Iterable[str]) -> None:
        rows = [
            (heading(name, limit_unit(name, model.unit)), getattr(model, name)) for name in names
        ]
        self.sheet(_(limits.SHEET), [heading("limit"), _("Value (empty: no limit)")], rows)

    def row(self, sheet: Any, number: int, cells: Sequence[Any], style: Any = None) -> None:
        for column, cell in enumerate(cells):
            if isinstance(cell, str) and cell.startswith("<r>"):
                # XlsxWriter would take this for its own markup of rich text.
                sheet.write_rich_string(number, column, cell[0], cell[1], cell[2:])
            elif isinstance(cell, str):
                sheet.write_string(number, column, cell, style)
            elif isinstance(cell, pd.Timestamp) and cell != cell.normalize():
                sheet.write_datetime(number, column, cell, self._with_clock)
            elif not pd.isna(cell):
                sheet.write(number, column, cell, style)

    def finished(self) -> bytes:
        self.book.close()
        return self._file.getvalue()


def plan_workbook(plan: Plan, title: str = "") -> bytes:
    batch, workbook = plan.batch, Workbook(title)
    _summary(workbook, plan)

    units = dict.fromkeys(plan.totals, batch.unit)
    table = distribution_of(plan)
    sheet, first = (
        workbook.table(_("Distribution"), table, units),
        list(table.columns).index("production"),
    )
    count, totals = len(table), [_("Total"), *[""] * (first - 1), *plan.totals.values()]
    whole = all(plan.distribution[name].mod(1).eq(0).all() for name in plan.totals)
    digits = "#,##0" if whole else "#,##0.000"
    sheet.set_column(first, len(totals) - 1, 20, workbook.style(num_format=digits))
    workbook.row(sheet, count + 1, totals, workbook.style(bold=True, top=1, num_format=digits))
    corner = (count + 3, 0) if count <= CHARTED else (1, len(totals) + 1)
    sheet.insert_chart(*corner, _chart(workbook, plan))

    units = heading_units(PRODUCTS, Unit(batch.unit, batch.rate_per))
    workbook.table(_("Products"), batch.catalogue, units)
    workbook.limits(batch, LIMITS)
    return workbook.finished()


def _summary(workbook: Workbook, plan: Plan) -> None:
    time, *others = figures(plan)
    rows: list[Sequence[Any]] = [(heading("minutes"), plan.time), *others]
    sheet = workbook.sheet(_("Summary"), time, rows)
    sheet.set_column(1, 2, 28, workbook.style(align="right"))
    workbook.row(sheet, len(rows) + 2, [_("Why no longer")], workbook.style(bold=True))
    wrapped = workbook.style(text_wrap=True, valign="top")
    for number, line in enumerate(reasons(plan), start=len(rows) + 3):
        sheet.merge_range(number, 0, number, 2, "", wrapped)
        # Merged cells do not grow to fit their text.
        sheet.set_row(number, 15 * (1 + len(line) // 80))
        workbook.row(sheet, number, [line], wrapped)


def _chart(workbook: Workbook, plan: Plan) -> Any:
    count = min(len(plan.distribution), CHARTED)
    chart = workbook.book.add_chart({"type": "bar", "subtype": "stacked"})
    for name, colour in DESTINATIONS.items():
        column = list(distribution_of(plan).columns).index(name)
        chart.add_series(
            {
                "name": heading(name),
                "categories": [_("Distribution"), 1, 0, count, 0],
                "values": [_("Distribution"), 1, column, count, column],
                "fill": {"color": colour},
                "gap": 50,
            }
        )
    title = _("Where the output goes")
    if count < len(plan.distribution):
        title = _("Where the output goes: the first {count} products", count=count)
    chart.set_title({"name": title, "name_font": {"size": 13}})
    grid = {"visible": True, "line": {"color": "#D9D9D9"}}
    chart.set_x_axis({"name": label(plan.batch.unit), "major_gridlines": grid})
    chart.set_y_axis({"reverse": True, "crossing": "max"})
    chart.set_legend({"position": "bottom"})
    chart.set_size({"width": 1000, "height": 200 + 24 * count})
    return chart
