"""A plan as an Excel workbook. Its Products and Limits sheets read back as the whole plan."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from mbptm.base.colours import ALERT, DESTINATIONS
from mbptm.base.settings import LIMITS
from mbptm.batch.data import PRODUCTS
from mbptm.files.exports.csv import distribution_of, with_doubts_marked
from mbptm.files.exports.workbook import Workbook
from mbptm.files.notation.units import Unit, heading_units
from mbptm.lanes.extruder import FIGURE_UNITS
from mbptm.planning.batch.inputs import CHOICES, Inputs, Value, inputs_of
from mbptm.planning.batch.planned import PlannedBatch
from mbptm.words.amounts import Figure
from mbptm.words.catalogue import _
from mbptm.words.labels import SPLITS, heading, label
from mbptm.words.lanes import objection
from mbptm.words.plans import figures, reasons

_MOST_CHARTED = 25
"""How many products the chart shows."""

# The widths of columns, in characters.
_AMOUNT_WIDTH = 20
_SUMMARY_WIDTH = 28

# What a line of wrapped text holds across the summary's columns, and its height in points.
_CHARACTERS_A_LINE = 80
_LINE_HEIGHT = 15


def plan_workbook(batch: PlannedBatch) -> bytes:
    """Returns the chosen run as xlsx: summary, distribution and chart, and then all its inputs."""
    draft = batch.draft
    inputs = inputs_of(draft)
    workbook = Workbook(draft.title)
    _add_summary(workbook, batch)
    _add_distribution(workbook, batch)
    units = heading_units(PRODUCTS, Unit(draft.unit, draft.rate_per))
    workbook.table(_("Products"), with_doubts_marked(inputs.products), units)
    workbook.limits(_stated_settings(inputs), draft.unit)
    return workbook.finished()


def _stated_settings(inputs: Inputs) -> dict[str, Value]:
    """Returns the Limits sheet's values. The units are in the products' headers."""
    settings = {name: inputs.settings[name] for name in (*LIMITS, *CHOICES)}
    settings["split"] = _(SPLITS[str(settings["split"])])
    if all(settings[name] is None for name in FIGURE_UNITS):
        return {name: value for name, value in settings.items() if name not in FIGURE_UNITS}
    return settings


def _add_summary(workbook: Workbook, batch: PlannedBatch) -> None:
    plan = batch.run
    time, *others = figures(plan)
    rows: list[Sequence[Any]] = [(heading("minutes"), plan.time), *others]
    sheet = workbook.sheet(_("Summary"), time, rows)
    sheet.set_column("B:C", _SUMMARY_WIDTH, workbook.style(align="right"))
    blank_row = len(rows) + 1
    row = blank_row + 1
    if warning := objection(batch.fit):
        workbook.row(sheet, row, [warning.title], workbook.style(bold=True, font_color=ALERT))
        _write_wrapped(workbook, sheet, row + 1, warning.reasons)
        row += 3
    workbook.row(sheet, row, [_("Why no longer")], workbook.style(bold=True))
    for reason_row, reason in enumerate(reasons(plan), start=row + 1):
        _write_wrapped(workbook, sheet, reason_row, reason)


def _write_wrapped(workbook: Workbook, sheet: Any, row: int, text: str) -> None:
    """Writes a sentence across the summary's columns."""
    wrapped = workbook.style(text_wrap=True, valign="top")
    sheet.merge_range(row, 0, row, len(Figure._fields) - 1, "", wrapped)
    # Merged cells do not grow to fit their text.
    lines = 1 + len(text) // _CHARACTERS_A_LINE
    sheet.set_row(row, lines * _LINE_HEIGHT)
    workbook.row(sheet, row, [text], wrapped)


def _add_distribution(workbook: Workbook, batch: PlannedBatch) -> None:
    """Adds the table with a row of totals. Its chart is below a short one, and else beside it."""
    plan = batch.run
    table = distribution_of(plan)
    sheet = workbook.table(_("Distribution"), table, dict.fromkeys(plan.totals, plan.batch.unit))

    first_amount = list(table.columns).index("production")
    blanks = [""] * (first_amount - 1)
    totals = [_("Total"), *blanks, *plan.totals.values()]
    totals_row = len(table) + 1
    last_column = len(totals) - 1
    is_whole = all(table[name].mod(1).eq(0).all() for name in plan.totals)
    digits = "#,##0" if is_whole else "#,##0.000"
    sheet.set_column(first_amount, last_column, _AMOUNT_WIDTH, workbook.style(num_format=digits))
    workbook.row(sheet, totals_row, totals, workbook.style(bold=True, top=1, num_format=digits))

    if warning := objection(batch.fit):
        # This sheet may be printed without the summary.
        workbook.row(sheet, totals_row + 1, [str(warning)], workbook.style(font_color=ALERT))

    chart = _chart(workbook, table, plan.batch.unit)
    if len(table) <= _MOST_CHARTED:
        sheet.insert_chart(totals_row + 2, 0, chart)
    else:
        sheet.insert_chart(1, last_column + 2, chart)


def _chart(workbook: Workbook, distribution: pd.DataFrame, unit: str) -> Any:
    """Returns stacked bars of where the first products' output goes, drawn from their sheet."""
    count = min(len(distribution), _MOST_CHARTED)

    def cells_of(name: str) -> list[str | int]:
        """Returns a column's charted cells: the sheet, then the first and the last cell."""
        column = list(distribution.columns).index(name)
        return [_("Distribution"), 1, column, count, column]

    chart = workbook.book.add_chart({"type": "bar", "subtype": "stacked"})
    for destination, colour in DESTINATIONS.items():
        chart.add_series(
            {
                "name": heading(destination),
                "categories": cells_of("product"),
                "values": cells_of(destination),
                "fill": {"color": colour},
                "gap": 50,
            }
        )
    title = _("Where the output goes")
    if count < len(distribution):
        title = _("Where the output goes: the first {count} products", count=count)
    chart.set_title({"name": title, "name_font": {"size": 13}})
    grid = {"visible": True, "line": {"color": "#D9D9D9"}}
    chart.set_x_axis({"name": label(unit), "major_gridlines": grid})
    chart.set_y_axis({"reverse": True, "crossing": "max"})
    chart.set_legend({"position": "bottom"})
    chart.set_size({"width": 1000, "height": 200 + 24 * count})
    return chart
