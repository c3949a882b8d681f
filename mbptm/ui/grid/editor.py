"""Shows one of a draft's tables, and applies what was typed in it."""

from collections.abc import Mapping, Sequence
from importlib.resources import files
from typing import Any

import pandas as pd
import streamlit as st

from mbptm.base.checks import Rule
from mbptm.base.forms import Column, Form
from mbptm.base.language import marks
from mbptm.files.drafts.draft import Draft
from mbptm.files.notation.local import date_meant, date_shown, number_meant, number_shown
from mbptm.files.notation.units import Unit, heading_units
from mbptm.files.notation.vocabulary import VOCABULARY
from mbptm.ui.frame.work import Work
from mbptm.ui.parts.tables import show_table
from mbptm.words.amounts import day
from mbptm.words.catalogue import _
from mbptm.words.labels import HELP, heading

EDIT_LIMIT = 20_000
"""Rows. The browser is sent the whole grid, which grows slow beyond this."""
_MEANT = {"number": number_meant, "date": date_meant}


def _source(*names: str) -> str:
    return "\n".join((files(__package__) / name).read_text(encoding="utf-8") for name in names)


_GRID = st.components.v2.component(
    "grid", css=_source("grid.css"), js=_source("rows.js", "view.js", "keys.js")
)


def grid(work: Work[Any], name: str, first: Sequence[str] = ()) -> None:
    """The table `name`, with the columns `first` in front."""
    base, form = work.base.tables[name], work.base.kind.layouts[name].form
    form = form.within(base)
    units = heading_units(form, Unit(work.base.unit, work.base.rate_per))
    columns = {each.name: _column(each, units.get(each.name)) for each in form.columns}
    order = list(dict.fromkeys([*(each for each in first if each in columns), *columns]))
    if len(base) > EDIT_LIMIT:
        show_table(base[order].head(EDIT_LIMIT), units)
        st.caption(
            _(
                "All {count:,} rows are planned and exported. The first {most:,} are shown; "
                "to edit a list this long, change the file and open it again.",
                count=len(base),
                most=EDIT_LIMIT,
            )
        )
        return

    kinds = {name: column["kind"] for name, column in columns.items()}

    def keep(state: Mapping[str, Any]) -> None:
        if edits := state.get("edits"):
            work.edit(tables={**work.draft.tables, name: edited(base, _as_meant(edits, kinds))})

    key = work.watch(name, {}, keep)
    data = {
        "name": name,
        "key": key,
        "columns": [columns[each] for each in order],
        "cells": list(zip(*(_as_shown(base[each], kinds[each]) for each in order), strict=True)),
        "problems": _problems(work.draft, form),
        "days": _days(work.draft, st.session_state.get(key, {}).get("edits"))
        if "date" in kinds
        else {},
        "words": _words(),
        "wordsForNo": sorted(VOCABULARY["no"]),
    }
    _GRID(key=key, data=data, on_edits_change=work.catch_up)


def _as_shown(cells: "pd.Series[Any]", kind: str) -> list[Any]:
    if kind == "number":
        other = cells.str.contains("," if marks()[0] == "." else ".", regex=False)
        return cells.mask(other, cells[other].map(number_shown)).tolist()
    return (
        cells.map({text: date_shown(text) for text in cells.unique()}) if kind == "date" else cells
    ).tolist()


def _as_meant(edits: Mapping[str, Any], kinds: Mapping[str, str]) -> dict[str, Any]:
    cells = {
        number: {
            name: _MEANT.get(kinds[name], lambda cell: cell)(cell) for name, cell in row.items()
        }
        for number, row in edits["cells"].items()
    }
    return {**edits, "cells": cells}


def _days(draft: Draft[Any], edits: Mapping[str, Any] | None) -> dict[str, tuple[str, str]]:
    """For each text in a date's cell, the ISO date and the day in words."""
    typed = [row["date"] for row in (edits or {"cells": {}})["cells"].values() if "date" in row]
    days = {date_shown(text): iso for text, iso in draft.days.items()}
    days |= {text: draft.days[meant] for text in typed if (meant := date_meant(text)) in draft.days}
    return {text: (iso, day(pd.Timestamp(iso))) for text, iso in days.items()}


def edited(base: pd.DataFrame, edits: Mapping[str, Any]) -> pd.DataFrame:
    """The base with all of the grid's edits so far. Rows keep the numbers that it shows."""
    cells = {int(number): row for number, row in edits["cells"].items()}
    blank = {name: True if base[name].dtype.kind == "b" else "" for name in base.columns}
    added = sorted(number for number in cells if number > len(base))
    new = pd.DataFrame([blank] * len(added), index=added, columns=base.columns)
    table = pd.concat([base, new.astype(base.dtypes)]) if added else base.copy()
    for name in blank:
        if typed := {number: row[name] for number, row in cells.items() if name in row}:
            table.loc[list(typed), name] = list(typed.values())
    emptied = [number for number in added if not any(map(_is_text, cells[number].values()))]
    return table.drop(index=[*edits["deleted"], *emptied])


def _is_text(cell: object) -> bool:
    return isinstance(cell, str) and bool(cell.strip())


def _column(column: Column, unit: str | None) -> dict[str, str]:
    kinds: dict[object, str] = {"ticks": "tick", "dates": "date", "text": "tag"}
    return {
        "name": column.name,
        "kind": "number" if isinstance(column.holds, Rule) else kinds.get(column.holds, "name"),
        "title": heading(column.name, unit),
        "help": _(HELP[column.name]) if column.name in HELP else "",
    }


def _problems(draft: Draft[Any], form: Form) -> dict[int, dict[str, str]]:
    """By row and column."""
    marks: dict[int, dict[str, str]] = {}
    for problem in (*draft.in_grid(draft.given[1]), *draft.problems):
        if problem.row and draft.kind.table_of(problem) == form.name:
            marks.setdefault(problem.row, {})[problem.column or form.names[0]] = str(problem)
    return marks


def _words() -> dict[str, str]:
    return {
        "row": _("Row"),
        "cell": _("{column}, row {row}", column="{column}", row="{row}"),
        "add": _("Add a row"),
        "remove": _("Delete this row, or all that are selected"),
        "pick": _("Choose a date"),
        "search": _("Search this table"),
        "tickAll": _("Tick or untick all that are shown"),
        "hint": _("Type or paste in any cell. Shift selects several cells, and Ctrl+Z undoes."),
    }
