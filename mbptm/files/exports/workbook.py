"""Writes Excel workbooks."""

import io
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from typing import Any

import pandas as pd
import xlsxwriter

from mbptm.base.problems import refusal
from mbptm.files import limits
from mbptm.words.amounts import date_pattern, in_digits
from mbptm.words.catalogue import _
from mbptm.words.labels import heading, setting_title

MIME = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
"""The media type of an xlsx file."""
MOST_SHEET_ROWS = 2**20 - 2
"""The rows of an Excel sheet, less one for the header and one for the totals."""
_LONGEST_TITLE = 100
"""How many characters of a title go into the header of a printed page."""

# The widths of columns, in characters.
_LABEL_WIDTH = 40
_VALUE_WIDTH = 14
_TITLE_MARGIN = 3


class Workbook:
    """An xlsx file in the making, in which no text is taken for a formula, a link or a number.

    Rows and columns are counted from 0. `title` goes into the header of every printed page.
    """

    def __init__(self, title: str = "") -> None:
        self._page_header = _page_header(title)
        self._file = io.BytesIO()
        date_format = date_pattern().lower()
        self.book = xlsxwriter.Workbook(
            self._file, {"in_memory": True, "default_date_format": date_format}
        )
        self.book.default_date_format.set_align("left")
        self._with_clock = self.style(num_format=f"{date_format} hh:mm", align="left")

    def style(self, **properties: Any) -> Any:
        """Returns a cell format with these properties, as XlsxWriter names them."""
        return self.book.add_format(properties)

    def sheet(self, name: str, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> Any:
        """Adds and returns a sheet that prints on one page's width.

        Its first column is laid out for labels, and the others for values.
        """
        sheet = self.book.add_worksheet(name)
        sheet.freeze_panes(1, 0)
        sheet.repeat_rows(0)
        sheet.set_landscape()
        sheet.set_header(self._page_header)
        sheet.fit_to_pages(1, 0)
        for column, title in enumerate(header):
            has_labels = column == 0
            least_width = _LABEL_WIDTH if has_labels else _VALUE_WIDTH
            sheet.set_column(column, column, max(len(title) + _TITLE_MARGIN, least_width))
            style = self.style(bold=True, bottom=1, align="left" if has_labels else "right")
            sheet.write_string(0, column, title, style)
        for number, cells in enumerate(rows, start=1):
            self.row(sheet, number, cells)
        return sheet

    def table(self, name: str, table: pd.DataFrame, units: dict[str, str]) -> Any:
        """Adds and returns a sheet with the table, and with `units` in its columns' headings.

        Raises `InputError` if it has more rows than Excel can hold.
        """
        if len(table) > MOST_SHEET_ROWS:
            raise refusal("too_long_for_workbook", most=MOST_SHEET_ROWS)
        header = [heading(column, units.get(column)) for column in table.columns]
        sheet = self.sheet(name, header, table.itertuples(index=False))
        left_aligned = self.style(bold=True, bottom=1)
        for column, dtype in enumerate(table.dtypes):
            holds_numbers_or_ticks = dtype.kind in "ifb"
            if not holds_numbers_or_ticks:
                sheet.write_string(0, column, header[column], left_aligned)
        return sheet

    def limits(self, values: Mapping[str, float | str | None], unit: str) -> None:
        """Adds the sheet from which these settings of a batch or a plant are read back."""
        rows = [(setting_title(name, unit), value) for name, value in values.items()]
        self.sheet(_(limits.SHEET), [heading("limit"), _("Value (empty: no limit)")], rows)

    def row(self, sheet: Any, number: int, cells: Sequence[Any], style: Any = None) -> None:
        """Writes the cells into one row of a sheet. None and NaN leave a cell empty."""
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
        """Closes the workbook, and returns the bytes of its file."""
        self.book.close()
        return self._file.getvalue()


def _page_header(title: str) -> str:
    """Returns Excel's code for the title on the left, the sheet's name, and today on the right."""
    # In a page's header, & begins a code.
    escaped = title[:_LONGEST_TITLE].replace("&", "&&")
    return f"&L{escaped}&C&A&R{in_digits(date.today())}"
