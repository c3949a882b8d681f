"""Decides, once for a file, whether its numbers have a decimal point or a decimal comma."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from mbptm.base.checks import first_rows
from mbptm.base.exact import Flags, Floats
from mbptm.base.problems import Notice, Problem, quoted
from mbptm.files.notation.numbers import MARKS, Readings, unmistakably_written, written

_HINTS = {";": "comma", ",": "point"}


@dataclass(frozen=True)
class Style:
    decimal: str
    """What the file uses, and so what its exports get."""
    settled: bool = True
    """False if a cell like 1.500 must not be read by it."""
    problems: list[Problem] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)

    def values(self, readings: Readings) -> Floats:
        return readings.under(self.decimal) if self.settled else readings.unmistakable


def decide_style(
    columns: Mapping[str, Readings], separator: str | None, chosen: str | None
) -> Style:
    # A column of digits alone has one reading, and says nothing.
    columns = {name: each for name, each in columns.items() if each.point is not each.comma}
    hint = _HINTS.get(separator or "")
    votes = {mark: {name: each.only(mark) for name, each in columns.items()} for mark in MARKS}
    counts = {mark: sum(int(cells.sum()) for cells in votes[mark].values()) for mark in MARKS}
    decimal = chosen or max(MARKS, key=lambda mark: (counts[mark], mark == hint))
    other = next(mark for mark in MARKS if mark != decimal)

    if counts[other]:
        example = _first(columns, votes[decimal]) if counts[decimal] else None
        kind = "other_style_than" if example else "other_style"
        details = {
            "used": other,
            "decimal": decimal,
            "example": quoted(example.value or "") if example else "",
        }
        problems = [
            Problem(kind, name, row + 1, columns[name].cells[row].as_py(), details)
            for name, cells in votes[other].items()
            for row in first_rows(cells).tolist()
        ]
        return Style(decimal, settled=False, problems=problems)

    doubt = _first(columns, {name: each.ambiguous for name, each in columns.items()})
    if chosen or doubt is None:
        return Style(decimal)
    if counts[decimal]:
        return Style(decimal, notices=_odd_fraction(columns, decimal, hint))
    if hint is None:
        return Style(decimal, settled=False, problems=[doubt])
    return Style(decimal, notices=[_read_as("style_from_separator", doubt, decimal)])


def two_readings(kind: str, name: str, readings: Readings, row: int) -> Problem:
    """The problem of a cell like 1.500, with both of the things it could mean."""
    values = np.array([readings.point[row], readings.comma[row]])
    both = written(values).to_pylist()
    fraction, whole = unmistakably_written(np.sort(values)).to_pylist()
    details = {**dict(zip(MARKS, both, strict=True)), "whole": whole, "fraction": fraction}
    return Problem(kind, name, row + 1, readings.cells[row].as_py(), details)


def _odd_fraction(columns: Mapping[str, Readings], decimal: str, hint: str | None) -> list[Notice]:
    """1,100 as 1.1 is a surprise next to a 1.500, or where the separator suggests otherwise."""
    fractions, thousands = {}, False
    for name, each in columns.items():
        fractions[name] = each.under(decimal) < np.maximum(each.point, each.comma)
        thousands |= bool((each.ambiguous & ~fractions[name]).any())
    first = _first(columns, fractions) if thousands or hint != decimal else None
    return [_read_as("style_from_cells", first, decimal)] if first else []


def _read_as(kind: str, doubt: Problem, decimal: str) -> Notice:
    value, number = quoted(doubt.value or ""), doubt.details[decimal]
    return Notice(kind, {"value": value, "number": number, "decimal": decimal})


def _first(columns: Mapping[str, Readings], where: Mapping[str, Flags]) -> Problem | None:
    for name, cells in where.items():
        if cells.any():
            return two_readings("style_unknown", name, columns[name], int(cells.argmax()))
    return None
