"""The planner names a time, and gets the steps that reach it."""

import streamlit as st

from mbptm.base.problems import InputError
from mbptm.base.settings import MINUTES_IN
from mbptm.batch.advice import advise, time_to_meet_demand
from mbptm.batch.data import Batch
from mbptm.batch.solver import Plan
from mbptm.files.notation.typed import typed_minutes
from mbptm.planning.batch.planned import PlannedBatch, in_round_numbers, planned, with_changes
from mbptm.ui.frame.shown import pressed
from mbptm.ui.frame.work import Work
from mbptm.ui.parts.suggestions import apply, before_and_after
from mbptm.ui.parts.tables import show_lines, show_problems
from mbptm.words.amounts import duration
from mbptm.words.catalogue import N_, _
from mbptm.words.plans import advice_title, steps


def target_field(plan: Plan) -> str:
    """Shows the field for the time to reach, with buttons for usual ones, and returns its text."""
    presets = {
        _("Full time limit"): plan.batch.max_time,
        _("Meet all demand"): time_to_meet_demand(plan.batch),
    }
    longer = [minutes for minutes in presets.values() if minutes and minutes > plan.time]
    first_target = longer[0] if longer else plan.time + MINUTES_IN["hour"]
    st.session_state.setdefault("target", str(first_target))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        text = st.text_input(_("I want to run (min)"), key="target", width=180, autocomplete="off")
        for label, minutes in presets.items():
            if minutes:
                st.button(f"{label}: {duration(minutes)}", on_click=_set_target, args=[minutes])
    return text


def _set_target(minutes: int) -> None:
    st.session_state["target"] = str(minutes)


def show_advice(work: Work[Batch], batch: PlannedBatch, target: str) -> None:
    """Shows the steps that reach the typed target, and beside them the plan that they give."""
    try:
        advice = advise(batch.longest.batch, typed_minutes("target", target))
        changes = tuple(map(in_round_numbers, advice.changes))
        after = planned(with_changes(batch.draft, changes))
    except InputError as error:
        show_problems(
            _("The target must be a whole number of minutes that can be reached."), error.problems
        )
        return
    title = advice_title(advice.target, advice.changes)
    if not advice.changes:
        st.success(title, icon=":material/check_circle:")
        return
    to_do, preview = st.columns(2, border=True)
    with to_do:
        st.subheader(title, anchor=False)
        show_lines(steps(changes, batch.draft.unit), N_("{count:,} steps"))
        if pressed(_("Apply these steps"), (batch.draft, advice.target), type="primary"):
            apply(work, batch, changes)
        st.caption(
            _("These changes need the least extra space to reach this time, apart from rounding.")
        )
    with preview:
        before_and_after(batch, after)
