"""The workbook to fill a plant into: three rows a table, notes on the columns, and lists."""

from datetime import date, timedelta
from typing import Any

import pandas as pd
from xlsxwriter.utility import quote_sheetname, xl_col_to_name

from mbptm.files.exports.schedule import add_limits, units_of
from mbptm.files.exports.workbook import Workbook
from mbptm.planning.samples import NEW_TOLERANCE, sample_plant
from mbptm.schedule.plant.data import Plant
from mbptm.schedule.plant.relations import MOST_IN_A_PLANT
from mbptm.schedule.plant.tables import FORMS
from mbptm.words.catalogue import _
from mbptm.words.labels import HELP, TABLE_HELP, heading

_ROWS_WITH_LISTS = 2000
"""How many rows of a column offer its drop-down list."""
_EXAMPLE_PRODUCTS = [3, 4, 9]
"""The rows of the sample plant that the template shows: two white bags and a black one."""
_LISTED_IN = {
    "product": ("products", "product"),
    "extruder": ("extruders", "extruder"),
    **dict.fromkeys(("from_film", "to_film", "opening_film"), ("products", "film")),
}
"""For each column that refers to names, the table and the column that define them."""


def plant_template() -> bytes:
    """Returns the template as xlsx, in the current language. It opens as a small valid plant."""
    workbook = Workbook()
    plant = _example()
    for name in sorted(plant.tables, key=list(TABLE_HELP).index):
        table = plant.tables[name]
        sheet = workbook.table(heading(name), table, units_of(table, plant))
        sheet.autofit()
        for position, column in enumerate(table.columns):
            note = _note(name, column, is_first=position == 0)
            sheet.write_comment(0, position, note, {"x_scale": 2})
            if choices := _choices(plant, name, column):
                drop_down = {"validate": "list", "source": choices, "show_error": False}
                sheet.data_validation(1, position, _ROWS_WITH_LISTS, position, drop_down)
    add_limits(workbook, plant)
    return workbook.finished()


def _note(table: str, column: str, *, is_first: bool) -> str:
    """Returns the note on a column's header. The first column's also explains its table."""
    sentences = []
    if is_first:
        sentences.append(_(TABLE_HELP[table]))
    if column in HELP:
        sentences.append(_(HELP[column]))
    required = [declared.name for declared in FORMS[table].columns if declared.need == "required"]
    if column in required:
        sentences.append(_("Needed in every row."))
    else:
        sentences.append(_("It may be left empty."))
    return " ".join(sentences)


def _choices(plant: Plant, table: str, column: str) -> list[str] | str | None:
    """Returns what a column's drop-down list offers: values, a range of cells, or nothing."""
    if column == "priority":
        return ["1", "2", "5", _("rush")]
    if column not in _LISTED_IN or _LISTED_IN[column] == (table, column):
        return None
    defining_table, defining_column = _LISTED_IN[column]
    position = list(plant.tables[defining_table].columns).index(defining_column)
    letter = xl_col_to_name(position)
    last_row = MOST_IN_A_PLANT["products"] + 1
    return f"={quote_sheetname(heading(defining_table))}!${letter}$2:${letter}${last_row}"


def _example() -> Plant:
    """Returns a plant with three rows in each table, and with tomorrow as its only day."""
    day = date.today() + timedelta(days=1)
    products = sample_plant().model.tables["products"].iloc[_EXAMPLE_PRODUCTS]
    # Its calendar has one day, which leaves none for finishing.
    products = products.assign(lead_days=0)
    bags = products["product"].tolist()
    white, black = products["film"].unique()
    extruders = [_("Extruder {size}", size=number) for number in (1, 2, 3)]
    columns: dict[str, dict[str, object]] = {
        "orders": {
            "product": bags,
            "date": day,
            "demand": [200, 150, 180],
            "order": ["101", "102", "103"],
            "customer": "",
            "priority": [1, 1, 10],
        },
        "calendar": {"extruder": extruders, "date": day, "minutes": 480, "start": "06:00"},
        "extruders": {
            "extruder": extruders,
            "max_width": [1200, 900, 600],
            "min_width": [700, 500, 300],
            "lanes": [4, 3, 1],
            "trim": 20,
            "throughput": [80, 60, 40],
            "changeover": 15,
            "min_run": 45,
        },
        "film_changes": {
            "from_film": [white, black, "*"],
            "to_film": [black, white, "*"],
            "minutes": [10, 45, 20],
        },
        "batches": {
            "batch": _("Batch 1"),
            "extruder": extruders[0],
            "changeover": 15,
            "product": [bags[0], bags[0], bags[1]],
            "rate": [21, 21, 27],
        },
    }
    tables: dict[str, Any] = {name: pd.DataFrame(cells) for name, cells in columns.items()}
    return Plant(products, **tables, rate_per="hour", unit="kg", tolerance=NEW_TOLERANCE)
