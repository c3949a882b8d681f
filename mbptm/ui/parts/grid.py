"""An editable table whose cells stay exactly as they were typed."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd
import streamlit as st

from mbptm.base.checks import Rule
from mbptm.base.forms import Column
from mbptm.files.notation.units import Unit, heading_units
from mbptm.ui.frame.work import Work
from mbptm.ui.parts.tables import height_for
from mbptm.words.catalogue import _
from mbptm.words.labels import HELP, heading

_LONG_NAME = 28
EDIT_LIMIT = 20_000
"""Rows. The browser is sent the whole grid, which grows slow beyond this."""


def grid(work: Work[Any], name: str, first: Sequence[str] = ()) -> None:
    """One of the draft's tables, with the columns `first` in front."""
    base, key, form = work.base.tables[name], work.key(name), work.base.kind.layouts[name].form
    units = heading_units(form, Unit(work.base.unit, work.base.rate_per))
    columns = {each.name: _column(each, base, units.get(each.name)) for each in form.columns}

    def keep() -> None:
        work.edit(tables={**work.draft.tables, name: edited(base, st.session_state[key])})

    shown: dict[str, Any] = {
        "column_config": {"_index": st.column_config.Column(_("Row"), width=45), **columns},
        "column_order": list(dict.fromkeys([*first, *columns])),
        "hide_index": False,
        "placeholder": "",
        "height": height_for(max(len(base) + 1, 7)),
    }
    if len(base) > EDIT_LIMIT:
        st.dataframe(base.head(EDIT_LIMIT), **shown)
        st.caption(
            _(
                "All {count:,} rows are planned and exported. The first {most:,} are shown; "
                "to edit a list this long, change the file and open it again.",
                count=len(base),
                most=EDIT_LIMIT,
            )
        )
        return
    st.data_editor(
        base,
        key=key,
        num_rows="dynamic",
        disabled=["_index"],
        on_change=keep,
        **shown,
    )
    st.caption(
        _(
            "Double-click a cell to edit it, or paste from a spreadsheet. Click the shaded row "
            "to add one. To delete rows, tick them at the far left and press Delete."
        )
    )


def _column(column: Column, table: pd.DataFrame, unit: str | None) -> Any:
    """Text or ticks: a number column would silently turn a typed 1,5 into 15."""
    title, explained = (
        heading(column.name, unit),
        _(HELP[column.name]) if column.name in HELP else None,
    )
    if column.holds == "ticks":
        return st.column_config.CheckboxColumn(title, help=explained, default=True)
    if isinstance(column.holds, Rule):
        return st.column_config.TextColumn(title, help=explained, alignment="right")
    # Sized to a long name, its column would push the others out of view.
    long_names = table[column.name].str.len().max() > _LONG_NAME
    return st.column_config.TextColumn(title, width=200 if long_names else None)


def edited(base: pd.DataFrame, edits: Mapping[str, Any]) -> pd.DataFrame:
    """The base with all of the grid's edits so far. Rows keep the numbers that it shows."""
    blank = {name: True if base[name].dtype.kind == "b" else "" for name in base.columns}

    def typed(name: str, value: object) -> bool | str:
        return bool(value) if blank[name] else "" if value is None else str(value)

    table = base.copy()
    for name in blank:
        cells = {int(at): row[name] for at, row in edits["edited_rows"].items() if name in row}
        if cells:
            table.loc[base.index[list(cells)], name] = [
                typed(name, cell) for cell in cells.values()
            ]
    table = table.drop(base.index[edits["deleted_rows"]])
    if added := edits["added_rows"]:
        rows = [{name: typed(name, row.get(name, blank[name])) for name in blank} for row in added]
        first = int(table.index[-1]) + 1 if len(table) else 1
        new = pd.DataFrame(rows, index=range(first, first + len(rows))).astype(base.dtypes)
        table = pd.concat([table, new])
    return table
