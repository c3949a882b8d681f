"""The answer at the top of the page: how long, and why no longer."""

from collections.abc import Sequence

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from mbptm.base.language import is_english
from mbptm.base.problems import InputError
from mbptm.batch.data import Batch
from mbptm.batch.solver import Plan, solve
from mbptm.files.drafts.choosing import has_widths
from mbptm.files.drafts.draft import Draft
from mbptm.ui.parts.tables import show_problems
from mbptm.words.amounts import Figure
from mbptm.words.catalogue import _
from mbptm.words.lanes import NAMED, lane_names
from mbptm.words.plans import figures, reasons


def solved(draft: Draft[Batch]) -> Plan | None:
    """The draft's plan. If it has none, its problems are shown in the plan's place."""
    try:
        return solve(draft.model, split=draft.split)
    except InputError as error:
        if has_widths(draft) and [each.kind for each in error.problems] == ["none_in_batch"]:
            st.info(_("No product is in the batch yet. Use Suggest a batch, or tick some."))
        else:
            show_problems(_("There is no plan until this is mended."), error.problems)
        return None


def show_figures(shown: Sequence[Figure], width: int = 135) -> None:
    row = st.grid(len(shown), min_column_width=width)
    for name, value, against in shown:
        row.metric(name, value, delta_description=against)


def show_answer(plan: Plan) -> None:
    """Shows all headline figures in a row, and the reasons under them."""
    show_figures([time_figure(plan), *figures(plan)[1:]])
    for label, lines in reason_lines(plan).items():
        labelled(label, lines)


def time_figure(plan: Plan) -> Figure:
    """Returns the batch time, whose name also gives a long time in minutes."""
    time = figures(plan)[0]
    if plan.time < 60:
        return time
    return time._replace(name=_("Batch time ({minutes:,} min)", minutes=plan.time))


def reason_lines(plan: Plan) -> dict[str, list[str]]:
    """Returns what is in the batch and why it runs no longer, each under its badge."""
    said = {}
    listed = plan.batch.catalogue
    if "width" in listed or not listed["in_batch"].all():
        ticked = listed[listed["in_batch"]].head(NAMED + 1)
        lanes = dict(zip(ticked["product"], ticked["lanes"], strict=True))
        said[badge("gray", _("In the batch"), "view_week")] = [lane_names(lanes)]
    said[badge("orange", _("Why no longer"), "front_hand")] = reasons(plan)
    return said


def badge(colour: str, text: str, icon: str = "") -> str:
    return f":{colour}-badge[{f':material/{icon}: ' if icon else ''}{text}]"


def labelled_above(label: str, lines: Sequence[str]) -> DeltaGenerator:
    """Like `labelled`, for a narrow card. Returns the label's row, which has room for buttons."""
    with st.container(gap=None):
        row = st.container(horizontal=True, vertical_alignment="center")
        row.markdown(label, width="stretch")
        st.text("\n".join(lines))
    return row


def labelled(label: str, lines: Sequence[str]) -> DeltaGenerator:
    """A row with our own label in Markdown, and then lines that may hold the user's text."""
    row = st.container(horizontal=True, vertical_alignment="center")
    row.markdown(label, width=125 if is_english() else 170)
    row.text("\n".join(lines), width="stretch")
    return row
