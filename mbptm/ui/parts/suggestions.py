"""Changes that the planner can preview and apply."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd
import streamlit as st

from mbptm.batch.changes import Change, applied
from mbptm.batch.data import Batch
from mbptm.batch.levers import Lever, levers
from mbptm.batch.solver import Plan, solve
from mbptm.files.draft import draft_of
from mbptm.files.products import BATCH
from mbptm.ui.frame.language import dialog
from mbptm.ui.frame.work import Work
from mbptm.ui.parts.answer import badge, labelled
from mbptm.words.amounts import duration, percent, rounded
from mbptm.words.catalogue import N_, _
from mbptm.words.plans import figures, reasons, step

LEVERS_SHOWN = 12


def best_suggestion(work: Work[Batch], plan: Plan) -> None:
    best = [lever for lever in levers(plan, 1) if lever.gain]
    said = [_("No single change gains a minute. The What if page shows what to change together.")]
    for lever in best:
        gain = _("The batch then runs {gain} longer.", gain=duration(lever.gain))
        said = [step(lever.change, plan.batch.unit), gain]
        if (lost := plan.totals["to_demand"] - lever.to_demand) > 0:
            said.append(
                _("It delivers {lost} less to orders.", lost=rounded(lost, plan.batch.unit))
            )
    with labelled(badge("blue", _("Best change"), "lightbulb"), [" ".join(said)]):
        for lever in best:
            _buttons(work, plan, [lever.change], "best")


def lever_list(work: Work[Batch], plan: Plan) -> None:
    found = levers(plan, LEVERS_SHOWN)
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
        delivered=rounded(plan.totals["to_demand"], unit),
        then=rounded(lever.to_demand, unit),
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
    changed = draft_of(BATCH, applied(work.draft.model, changes))
    work.load(replace(work.draft, tables=changed.tables, limits=changed.limits, run=""))
