"""Decides which column of a table is which of ours, and asks where that is in doubt."""

from collections.abc import Mapping
from dataclasses import replace

from mbptm.base.problems import InputError, Notice, Problem, listed
from mbptm.files.notation.headers import LIKELY, candidates, fit, is_irrelevant
from mbptm.files.notation.vocabulary import plain
from mbptm.files.sheets.sheet import letter
from mbptm.files.sheets.text import number_like
from mbptm.files.tables.columns.amounts import Fits
from mbptm.files.tables.columns.preferences import (
    holds_dates,
    may_be_on_hand,
    preferred,
    unexplained,
)
from mbptm.files.tables.table import SAMPLED, Table
from mbptm.schedule.plant.codes import ProductIndex
from mbptm.words.labels import label

Choices = Mapping[str, str | int | None]
"""The user's word on our columns: a header, a column's letter or position, or None for absent."""

_MOST_OFFERED = 30
"""The columns that a question lists."""
OPTIONAL_QUESTIONS = ("column_perhaps", "limit_or_on_hand")
"""The kinds of question about a column that a plan can do without."""


def match_columns(table: Table, choices: Choices, products: ProductIndex) -> Table:
    """Returns the table with the position of each of our columns, and `questions` for the rest.

    The user's `choices` come first. The known `products` show which column names them.
    """
    columns = _chosen(table, choices)
    if table.dated:
        guessed = {name: at for name, at in table.columns.items() if name not in choices}
        table = replace(table, columns=guessed | columns)
        return table.noting(*_hidden_columns(table))
    questions = [
        Problem("column_used_twice", name, details={"column": table.title(position)})
        for name, position in columns.items()
        if list(columns.values()).count(position) > 1
    ]

    unsettled = [name for name in table.layout.columns if name not in choices]
    fits = _fits(replace(table, columns=columns), unsettled, products)
    for name, positions in fits.items():
        if len(positions) > 1 or positions[0] in columns.values():
            questions.append(_question("columns_tie", name, table, positions))
        elif may_be_on_hand(table, name, fits):
            questions.append(_question("limit_or_on_hand", name, table, positions))
        else:
            columns[name] = positions[0]

    spare = [position for position in table.used() if position not in columns.values()]
    for name in [name for name in columns if name not in choices]:
        if replacements := _replacements(table, name, columns[name], spare):
            hidden = table.title(columns.pop(name))
            question = _question("column_hidden", name, table, replacements)
            questions.append(replace(question, details={**question.details, "hidden": hidden}))

    questions += _about_missing_columns(table, columns, fits, spare, choices)
    table = replace(table, questions=tuple(questions)).with_positions(columns)
    return table.noting(*_guesses(table), *_hidden_columns(table))


def _chosen(table: Table, choices: Choices) -> dict[str, int]:
    """Returns the position of each column that the user has pointed out."""
    if unknown := [name for name in choices if name not in table.layout.columns]:
        allowed = {"choices": ", ".join(table.layout.columns)}
        raise InputError(Problem("not_a_choice", value=name, details=allowed) for name in unknown)
    return {
        name: position_of(table, name, choice)
        for name, choice in choices.items()
        if choice is not None
    }


def position_of(table: Table, name: str, choice: str | int) -> int:
    """Returns the column that the user means for one of ours, or raises `InputError`."""
    if isinstance(choice, int):
        positions = [choice] if 0 <= choice < len(table.headers) else []
    else:
        positions = _positions_called(table, plain(choice.strip()))
    if len(positions) != 1:
        kind = "columns_tie" if positions else "no_such_column"
        problem = _question(kind, name, table, positions or table.used())
        raise InputError([replace(problem, value=str(choice))])
    return positions[0]


def _positions_called(table: Table, text: str) -> list[int]:
    """Returns the columns with this header, or else the one with this letter or row number."""
    positions = range(len(table.headers))
    if by_header := [position for position in positions if plain(table.headers[position]) == text]:
        return by_header
    if table.sheet.across:
        return [position for position in positions if str(position + 1) == text]
    return [position for position in positions if letter(position).lower() == text]


