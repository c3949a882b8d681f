"""The answer at the top of the page: how long, and why no longer."""

from collections.abc import Sequence

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from mbptm import words
from mbptm.base.problems import InputError
from mbptm.batch.solver import Plan, solve
from mbptm.catalogue import say
from mbptm.files.draft import Draft
from mbptm.ui.parts.tables import show_problems


def solved(draft: Draft) -> Plan | None:
    """The draft's plan. If it has none, its problems are shown in the plan's place."""
    try:
        return solve(draft.batch, split=draft.split)
    except InputError as error:
        # Blank figures keep the card's height, so the table does not jump under the mouse.
        names = ("time", "output", "demand_met", "outlets", "stock")
        show_figures([words.Figure(say(f"summary.{name}"), "–", "") for name in names])
        show_problems("There is no plan until this is mended.", error.problems)
        return None


def show_figures(figures: Sequence[words.Figure], width: int = 135) -> None:
    row = st.grid(len(figures), min_column_width=width)
    for name, value, against in figures:
        row.metric(name, value, delta_description=against)


def show_answer(plan: Plan) -> None:
    time, *others = words.figures(plan)
    if plan.time >= 60:
        time = time._replace(name=f"{time.name} ({plan.time:,} min)")
    show_figures([time, *others])
    labelled(f":orange-badge[:material/front_hand: {say('summary.why')}]", words.reasons(plan))


def labelled(label: str, lines: Sequence[str]) -> DeltaGenerator:
    """A row with our own label in Markdown, and then lines that may hold the user's text."""
    row = st.container(horizontal=True, vertical_alignment="center")
    row.markdown(label, width=125)
    row.text("\n".join(lines), width="stretch")
    return row
