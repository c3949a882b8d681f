"""What is wrong with an input, and what was assumed about it, as data."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import singledispatch
from typing import Any

LONGEST_QUOTE = 80
MOST_PROBLEMS = 1000
"""Nobody mends more by hand, and finding a million would take a minute."""
NOT_CALCULATED = "#UNCALCULATED!"
ERROR_VALUE = re.compile(r"#[A-ZÁÑÚ¡¿/0]{2,12}[!?]|#N/[AD]|Err:\d+")


@singledispatch
def in_words(said: object) -> str:
    """`mbptm.words` registers the sentences, so that nothing here depends on them."""
    return repr(said)


@dataclass(frozen=True)
class Problem:
    """One fault in the input. `row` counts from 1; in a file it is the spreadsheet's number."""

    kind: str
    column: str | None = None
    row: int | None = None
    value: str | None = None
    details: Mapping[str, Any] = field(default_factory=dict)
    table: str | None = None
    """Which of a plant's tables."""

    def __str__(self) -> str:
        return in_words(self)


@dataclass(frozen=True)
class Notice:
    """Something that was assumed or left out while reading."""

    kind: str
    details: Mapping[str, Any] = field(default_factory=dict)

    def __str__(self) -> str:
        return in_words(self)


class InputError(ValueError):
    """Bad input. `problems` holds the faults in row order: all of them, or the first 1,000."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        in_order = sorted(problems, key=lambda each: (each.table or "", each.row or 0))
        self.problems = tuple(in_order[:MOST_PROBLEMS])
        super().__init__(self.problems)

    def __str__(self) -> str:
        return in_words(self)


def refusal(kind: str, **details: Any) -> InputError:
    """An error for one problem that concerns the input as a whole."""
    return InputError([Problem(kind, details=details)])


def unsaid(found: Iterable[Problem], said: Iterable[Problem]) -> list[Problem]:
    """Leaves out the problems of cells, and of whole rows, that already have one."""
    places = {(each.table, each.row, each.column) for each in said if each.row}
    return [
        each
        for each in found
        if not places & {(each.table, each.row, each.column), (each.table, each.row, None)}
    ]


def quoted(text: str) -> str:
    """A user's text as it appears in a message: one line, and not too long."""
    line = "".join(letter if letter.isprintable() else " " for letter in text[:LONGEST_QUOTE])
    return f'"{line}…"' if len(text) > LONGEST_QUOTE else f'"{line}"'


def listed(items: Sequence[object], most: int = 5) -> str:
    """The first few of the items, for a message."""
    return ", ".join(map(str, items[:most])) + (", …" if len(items) > most else "")
