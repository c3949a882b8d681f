"""The dialog in which a run is added, moved, given other lanes, or removed."""

from datetime import date

import streamlit as st

from mbptm.files.notation.typed import Range, typed_minutes
from mbptm.schedule.outline import NamedRun, iso
from mbptm.schedule.plant.data import Plant, every_table
from mbptm.schedule.plant.relations import MOST
from mbptm.schedule.plant.setups import is_layout_name
from mbptm.schedule.report import Schedule
from mbptm.schedule.revising.edits import lock_of, locks_in, run_of_lanes, with_run
from mbptm.ui.frame.language import dialog
from mbptm.ui.frame.saving import reported
from mbptm.ui.frame.work import Work
from mbptm.ui.parts.fields import number_field
from mbptm.ui.schedule.current import revise
from mbptm.words.amounts import day
from mbptm.words.catalogue import N_, _
from mbptm.words.labels import heading

_USUAL_LANES = 4


@dialog(N_("A run"), width="medium")
def run_form(
    work: Work[Plant], schedule: Schedule, old: NamedRun | None, start: NamedRun, place: int
) -> None:
    calendar = schedule.plant.tables["calendar"]
    days, extruders = sorted({*map(iso, calendar["date"])}), calendar["extruder"].unique().tolist()
    with st.grid(4, min_column_width=130):
        when = st.selectbox(
            _("Day"), days, days.index(start.date), lambda each: day(date.fromisoformat(each))
        )
        extruder = st.selectbox(heading("extruder"), extruders, extruders.index(start.extruder))
        turn = number_field(_("Place in the day"), place + 1, Range(1, MOST["batches"]))
        minutes = st.text_input(
            heading("minutes"), str(start.minutes or ""), placeholder="2h30", autocomplete="off"
        )
    batch, lanes = _what_runs(schedule.plant, extruder, start)
    lock = st.toggle(
        _("Lock it, and the runs before it in its day"),
        bool(old and lock_of(old) in locks_in(schedule)),
    )
    with st.container(horizontal=True):
        applied = st.button(_("Apply"), type="primary", disabled=not (lanes and turn))
        removed = old and st.button(_("Remove this run"), icon=":material/delete:")
    with reported(_("Nothing was changed.")):
        if applied or removed:
            new = (
                run_of_lanes(schedule, when, extruder, lanes, typed_minutes("minutes", minutes))
                if applied
                else None
            )
            place = int(turn or 1) - 1
            new = new and new._replace(batch=batch or new.batch)
            revise(work, lambda schedule: with_run(schedule, old, new, place, lock=lock))
            st.rerun()


def _what_runs(plant: Plant, extruder: str, start: NamedRun) -> tuple[str, list[str]]:
    """A listed batch's name, if it is one, and the lanes."""
    tables = every_table(plant)
    own = (
        tables["batches"][tables["batches"]["extruder"] == extruder]
        .groupby("batch")["product"]
        .agg(list)
    )
    listed = {
        str(name): lanes
        for name, lanes in own.items()
        if not is_layout_name(str(name), extruder, lanes)
    }
    machine = tables["extruders"].set_index("extruder").reindex([extruder]).iloc[0]
    choices = [*[""] * bool(machine[["throughput", "speed"]].notna().any()), *listed]
    if listed:
        first = choices.index(start.batch) if start.batch in choices else 0
        if batch := st.selectbox(
            heading("batch"), choices, first, lambda name: name or _("Lanes of my choice")
        ):
            return batch, listed[batch]
    products, lanes = tables["products"]["product"].tolist(), []
    count = max(len(start.lanes) + 1, _USUAL_LANES)
    with st.grid(2, min_column_width=220):
        for at in range(int(min(count, machine.fillna(count)["lanes"])) * bool(choices)):
            now = products.index(start.lanes[at]) if at < len(start.lanes) else None
            title = _("Lane {number}", number=at + 1)
            options = [*products, ""]
            lanes.append(
                st.selectbox(
                    title,
                    options,
                    len(products) if now is None else now,
                    lambda name: name or _("none"),
                )
            )
    return "", list(filter(None, lanes))
