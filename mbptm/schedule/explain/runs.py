"""Which of a schedule's rows are parts of one run over several days."""

import pandas as pd

from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.result import Result, with_needs


def going_on(plant: ScaledPlant, result: Result) -> "pd.Series[bool]":
    """Says for each of the result's rows whether it goes on from what ran before it."""
    return pd.Series([needs.goes_on for _, needs in with_needs(plant, result.runs)], dtype=bool)
