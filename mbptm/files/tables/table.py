"""A table as it is declared for files, and as it lies in a sheet."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np
import pyarrow.compute as pc

from mbptm.base.exact import Flags, Floats, Ints
from mbptm.base.forms import Column, Form
from mbptm.base.problems import Notice, Problem, listed, quoted
from mbptm.files.notation.pieces import Pieces
from mbptm.files.notation.units import only_unit
from mbptm.files.notation.vocabulary import VOCABULARY, words
from mbptm.files.sheets.sheet import Held, Sheet, letter
from mbptm.files.sheets.text import Text, number_like

SAMPLED = 200
"""The cells of a column, or of a row, that are looked at to tell what it holds."""
SUSPECTS = 20_000
"""The odd rows that are looked at one by one. Any beyond them count as data, right or wrong."""
_NAMED = 5
UNIT = Column("unit", "names", need="optional")


@dataclass(frozen=True)
class Layout:
    """A form, and what files may do with it."""

    form: Form
    extra: tuple[Column, ...] = (UNIT,)
    """Columns that only files have."""
    key: str = "product"
    """The column in which a total or a note would stand."""
    needs_its_name: bool = False
    """Whether its headers are so like another table's that only a file's name tells them apart."""
    stand_ins: Mapping[str, str] = field(default_factory=dict)
    """For a column that no header fits, the entry of the vocabulary to try next."""
    under_dates: str | None = None
    """The column whose values fill the table if its headers are dates."""
    continued: tuple[str, ...] = ()
    """The columns that a row may leave empty because they go on from the row above."""
    instead: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """For a required column, the others from which it can be worked out."""
    derive: Callable[["Table", dict[str, Floats]], list[Notice]] | None = None
    """Works the `extra` numbers into the form's own."""
    sections: tuple[Callable[["Table"], "Table"], ...] = ()
    """The steps that need the headings among the rows, and so come first."""
    reshapes: tuple[Callable[["Table"], "Table"], ...] = ()

    @cached_property
    def usual(self) -> list[str]:
        return [name for name, column in self.columns.items() if column.need != "rare"]

    @cached_property
    def numbers(self) -> list[Column]:
        every = self.form.numbers + [column for column in self.extra if column.unit]
        return [column for column in every if column.need != "rare" or column.is_amount]

    @cached_property
    def columns(self) -> dict[str, Column]:
        every = sorted(self.form.columns + self.extra, key=lambda each: each.need != "required")
        return {column.name: column for column in every}


