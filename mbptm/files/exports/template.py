"""The workbook to fill a plant into: three rows a table, notes on the columns, and lists."""

from datetime import date, timedelta
from typing import Any

import pandas as pd
from xlsxwriter.utility import quote_sheetname, xl_col_to_name

from mbptm.files.drafts.samples import NEW_TOLERANCE, sample_plant
from mbptm.files.exports.schedule import units_of
from mbptm.files.exports.workbook import Workbook
from mbptm.files.plants import PLANT
from mbptm.schedule.plant.data import Plant
from mbptm.schedule.plant.relations import MOST
from mbptm.schedule.plant.tables import FORMS
from mbptm.words.catalogue import _
from mbptm.words.labels import HELP, MEANINGS, heading

_ROWS = 2000
_LISTED_IN = {
    "product": ("products", "product"),
    "extruder": ("extruders", "extruder"),
    **dict.fromkeys(("from_film", "to_film", "opening_film"), ("products", "film")),
}


def _example() -> Plant:
    day = date.today() + timedelta(days=1)
    # Its calendar has one day, which leaves none for finishing.
    products = sample_plant().model.tables["products"].iloc[[3, 4, 9]].assign(lead_days=0)
    bags, (_white, white, black) = products["product"].tolist(), products["film"]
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


def plant_template() -> bytes:
    workbook, plant = Workbook(), _example()
    tables = plant.tables
    for name in sorted(tables, key=list(MEANINGS).index):
        table = tables[name]
        sheet = workbook.table(heading(name), table, units_of(table, plant))
        sheet.autofit()
        for at, column in enumerate(table.columns):
            notes = [_(MEANINGS[name])] * (at == 0) + ([_(HELP[column])] if column in HELP else [])
            is_needed = FORMS[name].columns[FORMS[name].names.index(column)].need == "required"
            notes.append(_("Needed in every row.") if is_needed else _("It may be left empty."))
            sheet.write_comment(0, at, " ".join(notes), {"x_scale": 2})
            home, defining = _LISTED_IN.get(column, (name, column))
            source: Any = ["1", "2", "5", _("rush")] if column == "priority" else None
            if (home, defining) != (name, column):
                letter = xl_col_to_name(list(tables[home].columns).index(defining))
                cells = f"${letter}$2:${letter}${MOST['products'] + 1}"
                source = f"={quote_sheetname(heading(home))}!{cells}"
            if source:
                sheet.data_validation(
                    1, at, _ROWS, at, {"validate": "list", "source": source, "show_error": False}
                )
    workbook.limits(plant, PLANT.limits)
    return workbook.finished()
