"""A table as it is declared for files, and as it lies in a sheet."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
import pyarrow.compute as pc

from mbptm.base.exact import Flags, Floats, Ints
from mbptm.base.forms import Column, Form
from mbptm.base.problems import Notice, Problem, listed, quoted
from mbptm.files.notation.pieces import Pieces
from mbptm.files.notation.units import only_unit, split_unit
from mbptm.files.notation.vocabulary import VOCABULARY, words
from mbptm.files.recipes.recipe import Recipe
from mbptm.files.sheets.sheet import Held, Sheet, letter
from mbptm.files.sheets.text import Text, number_like

SAMPLED = 200
"""The cells of a column, or of a row, that are looked at to tell what it holds."""
SUSPECTS = 20_000
"""The odd rows that are looked at one by one. Any beyond them count as data, right or wrong."""
SEARCHED_ROWS = 50
"""The rows at the top of a sheet in which a header is looked for."""
NO_HEADER = -1
"""The `header_row` of a table that has none."""
UNIT = Column("unit", "names", need="optional")
"""The column in which a file may give the unit of each row."""
BY_VALUE = "by_value"
"""The reason for which a filter's rows are left out."""
_ROWS_IN_A_NOTICE = 5
_NO_RECIPE = Recipe("")


@dataclass(frozen=True)
class Layout:
    """A table's form, and the ways in which files may depart from it.

    Attributes:
        form: The table as the model takes it.
        extra: The columns that only files have.
        amount: The column that is added up for the user to check, in a table that changes daily.
        key: The column in which a total or a note would stand.
        needs_its_name: Whether its headers are so like another table's that only a file's name
            tells them apart.
        stand_ins: For a column that no header fits, the entry of the vocabulary to try next.
        under_dates: The column whose values fill the table if its headers are dates.
        continued: The columns that a row may leave empty because they go on from the row above.
        instead: For a required column, the others from which it can be worked out.
        derive: Works the `extra` numbers into the form's own, in place, and returns notices of it.
        sections: The steps that need the headings among the rows, and so come first.
        reshapes: The steps that come last, once the rows are all data.
    """

    form: Form
    extra: tuple[Column, ...] = (UNIT,)
    amount: str | None = None
    key: str = "product"
    needs_its_name: bool = False
    stand_ins: Mapping[str, str] = field(default_factory=dict)
    under_dates: str | None = None
    continued: tuple[str, ...] = ()
    instead: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    derive: Callable[["Table", dict[str, Floats]], list[Notice]] | None = None
    sections: tuple[Callable[["Table"], "Table"], ...] = ()
    reshapes: tuple[Callable[["Table"], "Table"], ...] = ()

    @cached_property
    def columns(self) -> dict[str, Column]:
        """Returns the form's columns and the extra ones by name, the required ones first."""
        columns = sorted(
            self.form.columns + self.extra, key=lambda column: column.need != "required"
        )
        return {column.name: column for column in columns}

    @property
    def open_amount(self) -> str:
        """Returns the column that may be given as what was ordered, less what was delivered."""
        return self.amount or "demand"

    @cached_property
    def usual(self) -> list[str]:
        """Returns the names of the columns that are not rare."""
        return [name for name, column in self.columns.items() if column.need != "rare"]

    @cached_property
    def numbers(self) -> list[Column]:
        """Returns the columns of numbers that are read together: all but rare non-amounts."""
        columns = self.form.numbers + [column for column in self.extra if column.unit]
        return [column for column in columns if column.need != "rare" or column.is_amount]


class Addresses(NamedTuple):
    """Where a column's cells lie in the sheet. Both arrays have one entry a row of the table."""

    rows: Ints
    positions: Ints


