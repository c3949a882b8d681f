"""Works out the demand and the working minutes, where a file has them in several columns."""

import numpy as np

from mbptm.base.checks import Rule
from mbptm.base.exact import DECIMALS, Floats
from mbptm.base.forms import Column
from mbptm.base.problems import Notice
from mbptm.files.notation.times import DAY, HOUR
from mbptm.files.notation.vocabulary import VOCABULARY
from mbptm.files.tables.table import Table

SETTLED = tuple(
    Column(name, Rule(empty=0), "quantity", "optional") for name in ("delivered", "cancelled")
)
"""The columns with what is to be taken off an ordered quantity."""
UNSELLABLE = tuple(
    Column(name, Rule(empty=0), "quantity", "optional") for name in ("blocked", "damaged")
)
"""The columns with what is to be taken off the stock on hand. They are never guessed."""
TIMES = tuple(
    Column(name, Rule(empty=0), "minutes", "optional")
    for name in ("overtime", "start", "end", "break", "break_start", "break_end")
)
"""The columns from which a calendar's minutes can be worked out."""
_LONGEST_NIGHT = 16 * HOUR


def less_delivered(table: Table, columns: dict[str, Floats]) -> list[Notice]:
    """Takes such parts out of `columns` and off the amount, and returns a notice for each."""
    notices = []
    for name in (column.name for column in (*SETTLED, *UNSELLABLE) if column.name in columns):
        demand = columns[table.layout.open_amount]
        settled = np.nan_to_num(columns.pop(name))
        if (settled <= 0).all():
            settled = -settled  # Some ERPs write all that leaves with a minus.
        still_open = (demand - settled).round(DECIMALS).clip(0)
        # A negative demand stays, to get its problem.
        columns[table.layout.open_amount] = np.where(demand < 0, demand, still_open)
        kind = "less_delivered" if table.layout.open_amount != "on_hand" else "less_blocked"
        notices.append(Notice(kind, {"header": table.title(table.columns[name])}))
    return notices


def working_minutes(table: Table, columns: dict[str, Floats]) -> list[Notice]:
    """Works the `TIMES` in `columns` into each row's minutes, and returns notices of how."""
    times = {column.name: columns.pop(column.name) for column in TIMES if column.name in columns}
    # With a break somewhere in the day, its start does not tell when each run starts.
    if "start" in times and not any(name.startswith("break") for name in times):
        columns["start"] = times["start"]
    notices = []
    if "minutes" not in columns:
        length = _shift_length(times["start"], times["end"])
        columns["minutes"] = length - np.where(length > 0, _break_length(times), 0)
        is_long_night = (times["end"] < times["start"]) & (length > _LONGEST_NIGHT)
        notices += table.notices_about("long_night", is_long_night)
        notices.append(Notice("from_start_and_end"))
    elif table.header_words(table.columns["minutes"]) & VOCABULARY["header_words"]["total"]:
        return []  # The overtime is in it.
    if "overtime" in times:
        both = np.array([columns["minutes"], times["overtime"]])
        columns["minutes"] = np.where(np.isnan(both).all(axis=0), np.nan, np.nansum(both, axis=0))
        notices.append(Notice("with_overtime", {"header": table.title(table.columns["overtime"])}))
    return notices


def _shift_length(start: Floats, end: Floats) -> Floats:
    """Returns each row's minutes between two times of day, and 0 where both are empty."""
    # From 06:00 to 06:00 is a whole day, but from 00:00 to 00:00 is how a day off is written.
    ends_next_day = (end < start) | ((end == start) & (start > 0))
    length = np.where(ends_next_day, end + DAY, end) - start
    return np.where(np.isnan(start) & np.isnan(end), 0, length)


def _break_length(times: dict[str, Floats]) -> Floats:
    """Returns the minutes of each row's break: as stated, or from its start to its end, or 0."""
    between = (times.get("break_end", np.nan) - times.get("break_start", np.nan)) % DAY
    return np.nan_to_num(times.get("break", between))
