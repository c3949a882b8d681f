"""Read-only tables, and lists of problems."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd
import streamlit as st

from mbptm.base.problems import MOST_PROBLEMS, Problem
from mbptm.words.amounts import decimals_for
from mbptm.words.catalogue import N_, _
from mbptm.words.labels import heading

ROWS_IN_VIEW, _LINES_IN_VIEW = 11, 6
_ROW_PIXELS = 33


def height_for(rows: int) -> int:
    return (min(rows, ROWS_IN_VIEW) + 1) * _ROW_PIXELS + 2


def show_table(table: pd.DataFrame, units: Mapping[str, str] | None = None, **own: Any) -> None:
    """Headed in the planner's words. `own` configures the columns that need more."""
    config: dict[str, Any] = {}
    for name, dtype in zip(table.columns, table.dtypes, strict=True):
        title = heading(name, (units or {}).get(name))
        # Not the browser's own number style, which may differ from the grid's and the sentences'.
        config[name] = (
            st.column_config.NumberColumn(title, format="%,.12g") if dtype.kind in "if" else title
        )
    st.dataframe(
        on_screen(table),
        column_config=config | own,
        hide_index=True,
        placeholder="",
        height="auto" if len(table) > ROWS_IN_VIEW else "content",
    )


def on_screen(table: pd.DataFrame) -> pd.DataFrame:
    amounts = table.select_dtypes("float")
    decimals = {name: decimals_for(amounts[name].abs().max()) for name in amounts.columns}
    return table.round(decimals)


def show_problems(headline: str, problems: Sequence[Problem]) -> None:
    st.error(headline, icon=":material/error:")
    many = len(problems) >= MOST_PROBLEMS
    title = N_("The first {count:,} problems") if many else N_("{count:,} problems")
    show_lines([str(problem) for problem in problems], title)


def show_lines(lines: Sequence[str], title: str) -> None:
    """A few as text; many in a list that scrolls."""
    if len(lines) <= _LINES_IN_VIEW:
        st.text("\n".join(lines))
    else:
        st.dataframe(
            {_(title, count=len(lines)): lines}, hide_index=True, height=height_for(_LINES_IN_VIEW)
        )
