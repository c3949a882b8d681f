"""Shows one of a draft's tables, and applies what was typed in it."""

from collections.abc import Mapping
from dataclasses import replace
from importlib.resources import files
from typing import Any

import pandas as pd
import streamlit as st

from mbptm.base.checks import Rule
from mbptm.base.forms import Column, Form
from mbptm.base.language import marks
from mbptm.batch.data import CODE
from mbptm.files.notation.local import date_meant, date_shown, number_meant, number_shown
from mbptm.files.notation.units import Unit, heading_units
from mbptm.files.notation.vocabulary import VOCABULARY
from mbptm.files.tables.columns.pasted import header_targets
from mbptm.files.tables.table import Layout
from mbptm.planning.draft import Draft
from mbptm.ui.frame.shown import answer_to, remember
from mbptm.ui.frame.work import Work
from mbptm.ui.parts.tables import show_table
from mbptm.words.amounts import day
from mbptm.words.catalogue import _
from mbptm.words.labels import HELP, heading

_EDIT_LIMIT = 20_000
"""The most rows that can be edited. The browser is sent all of them, and grows slow beyond."""
_PADDED = r"^([1-9]\d{0,2}[.,]\d{3})0$"
"""A draft holds 40.178 as 40.1780, so that nothing can take it for 40178."""


def _source(*names: str) -> str:
    return "\n".join((files(__package__) / name).read_text(encoding="utf-8") for name in names)


_GRID = st.components.v2.component(
    "grid", css=_source("grid.css"), js=_source("rows.js", "view.js", "pasting.js", "keys.js")
)


def grid(work: Work[Any], name: str) -> None:
    """Shows the draft's table `name` for editing. Its columns are in the order of its downloads."""
    base = work.base.tables[name]
    layout = work.base.kind.layouts[name]
    form = layout.form.within(base)
    unit = Unit(work.base.unit, work.base.rate_per)
    units = heading_units(form, unit)
    headers = {column.name: _header(column, units.get(column.name)) for column in form.columns}
    if len(base) > _EDIT_LIMIT:
        _show_read_only(base[form.names], units)
        return

    kinds = {column: header["kind"] for column, header in headers.items()}

    def keep(state: Mapping[str, Any]) -> None:
        if edits := state.get("edits"):
            table = edited(base, _edits_as_meant(edits, kinds, shown, base))
            # The state changes with a pasted header too.
            if not table.equals(work.draft.tables[name]):
                work.edit(tables={**work.draft.tables, name: table})

    key = work.watch(name, {}, keep)
    shown = _cells_as_shown(base, name, key, kinds)
    data = {
        "name": name,
        "key": key,
        "columns": list(headers.values()),
        "keyColumns": _key_columns(form),
        "cells": list(zip(*shown.values(), strict=True)),
        "problems": _problems(work.draft, form),
        "days": _days(work.draft, key) if "date" in kinds else {},
        "header": _pasted_header(key, replace(layout, form=form), unit),
        "words": _words(),
        "wordsForNo": sorted(VOCABULARY["no"]),
    }
    _GRID(key=key, data=data, on_edits_change=work.catch_up, on_header_change=lambda: None)


def _key_columns(form: Form) -> list[str]:
    """Returns the columns that tell a table's rows apart. A code outlasts a change of name."""
    names = [column.name for column in form.columns if column.holds == "distinct names"]
    return [CODE.name, *names] if CODE in form.columns else names


def _pasted_header(key: str, layout: Layout, unit: Unit) -> dict[str, Any] | None:
    """Returns the answer to the grid's question whether the first row of a paste is a header."""
    asked = st.session_state.get(key, {}).get("header")
    if not asked:
        return None
    targets = header_targets(asked["cells"], layout, unit)
    as_data = [target._asdict() if target else None for target in targets]
    return {"paste": asked["paste"], "targets": as_data}


def edited(base: pd.DataFrame, edits: Mapping[str, Any]) -> pd.DataFrame:
    """Returns the table with the grid's edits. Its rows keep the numbers that the grid shows.

    Args:
        base: The table that the grid was made from, with rows numbered from 1.
        edits: All edits since then. "cells" holds what was typed, by row number and column, and
            "deleted" lists row numbers. A number beyond the base's last is that of an added row.
    """
    cells = {int(number): row for number, row in edits["cells"].items()}
    added = sorted(number for number in cells if number > len(base))
    table = _with_blank_rows(base, added)
    for column in base.columns:
        typed = {number: row[column] for number, row in cells.items() if column in row}
        if typed:
            table.loc[list(typed), column] = list(typed.values())
    left_empty = [number for number in added if not _has_text(cells[number])]
    return table.drop(index=[*edits["deleted"], *left_empty])


def _with_blank_rows(base: pd.DataFrame, numbers: list[int]) -> pd.DataFrame:
    """Returns a copy with further rows, which are ticked and otherwise empty."""
    if not numbers:
        return base.copy()
    blank = {name: True if base[name].dtype.kind == "b" else "" for name in base.columns}
    rows = pd.DataFrame([blank] * len(numbers), index=numbers, columns=base.columns)
    return pd.concat([base, rows.astype(base.dtypes)])


