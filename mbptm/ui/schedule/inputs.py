"""The four tables of the plant being scheduled, and where they can start from."""

from datetime import date

import streamlit as st

from mbptm.base.problems import InputError
from mbptm.batch.solver import solve
from mbptm.files.draft import Draft, draft_of
from mbptm.files.plants import PLANT
from mbptm.files.samples import plant_of, sample_plant
from mbptm.schedule.plant import Plant
from mbptm.schedule.tables import FORMS
from mbptm.ui.frame.work import Work, batch_work
from mbptm.ui.grid.editor import grid
from mbptm.words.catalogue import N_, _
from mbptm.words.labels import heading

_MEANINGS = {
    "products": N_(
        "What outlets and stock can hold of each product, and what they hold at the start."
    ),
    "batches": N_("One row for each lane. Every run of a batch first takes its changeover."),
    "orders": N_("What is due on a date, and what the outlets can sell that day."),
    "calendar": N_(
        "Each extruder's minutes on each date. These dates are the days of the schedule."
    ),
}
_SAMPLE, _BATCH = N_("The sample plant"), N_("The batch on the Plan page")


def plant_grids(work: Work[Plant]) -> None:
    for tab, name in zip(st.tabs(list(map(heading, FORMS))), FORMS, strict=True):
        with tab:
            st.caption(_(_MEANINGS[name]))
            grid(work, name)


def start_button(work: Work[Plant]) -> None:
    def start() -> None:
        try:
            work.load(sample_plant() if st.session_state["start"] == _SAMPLE else _from_batch())
        except InputError:
            st.toast(
                _(
                    "That batch has problems, or too many products for a schedule. "
                    "See the Plan page."
                )
            )

    st.menu_button(
        _("Start from"),
        [_SAMPLE, _BATCH],
        format_func=_,
        key="start",
        icon=":material/inventory_2:",
        on_click=start,
    )


def _from_batch() -> Draft[Plant]:
    draft = batch_work().draft
    note = _("One extruder and one day. Add more under Plant data.")
    plant = plant_of(solve(draft.model), date.today())
    return draft_of(PLANT, plant, title=draft.title, note=note, decimal=draft.decimal)
