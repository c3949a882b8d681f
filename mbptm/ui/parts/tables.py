"""Read-only tables, and lists of problems."""

from collections.abc import Mapping, Sequence
from typing import Any

import jinja2
import pandas as pd
import streamlit as st

from mbptm.base.exact import DECIMALS
from mbptm.base.language import marks, marks_in
from mbptm.base.problems import MOST_PROBLEMS, Problem
from mbptm.ui.frame.decimal_mark import ask_for_the_decimal_mark
from mbptm.ui.frame.language import browser_language
from mbptm.words.amounts import clock, day, decimals_for, number
from mbptm.words.catalogue import N_, _
from mbptm.words.labels import heading

ROWS_IN_VIEW, _LINES_IN_VIEW = 11, 6
_ROW_PIXELS = 33
_SHORT = 50
_TEMPLATES = jinja2.Environment(loader=jinja2.PackageLoader(__package__), autoescape=True)


def height_for(rows: int) -> int:
    return (min(rows, ROWS_IN_VIEW) + 1) * _ROW_PIXELS + 2


def show_table(table: pd.DataFrame, units: Mapping[str, str] | None = None) -> None:
    """Headed in the planner's words. A long one can be sorted and searched."""
    titles = {name: heading(name, (units or {}).get(name)) for name in table.columns}
    amounts, dates = table.select_dtypes("number"), table.select_dtypes("datetime")
    table = table.round({name: decimals_for(amounts[name].abs().max()) for name in amounts.columns})
    said = {
        name: table[name].map(clock if name in ("start", "end") else day, na_action="ignore")
        for name in dates.columns
    }
    if len(table) <= _SHORT:
        kinds = dict.fromkeys(amounts.columns, "number") | dict.fromkeys(said, "date")
        columns = [(titles[name], kinds.get(name, "")) for name in table.columns]
        table = table.assign(**said)
        rows = [list(map(_as_text, row)) for row in table.itertuples(index=False)]
        st.html(_TEMPLATES.get_template("table.html").render(columns=columns, rows=rows))
        return
    # The table writes numbers in English or as the browser does, which may differ from the page.
    config: dict[str, Any] = dict(titles)
    for name in amounts.columns:
        config[name] = st.column_config.NumberColumn(
            titles[name], format="%,.12g" if marks() == (".", ",") else "localized"
        )
        if marks() not in ((".", ","), marks_in(browser_language())):
            config[name] = st.column_config.TextColumn(titles[name], alignment="right")
            said[name] = table[name].map(_as_text)
    st.dataframe(table.assign(**said), column_config=config, hide_index=True, placeholder="")


def _as_text(cell: Any) -> str:
    if isinstance(cell, str) or pd.isna(cell):
        return cell if isinstance(cell, str) else ""
    return number(cell, DECIMALS)


def show_problems(headline: str, problems: Sequence[Problem]) -> None:
    st.error(headline, icon=":material/error:")
    many = len(problems) >= MOST_PROBLEMS
    title = N_("The first {count:,} problems") if many else N_("{count:,} problems")
    show_lines([str(problem) for problem in problems], title)
    if any(problem.kind == "two_readings" for problem in problems):
        ask_for_the_decimal_mark(headline)


def show_lines(lines: Sequence[str], title: str) -> None:
    """A few as text; many in a list that scrolls."""
    if len(lines) <= _LINES_IN_VIEW:
        st.text("\n".join(lines))
    else:
        st.dataframe(
            {_(title, count=len(lines)): lines}, hide_index=True, height=height_for(_LINES_IN_VIEW)
        )
