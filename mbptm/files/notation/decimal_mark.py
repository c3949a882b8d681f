"""Decides, once for a file, whether its numbers have a decimal point or a decimal comma."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from mbptm.base.checks import first_rows
from mbptm.base.exact import Flags, Floats
from mbptm.base.problems import Notice, Problem, quoted
from mbptm.files.notation.numbers import MARKS, Readings, unmistakably_written, written

_MARK_BY_SEPARATOR = {";": "comma", ",": "point"}
"""The decimal mark that a spreadsheet uses when it saves with this separator."""

_Cells = Mapping[str, Flags]
"""Some cells of a file: for each column's name, a flag for each row."""


@dataclass(frozen=True)
class Style:
    """The decimal mark of a file, with what the planner has to be told about it."""

    decimal: str
    """The mark that the file uses, and so the one that its exports get: "point" or "comma"."""
    settled: bool = True
    """Whether the mark is sure enough to read a cell like 1.500 by it."""
    problems: list[Problem] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)

    def values(self, readings: Readings) -> Floats:
        """Returns the number in each row of a column, or NaN where this style finds none."""
        return readings.under(self.decimal) if self.settled else readings.unmistakable


def decide_style(
    columns: Mapping[str, Readings], separator: str | None, chosen: str | None
) -> Style:
    """Returns the style of a file's numbers.

    The planner's choice comes first. Then each cell that is a number under only one mark, like
    2,5, is a vote for that mark. Without votes, the separator decides.

    Args:
        columns: The file's columns of numbers, by name.
        separator: What parts the cells of a text file, or None for a workbook.
        chosen: The mark that the planner chose, if any.
    """
    # A column of digits alone has one reading, and says nothing.
    columns = {name: column for name, column in columns.items() if column.point is not column.comma}
    hint = _MARK_BY_SEPARATOR.get(separator or "")
    votes = {mark: {name: column.only(mark) for name, column in columns.items()} for mark in MARKS}
    counts = {mark: sum(int(cells.sum()) for cells in votes[mark].values()) for mark in MARKS}
    decimal = chosen or max(MARKS, key=lambda mark: (counts[mark], mark == hint))

    if counts[_other_mark(decimal)]:
        return Style(decimal, settled=False, problems=_contradictions(columns, votes, decimal))

    doubt = _first_doubt(columns, {name: column.ambiguous for name, column in columns.items()})
    if chosen or doubt is None:
        return Style(decimal)
    if counts[decimal]:
        return Style(decimal, notices=_surprising_fraction(columns, decimal, hint))
    if hint is None:
        return Style(decimal, settled=False, problems=[doubt])
    return Style(decimal, notices=[_read_as("style_from_separator", doubt, decimal)])


def two_readings(kind: str, name: str, readings: Readings, row: int) -> Problem:
    """Returns the problem of a cell like 1.500, with both of the numbers that it could mean."""
    values = np.array([readings.point[row], readings.comma[row]])
    with_point, with_comma = written(values).to_pylist()
    fraction, whole = unmistakably_written(np.sort(values)).to_pylist()
    details = {"point": with_point, "comma": with_comma, "whole": whole, "fraction": fraction}
    return Problem(kind, name, row + 1, readings.cells[row].as_py(), details)


def _contradictions(
    columns: Mapping[str, Readings], votes: Mapping[str, _Cells], decimal: str
) -> list[Problem]:
    """Returns a problem for each cell that has the other mark than `decimal`."""
    other = _other_mark(decimal)
    example = _first_doubt(columns, votes[decimal])
    kind = "other_style_than" if example else "other_style"
    details = {
        "used": other,
        "decimal": decimal,
        "example": quoted(example.value or "") if example else "",
    }
    return [
        Problem(kind, name, row + 1, columns[name].cells[row].as_py(), details)
        for name, cells in votes[other].items()
        for row in first_rows(cells).tolist()
    ]


def _surprising_fraction(
    columns: Mapping[str, Readings], decimal: str, hint: str | None
) -> list[Notice]:
    """Returns a notice if a cell like 1,100 is read as 1.1 where that may surprise.

    It does next to a 1.500 that is read as 1500, or where the separator suggests the other mark.
    """
    fractions = {
        name: column.under(decimal) < np.maximum(column.point, column.comma)
        for name, column in columns.items()
    }
    has_thousands = any(
        (column.ambiguous & ~fractions[name]).any() for name, column in columns.items()
    )
    if hint == decimal and not has_thousands:
        return []
    doubt = _first_doubt(columns, fractions)
    return [_read_as("style_from_cells", doubt, decimal)] if doubt else []


def _read_as(kind: str, doubt: Problem, decimal: str) -> Notice:
    """Returns the notice that says which number a doubtful cell was taken for."""
    value = quoted(doubt.value or "")
    return Notice(kind, {"value": value, "number": doubt.details[decimal], "decimal": decimal})


def _first_doubt(columns: Mapping[str, Readings], among: _Cells) -> Problem | None:
    """Returns the first of some cells, as a problem that asks for its decimal mark."""
    for name, cells in among.items():
        if cells.any():
            return two_readings("style_unknown", name, columns[name], int(cells.argmax()))
    return None


def _other_mark(decimal: str) -> str:
    return "comma" if decimal == "point" else "point"
