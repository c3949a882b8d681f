"""The tables of the plant being scheduled, and where they can start from."""

from collections.abc import Callable
from datetime import date

import streamlit as st

from mbptm.base.problems import InputError
from mbptm.batch.solver import solve
from mbptm.files.draft import Draft, draft_of, empty_tables
from mbptm.files.filling import with_lane_columns
from mbptm.files.plants import PLANT
from mbptm.files.samples import plant_of, sample_plant
from mbptm.schedule.plant import Plant
from mbptm.ui.frame.work import Work, batch_work
from mbptm.ui.grid.editor import grid
from mbptm.ui.parts.fields import choice_field
from mbptm.ui.schedule.fillers import FILLERS
from mbptm.words.catalogue import N_, _
from mbptm.words.labels import heading
from mbptm.words.schedules import AIMS

_MEANINGS = {
    "products": N_(
        "What outlets and stock can hold of each product, and what they hold at the start."
    ),
    "batches": N_(
        "Batches with rates of their own, one row a lane. With extruders, none are needed."
    ),
    "extruders": N_("Each can run any lanes of one film that fit its tube."),
    "film_changes": N_("The minutes that a change of film adds to a changeover. Others take none."),
    "orders": N_("What is due on a date, and what the outlets can sell that day."),
    "calendar": N_(
        "Each extruder's minutes on each date. These dates are the days of the schedule."
    ),
}
_ORDER = ("products", "orders", "extruders", "calendar", "film_changes", "batches")
_STARTS: dict[str, Callable[[], Draft[Plant]]] = {
    N_("The sample order book"): sample_plant,
    N_("The sample with listed batches"): lambda: sample_plant(1),
    N_("The batch on the Plan page"): lambda: _from_batch(),
    N_("Empty tables"): lambda: Draft(
        PLANT, with_lane_columns(empty_tables(PLANT)), title=_("My plant")
    ),
}


def plant_grids(work: Work[Plant]) -> None:
    for tab, name in zip(st.tabs(list(map(heading, _ORDER))), _ORDER, strict=True):
        with tab:
            with st.container(horizontal=True, vertical_alignment="center"):
                st.caption(_(_MEANINGS[name]))
                if name in FILLERS:
                    FILLERS[name](work, "tab")
            grid(
                work,
                name,
                first=("product", "film", "width", "grammage") if name == "products" else (),
            )


def aim_fields(work: Work[Plant], plant: Plant) -> None:
    choice_field(work, "aim", _("After orders on time"), AIMS, default=plant.aim, width=370)
    st.toggle(
        _("Carry over"),
        plant.carry_over,
        key=work.watch("carry_over", plant.carry_over, lambda on: work.edit(carry_over=on)),
        help=_("A batch can go on the next day without a new changeover."),
        on_change=work.catch_up,
    )


def start_button(work: Work[Plant]) -> None:
    def start() -> None:
        try:
            work.load(_STARTS[st.session_state["start"]]())
        except InputError:
            st.toast(
                _(
                    "That batch has problems, or too many products for a schedule. "
                    "See the Plan page."
                )
            )

    st.menu_button(
        _("Start from"),
        list(_STARTS),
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
