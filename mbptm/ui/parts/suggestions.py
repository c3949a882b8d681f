"""Changes that the planner can preview and apply."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import pandas as pd
import streamlit as st

from mbptm.batch.changes import Change
from mbptm.batch.data import Batch
from mbptm.batch.levers import Lever
from mbptm.batch.solver import Plan
from mbptm.planning.batch.planned import PlannedBatch, best_changes, planned, with_changes
from mbptm.ui.frame.dialog import dialog
from mbptm.ui.frame.shown import answer_to, pressed, remember
from mbptm.ui.frame.work import Work
from mbptm.ui.parts.answer import badge, labelled, labelled_above
from mbptm.ui.parts.tables import show_lines
from mbptm.words.amounts import amount, duration, percent
from mbptm.words.catalogue import N_, _
from mbptm.words.plans import figures, reasons, step, steps

_LEVERS_SHOWN = 12


class _Applied(NamedTuple):
    """The suggestion that was last applied in a tab."""

    before: Plan
    changes: Sequence[Change]


def best_suggestion(work: Work[Batch], batch: PlannedBatch) -> None:
    """Shows the single change that lengthens the batch most, if the batch can run at all."""
    if batch.fit.faults:
        return
    title = badge("blue", _("Best change"), "lightbulb")
    best = next((lever for lever in best_changes(batch, most=1) if lever.gain), None)
    if best is None:
        text = _("No single change gains a minute. The What if page shows what to change together.")
        labelled_above(title, [text])
        return
    sentences = [
        _to_do(batch, best.change),
        _("The batch then runs {gain} longer.", gain=duration(best.gain)),
    ]
    lost = batch.longest.totals["to_demand"] - best.to_demand
    if lost > 0:
        unit = batch.draft.unit
        sentences.append(_("It delivers {lost} less to orders.", lost=amount(lost, unit)))
    with labelled_above(title, [" ".join(sentences)]):
        _buttons(work, batch, best.change, "best")


def lever_list(work: Work[Batch], batch: PlannedBatch) -> None:
    """Shows a card for each of the best single changes, with what it gains."""
    best = best_changes(batch, _LEVERS_SHOWN)
    if not any(lever.gain for lever in best):
        st.info(_("No single change gains a minute. The first tab shows what to change together."))
    for number, lever in enumerate(best):
        with st.container(border=True):
            _lever_card(work, batch, lever, f"lever-{number}")
    st.caption(
        _(
            "Each change goes only as far as it helps by itself. At most {most} are shown.",
            most=_LEVERS_SHOWN,
        )
    )


def _lever_card(work: Work[Batch], batch: PlannedBatch, lever: Lever, key: str) -> None:
    plan = batch.longest
    unit = plan.batch.unit
    to_do = _to_do(batch, lever.change)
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
        _buttons(work, batch, lever.change, key)


def _to_do(batch: PlannedBatch, change: Change) -> str:
    sentence = step(change, batch.draft.unit)
    if change.limit == "in_batch" and batch.fit.rates:
        sentence += " " + _("The other lanes get the rates of the narrower tube.")
    return sentence


def _buttons(work: Work[Batch], batch: PlannedBatch, change: Change, key: str) -> None:
    button = partial(pressed, question=(batch.draft, change), type="tertiary")
    if button(_("Preview"), name=f"preview-{key}", icon=":material/visibility:"):
        _preview(work, batch, change)
    if button(_("Apply"), name=f"apply-{key}", icon=":material/check:"):
        apply(work, batch, [change])


@dialog(N_("Before and after"), width="medium")
def _preview(work: Work[Batch], batch: PlannedBatch, change: Change) -> None:
    st.text(_to_do(batch, change))
    before_and_after(batch, planned(with_changes(batch.draft, [change])))
    if pressed(_("Apply this change"), (work.draft, change), type="primary"):
        apply(work, batch, [change])


def before_and_after(before: PlannedBatch, after: PlannedBatch) -> None:
    """Shows the figures of two longest runs side by side, and what stops the second."""
    _figure_table(before.longest, after)
    labelled(badge("orange", _("Then stopped by")), reasons(after.longest))


def _figure_table(before: Plan, after: PlannedBatch) -> None:
    """Shows the headline figures. They hold none of the user's text, so Markdown is safe."""

    def column(plan: Plan) -> dict[str, str]:
        return {name: f"**{value}** :gray[· {against}]" for name, value, against in figures(plan)}

    table = pd.DataFrame({_("Before"): column(before), _("After"): column(after.longest)})
    st.table(table, border="horizontal")
    if after.is_shortened:
        st.caption(_("These are the longest runs, and not the shorter one that you chose."))


def apply(work: Work[Batch], batch: PlannedBatch, changes: Sequence[Change]) -> None:
    """Makes the changes in the draft, as one step that can be undone, and draws the page anew."""
    work.load(with_changes(batch.draft, changes))
    remember("applied", work.draft, _Applied(batch.longest, changes))
    st.rerun()


def last_applied(batch: PlannedBatch, *, expanded: bool) -> None:
    """Shows what the last suggestion changed, for as long as nothing else has changed."""
    last: _Applied | None = answer_to("applied", batch.draft)
    if last is None:
        return
    plan = batch.longest
    title = _(
        "Applied: the batch time went from {before} to {after}",
        before=duration(last.before.time),
        after=duration(plan.time),
    )
    with st.expander(title, expanded, icon=":material/check_circle:"):
        show_lines(steps(last.changes, plan.batch.unit), N_("{count:,} steps"))
        _figure_table(last.before, batch)
