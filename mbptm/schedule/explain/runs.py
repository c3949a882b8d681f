"""Where a schedule's rows lie in their days, and which are parts of one run."""

import pandas as pd

from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.result import Result, with_needs


def going_on(plant: ScaledPlant, result: Result) -> "pd.Series[bool]":
    """Says for each of the result's rows whether it goes on from what ran before it."""
    return pd.Series([needs.goes_on for _, needs in with_needs(plant, result.runs)], dtype=bool)


def minutes_before(runs: pd.DataFrame) -> "pd.Series[int]":
    """Returns the working minutes of its day that are over when each row's changeover begins."""
    busy = runs["changeover"] + runs["minutes"]
    return busy.groupby([runs["extruder"], runs["date"]]).cumsum() - busy
