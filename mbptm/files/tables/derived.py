"""Our numbers, where a file has them in several columns."""

import numpy as np

from mbptm.base.checks import Rule
from mbptm.base.exact import DECIMALS, Floats
from mbptm.base.forms import Column
from mbptm.base.problems import Notice
from mbptm.files.notation.times import DAY
from mbptm.files.notation.vocabulary import words
from mbptm.files.tables.table import Table

DELIVERED = Column("delivered", Rule(empty=0), "quantity", "optional")
STATUS = Column("status", "names", need="optional")
TIMES = tuple(
    Column(name, Rule(empty=0), "minutes", "optional")
    for name in ("overtime", "start", "end", "break")
)


def less_delivered(table: Table, values: dict[str, Floats]) -> list[Notice]:
    if "delivered" not in values:
        return []
    left = values["demand"] - np.nan_to_num(values.pop("delivered"))
    values["demand"] = np.where(
        values["demand"] < 0, values["demand"], left.round(DECIMALS).clip(0)
    )
    return [Notice("less_delivered", {"header": table.title(table.columns["delivered"])})]


def working_minutes(table: Table, values: dict[str, Floats]) -> list[Notice]:
    extra = {each.name: values.pop(each.name) for each in TIMES if each.name in values}
    notices = []
    if "minutes" not in values:
        start, end = extra["start"], extra["end"]
        # From 06:00 to 06:00 is a whole day, but from 00:00 to 00:00 is how a day off is written.
        length = np.where((end < start) | ((end == start) & (start > 0)), DAY, 0) + end - start
        length = np.where(np.isnan(start) & np.isnan(end), 0, length)
        values["minutes"] = length - np.nan_to_num(extra.get("break", 0)) * (length > 0)
        notices.append(Notice("from_start_and_end"))
    elif "total" in words(table.headers[table.columns["minutes"]]):
        return []
    if "overtime" in extra:
        both = np.array([values["minutes"], extra["overtime"]])
        values["minutes"] = np.where(np.isnan(both).all(axis=0), np.nan, np.nansum(both, axis=0))
        notices.append(Notice("with_overtime", {"header": table.title(table.columns["overtime"])}))
    return notices
