"""The tables of the plant being scheduled, and where they can start from."""

from collections.abc import Callable
from datetime import date

import streamlit as st

from mbptm.base.problems import InputError
from mbptm.files.plants import PLANT
from mbptm.planning.batch.planned import planned
from mbptm.planning.draft import Draft, draft_of
from mbptm.planning.samples import (
    NEW_CHOICES,
    NEW_TOLERANCE,
    empty_plant,
    is_example,
    plant_of,
    sample_plant,
)
from mbptm.schedule.plant.data import Plant
from mbptm.ui.frame.work import Work, batch_work
from mbptm.ui.grid.editor import grid
from mbptm.ui.schedule.plant_data import fillers
from mbptm.words.catalogue import N_, _
from mbptm.words.labels import TABLE_HELP, heading
from mbptm.words.lanes import objection

_STARTS: dict[str, Callable[[], Draft[Plant]]] = {
    N_("The sample order book"): sample_plant,
    N_("The sample with listed batches"): lambda: sample_plant(1),
    N_("The batch on the Plan page"): lambda: _from_batch(),
    N_("Empty tables"): empty_plant,
}


def plant_grids(work: Work[Plant]) -> None:
    """Shows a tab for each table, but those for after the extruder only if they are used."""
    draft = work.draft
    has_centres = draft.has_rows("centres") or draft.has_rows("steps")
    has_lead_days = "lead_days" in draft.tables["products"]
    is_shown = {
        "arrivals": draft.has_rows("arrivals") or has_lead_days or has_centres,
        "centres": has_centres,
        "steps": has_centres,
    }
    names = [name for name in TABLE_HELP if is_shown.get(name, True)]
    tabs = st.tabs([heading(name) for name in names])
    for tab, name in zip(tabs, names, strict=True):
        with tab:
            with st.container(horizontal=True, vertical_alignment="center"):
                st.caption(_(TABLE_HELP[name]))
                fillers.buttons(work, name)
            grid(work, name)


def start_button(work: Work[Plant]) -> None:
    """Shows the menu of what a new plant can start from."""
    title = st.menu_button(
        _("Start from"), list(_STARTS), format_func=_, icon=":material/inventory_2:"
    )
    if not title:
        return
    make_draft = _STARTS[title]
    try:
        work.load(make_draft())
    except InputError:
        st.toast(
            _("That batch has problems, or too many products for a schedule. See the Plan page.")
        )
    else:
        st.rerun()


def _from_batch() -> Draft[Plant]:
    """Returns a plant that runs the Plan page's batch today."""
    draft = batch_work().draft
    batch = planned(draft)
    note = _("One extruder and one day. Add more under Plant data.")
    if warning := objection(batch.fit):
        note += f" {warning}"
    plant = plant_of(batch.longest, date.today()).replace(tolerance=NEW_TOLERANCE)
    examples = plant.tables["products"]["product"].tolist() if is_example(draft) else []
    return draft_of(
        PLANT,
        plant,
        title=draft.title,
        note=note,
        decimal=draft.decimal,
        example_products=examples,
        **NEW_CHOICES,
    )