@dataclass(frozen=True)
class Table:
    """A table as it lies in a sheet. It points to the cells, and copies none.

    A *name* is that of one of our columns. A *position* is a column of the sheet, and a *row* a row
    of the sheet, both from 0. An *index* counts the table's own rows from 0. Problems count those
    from 1, until `located` places them in the file.

    Attributes:
        layout: How the table is declared.
        sheet: The sheet that holds it.
        header_row: The row of the header, or `NO_HEADER`.
        headers: The header at each position.
        rows: The sheet's row for each of the table's rows.
        columns: The position of each of our columns that the sheet has, but for the `rare`.
        rare: The positions of the rare columns. They are kept apart, since they have no say in
            which rows are data or how numbers are written. Rare amounts are among the `columns`,
            because they share the table's unit.
        dated: The positions of the columns whose header is a date.
        recipe: The recipe that is being followed.
        filtering: The position of the column of each of the recipe's filters, by its letter.
        elsewhere: The addresses of each column whose cells are not in the table's own rows.
        decimal: The decimal mark, once it is known.
        pieces: The weights of pieces, where amounts in pieces are to become weights.
        questions: What the user must settle before the columns can be trusted.
        notices: What has been assumed or left out so far.
        aside: Rows that were left out, but tell something, each after its kind: orders that are
            "cancelled" or "delivered", and the stock of "other" items.
        left_out: The rows that seem no data, each after its reason.
    """

    layout: Layout
    sheet: Sheet
    header_row: int
    headers: list[str]
    rows: Ints
    columns: Mapping[str, int] = field(default_factory=dict)
    rare: Mapping[str, int] = field(default_factory=dict)
    dated: tuple[int, ...] = ()
    recipe: Recipe = _NO_RECIPE
    filtering: Mapping[str, int] = field(default_factory=dict)
    elsewhere: Mapping[str, Addresses] = field(default_factory=dict)
    decimal: str | None = None
    pieces: Pieces | None = None
    questions: tuple[Problem, ...] = ()
    notices: tuple[Notice, ...] = ()
    aside: tuple[tuple[str, "Table"], ...] = ()
    left_out: tuple[tuple[str, "Table"], ...] = ()

    # Our columns, by name.

    @property
    def positions(self) -> dict[str, int]:
        """Returns the position of each of our columns that the sheet has, and of each filter."""
        return {**self.columns, **self.rare, **self.filtering}

    def header_of(self, name: str) -> str:
        """Returns the file's header over one of our columns."""
        return self.headers[self.positions[name]]

    def addresses(self, name: str) -> Addresses:
        """Returns where the cells of one of our columns lie in the sheet."""
        if name in self.elsewhere:
            return self.elsewhere[name]
        return Addresses(self.rows, np.broadcast_to(self.positions[name], self.rows.shape))

    def cells(self, name: str) -> Text:
        """Returns the text of one of our columns, for each row."""
        return self.sheet.cells(*self.addresses(name))

    def held(self, name: str) -> Ints:
        """Returns what a workbook held in one of our columns: a `Held` for each row."""
        return self.sheet.held[self.sheet.at[self.addresses(name)]]

    @property
    def besides_key(self) -> list[int]:
        """Returns the positions of our columns other than the key, and of those under dates."""
        others = [position for name, position in self.columns.items() if name != self.layout.key]
        return [*others, *self.dated]

    def filled_besides_key(self) -> Ints:
        """Returns, for each row, how many of the columns `besides_key` hold something."""
        return np.count_nonzero(self.sheet.filled[:, self.besides_key], axis=1)[self.rows]

    # The sheet's columns, by position.

    def used(self) -> list[int]:
        """Returns the positions of the columns that hold anything, from the header down."""
        is_used = self.sheet.filled[max(self.header_row, 0) :].any(axis=0)
        return list(np.flatnonzero(is_used).tolist())

    def column(self, position: int) -> Text:
        """Returns the text of a column of the sheet, for each of the table's rows."""
        return self.sheet.cells(self.rows, position)

    def sample(self, position: int) -> list[str]:
        """Returns the first cells of a column that hold something."""
        rows = self.rows[self.sheet.filled[self.rows, position]][:SAMPLED]
        return list(self.sheet.cells(rows, position).to_pylist())

    def distinct(self, position: int) -> list[str]:
        """Returns the first different texts of a column, without the empty one."""
        texts = pc.unique(self.column(position))[:SAMPLED].to_pylist()
        return [text for text in texts if text]

    def header_words(self, position: int) -> set[str]:
        """Returns the words of a column's header, as the vocabulary spells them."""
        return set(words(self.headers[position]))

    def holds_numbers(self, position: int) -> bool:
        """Says whether at least half of a column's first cells look like numbers."""
        sample = self.sample(position)
        return bool(sample) and sum(map(number_like, sample)) >= len(sample) / 2

    def holds_units(self, position: int) -> bool:
        """Says whether a column gives the units of the column to its left."""
        if not 0 < position < len(self.headers):
            return False
        header = self.header_words(position)
        if header and not header & VOCABULARY["columns"]["unit"]["sure"]:
            return False
        texts = self.distinct(position)
        return bool(texts) and all(map(only_unit, texts)) and self.holds_numbers(position - 1)

    def title(self, position: int) -> str:
        """Returns a column as the user would point it out: by its header and its letter."""
        place = str(position + 1) if self.sheet.across else letter(position)
        header = self.headers[position]
        return f"{quoted(header)} ({place})" if header else place

    # Changed copies.

    def with_positions(self, positions: Mapping[str, int]) -> Self:
        """Returns the table with these positions shared out between `columns` and `rare`."""
        ours = self.layout.columns
        rare = {
            name: position
            for name, position in positions.items()
            if ours[name].need == "rare" and not ours[name].is_amount
        }
        columns = {name: position for name, position in positions.items() if name not in rare}
        return replace(self, columns=columns, rare=rare)

    def from_rows(self, name: str, rows: Ints) -> Self:
        """Returns the table with a column's cells taken from these rows of the sheet."""
        moved = Addresses(rows, self.addresses(name).positions)
        return replace(self, elsewhere={**self.elsewhere, name: moved})

    def taking(self, picked: Ints) -> Self:
        """Returns the table with only some rows, picked by flags or by their indexes."""
        elsewhere = {
            name: Addresses(rows[picked], positions[picked])
            for name, (rows, positions) in self.elsewhere.items()
        }
        return replace(self, rows=self.rows[picked], elsewhere=elsewhere)

    def without(self, reason: str, which: Flags) -> Self:
        """Returns the table without some rows, which a notice of the kind `reason` names.

        They stay if the recipe says that such rows are `also_read`.
        """
        if reason in self.recipe.also_read:
            return self._listing(reason, which)
        return self.pointing_out(reason, which).dropping(reason, which)

    def dropping(self, reason: str, which: Flags) -> Self:
        """Returns the table without some rows, which are kept among the `left_out`."""
        return self._listing(reason, which).taking(~which)

    def _listing(self, reason: str, which: Flags) -> Self:
        if not self.layout.amount or not which.any():
            return self
        return replace(self, left_out=(*self.left_out, (reason, self._part(which))))

    def _part(self, which: Flags) -> Self:
        return replace(self.taking(which), aside=(), left_out=())

    def noting_aside(self, kind: str, which: Flags) -> Self:
        """Returns the table with a copy of some rows `aside`, before they are left out."""
        if not which.any():
            return self
        return replace(self, aside=(*self.aside, (kind, self._part(which))))

    def pointing_out(self, kind: str, which: Flags) -> Self:
        """Returns the table with a notice that names some rows, if there are any."""
        return self.noting(*self.notices_about(kind, which))

    def noting(self, *notices: Notice) -> Self:
        """Returns the table with these notices after its own."""
        return replace(self, notices=self.notices + notices)

    # Notices and problems.

    def notices_about(self, kind: str, which: Flags) -> list[Notice]:
        """Returns a notice that counts some rows and quotes the first, or none without rows."""
        rows = self.rows[which]
        if not len(rows):
            return []
        # One more than is shown makes the list end in "…".
        quotes = [self._quote(row) for row in rows[: _ROWS_IN_A_NOTICE + 1].tolist()]
        return [Notice(kind, {"count": len(rows), "rows": listed(quotes, _ROWS_IN_A_NOTICE)})]

    def _quote(self, row: int) -> str:
        place = letter(row) if self.sheet.across else row + 1
        text = " ".join(filter(None, self.sheet.row(row)))
        return f"{place} ({quoted(text)})"

    def located(self, problem: Problem) -> Problem:
        """Returns a problem of one of the table's rows with the file's own row number and text."""
        if problem.row is None:
            return problem
        index = problem.row - 1
        rows = self.rows
        position = 0
        if problem.column and problem.column in self.positions:
            rows, positions = self.addresses(problem.column)
            position = int(positions[index])
            if problem.value is not None:
                problem = replace(problem, value=self.sheet.cell(rows[index], position))
        row = int(rows[index])

        details = dict(problem.details)
        is_repeat = "first_row" in details
        first_row = int(rows[details.get("first_row", 1) - 1])
        if self.sheet.across:
            details |= {"letter": letter(row), "first_letter": letter(first_row)}
            kind = "twice_across" if is_repeat else problem.kind
            return replace(problem, kind=kind, row=position + 1, details=details)
        if is_repeat:
            details["first_row"] = first_row + 1
        if position in self.dated or self.sheet.held[self.sheet.at[row, position]] == Held.ERROR:
            details["letter"] = letter(position)
        return replace(problem, row=row + 1, details=details)


def measure_in(text: str) -> str | None:
    """Returns the unit of quantity that a header or a cell names, like "kg", if it names one."""
    unit, _ = split_unit(text)
    return unit.measure


def filled_rows(sheet: Sheet, above: int | None = None) -> Ints:
    """Returns the rows of a sheet that hold anything: all, or only those above a row."""
    return np.flatnonzero(sheet.filled[:above].any(axis=1))
