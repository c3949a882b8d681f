"""The centres that film goes through after the extruder, as whole numbers."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd

from mbptm.base.exact import DECIMALS, Flags, Ints
from mbptm.schedule.plant.tables import Tables
from mbptm.schedule.rules.centres import SECONDS_A_MINUTE


class Step(NamedTuple):
    """One product's turn at one centre."""

    product: int
    centre: int
    rate: int
    """The ticks of film a minute, on one machine."""
    setup: int
    """The seconds that it takes on each day on which it is worked."""
    to_go: int
    """The number of the product's steps that follow it."""


@dataclass(frozen=True)
class Routes:
    """Each product's steps, and the time that the centres have for them."""

    centres: "pd.Index[Any]"
    seconds: Ints
    """The working seconds of all its machines together, by centre and day."""
    steps: tuple[Step, ...]
    """The steps by product, and then in the order of its route. Arrays by step are like this."""
    first_of: Ints
    """The position of each product's first step, and last the number of steps."""
    arriving: Ints
    """The film that is already extruded, by step and the day from which it waits there."""

    def __bool__(self) -> bool:
        return bool(self.steps)

    @cached_property
    def step_counts(self) -> Ints:
        """The number of each product's steps."""
        return np.diff(self.first_of)

    @cached_property
    def has_steps(self) -> Flags:
        """Says for each product whether it goes through any centre."""
        return self.step_counts > 0

    def of_product(self, product: int) -> range:
        """Returns the positions of the product's steps."""
        return range(self.first_of[product], self.first_of[product + 1])

    @classmethod
    def of(
        cls,
        tables: Tables,
        days: "pd.Index[Any]",
        ticks: dict[str, Ints],
        dtype: type,
    ) -> Self:
        """Returns the routes in a plant's tables, given their quantities in `ticks`."""
        products = pd.Index(tables["products"]["product"])
        centres = pd.Index(tables["centres"]["centre"].unique())
        table = tables["steps"]
        rows = pd.DataFrame(
            {
                "product": products.get_indexer(pd.Index(table["product"])),
                "centre": centres.get_indexer(pd.Index(table["centre"])),
                "rate": ticks["step_rate"],
                "setup": [_whole_seconds(minutes) for minutes in table["setup"]],
            }
        ).sort_values("product", kind="stable")
        rows["to_go"] = rows.groupby("product").cumcount(ascending=False)
        steps = tuple(Step(*map(int, row)) for row in rows.itertuples(index=False))
        first_of = np.searchsorted(rows["product"], np.arange(len(products) + 1))

        step_at = {
            (products[step.product], centres[step.centre]): n for n, step in enumerate(steps)
        }
        arriving: Ints = np.zeros((len(steps), len(days) + 1), dtype)
        arrivals = tables["arrivals"].assign(amount=ticks["amount"])
        for row in arrivals[waits_at_a_centre(arrivals)].to_dict("records"):
            day = days.searchsorted(row["date"])
            arriving[step_at[row["product"], row["centre"]], day] += row["amount"]
        seconds = minutes_of_centres(tables["centres"], days).to_numpy(np.int64) * SECONDS_A_MINUTE
        return cls(centres, seconds, steps, first_of, arriving[:, :-1])


def _whole_seconds(minutes: float) -> int:
    return math.ceil(round(minutes * SECONDS_A_MINUTE, DECIMALS))


def waits_at_a_centre(arrivals: pd.DataFrame) -> "pd.Series[bool]":
    """Says for each arrival whether it is film at a centre, and not goods for the stock."""
    return arrivals.get("centre", pd.Series("", arrivals.index)).ne("")


def is_dated(centres: pd.DataFrame) -> "pd.Series[bool]":
    """Says for each row of the centres table whether it holds for one day alone."""
    return centres.get("date", pd.Series(pd.NaT, centres.index)).notna()


def minutes_of_centres(centres: pd.DataFrame, days: "pd.Index[Any]") -> pd.DataFrame:
    """Returns the minutes by centre and day. A centre has none on a day that no row covers."""
    minutes = pd.DataFrame(0, pd.Index(centres["centre"].unique()), days)
    for row in centres[~is_dated(centres)].to_dict("records"):
        minutes.loc[row["centre"]] = int(row["minutes"])
    for row in centres[is_dated(centres)].to_dict("records"):
        if row["date"] in days:
            minutes.loc[row["centre"], row["date"]] = int(row["minutes"])
    return minutes


def with_minutes(
    centres: pd.DataFrame, minutes: dict[tuple[str, pd.Timestamp], int]
) -> pd.DataFrame:
    """Returns the centres table in which each of these centres and dates has these minutes."""
    if not minutes:
        return centres
    dates = centres.get("date", pd.Series(pd.NaT, centres.index))
    stays = [key not in minutes for key in zip(centres["centre"], dates, strict=True)]
    rows = [(centre, length, date) for (centre, date), length in minutes.items()]
    dated = pd.DataFrame(rows, columns=["centre", "minutes", "date"])
    return pd.concat([centres[stays], dated], ignore_index=True)
