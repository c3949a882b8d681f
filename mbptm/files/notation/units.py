"""Units of quantity and time, as headers and cells write them."""

from typing import NamedTuple

import numpy as np

from mbptm.base.exact import Floats
from mbptm.base.forms import Column, Form
from mbptm.base.settings import GRAMS, MINUTES_IN
from mbptm.files.notation.vocabulary import VOCABULARY, words

PIECES = {"units": 1.0, "thousand": 1000.0}
_MILLIMETRES = {"micron": 0.001, "mm": 1.0, "cm": 10.0, "m": 1000.0, "inch": 25.4}
_THOUSANDS = {"thousand", "k", "1000", "000", "x1000"}
_A_THOUSAND = {"units": "thousand", "kg": "t", "g": "kg"}

_MEASURES = {word: name for name, group in VOCABULARY["measures"].items() for word in group}
_MEASURES |= {word: word for word in VOCABULARY["other"]["measures"]}
_PERIODS = {word: name for name, group in VOCABULARY["periods"].items() for word in group}
_PERIODS |= {word: word for word in VOCABULARY["other"]["periods"]}
_ADVERBS = {"hourly": "hour", "horaria": "hour", "daily": "day", "diaria": "day"}


class Unit(NamedTuple):
    """kg/h is ("kg", "hour"). None where it is not stated."""

    measure: str | None = None
    period: str | None = None

    def over(self, fallback: "Unit") -> "Unit":
        return Unit(self.measure or fallback.measure, self.period or fallback.period)

    def of(self, column: Column) -> "Unit":
        """The unit of a column in a table that has this one."""
        units = {"rate": self, "quantity": Unit(self.measure), "minutes": Unit(period="minute")}
        units |= {"kg/h": Unit("kg", "hour"), "m/min": Unit("m", "minute")}
        return units.get(column.unit or "") or Unit(column.unit)

    def __str__(self) -> str:
        period = {"hour": "h", "minute": "min"}.get(self.period or "", self.period)
        return "/".join(filter(None, [self.measure or "units", period]))


def heading_units(form: Form, unit: Unit) -> dict[str, str]:
    """For the columns whose heading does not say it."""
    return {
        column.name: "min" if column.unit == "minutes" else str(unit.of(column))
        for column in form.columns
        if column.unit and column.name != "minutes" and column.unit != "days"
    }


def split_unit(text: str) -> tuple[Unit, list[str]]:
    """The unit that the text names, and its other words."""
    measures, period, rest = list[str](), None, list[str]()
    for word in words(text):
        after_per = rest[-1:] in (["per"], ["por"]) or bool(measures)
        if word in _ADVERBS or (after_per and word in _PERIODS and not period):
            period = _ADVERBS.get(word) or _PERIODS[word]
        elif word in _MEASURES:
            measures.append(_MEASURES[word])
        else:
            rest.append(word)
    measure = " ".join(dict.fromkeys(measures)) or None
    if len(counted := {*measures} - _THOUSANDS) == 1 and _THOUSANDS & {*measures}:
        measure = _A_THOUSAND.get(counted.pop(), measure)
    return Unit(measure, period), [word for word in rest if word not in ("per", "por")]


def only_unit(text: str) -> Unit | None:
    """The unit, if the text is a unit and nothing else."""
    unit, rest = split_unit("t" if text == "TO" else text)  # Alone and in capitals, it is SAP's.
    return unit if any(unit) and set(rest) <= {"in", "em", "en", "x", "of", "de"} else None


def factor(source: Unit, target: Unit) -> float | None:
    """What turns an amount in `source` into one in `target`; None if nothing does."""
    size = 1.0
    if source.measure != target.measure:
        sizes = next((each for each in (GRAMS, PIECES) if source.measure in each), _MILLIMETRES)
        if source.measure not in sizes or target.measure not in sizes:
            return None
        size = sizes[source.measure] / sizes[target.measure]
    if source.period != target.period:
        if source.period not in MINUTES_IN or target.period not in MINUTES_IN:
            return None
        size *= MINUTES_IN[target.period] / MINUTES_IN[source.period]
    return size


def multiplied(values: Floats, size: float) -> Floats:
    """Without the binary noise of the product: 21600 g is 21.6 kg."""
    return np.array([float(f"{value:.15g}") for value in (values * size).tolist()])
