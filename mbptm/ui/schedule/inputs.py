"""The four tables of the plant being scheduled, and where they can start from."""

from datetime import date
from functools import partial

import pandas as pd
import streamlit as st

from mbptm.base.problems import InputError
from mbptm.batch.solver import solve
from mbptm.files.conversion import unit_name
from mbptm.files.plant_draft import IN_MINUTES, PlantDraft, plant_of
from mbptm.files.samples import sample_plant
from mbptm.schedule.tables import FORMS
from mbptm.ui.frame.work import Work, batch_work
from mbptm.ui.parts.fields import number_column
from mbptm.ui.parts.grid import grid
from mbptm.words.catalogue import N_, _
from mbptm.words.labels import heading

_MEANINGS = {
    "products": N_(
        "What outlets and stock can hold of each product, and what they hold at the start."
    ),
    "batches": N_("One row for each lane. Every run of a batch first takes its changeover."),
    "orders": N_(
        "What is due on a date (like 2027-01-31), and what the outlets can sell that day."
    ),
    "calendar": N_(
        "Each extruder's minutes on each date. These dates are the days of the schedule."
    ),
}
_SAMPLE, _BATCH = N_("The sample plant"), N_("The batch on the Plan page")


def plant_grids(work: Work[PlantDraft]) -> None:
    def keep(name: str, table: pd.DataFrame) -> None:
        work.edit(**{name: table})

    for tab, (name, form) in zip(
        st.tabs([heading(name) for name in FORMS]), FORMS.items(), strict=True
    ):
        columns = {
            column: number_column(column, _unit(work.base, column))
            if column in form.numbers
            else st.column_config.TextColumn(heading(column))
            for column in form.columns
        }
        with tab:
            st.caption(_(_MEANINGS[name]))
            grid(getattr(work.base, name), columns, work.key(name), partial(keep, name))


def _unit(draft: PlantDraft, column: str) -> str | None:
    if column in IN_MINUTES:
        return None if column == "minutes" else "min"
    return unit_name(draft.unit_of(column))


def start_button(work: Work[PlantDraft]) -> None:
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


def _from_batch() -> PlantDraft:
    draft = batch_work().draft
    note = _("One extruder and one day. Add more under Plant data.")
    plant = plant_of(solve(draft.batch), date.today())
    return PlantDraft.of(plant, title=draft.title, note=note, decimal=draft.decimal)