@dataclass(frozen=True)
class Table:
    """Problems count its rows from 1, until `located` places them in the file."""

    layout: Layout
    sheet: Sheet
    header_row: int
    """-1 if the table has no header."""
    headers: list[str]
    rows: Ints
    columns: Mapping[str, int] = field(default_factory=dict)
    rare: Mapping[str, int] = field(default_factory=dict)
    """Kept apart, since they have no say in which rows are data or how numbers are written.

    Rare amounts are among the `columns`, because they share the table's unit.
    """
    chosen: tuple[str, ...] = ()
    """The columns that the user has settled."""
    dated: tuple[int, ...] = ()
    """The positions of the columns whose header is a date."""
    elsewhere: Mapping[str, tuple[Ints, Ints]] = field(default_factory=dict)
    """The rows and positions of a column whose cells are not in the table's own rows."""
    decimal: str | None = None
    """The decimal mark, once it is known."""
    pieces: Pieces | None = None
    """Set where amounts in pieces are to become weights."""
    questions: tuple[Problem, ...] = ()
    """What the user must settle before the columns can be trusted."""
    notices: tuple[Notice, ...] = ()

    def places(self, name: str) -> tuple[Ints, Ints]:
        if name in self.elsewhere:
            return self.elsewhere[name]
        return self.rows, np.broadcast_to({**self.columns, **self.rare}[name], self.rows.shape)

    def cells(self, name: str) -> Text:
        return self.sheet.cells(*self.places(name))

    def held(self, name: str) -> Ints:
        return self.sheet.held[self.sheet.at[self.places(name)]]

    def column(self, position: int) -> Text:
        return self.sheet.cells(self.rows, position)

    @property
    def besides_key(self) -> list[int]:
        return [*(at for name, at in self.columns.items() if name != self.layout.key), *self.dated]

    def filled_besides_key(self) -> Ints:
        """For each row, how many of our other columns hold something."""
        return np.count_nonzero(self.sheet.filled[:, self.besides_key], axis=1)[self.rows]

    def sample(self, position: int) -> list[str]:
        """The first cells of a column that hold something."""
        rows = self.rows[self.sheet.filled[self.rows, position]][:SAMPLED]
        return list(self.sheet.cells(rows, position).to_pylist())

    def distinct(self, position: int) -> list[str]:
        return list(filter(None, pc.unique(self.column(position))[:SAMPLED].to_pylist()))

    def from_rows(self, name: str, rows: Ints) -> Self:
        """With a column's cells taken from these rows of the sheet."""
        return replace(self, elsewhere={**self.elsewhere, name: (rows, self.places(name)[1])})

    def taking(self, picked: Ints, *notices: Notice) -> Self:
        """Some of the rows, by flags or by their numbers from 0."""
        moved = {name: (rows[picked], at[picked]) for name, (rows, at) in self.elsewhere.items()}
        return replace(self, rows=self.rows[picked], elsewhere=moved).noting(*notices)

    def without(self, reason: str, which: Flags) -> Self:
        """Returns the table without some rows, which a notice of the kind `reason` names."""
        return self.taking(~which, *self.naming(reason, which))

    def noting(self, *notices: Notice) -> Self:
        return replace(self, notices=self.notices + notices)

    def naming(self, kind: str, which: Flags) -> list[Notice]:
        """A notice that points some rows out, if there are any."""
        rows, places = self.rows[which], []
        for row in rows[: _NAMED + 1].tolist():
            text = quoted(" ".join(filter(None, self.sheet.row(row))))
            places.append(f"{letter(row) if self.sheet.across else row + 1} ({text})")
        return (
            [Notice(kind, {"count": len(rows), "rows": listed(places, _NAMED)})] if places else []
        )

    def used(self) -> list[int]:
        """Positions of the columns that hold anything."""
        filled = self.sheet.filled[max(self.header_row, 0) :].any(axis=0)
        return list(np.flatnonzero(filled).tolist())

    def holds_numbers(self, position: int) -> bool:
        sample = self.sample(position)
        return sum(map(number_like, sample)) * 2 >= max(len(sample), 1)

    def holds_units(self, position: int) -> bool:
        """Whether a column gives the units of the column to its left."""
        if not 0 < position < len(self.headers):
            return False
        said = set(words(self.headers[position]))
        if said and not said & VOCABULARY["columns"]["unit"]["sure"]:
            return False
        texts = self.distinct(position)
        return bool(texts) and all(map(only_unit, texts)) and self.holds_numbers(position - 1)

    def title(self, position: int) -> str:
        """A column as the user would point it out."""
        place = str(position + 1) if self.sheet.across else letter(position)
        return f"{quoted(self.headers[position])} ({place})" if self.headers[position] else place

    def located(self, problem: Problem) -> Problem:
        """With the file's own row number and cell text."""
        if problem.row is None:
            return problem
        name, index, details = problem.column or "", problem.row - 1, dict(problem.details)
        rows, position = self.rows, 0
        if name in self.columns or name in self.rare:
            rows, positions = self.places(name)
            position = int(positions[index])
            if problem.value is not None:
                problem = replace(problem, value=self.sheet.cell(rows[index], position))
        row, first = int(rows[index]), int(rows[details.get("first_row", 1) - 1])
        if self.sheet.across:
            details |= {"letter": letter(row), "first_letter": letter(first)}
            kind = "twice_across" if "first_row" in details else problem.kind
            return replace(problem, kind=kind, row=position + 1, details=details)
        if "first_row" in details:
            details["first_row"] = first + 1
        if position in self.dated or self.sheet.held[self.sheet.at[row, position]] == Held.ERROR:
            details["letter"] = letter(position)
        return replace(problem, row=row + 1, details=details)
