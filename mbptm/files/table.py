"""Finds the table in a file: its sheet, its header, its rows and the meaning of its columns."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import accumulate

import numpy as np
import pyarrow.compute as pc

from mbptm.base.exact import Flags, Ints
from mbptm.base.problems import InputError, Problem, quoted, refusal
from mbptm.files.headers import candidates, is_irrelevant
from mbptm.files.sheet import Sheet, Text, letter, number_like
from mbptm.files.source import Book
from mbptm.files.units import only_unit
from mbptm.files.vocabulary import VOCABULARY, plain, words

Choices = Mapping[str, str | int | None]
"""The user's word on our columns: a header, a column's letter or position, or None for absent."""

_SEARCHED_ROWS, _SEARCHED_COLUMNS = 50, 200


@dataclass(frozen=True)
class Layout:
    """The columns of one kind of table. The first names its rows."""

    required: tuple[str, ...]
    expected: tuple[str, ...] = ()
    """May be absent, but the user is asked if an unknown column of numbers could be it."""
    optional: tuple[str, ...] = ()

    @property
    def names(self) -> tuple[str, ...]:
        return self.required + self.expected + self.optional


@dataclass(frozen=True)
class Table:
    sheet: Sheet
    header_row: int
    """-1 if the table has no header."""
    headers: list[str]
    rows: Ints
    """The sheet's rows below the header that are not blank."""
    columns: dict[str, int]
    questions: list[Problem]
    """What the user must settle before the columns can be trusted."""

    def cells(self, name: str) -> Text:
        return self.column(self.columns[name])

    def column(self, position: int) -> Text:
        at = self.sheet.at[self.rows, position]
        # A clean file's column lies in one piece, and needs no copy.
        if at.size and (np.diff(at) == 1).all():
            return self.sheet.text[at[0] : at[-1] + 1]
        return self.sheet.text.take(at)

    def typed(self, name: str) -> Flags:
        return self.sheet.typed[self.sheet.at[self.rows, self.columns[name]]]

    def without(self, dropped: Flags) -> "Table":
        return replace(self, rows=self.rows[~dropped])

    def used(self) -> list[int]:
        """Positions of the columns that hold anything."""
        filled = self.sheet.filled[max(self.header_row, 0) :].any(axis=0)
        return list(np.flatnonzero(filled).tolist())

    def holds_units(self, position: int) -> bool:
        """Whether a column gives the units of the column to its left."""
        if not 0 < position < len(self.headers):
            return False
        said = set(words(self.headers[position]))
        if said and not said & VOCABULARY["columns"]["unit"]["sure"]:
            return False
        texts = list(filter(None, pc.unique(self.column(position))[:100].to_pylist()))
        return bool(texts) and all(map(only_unit, texts)) and holds_numbers(self, position - 1)

    def title(self, position: int) -> str:
        """A column as the user would point it out."""
        place = str(position + 1) if self.sheet.across else letter(position)
        return f"{quoted(self.headers[position])} ({place})" if self.headers[position] else place

    def located(self, problem: Problem) -> Problem:
        """A problem in the table's n-th row, with the file's own row number and cell text."""
        if problem.row is None:
            return problem
        row, details = int(self.rows[problem.row - 1]), dict(problem.details)
        position, value = self.columns.get(problem.column or ""), problem.value
        if position is not None and value is not None:
            value = self.sheet.text[self.sheet.at[row, position]].as_py()
        first = int(self.rows[details["first_row"] - 1]) if "first_row" in details else None
        if not self.sheet.across:
            details |= {} if first is None else {"first_row": first + 1}
            return replace(problem, row=row + 1, value=value, details=details)
        details |= {"letter": letter(row)}
        if first is not None:
            problem = replace(problem, kind="twice_across")
            details["first_letter"] = letter(first)
        return replace(problem, row=(position or 0) + 1, value=value, details=details)


def find_table(
    book: Book, layout: Layout, sheet: str | None = None, choices: Choices | None = None
) -> Table:
    """The table that fits the layout best. Ties go to the first sheet and the first row."""
    sheets = [each for each in book.sheets if sheet is None or plain(each.name) == plain(sheet)]
    if not sheets and sheet is not None:
        names = ", ".join(quoted(each.name) for each in book.sheets if each.name) or "-"
        raise InputError([Problem("no_such_sheet", value=sheet, details={"sheets": names})])
    sheets = [each for each in sheets if each.filled.any()]
    if not sheets:
        raise refusal("empty_file")

    def merit(option: tuple[Sheet, int, list[str]]) -> int:
        return len(candidates(option[2][:_SEARCHED_COLUMNS], layout.names))

    turned = [each.transposed() for each in sheets]
    best = max((option for each in sheets + turned for option in _headers(each)), key=merit)
    if merit(best) < 2:
        best = _unknown_header(max(sheets, key=lambda each: int(each.filled.sum())))
    found, header_row, headers = best

    rows = np.flatnonzero(found.filled.any(axis=1))
    rows = rows[rows > header_row]
    if rows.size and _has_units(below := found.row(rows[0])):
        headers, rows = _with_units(headers, below), rows[1:]
    above = found.row(header_row - 1) if header_row > 0 else []
    # "Unit: Recife" is a title.
    if _has_units(above) and not any(cell.endswith(":") for cell in above):
        headers = _with_units(headers, above)
    return _matched(Table(found, header_row, headers, rows, {}, []), layout, choices or {})


