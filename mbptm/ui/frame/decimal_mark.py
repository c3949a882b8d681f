"""Asks a planner who works in Spanish, of no known country, how they write numbers."""

from dataclasses import replace
from typing import Any

import streamlit as st

from mbptm.base.language import SPANISH_STYLES, is_english, is_mark_settled, local_decimal_style
from mbptm.base.problems import Problem
from mbptm.files.notation.local import number_meant
from mbptm.planning.draft import Draft
from mbptm.ui.frame.language import choose_language
from mbptm.ui.frame.shown import pressed
from mbptm.ui.frame.tab import this_tab
from mbptm.words.catalogue import _


def ask_for_the_decimal_mark(place: str) -> None:
    """Shows the question, which belongs under the problem of a number like 1.500.

    `place` tells its buttons from those of the same question elsewhere on the page.
    """
    if is_english() or is_mark_settled():
        return
    with st.container(horizontal=True, vertical_alignment="center", border=True):
        st.write(_("How do you write numbers? Your answer is remembered."))
        for language, example in SPANISH_STYLES.items():
            if pressed(example, name=f"{language}-{place}"):
                _settle(language)
                st.rerun()


def _settle(language: str) -> None:
    """Switches to the Spanish that was chosen, and reads the doubtful numbers in its way."""
    works = this_tab().works.values()
    for work in works:
        work.catch_up()
    choose_language(language)
    for work in works:
        work.load(_as_meant(work.draft))


def _as_meant(draft: Draft[Any]) -> Draft[Any]:
    tables = {name: table.copy() for name, table in draft.tables.items()}
    for problem in _numbers_in_doubt(draft):
        if problem.row and problem.column:
            table = tables[draft.kind.table_of(problem)]
            table.loc[problem.row, problem.column] = number_meant(problem.value or "")
    limits = {name: number_meant(text) for name, text in draft.limits.items()}
    return replace(draft, tables=tables, limits=limits, decimal=local_decimal_style())


def _numbers_in_doubt(draft: Draft[Any]) -> list[Problem]:
    _arguments, unreadable = draft.given
    return [problem for problem in draft.in_grid(unreadable) if problem.kind == "two_readings"]
