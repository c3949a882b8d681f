"""Recognises a row of headers above cells that are pasted into a grid."""

from collections.abc import Sequence
from typing import NamedTuple

from mbptm.base.forms import Column
from mbptm.files.notation.headers import LIKELY, fit
from mbptm.files.notation.units import Unit, split_unit
from mbptm.files.notation.vocabulary import plain
from mbptm.files.tables.table import Layout
from mbptm.words.catalogue import in_every_language
from mbptm.words.labels import LABELS

_FEWEST_TEXT_HEADERS = 2
"""One word that fits a column of names, such as "Bag", may as well be a name."""


class Target(NamedTuple):
    """The grid's column for the cells under one header."""

    column: str
    unit: str
    """The unit to write after each number, or "" if the header states none but the column's."""


def header_targets(cells: Sequence[str], layout: Layout, unit: Unit) -> list[Target | None]:
    """Returns where the cells under each header go, or nothing if the row is data and no header.

    A header that fits no column, or is in doubt, gets None. `unit` is that of the plan's rates.
    """
    matches = _matches(cells, layout)
    is_header = len(matches) >= _FEWEST_TEXT_HEADERS or any(
        column in layout.form.numbers or _is_own_label(cells[place], column)
        for place, column in matches.items()
    )
    if not is_header:
        return []
    return [
        _target(header, matches[place], unit) if place in matches else None
        for place, header in enumerate(cells)
    ]


def _matches(headers: Sequence[str], layout: Layout) -> dict[int, Column]:
    """Returns the column for each header that fits it best and has no rival, by its place."""
    grades = {
        (place, column): _grade(header, column, layout)
        for place, header in enumerate(headers)
        for column in layout.form.columns
    }
    fitting = {pair: grade for pair, grade in grades.items() if grade}

    def has_rival(place: int, column: Column) -> bool:
        return any(
            (other_place == place) != (other_column is column) and grade >= fitting[place, column]
            for (other_place, other_column), grade in fitting.items()
        )

    return {place: column for place, column in fitting if not has_rival(place, column)}


def _grade(header: str, column: Column, layout: Layout) -> float:
    if _is_own_label(header, column):
        return float("inf")
    stand_in = layout.stand_ins.get(column.name)
    if stand_in and fit(header.strip(), stand_in):
        return LIKELY
    grade = fit(header.strip(), column.name)
    # A bare "Stock" may as well be what is there now.
    return 0 if column.is_limit and grade == LIKELY else grade


def _is_own_label(header: str, column: Column) -> bool:
    title, _bracket, _unit = header.partition("(")
    labels = {column.name, *in_every_language(LABELS[column.name])}
    return plain(title.strip()) in map(plain, labels)


def _target(header: str, column: Column, unit: Unit) -> Target:
    stated, _words = split_unit(header)
    own = unit.of(column)
    can_convert = column.is_amount or column.unit in ("mm", "g", "kg/h", "m/min")
    if not can_convert or stated.over(own) == own:
        return Target(column.name, "")
    return Target(column.name, str(stated.over(own)))
