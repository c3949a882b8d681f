"""Changes that the planner can preview and apply."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd
import streamlit as st

from mbptm import words
from mbptm.batch.changes import Change, applied
from mbptm.batch.levers import Lever, levers
from mbptm.batch.solver import Plan, solve
from mbptm.catalogue import say
from mbptm.files.draft import Draft
from mbptm.ui.frame.work import Work
from mbptm.ui.parts.answer import labelled

LEVERS_SHOWN = 12


def best_suggestion(work: Work[Draft], plan: Plan) -> None:
    best = [lever for lever in levers(plan, 1) if lever.gain]
    text = say("advice.no_single")
    for lever in best:
        text = words.step(lever.change, plan.batch.unit)
        text += f" {say('advice.gain', gain=words.duration(lever.gain))}"
        if (lost := plan.totals["to_demand"] - lever.to_demand) > 0:
            text += f" {say('advice.orders_lost', lost=words.rounded(lost, plan.batch.unit))}"
    with labelled(":blue-badge[:material/lightbulb: Best change]", [text]):
        for lever in best:
            _buttons(work, plan, [lever.change], "best")


def lever_list(work: Work[Draft], plan: Plan) -> None:
    found = levers(plan, LEVERS_SHOWN)
    if not any(lever.gain for lever in found):
        st.info("No single change gains a minute. The first tab shows what to change together.")
    for number, lever in enumerate(found):
        gain = f":green-badge[+ {words.duration(lever.gain)}]"
        lines = [words.step(lever.change, plan.batch.unit), _effect(plan, lever)]
        with (
            st.container(border=True),
            labelled(gain if lever.gain else ":gray-badge[No gain alone]", lines),
        ):
            if lever.gain:
                _buttons(work, plan, [lever.change], f"lever-{number}")
    st.caption(
        f"Each is the least change that gains all it can alone. At most {LEVERS_SHOWN} are shown."
    )


def _effect(plan: Plan, lever: Lever) -> str:
    if not lever.gain:
        return say("advice.tie")
    unit = plan.batch.unit
    return say(
        "advice.effect",
        before=words.percent(plan.demand_met),
        after=words.percent(lever.demand_met),
        delivered=words.rounded(plan.totals["to_demand"], unit),
        then=words.rounded(lever.to_demand, unit),
    )


def _buttons(work: Work[Draft], plan: Plan, changes: Sequence[Change], key: str) -> None:
    if st.button("Preview", key=f"preview-{key}", type="tertiary", icon=":material/visibility:"):
        _preview(work, plan, changes)
    st.button(
        "Apply",
        key=f"apply-{key}",
        type="tertiary",
        icon=":material/check:",
        on_click=apply,
        args=(work, changes),
    )


@st.dialog("Before and after", width="medium")
def _preview(work: Work[Draft], plan: Plan, changes: Sequence[Change]) -> None:
    st.text("\n".join(words.step(change, plan.batch.unit) for change in changes))
    before_and_after(plan, solve(applied(plan.batch, changes)))
    if st.button("Apply this change", type="primary"):
        apply(work, changes)
        st.rerun()


def before_and_after(before: Plan, after: Plan) -> None:
    st.table(figure_table({"Before": before, "After": after}), border="horizontal")
    labelled(":orange-badge[Then stopped by]", words.reasons(after))


def figure_table(plans: dict[str, Plan]) -> pd.DataFrame:
    """The headline figures side by side. They hold none of the user's text."""
    return pd.DataFrame(
        {
            title: {
                name: f"**{value}** :gray[· {against}]"
                for name, value, against in words.figures(plan)
            }
            for title, plan in plans.items()
        }
    )


def apply(work: Work[Draft], changes: Sequence[Change]) -> None:
    changed = Draft.of(applied(work.draft.batch, changes))
    work.load(replace(work.draft, table=changed.table, limits=changed.limits, run=""))
