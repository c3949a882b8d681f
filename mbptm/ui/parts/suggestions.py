"""Changes that the planner can preview and apply."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import pandas as pd
import streamlit as st

from mbptm.batch.changes import Change, applied
from mbptm.batch.data import Batch
from mbptm.batch.levers import Lever, levers
from mbptm.batch.solver import Plan, solve
from mbptm.files.drafts.draft import draft_of
from mbptm.files.products import BATCH
from mbptm.ui.frame.dialog import dialog
from mbptm.ui.frame.work import Work
from mbptm.ui.parts.answer import badge, labelled, labelled_above
from mbptm.ui.parts.tables import show_lines
from mbptm.words.amounts import amount, duration, percent, rounded_up
from mbptm.words.catalogue import N_, _
from mbptm.words.plans import figures, reasons, step, steps

_LEVERS_SHOWN = 12


class _Applied(NamedTuple):
    """The suggestion that was last applied in a tab."""

    before: Plan
    changes: Sequence[Change]
    batch_after: Batch


def in_round_numbers(change: Change) -> Change:
    """Returns the change with its new amount rounded up, since nobody finds 47.213 kg of room."""
    if change.limit == "in_batch":
        return change
    return replace(change, new=rounded_up(change.new))


def _rounded_levers(plan: Plan, most: int) -> list[Lever]:
    return [replace(lever, change=in_round_numbers(lever.change)) for lever in levers(plan, most)]


def best_suggestion(work: Work[Batch], plan: Plan) -> None:
    """Shows the single change that lengthens the batch most, with buttons to try it."""
    title = badge("blue", _("Best change"), "lightbulb")
    best = next((lever for lever in _rounded_levers(plan, most=1) if lever.gain), None)
    if best is None:
        text = _("No single change gains a minute. The What if page shows what to change together.")
        labelled_above(title, [text])
        return
    unit = plan.batch.unit
    sentences = [
        step(best.change, unit),
        _("The batch then runs {gain} longer.", gain=duration(best.gain)),
    ]
    lost = plan.totals["to_demand"] - best.to_demand
    if lost > 0:
        sentences.append(_("It delivers {lost} less to orders.", lost=amount(lost, unit)))
    with labelled_above(title, [" ".join(sentences)]):
        _buttons(work, plan, [best.change], "best")


def lever_list(work: Work[Batch], plan: Plan) -> None:
    """Shows a card for each of the best single changes, with what it gains."""
    best = _rounded_levers(plan, _LEVERS_SHOWN)
    if not any(lever.gain for lever in best):
        st.info(_("No single change gains a minute. The first tab shows what to change together."))
    for number, lever in enumerate(best):
        with st.container(border=True):
            _lever_card(work, plan, lever, f"lever-{number}")
    st.caption(
        _(
            "Each change goes only as far as it helps by itself. At most {most} are shown.",
            most=_LEVERS_SHOWN,
        )
    )


def _lever_card(work: Work[Batch], plan: Plan, lever: Lever, key: str) -> None:
    unit = plan.batch.unit
    to_do = step(lever.change, unit)
    if not lever.gain:
        why = _("This lifts one limit, but another stops the batch in the same minute. Ease both.")
        labelled(badge("gray", _("No gain alone")), [to_do, why])
        return
    effect = _(
        "Demand met: {before} → {after}. Delivered to orders: {delivered} → {then}.",
        before=percent(plan.demand_met),
        after=percent(lever.demand_met),
        delivered=amount(plan.totals["to_demand"], unit),
        then=amount(lever.to_demand, unit),
    )
    with labelled(badge("green", f"+ {duration(lever.gain)}"), [to_do, effect]):
        _buttons(work, plan, [lever.change], key)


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
    """Shows the figures of two plans side by side, and what stops the second."""
    _figure_table(before, after)
    labelled(badge("orange", _("Then stopped by")), reasons(after))


def _figure_table(before: Plan, after: Plan) -> None:
    """Shows the headline figures. They hold none of the user's text, so Markdown is safe."""

    def column(plan: Plan) -> dict[str, str]:
        return {name: f"**{value}** :gray[· {against}]" for name, value, against in figures(plan)}

    table = pd.DataFrame({_("Before"): column(before), _("After"): column(after)})
    st.table(table, border="horizontal")


def apply(work: Work[Batch], changes: Sequence[Change]) -> None:
    """Makes the changes in the draft, as one step that can be undone."""
    before = solve(work.draft.model)
    changed = draft_of(BATCH, applied(before.batch, changes))
    work.load(replace(work.draft, tables=changed.tables, limits=changed.limits, run=""))
    st.session_state["applied"] = _Applied(before, changes, work.draft.model)


def last_applied(plan: Plan, *, expanded: bool) -> None:
    """Shows what the last suggestion changed, for as long as nothing else has changed."""
    last: _Applied | None = st.session_state.get("applied")
    if last is None or last.batch_after != plan.batch:
        return
    title = _(
        "Applied: the batch time went from {before} to {after}",
        before=duration(last.before.time),
        after=duration(plan.time),
    )
    with st.expander(title, expanded, icon=":material/check_circle:"):
        show_lines(steps(last.changes, plan.batch.unit), N_("{count:,} steps"))
        _figure_table(last.before, plan)