def _has_text(row: Mapping[str, object]) -> bool:
    return any(isinstance(cell, str) and cell.strip() for cell in row.values())


def _show_read_only(table: pd.DataFrame, units: Mapping[str, str]) -> None:
    show_table(table.head(_EDIT_LIMIT), units)
    st.caption(
        _(
            "All {count:,} rows are planned and exported. The first {most:,} are shown; "
            "to edit a list this long, change the file and open it again.",
            count=len(table),
            most=_EDIT_LIMIT,
        )
    )


def _cells_as_shown(
    base: pd.DataFrame, name: str, key: str, kinds: Mapping[str, str]
) -> dict[str, list[Any]]:
    """Returns the cells by column. They are kept, since no edit changes a grid's base."""
    question = key, marks()
    shown: dict[str, list[Any]] | None = answer_to(f"cells-{name}", question)
    if shown is None:
        shown = {column: _as_shown(base[column], kind) for column, kind in kinds.items()}
        remember(f"cells-{name}", question, shown)
    return shown


def _as_shown(cells: "pd.Series[Any]", kind: str) -> list[Any]:
    """Returns a column's cells in the planner's notation."""
    if kind == "number":
        decimal_mark, _thousands = marks()
        other_mark = "," if decimal_mark == "." else "."
        has_other_mark = cells.str.contains(other_mark, regex=False)
        cells = cells.mask(has_other_mark, cells[has_other_mark].map(number_shown))
        cells = cells.str.replace(_PADDED, r"\1", regex=True)
    elif kind == "date":
        cells = cells.map({text: date_shown(text) for text in cells.unique()})
    return cells.tolist()


def _edits_as_meant(
    edits: Mapping[str, Any],
    kinds: Mapping[str, str],
    shown: Mapping[str, list[Any]],
    base: pd.DataFrame,
) -> dict[str, Any]:
    """Returns the edits with their numbers and dates in the notation that is stored."""

    def meant(number: int, name: str, cell: Any) -> Any:
        # After Ctrl+Z a cell is as it was shown, and must mean what it did.
        if number <= len(base) and cell == shown[name][number - 1]:
            return base[name].iloc[number - 1]
        return _cell_as_meant(cell, kinds[name])

    cells = {}
    for number, row in edits["cells"].items():
        cells[number] = {name: meant(int(number), name, cell) for name, cell in row.items()}
    return {**edits, "cells": cells}


def _cell_as_meant(cell: Any, kind: str) -> Any:
    if kind == "number":
        return number_meant(cell)
    if kind == "date":
        return date_meant(cell)
    return cell


def _days(draft: Draft[Any], key: str) -> dict[str, tuple[str, str]]:
    """Returns the ISO date and the day in words, for each text in a date's cell of a grid."""
    edits = st.session_state.get(key, {}).get("edits")
    rows = edits["cells"].values() if edits else []
    typed = [row["date"] for row in rows if "date" in row]
    days = {date_shown(text): iso for text, iso in draft.days.items()}
    for text in typed:
        meant = date_meant(text)
        if meant in draft.days:
            days[text] = draft.days[meant]
    return {text: (iso, day(pd.Timestamp(iso))) for text, iso in days.items()}


def _header(column: Column, unit: str | None) -> dict[str, str]:
    """Returns what the grid's script needs to know of a column."""
    kinds: dict[object, str] = {"ticks": "tick", "dates": "date", "text": "tag"}
    return {
        "name": column.name,
        "kind": "number" if isinstance(column.holds, Rule) else kinds.get(column.holds, "name"),
        "title": heading(column.name, unit),
        "help": _(HELP[column.name]) if column.name in HELP else "",
    }


def _problems(draft: Draft[Any], form: Form) -> dict[int, dict[str, str]]:
    """Returns the sentence for each wrong cell of one table, by row number and column."""
    _arguments, unreadable = draft.given
    sentences: dict[int, dict[str, str]] = {}
    for problem in (*draft.in_grid(unreadable), *draft.problems):
        if problem.row and draft.kind.table_of(problem) == form.name:
            # The problem of a whole row is marked in its first column.
            column = problem.column or form.names[0]
            sentences.setdefault(problem.row, {})[column] = str(problem)
    return sentences


def _words() -> dict[str, str]:
    """Returns the grid's own labels and hints, in the tab's language."""
    return {
        "row": _("Row"),
        "cell": _("{column}, row {row}", column="{column}", row="{row}"),
        "add": _("Add a row"),
        "remove": _("Delete this row, or all that are selected"),
        "pick": _("Choose a date"),
        "search": _("Search this table"),
        "tickAll": _("Tick or untick all that are shown"),
        "offline": _("The server cannot be reached, so the table is locked until it is back."),
        "byHeaders": _("The cells were pasted by their headers."),
        "byNames": _("Each line went to the row with its name or code, and new ones to the end."),
        "leftOut": _("Not pasted, since this table has no such column: {names}.", names="{names}"),
        "tooWide": _("The paste was wider than the table, and the cells beyond it were left out."),
        "hint": _("Type or paste in any cell. Shift selects several cells, and Ctrl+Z undoes."),
    }
