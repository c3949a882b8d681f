"""Changes that the planner can preview and apply."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd
import streamlit as st

from mbptm.batch.changes import Change, applied
from mbptm.batch.data import Batch
from mbptm.batch.levers import Lever, levers
from mbptm.batch.solver import Plan, solve
from mbptm.files.drafts.draft import draft_of
from mbptm.files.products import BATCH
from mbptm.ui.frame.language import dialog
from mbptm.ui.frame.work import Work
from mbptm.ui.parts.answer import badge, labelled, labelled_above
from mbptm.ui.parts.tables import show_lines
from mbptm.words.amounts import amount, duration, percent, rounded_up
from mbptm.words.catalogue import N_, _
from mbptm.words.plans import figures, reasons, step, steps

LEVERS_SHOWN = 12


def in_round_numbers(change: Change) -> Change:
    """Nobody finds 47.213 kg of room."""
    return change if change.limit == "in_batch" else replace(change, new=rounded_up(change.new))


def _levers(plan: Plan, most: int) -> list[Lever]:
    return [replace(each, change=in_round_numbers(each.change)) for each in levers(plan, most)]


def best_suggestion(work: Work[Batch], plan: Plan) -> None:
    best = [lever for lever in _levers(plan, 1) if lever.gain]
    said = [_("No single change gains a minute. The What if page shows what to change together.")]
    for lever in best:
        gain = _("The batch then runs {gain} longer.", gain=duration(lever.gain))
        said = [step(lever.change, plan.batch.unit), gain]
        if (lost := plan.totals["to_demand"] - lever.to_demand) > 0:
            said.append(_("It delivers {lost} less to orders.", lost=amount(lost, plan.batch.unit)))
    with labelled_above(badge("blue", _("Best change"), "lightbulb"), [" ".join(said)]):
        for lever in best:
            _buttons(work, plan, [lever.change], "best")


def lever_list(work: Work[Batch], plan: Plan) -> None:
    found = _levers(plan, LEVERS_SHOWN)
    if not any(lever.gain for lever in found):
        st.info(_("No single change gains a minute. The first tab shows what to change together."))
    for number, lever in enumerate(found):
        gain = badge("green", f"+ {duration(lever.gain)}")
        lines = [step(lever.change, plan.batch.unit), _effect(plan, lever)]
        with (
            st.container(border=True),
            labelled(gain if lever.gain else badge("gray", _("No gain alone")), lines),
        ):
            if lever.gain:
                _buttons(work, plan, [lever.change], f"lever-{number}")
    st.caption(
        _(
            "Each is the least change that gains all it can alone. At most {most} are shown.",
            most=LEVERS_SHOWN,
        )
    )


def _effect(plan: Plan, lever: Lever) -> str:
    if not lever.gain:
        return _("This lifts one limit, but another stops the batch in the same minute. Ease both.")
    unit = plan.batch.unit
    return _(
        "Demand met: {before} → {after}. Delivered to orders: {delivered} → {then}.",
        before=percent(plan.demand_met),
        after=percent(lever.demand_met),
        delivered=amount(plan.totals["to_demand"], unit),
        then=amount(lever.to_demand, unit),
    )


def _buttons(work: Work[Batch], plan: Plan, changes: Sequence[Change], key: str) -> None:
    if st.button(_("Preview"), key=f"preview-{key}", type="tertiary", icon=":material/visibility:"):
        _preview(work, plan, changes)
    st.button(
        _("Apply"),
        key=f"apply-{key}",
        type="tertiary",
        icon=":material/check:",
        on_click=apply,
        args=(work, changes),
    )


@dialog(N_("Before and after"), width="medium")
def _preview(work: Work[Batch], plan: Plan, changes: Sequence[Change]) -> None:
    st.text("\n".join(step(change, plan.batch.unit) for change in changes))
    before_and_after(plan, solve(applied(plan.batch, changes)))
    if st.button(_("Apply this change"), type="primary"):
        apply(work, changes)
        st.rerun()


def before_and_after(before: Plan, after: Plan) -> None:
    st.table(figure_table({_("Before"): before, _("After"): after}), border="horizontal")
    labelled(badge("orange", _("Then stopped by")), reasons(after))


def figure_table(plans: dict[str, Plan]) -> pd.DataFrame:
    """The headline figures side by side. They hold none of the user's text."""
    return pd.DataFrame(
        {
            title: {
                name: f"**{value}** :gray[· {against}]" for name, value, against in figures(plan)
            }
            for title, plan in plans.items()
        }
    )


def apply(work: Work[Batch], changes: Sequence[Change]) -> None:
    before = solve(work.draft.model)
    changed = draft_of(BATCH, applied(before.batch, changes))
    work.load(replace(work.draft, tables=changed.tables, limits=changed.limits, run=""))
    st.session_state["applied"] = work.draft.model, before, changes


def last_applied(plan: Plan, *, expanded: bool) -> None:
    """What the last suggestion changed, for as long as nothing else has."""
    batch, before, changes = st.session_state.get("applied", (None, None, ()))
    if batch != plan.batch:
        return
    times = {"before": duration(before.time), "after": duration(plan.time)}
    title = _("Applied: the batch time went from {before} to {after}", **times)
    with st.expander(title, expanded, icon=":material/check_circle:"):
        show_lines(steps(changes, plan.batch.unit), N_("{count:,} steps"))
        st.table(figure_table({_("Before"): before, _("After"): plan}), border="horizontal")
