"""A new order, its rows in a table of orders, and when a schedule has its goods."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import pandas as pd

from mbptm.schedule.explain.sources import sources
from mbptm.schedule.report import Schedule, numbers_of


class Line(NamedTuple):
    """One product of a new order."""

    product: str
    amount: float
    """The amount in the plant's unit."""


class NewOrder(NamedTuple):
    """What a customer asks for. In a plant, its lines are the last rows of the orders."""

    lines: Sequence[Line]
    wanted: pd.Timestamp
    names: Mapping[str, str] = {}
    """Its order number and its customer under their columns, as far as they are known."""

    def added_to(self, orders: pd.DataFrame, date: pd.Timestamp, **cells: float) -> pd.DataFrame:
        """Returns the table of orders with a row for each line, due on this date."""
        rows = pd.DataFrame(self.lines, columns=["product", "demand"])
        rows = rows.assign(date=date, **self.names, **cells)
        return pd.concat([orders, rows], ignore_index=True).astype({"date": "datetime64[s]"})

    def is_on_time_in(self, schedule: Schedule) -> bool:
        """Says whether the schedule completes every line by the date that its plant has for it."""
        lines = schedule.orders.tail(len(self.lines))
        return bool((lines["complete"] <= lines["date"]).all())

    def ready_days_in(self, schedule: Schedule) -> list[pd.Timestamp] | None:
        """Returns the day on which each line is ready, or None if any is never complete.

        A line that is on time is ready once its goods are in stock, which may be before its date.
        """
        lines = schedule.orders.tail(len(self.lines))
        if lines["complete"].isna().any():
            return None
        scaled, result = numbers_of(schedule)
        last_lots = sources(scaled, result).groupby("row")["ready"].max()
        in_stock = scaled.days[last_lots.loc[lines.index]]
        is_late = lines["complete"] > lines["date"]
        return lines["complete"].where(is_late, in_stock.to_numpy()).tolist()
