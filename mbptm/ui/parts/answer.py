"""The answer at the top of the page: how long, and why no longer."""

import re
from collections.abc import Callable, Sequence

import streamlit as st

from mbptm.base.language import is_english
from mbptm.base.problems import InputError
from mbptm.base.settings import MINUTES_IN
from mbptm.batch.data import Batch
from mbptm.batch.solver import Plan
from mbptm.lanes.fit import Fit
from mbptm.planning.batch.choosing import has_widths
from mbptm.planning.batch.planned import PlannedBatch, planned
from mbptm.planning.draft import Draft
from mbptm.ui.internals import Container
from mbptm.ui.parts.tables import show_problems
from mbptm.words.amounts import Figure, duration
from mbptm.words.catalogue import _
from mbptm.words.lanes import NAMED, lane_names, objection
from mbptm.words.plans import figures, reasons


def plan_or_problems(draft: Draft[Batch]) -> PlannedBatch | None:
    """Returns the draft's plan. If it has none, shows its problems in the plan's place."""
    try:
        return planned(draft)
    except InputError as error:
        kinds = [problem.kind for problem in error.problems]
        if has_widths(draft) and kinds == ["none_in_batch"]:
            st.info(_("No product is in the batch yet. Use Suggest a batch, or tick some."))
        else:
            show_problems(_("There is no plan until this is mended."), error.problems)
        return None


def show_figures(shown: Sequence[Figure], width: int = 135) -> None:
    """Shows headline figures side by side, each at least `width` pixels wide."""
    row = st.grid(len(shown), min_column_width=width)
    for figure in shown:
        row.metric(figure.name, figure.value, delta_description=figure.against)


def show_longest_run(batch: PlannedBatch) -> None:
    """Shows the longest run's figures in a row, and under them its reasons and any objection."""
    plan = batch.longest
    show_figures([time_figure(plan), *output_figures(plan)])
    show_objection(batch.fit, labelled)
    for label, lines in reason_lines(plan).items():
        labelled(label, lines)
    if batch.is_shortened:
        reminder = _(
            "This page is about the longest run. On the Plan page you chose to stop after {time}.",
            time=duration(batch.run.time),
        )
        labelled(shorter_run_badge(), [reminder])


def show_objection(fit: Fit, layout: Callable[[str, Sequence[str]], Container]) -> Container | None:
    """Shows why the batch cannot run, or may not, as `labelled` or `labelled_above` lays it out.

    Returns the row that has room for buttons, or None if there is no objection.
    """
    warning = objection(fit)
    if not warning:
        return None
    colour = "red" if fit.faults else "orange"
    return layout(badge(colour, warning.title, "warning"), [warning.reasons])


def shorter_run_badge() -> str:
    """Returns the badge for a line that tells the chosen run from the longest."""
    return badge("violet", _("Shorter run"), "timer")


def time_figure(plan: Plan) -> Figure:
    """Returns the batch time, whose name also gives a long time in minutes."""
    time, *_others = figures(plan)
    if plan.time < MINUTES_IN["hour"]:
        return time
    return time._replace(name=_("Batch time ({minutes:,} min)", minutes=plan.time))


def output_figures(plan: Plan) -> list[Figure]:
    """Returns all headline figures but the batch time."""
    _time, *others = figures(plan)
    return others


def reason_lines(plan: Plan) -> dict[str, list[str]]:
    """Returns what is in the batch and why it runs no longer, each under its badge."""
    lines = {}
    catalogue = plan.batch.catalogue
    if "width" in catalogue or not catalogue["in_batch"].all():
        ticked = catalogue[catalogue["in_batch"]].head(NAMED + 1)
        lanes = dict(zip(ticked["product"], ticked["lanes"], strict=True))
        lines[badge("gray", _("In the batch"), "view_week")] = [lane_names(lanes)]
    lines[badge("orange", _("Why no longer"), "front_hand")] = reasons(plan)
    return lines


def badge(colour: str, text: str, icon: str = "") -> str:
    """Returns the Markdown for a coloured badge. `icon` is the name of a Material icon."""
    if icon:
        text = f":material/{icon}: {text}"
    return f":{colour}-badge[{text}]"


def as_text(text: str) -> str:
    """Returns Markdown that shows a user's text as it is, for a label that takes nothing else."""
    # An invisible joiner after each mark keeps Streamlit from reading addresses and icons too.
    return re.sub(r"[!-/:-@[-`{-~]", "\\\\\\g<0>\u2060", text)


def labelled(label: str, lines: Sequence[str]) -> Container:
    """Shows our own label in Markdown, and beside it lines that may hold the user's text.

    Returns their row, which has room for buttons.
    """
    row = st.container(horizontal=True, vertical_alignment="center")
    row.markdown(label, width=125 if is_english() else 170)
    row.text("\n".join(lines), width="stretch")
    return row


def labelled_above(label: str, lines: Sequence[str]) -> Container:
    """Shows what `labelled` does, but with the label above the lines, for a narrow card.

    Returns the label's row, which has room for buttons.
    """
    with st.container(gap=None):
        row = st.container(horizontal=True, vertical_alignment="center")
        row.markdown(label, width="stretch")
        st.text("\n".join(lines))
    return row
