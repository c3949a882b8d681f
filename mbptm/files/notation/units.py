"""Units of quantity and time, as headers and cells write them."""

from typing import NamedTuple

import numpy as np

from mbptm.base.exact import Floats
from mbptm.base.forms import Column, Form
from mbptm.base.settings import GRAMS, MINUTES_IN
from mbptm.files.notation.vocabulary import VOCABULARY, meanings, words

PIECES: dict[str, float] = VOCABULARY["sizes"]["pieces"]
"""How many pieces each counting measure stands for."""
_SIZES = (GRAMS, *VOCABULARY["sizes"].values())
"""For each kind of measure, the sizes of those that convert into each other."""

_MEASURES = meanings(VOCABULARY["measures"])
_MEASURES |= {word: word for word in VOCABULARY["other"]["measures"]}
_PERIODS = meanings(VOCABULARY["periods"])
_PERIODS |= {word: word for word in VOCABULARY["other"]["periods"]}
_ADVERBS = meanings(VOCABULARY["adverbs"])
_EXACT_MEASURES = meanings(VOCABULARY["exact_measures"])
_THOUSANDFOLD = meanings(VOCABULARY["thousandfold"])
_PER = VOCABULARY["unit_words"]["per"]
_THOUSAND = VOCABULARY["unit_words"]["thousand"]
_BESIDE_A_UNIT = VOCABULARY["unit_words"]["beside"]

_PERIOD_SYMBOLS = {"hour": "h", "minute": "min"}


class Unit(NamedTuple):
    """A measure and a period: kg/h is ("kg", "hour"). A part that is not stated is None."""

    measure: str | None = None
    period: str | None = None

    def over(self, fallback: "Unit") -> "Unit":
        """Returns this unit, with the parts that it does not state taken from `fallback`."""
        return Unit(self.measure or fallback.measure, self.period or fallback.period)

    def of(self, column: Column) -> "Unit":
        """Returns the unit of a column, in a table whose rates have this unit."""
        match column.unit:
            case "rate":
                return self
            case "quantity":
                return Unit(self.measure)
            case "minutes":
                return Unit(period="minute")
            case "kg/h":
                return Unit("kg", "hour")
            case "m/min":
                return Unit("m", "minute")
        return Unit(column.unit)

    def __str__(self) -> str:
        measure = self.measure or "units"
        if not self.period:
            return measure
        return f"{measure}/{_PERIOD_SYMBOLS.get(self.period, self.period)}"


def heading_units(form: Form, unit: Unit) -> dict[str, str]:
    """Returns the unit to write after each heading that does not say it already, by column."""
    return {
        column.name: "min" if column.unit == "minutes" else str(unit.of(column))
        for column in form.columns
        if column.unit and column.name != "minutes" and column.unit != "days"
    }


def split_unit(text: str) -> tuple[Unit, list[str]]:
    """Returns the unit that a text names, and the text's other words."""
    measures: list[str] = []
    other_words: list[str] = []
    period = None
    for word in words(text):
        # "Hours" alone heads a column. It is a period only as in "per hour" or "kg h".
        follows_per = bool(other_words) and other_words[-1] in _PER
        may_be_period = not period and (follows_per or bool(measures))
        if word in _ADVERBS:
            period = _ADVERBS[word]
        elif may_be_period and word in _PERIODS:
            period = _PERIODS[word]
        elif word in _MEASURES:
            measures.append(_MEASURES[word])
        else:
            other_words.append(word)
    unit = Unit(_as_one_measure(measures), period)
    return unit, [word for word in other_words if word not in _PER]


def _as_one_measure(measures: list[str]) -> str | None:
    """Returns t for 1000 and kg. Measures that make no known one are joined by spaces."""
    distinct = list(dict.fromkeys(measures))
    counted = [measure for measure in distinct if measure not in _THOUSAND]
    in_thousands = len(counted) < len(distinct)
    if in_thousands and len(counted) == 1 and counted[0] in _THOUSANDFOLD:
        return _THOUSANDFOLD[counted[0]]
    return " ".join(distinct) or None


def only_unit(text: str) -> Unit | None:
    """Returns the unit if the text is a unit and nothing else, and otherwise None."""
    unit, other_words = split_unit(_EXACT_MEASURES.get(text, text))
    return unit if any(unit) and _BESIDE_A_UNIT.issuperset(other_words) else None


def factor(source: Unit, target: Unit) -> float | None:
    """Returns what turns an amount in `source` into one in `target`, or None if nothing does."""
    size = _measure_factor(source.measure, target.measure)
    if size is None or source.period == target.period:
        return size
    if source.period not in MINUTES_IN or target.period not in MINUTES_IN:
        return None
    return size * (MINUTES_IN[target.period] / MINUTES_IN[source.period])


def _measure_factor(source: str | None, target: str | None) -> float | None:
    if source == target:
        return 1.0
    if source is None or target is None:
        return None
    for sizes in _SIZES:
        if source in sizes and target in sizes:
            return sizes[source] / sizes[target]
    return None


def multiplied(values: Floats, size: float) -> Floats:
    """Returns the values times `size`, without binary noise: 21600 g is exactly 21.6 kg."""
    return np.array([float(f"{value:.15g}") for value in (values * size).tolist()])