def _fits(table: Table, names: list[str], products: ProductIndex) -> Fits:
    """Returns the positions that each named column could have, besides those already taken."""
    hidden = table.sheet.hidden_columns
    fits = {}
    for name, positions in preferred(table, _free_headers(table), products).items():
        if name in names:
            visible = [position for position in positions if position not in hidden]
            fits[name] = visible or positions
    if table.layout.open_amount not in names:
        fits.pop("delivered", None)  # The user has said what is open.
        fits.pop("cancelled", None)

    # An empty corner cell stands over the names.
    corner = table.used()[0]
    row_name = table.layout.form.names[0]
    lacks_names = row_name in names and row_name not in fits
    if fits and lacks_names and not table.headers[corner]:
        cells = table.column(corner)[:SAMPLED].to_pylist()
        if not all(map(number_like, cells)):
            fits[row_name] = [corner]
    return fits


def _free_headers(table: Table) -> list[str]:
    """Returns the headers, with "" for each column that is taken, replaced, or another's unit."""
    headers = [
        "" if position in table.columns.values() else header
        for position, header in enumerate(table.headers)
    ]
    headers = _without_replaced(table, headers)
    # One column called "Unit" is for its whole row. Several, or "Rate unit", are for a neighbour.
    called_unit = candidates(headers, ["unit"]).get("unit")
    return [
        "" if header and called_unit != [position] and table.holds_units(position) else header
        for position, header in enumerate(headers)
    ]


def _without_replaced(table: Table, headers: list[str]) -> list[str]:
    """Blanks the header of each hidden column for which a visible one fits too."""
    hidden = table.sheet.hidden_columns
    if not hidden:
        return headers
    names = [*table.layout.columns, *table.layout.stand_ins.values()]
    visible = ["" if position in hidden else header for position, header in enumerate(headers)]
    replaced = candidates(visible, names).keys() - {"product", "date"}
    return [
        "" if position in hidden and any(fit(header, name) for name in replaced) else header
        for position, header in enumerate(headers)
    ]


def _replacements(table: Table, name: str, position: int, spare: list[int]) -> list[int]:
    """Returns the visible columns that may have taken the place of a hidden one."""
    hidden = table.sheet.hidden_columns
    if position not in hidden or name not in table.layout.usual:
        return []
    visible = [other for other in spare[:SAMPLED] if other not in hidden]
    column = table.layout.columns[name]
    if column.holds == "dates":
        return [other for other in visible if holds_dates(table, other)]
    if column not in table.layout.numbers:
        return []
    return [
        other
        for other in visible
        if table.holds_numbers(other) and not is_irrelevant(table.headers[other])
    ]


def _about_missing_columns(
    table: Table, columns: Mapping[str, int], fits: Fits, spare: list[int], choices: Choices
) -> list[Problem]:
    """Returns a question for each column that no header fits, but that the file may have."""
    layout = table.layout
    numeric = unexplained(table, spare, fits)
    questions = []
    for name, column in layout.columns.items():
        can_be_derived = name in layout.instead and columns.keys() >= set(layout.instead[name])
        if name == "date" and can_be_derived:
            can_be_derived = holds_dates(table, columns["start"])
        if name in columns or name in fits or can_be_derived:
            continue
        if column.need == "required":
            questions.append(_question("column_unknown", name, table, spare))
        elif column.need == "expected" and numeric and name not in choices:
            questions.append(_question("column_perhaps", name, table, numeric))
    return questions


def _question(kind: str, name: str, table: Table, positions: list[int]) -> Problem:
    titles = ", ".join(table.title(position) for position in positions[:_MOST_OFFERED])
    return Problem(kind if titles else "column_missing", name, details={"columns": titles})


def _guesses(table: Table) -> list[Notice]:
    """Returns a notice of the columns whose headers leave some doubt, if there are any."""
    guesses = []
    for name, position in table.columns.items():
        header = table.headers[position]
        is_only_likely = fit(header, name) == LIKELY and name != "product"
        is_balance = name == "demand" and fit(header, "balance")
        if is_only_likely or is_balance:
            guesses.append(f"{table.title(position)} = {label(name)}")
    return [Notice("columns_guessed", {"columns": listed(guesses)})] if guesses else []


def _hidden_columns(table: Table) -> list[Notice]:
    """Returns a notice of the hidden columns that are read, and one of those that are not."""
    read = {*table.positions.values(), *table.dated}
    hidden = [position for position in table.used() if position in table.sheet.hidden_columns]
    titles_by_kind = {
        "hidden_columns_read": [table.title(position) for position in hidden if position in read],
        "hidden_columns_unused": [
            table.title(position) for position in hidden if position not in read
        ],
    }
    return [
        Notice(kind, {"count": len(titles), "columns": listed(titles)})
        for kind, titles in titles_by_kind.items()
        if titles
    ]
