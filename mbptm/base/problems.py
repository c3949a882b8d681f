"""What is wrong with an input, and what was assumed about it, as data."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import singledispatch
from typing import Any

LONGEST_QUOTE = 80
"""The most characters of a user's text that a message repeats."""
MOST_PROBLEMS = 1000
"""The most problems in one error. Nobody mends more by hand, and a million would take a minute."""
NOT_CALCULATED = "#UNCALCULATED!"
"""The text that stands for a formula whose result the workbook does not hold."""
ERROR_VALUE = re.compile(r"#[A-ZÁÑÚ¡¿/0]{2,12}[!?]|#N/[AD]|Err:\d+")
"""Matches what a spreadsheet shows for a formula that failed, such as #DIV/0! or #N/A."""


@singledispatch
def in_words(said: object) -> str:
    """Returns a problem, a notice or an error as text in the current language.

    `mbptm.words` registers the sentences, so that nothing here depends on them.
    """
    return repr(said)


@dataclass(frozen=True)
class Problem:
    """One fault in the input. It prints as a sentence.

    Attributes:
        kind: A word for the fault that a program can test, such as "negative".
        column: The column or the argument that has the fault, if any.
        row: The row, counted from 1. In a file it is the spreadsheet's row number.
        value: The faulty value as text, if there is one.
        details: Further values that the sentence names.
        table: Which of a plant's tables has the fault. It is None for a batch.

    Example:
        >>> print(mbptm.Problem("negative", column="demand", row=2, value="-4"))
        Row 2, demand: "-4" is negative; it must be 0 or more.
    """

    kind: str
    column: str | None = None
    row: int | None = None
    value: str | None = None
    details: Mapping[str, Any] = field(default_factory=dict)
    table: str | None = None

    def __str__(self) -> str:
        return in_words(self)


@dataclass(frozen=True)
class Notice:
    """Something that was assumed or left out while reading. It prints as a sentence.

    Attributes:
        kind: A word for what happened that a program can test.
        details: The values that the sentence names.

    Example:
        >>> products = pd.DataFrame({"product": ["Bag"], "rate": 10, "demand": 500})
        >>> file = products.assign(outlet_limit=None, stock_limit=300).to_csv(index=False)
        >>> for notice in mbptm.read_products(file.encode()).notices:
        ...     print(notice)
        1 empty outlet limit means no limit.
    """

    kind: str
    details: Mapping[str, Any] = field(default_factory=dict)

    def __str__(self) -> str:
        return in_words(self)


class InputError(ValueError):
    """The error for all bad input. It prints as one sentence for each problem.

    Attributes:
        problems: Each `Problem`, by table and row: all of them, or the first 1,000.

    Example:
        >>> try:
        ...     mbptm.Extruder(max_width=-800)
        ... except mbptm.InputError as error:
        ...     print([(problem.column, problem.kind) for problem in error.problems])
        [('max_width', 'negative')]
    """

    def __init__(self, problems: Iterable[Problem]) -> None:
        in_order = sorted(problems, key=lambda problem: (problem.table or "", problem.row or 0))
        self.problems = tuple(in_order[:MOST_PROBLEMS])
        super().__init__(self.problems)

    def __str__(self) -> str:
        return in_words(self)


def refusal(kind: str, **details: Any) -> InputError:
    """Returns the error for one problem that concerns the input as a whole."""
    return InputError([Problem(kind, details=details)])


def not_yet_reported(found: Iterable[Problem], said: Iterable[Problem]) -> list[Problem]:
    """Returns the problems in `found` whose cell, or whole row, has none in `said` yet."""
    reported = {(problem.table, problem.row, problem.column) for problem in said if problem.row}

    def is_reported(problem: Problem) -> bool:
        cell = problem.table, problem.row, problem.column
        whole_row = problem.table, problem.row, None
        return cell in reported or whole_row in reported

    return [problem for problem in found if not is_reported(problem)]


def quoted(text: str) -> str:
    """Returns a user's text as it appears in a message: in quotes, on one line, and cut short."""
    line = "".join(letter if letter.isprintable() else " " for letter in text[:LONGEST_QUOTE])
    return f'"{line}…"' if len(text) > LONGEST_QUOTE else f'"{line}"'


def listed(items: Sequence[object], most: int = 5) -> str:
    """Returns the first few items with commas between them, and "…" if there are more."""
    shown = ", ".join(map(str, items[:most]))
    return f"{shown}, …" if len(items) > most else shown
