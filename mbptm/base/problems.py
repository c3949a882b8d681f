"""What is wrong with an input, and what was assumed about it, as data."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from mbptm.catalogue import label, say

LISTED = 200
"""Problems that an error's text spells out. The error itself carries them all."""

LONGEST_QUOTE = 80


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
        place = [say("place.table", table=self.table)] if self.table else []
        if "file" in self.details:
            place.append(say("place.file", name=quoted(self.details["file"])))
        if self.row is not None:
            place.append(say("place.row", row=self.row))
        if "letter" in self.details:
            place.append(say("place.letter", letter=self.details["letter"]))
        if self.column is not None:
            place.append(label(self.column))
        cause = say(f"problem.{self.kind}", value=quoted(self.value or ""), **self.details)
        where = ", ".join(place)
        return f"{where[0].upper()}{where[1:]}: {cause}" if where else cause


@dataclass(frozen=True)
class Notice:
    """Something that was assumed or left out while reading."""

    kind: str
    details: Mapping[str, Any] = field(default_factory=dict)

    def __str__(self) -> str:
        column = label(self.details.get("column", ""))
        return say(f"notice.{self.kind}", **{**self.details, "column": column})


class InputError(ValueError):
    """Bad input. `problems` holds every fault that was found, in row order."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(sorted(problems, key=lambda each: (each.table or "", each.row or 0)))
        super().__init__(self.problems)

    def __str__(self) -> str:
        lines = [str(problem) for problem in self.problems[:LISTED]]
        if len(self.problems) > LISTED:
            lines.append(say("problem.more", count=len(self.problems) - LISTED))
        return "\n".join(lines)


def refusal(kind: str, **details: Any) -> InputError:
    """An error for one problem that concerns the input as a whole."""
    return InputError([Problem(kind, details=details)])


def quoted(text: str) -> str:
    """A user's text as it appears in a message: one line, and not too long."""
    line = "".join(letter if letter.isprintable() else " " for letter in text[:LONGEST_QUOTE])
    return f'"{line}…"' if len(text) > LONGEST_QUOTE else f'"{line}"'
