"""Which column of a table is which of ours."""

from collections.abc import Mapping
from dataclasses import replace

from mbptm.base.problems import InputError, Notice, Problem, listed
from mbptm.files.notation.headers import LIKELY, candidates, fit, is_irrelevant
from mbptm.files.notation.vocabulary import plain
from mbptm.files.sheets.sheet import letter
from mbptm.files.sheets.text import number_like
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

_OFFERED = 30
HINTS = ("column_perhaps", "limit_or_on_hand")
"""The kinds of question about a column that a plan can do without."""


def match_columns(table: Table, choices: Choices, index: ProductIndex) -> Table:
    """What stays in doubt becomes one of the table's `questions`."""
    if table.dated:
        return table.noting(*_hidden_columns(table))
    ours, columns = table.layout.columns, _chosen(table, choices)
    questions = [
        Problem("column_used_twice", name, details={"column": table.title(position)})
        for name, position in columns.items()
        if list(columns.values()).count(position) > 1
    ]
    fits = _fits(
        replace(table, columns=columns),
        [name for name in ours if name not in choices],
        columns,
        index,
    )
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
            hidden = {"hidden": table.title(columns.pop(name))}
            question = _question("column_hidden", name, table, replacements)
            questions.append(replace(question, details={**question.details, **hidden}))
    numeric = unexplained(table, spare, fits)
    for name in (name for name in ours if name not in columns and name not in fits):
        if name in table.layout.instead and columns.keys() >= {*table.layout.instead[name]}:
            continue
        if ours[name].need == "required":
            questions.append(_question("column_unknown", name, table, spare))
        elif ours[name].need == "expected" and numeric and name not in choices:
            questions.append(_question("column_perhaps", name, table, numeric))
    apart = [name for name in columns if ours[name].need == "rare" and not ours[name].is_amount]
    rare = {name: columns.pop(name) for name in apart}
    table = replace(table, columns=columns, rare=rare, questions=tuple(questions))
    return table.noting(*_guesses(table), *_hidden_columns(table))


def _replacements(table: Table, name: str, position: int, spare: list[int]) -> list[int]:
    """Returns the visible columns that may have taken the place of a hidden one."""
    column, hidden = table.layout.columns[name], table.sheet.hidden_columns
    if position not in hidden or name not in table.layout.usual:
        return []
    visible = [at for at in spare[:SAMPLED] if at not in hidden]
    if column.holds == "dates":
        return [at for at in visible if holds_dates(table, at)]
    if column not in table.layout.numbers:
        return []
    return [
        at for at in visible if table.holds_numbers(at) and not is_irrelevant(table.headers[at])
    ]


def _hidden_columns(table: Table) -> list[Notice]:
    """Returns a notice of the hidden columns that are read, and one of those that are not."""
    read = {*table.columns.values(), *table.rare.values(), *table.dated}
    hidden = [at for at in table.used() if at in table.sheet.hidden_columns]
    by_kind = {
        "hidden_columns_read": [at for at in hidden if at in read],
        "hidden_columns_unused": [at for at in hidden if at not in read],
    }
    return [
        Notice(kind, {"count": len(positions), "columns": listed([*map(table.title, positions)])})
        for kind, positions in by_kind.items()
        if positions
    ]


def _chosen(table: Table, choices: Choices) -> dict[str, int]:
    if unknown := [name for name in choices if name not in table.layout.columns]:
        allowed = {"choices": ", ".join(table.layout.columns)}
        raise InputError(Problem("not_a_choice", value=name, details=allowed) for name in unknown)
    return {
        name: _position(table, name, each) for name, each in choices.items() if each is not None
    }


def _position(table: Table, name: str, choice: str | int) -> int:
    everywhere = range(len(table.headers))
    if isinstance(choice, int):
        found = [choice] if choice in everywhere else []
    else:
        wanted = plain(choice.strip())
        places = [str(at + 1) if table.sheet.across else letter(at).lower() for at in everywhere]
        found = [at for at in everywhere if plain(table.headers[at]) == wanted]
        found = found or [at for at in everywhere if places[at] == wanted]
    if len(found) != 1:
        kind = "columns_tie" if found else "no_such_column"
        problem = _question(kind, name, table, found or table.used())
        raise InputError([replace(problem, value=str(choice))])
    return found[0]


def _fits(
    table: Table, names: list[str], chosen: Mapping[str, int], index: ProductIndex
) -> dict[str, list[int]]:
    free = ["" if at in chosen.values() else header for at, header in enumerate(table.headers)]
    free = _without_replaced(table, free)
    # One column called "Unit" is for its whole row. Several, or "Rate unit", are for a neighbour.
    alone = candidates(free, ["unit"]).get("unit")
    free = [
        "" if header and alone != [at] and table.holds_units(at) else header
        for at, header in enumerate(free)
    ]
    fits = {name: at for name, at in preferred(table, free, index).items() if name in names}
    hidden = table.sheet.hidden_columns
    fits = {name: [at for at in found if at not in hidden] or found for name, found in fits.items()}
    if "demand" not in names:
        fits.pop("delivered", None)  # The user has said what is open.
        fits.pop("cancelled", None)
    # An empty corner cell stands over the names.
    first, name = table.used()[0], table.layout.form.names[0]
    corner = fits and not table.headers[first] and name in names and name not in fits
    if corner and not all(map(number_like, table.column(first)[:SAMPLED].to_pylist())):
        fits[name] = [first]
    return fits


def _without_replaced(table: Table, headers: list[str]) -> list[str]:
    """Blanks the header of each hidden column for which a visible one fits too."""
    hidden = table.sheet.hidden_columns
    if not hidden:
        return headers
    names = [*table.layout.columns, *table.layout.stand_ins.values()]
    visible = ["" if at in hidden else header for at, header in enumerate(headers)]
    replaced = candidates(visible, names).keys() - {"product", "date"}
    return [
        "" if at in hidden and any(fit(header, name) for name in replaced) else header
        for at, header in enumerate(headers)
    ]


def _question(kind: str, name: str, table: Table, positions: list[int]) -> Problem:
    titles = ", ".join(table.title(position) for position in positions[:_OFFERED])
    return Problem(kind if titles else "column_missing", name, details={"columns": titles})


def _guesses(table: Table) -> list[Notice]:
    guesses = [
        f"{table.title(at)} = {label(name)}"
        for name, at in table.columns.items()
        if (fit(table.headers[at], name) == LIKELY and name != "product")
        or (name == "demand" and fit(table.headers[at], "balance"))
    ]
    return [Notice("columns_guessed", {"columns": listed(guesses)})] if guesses else []
