"""An editable table whose cells stay exactly as they were typed."""

from collections.abc import Callable, Mapping
from typing import Any

import pandas as pd
import streamlit as st

from mbptm.ui.parts.tables import height_for
from mbptm.words.catalogue import _

EDIT_LIMIT = 20_000
"""Rows. The browser is sent the whole grid, which grows slow beyond this."""


def grid(
    base: pd.DataFrame,
    columns: Mapping[str, Any],
    key: str,
    on_edit: Callable[[pd.DataFrame], None],
) -> None:
    """`columns` are text or ticks: a number column would silently turn a typed 1,5 into 15."""
    shown: dict[str, Any] = {
        "column_config": {"_index": st.column_config.Column(_("Row"), width=45), **columns},
        "column_order": list(columns),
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
        on_change=lambda: on_edit(edited(base, st.session_state[key])),
        **shown,
    )
    st.caption(
        _(
            "Double-click a cell to edit it, or paste from a spreadsheet. Click the shaded row "
            "to add one. To delete rows, tick them at the far left and press Delete."
        )
    )


def edited(base: pd.DataFrame, edits: Mapping[str, Any]) -> pd.DataFrame:
    """The base with all of the grid's edits so far. Rows keep the numbers that it shows."""
    blank = {name: True if base[name].dtype.kind == "b" else "" for name in base.columns}

    def typed(name: str, value: object) -> bool | str:
        return bool(value) if blank[name] else "" if value is None else str(value)

    table = base.copy()
    for name in blank:
        cells = {int(at): row[name] for at, row in edits["edited_rows"].items() if name in row}
        if cells:
            table.loc[base.index[list(cells)], name] = [typed(name, v) for v in cells.values()]
    table = table.drop(base.index[edits["deleted_rows"]])
    if added := edits["added_rows"]:
        rows = [{name: typed(name, row.get(name, blank[name])) for name in blank} for row in added]
        first = int(table.index[-1]) + 1 if len(table) else 1
        new = pd.DataFrame(rows, index=range(first, first + len(rows))).astype(base.dtypes)
        table = pd.concat([table, new])
    return table
