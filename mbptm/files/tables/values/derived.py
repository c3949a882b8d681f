"""Our numbers, where a file has them in several columns."""

import numpy as np

from mbptm.base.checks import Rule
from mbptm.base.exact import DECIMALS, Floats
from mbptm.base.forms import Column
from mbptm.base.problems import Notice
from mbptm.files.notation.times import DAY, HOUR
from mbptm.files.notation.vocabulary import words
from mbptm.files.tables.table import Table

SETTLED = tuple(
    Column(name, Rule(empty=0), "quantity", "optional") for name in ("delivered", "cancelled")
)
STATUS = Column("status", "names", need="optional")
TIMES = tuple(
    Column(name, Rule(empty=0), "minutes", "optional")
    for name in ("overtime", "start", "end", "break", "break_start", "break_end")
)


_LONGEST_NIGHT = 16 * HOUR


def less_delivered(table: Table, values: dict[str, Floats]) -> list[Notice]:
    notices = []
    for name in (each.name for each in SETTLED if each.name in values):
        demand = values["demand"]
        left = (demand - np.nan_to_num(values.pop(name))).round(DECIMALS).clip(0)
        values["demand"] = np.where(demand < 0, demand, left)
        notices.append(Notice("less_delivered", {"header": table.title(table.columns[name])}))
    return notices


def working_minutes(table: Table, values: dict[str, Floats]) -> list[Notice]:
    extra = {each.name: values.pop(each.name) for each in TIMES if each.name in values}
    notices = []
    # With a break somewhere in the day, its start does not tell when each run starts.
    if "start" in extra and not any(name.startswith("break") for name in extra):
        values["start"] = extra["start"]
    if "minutes" not in values:
        start, end = extra["start"], extra["end"]
        # From 06:00 to 06:00 is a whole day, but from 00:00 to 00:00 is how a day off is written.
        length = np.where((end < start) | ((end == start) & (start > 0)), DAY, 0) + end - start
        length = np.where(np.isnan(start) & np.isnan(end), 0, length)
        between = (extra.get("break_end", np.nan) - extra.get("break_start", np.nan)) % DAY
        values["minutes"] = length - np.nan_to_num(extra.get("break", between)) * (length > 0)
        notices += table.naming("long_night", (end < start) & (length > _LONGEST_NIGHT))
        notices.append(Notice("from_start_and_end"))
    elif "total" in words(table.headers[table.columns["minutes"]]):
        return []
    if "overtime" in extra:
        both = np.array([values["minutes"], extra["overtime"]])
        values["minutes"] = np.where(np.isnan(both).all(axis=0), np.nan, np.nansum(both, axis=0))
        notices.append(Notice("with_overtime", {"header": table.title(table.columns["overtime"])}))
    return notices