def _has_units(cells: list[str]) -> bool:
    return any(map(only_unit, cells[:_SEARCHED_COLUMNS])) and not any(map(number_like, cells))


def _with_units(headers: list[str], cells: list[str]) -> list[str]:
    return [
        f"{header} {cell}" if only_unit(cell) and cell not in header.split() else header
        for header, cell in zip(headers, cells, strict=True)
    ]


def _headers(sheet: Sheet) -> Iterator[tuple[Sheet, int, list[str]]]:
    """Each early row as a header, and then joined to a row of group names just above it."""
    rows = np.flatnonzero(sheet.filled.any(axis=1))[: 3 if sheet.across else _SEARCHED_ROWS]
    width = min(sheet.at.shape[1], _SEARCHED_COLUMNS) if sheet.across else None
    cells = {row: sheet.text.take(sheet.at[row, :width]).to_pylist() for row in rows.tolist()}
    for row, headers in cells.items():
        yield sheet, row, headers
    for row, headers in cells.items():
        if row - 1 in cells and not any(map(number_like, headers)):
            # A merged cell has its text in the first of its columns only.
            merged: Iterator[str] = accumulate(cells[row - 1], lambda left, cell: cell or left)
            for groups in (merged, cells[row - 1]):
                pairs = zip(groups, headers, strict=True)
                yield sheet, row, [" ".join(filter(None, pair)) for pair in pairs]


def _unknown_header(sheet: Sheet) -> tuple[Sheet, int, list[str]]:
    """The last row of words above the first row of numbers, if there is one."""
    found = sheet, -1, [""] * sheet.at.shape[1]
    for row in np.flatnonzero(sheet.filled.sum(axis=1) > 1)[:_SEARCHED_ROWS].tolist():
        cells = sheet.row(row)
        if sum(map(number_like, cells)) > 1:
            return found
        if found[1] < 0 or not any(map(number_like, cells)):
            found = sheet, row, cells
    if found[1] < 0:
        raise refusal("no_table")
    return found


def _matched(table: Table, layout: Layout, choices: Choices) -> Table:
    if unknown := [name for name in choices if name not in layout.names]:
        allowed = {"choices": ", ".join(layout.names)}
        raise InputError(Problem("not_a_choice", value=name, details=allowed) for name in unknown)
    columns = {name: _position(table, name, c) for name, c in choices.items() if c is not None}
    questions = [
        Problem("column_used_twice", name, details={"column": table.title(position)})
        for name, position in columns.items()
        if list(columns.values()).count(position) > 1
    ]
    free = ["" if at in columns.values() else header for at, header in enumerate(table.headers)]
    # One column called "Unit" is for its whole row. Several, or "Rate unit", are for a neighbour.
    alone = candidates(free, ["unit"]).get("unit")
    free = [
        h if not h or alone == [at] or not table.holds_units(at) else ""
        for at, h in enumerate(free)
    ]
    fits = candidates(free, [name for name in layout.names if name not in choices])
    first = table.used()[0]
    # An empty corner cell stands over the names.
    corner = fits and not table.headers[first] and layout.names[0] not in {*fits, *choices}
    if corner and not all(map(number_like, table.column(first)[:20].to_pylist())):
        fits[layout.names[0]] = [first]
    for name, positions in fits.items():
        if len(positions) == 1 and positions[0] not in columns.values():
            columns[name] = positions[0]
        else:
            questions.append(_question("columns_tie", name, table, positions))

    spare = [position for position in table.used() if position not in columns.values()]
    numeric = [
        at for at in spare if not is_irrelevant(table.headers[at]) and holds_numbers(table, at)
    ]
    for name in layout.required + layout.expected:
        if name in columns or name in fits:
            continue
        if name in layout.required:
            questions.append(_question("column_unknown", name, table, spare))
        elif numeric and name not in choices:
            questions.append(_question("column_perhaps", name, table, numeric))
    return replace(table, columns=columns, questions=questions)


def _position(table: Table, name: str, choice: str | int) -> int:
    everywhere = range(len(table.headers))
    if isinstance(choice, int):
        found = [choice] if choice in everywhere else []
    else:
        wanted = plain(choice.strip())
        found = [at for at in everywhere if plain(table.headers[at]) == wanted] or [
            at
            for at in everywhere
            if wanted == (str(at + 1) if table.sheet.across else letter(at).lower())
        ]
    if len(found) != 1:
        problem = _question(
            "columns_tie" if found else "no_such_column", name, table, found or table.used()
        )
        raise InputError([replace(problem, value=str(choice))])
    return found[0]


def _question(kind: str, name: str, table: Table, positions: list[int]) -> Problem:
    titles = ", ".join(table.title(position) for position in positions[:30])
    return Problem(kind if titles else "column_missing", name, details={"columns": titles})


def holds_numbers(table: Table, position: int) -> bool:
    cells = table.column(position)
    sample = cells.filter(pc.not_equal(cells, ""))[:200].to_pylist()
    return sum(map(number_like, sample)) * 2 >= max(len(sample), 1)
