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
from mbptm.words.amounts import clocks, day, decimals_for, number
from mbptm.words.catalogue import N_, _
from mbptm.words.labels import heading

ROWS_IN_VIEW = 11
"""The rows that a table shows before it scrolls."""
_LINES_IN_VIEW = 6
_ROW_PIXELS = 33
_BORDER_PIXELS = 2
_MOST_PLAIN_ROWS = 50
_ENGLISH_MARKS = (".", ",")
_TEMPLATES = jinja2.Environment(loader=jinja2.PackageLoader(__package__), autoescape=True)


def height_for(rows: int) -> int:
    """Returns the height in pixels of a table with a header and that many rows."""
    lines = 1 + min(rows, ROWS_IN_VIEW)
    return lines * _ROW_PIXELS + _BORDER_PIXELS


def show_table(table: pd.DataFrame, units: Mapping[str, str] | None = None) -> None:
    """Shows a table under headings in the planner's words, with `units` by column.

    A long table scrolls, and can be sorted and searched.
    """
    units = units or {}
    titles = {name: heading(name, units.get(name)) for name in table.columns}
    numbers = list(table.select_dtypes("number").columns)
    dates = list(table.select_dtypes("datetime").columns)
    decimals = {name: decimals_for(table[name].abs().max()) for name in numbers}
    dates_in_words = {name: _in_words(table, name) for name in dates}
    table = table.round(decimals).assign(**dates_in_words)
    if len(table) <= _MOST_PLAIN_ROWS:
        kinds = dict.fromkeys(numbers, "number") | dict.fromkeys(dates, "date")
        _show_plain(table, titles, kinds)
    else:
        _show_scrolling(table, titles, numbers)


def _in_words(table: pd.DataFrame, column: str) -> "pd.Series[str]":
    if column in ("start", "end"):
        return clocks(table, column)
    dates = table[column]
    return dates.map({date: day(date) for date in dates.dropna().unique()})


def _show_plain(table: pd.DataFrame, titles: dict[str, str], kinds: dict[str, str]) -> None:
    columns = [(titles[name], kinds.get(name, "")) for name in table.columns]
    rows = [list(map(_as_text, row)) for row in table.itertuples(index=False)]
    st.html(_TEMPLATES.get_template("table.html").render(columns=columns, rows=rows))


def _show_scrolling(table: pd.DataFrame, titles: dict[str, str], numbers: list[str]) -> None:
    """Shows Streamlit's table, which writes numbers only in English or as the browser does.

    If the page's notation is neither, the numbers are given to it as text.
    """
    config: dict[str, Any] = dict(titles)
    as_text = {}
    for name in numbers:
        if marks() == _ENGLISH_MARKS:
            config[name] = st.column_config.NumberColumn(titles[name], format="%,.12g")
        elif marks() == marks_in(browser_language()):
            config[name] = st.column_config.NumberColumn(titles[name], format="localized")
        else:
            config[name] = st.column_config.TextColumn(titles[name], alignment="right")
            as_text[name] = table[name].map(_as_text)
    st.dataframe(table.assign(**as_text), column_config=config, hide_index=True, placeholder="")


def _as_text(cell: Any) -> str:
    if isinstance(cell, str):
        return cell
    if pd.isna(cell):
        return ""
    return number(cell, DECIMALS)


def show_problems(headline: str, problems: Sequence[Problem]) -> None:
    """Shows an error with its problems, and asks for the decimal mark if that would mend one."""
    st.error(headline, icon=":material/error:")
    may_be_more = len(problems) >= MOST_PROBLEMS
    title = N_("The first {count:,} problems") if may_be_more else N_("{count:,} problems")
    show_lines([str(problem) for problem in problems], title)
    if any(problem.kind == "two_readings" for problem in problems):
        ask_for_the_decimal_mark(headline)


def show_lines(lines: Sequence[str], title: str) -> None:
    """Shows a few lines as text, and many in a list that scrolls.

    `title` heads the list. It is translated here, and gets the number of lines as `count`.
    """
    if len(lines) <= _LINES_IN_VIEW:
        st.text("\n".join(lines))
    else:
        header = _(title, count=len(lines))
        st.dataframe({header: lines}, hide_index=True, height=height_for(_LINES_IN_VIEW))
