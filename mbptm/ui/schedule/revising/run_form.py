"""The dialog in which a run is added, moved, given other lanes, or removed."""

from datetime import date

import pandas as pd
import streamlit as st

from mbptm.files.exports.run_cards import run_cards
from mbptm.files.notation.typed import Range, typed_minutes
from mbptm.schedule.outline import NamedRun, iso
from mbptm.schedule.plant.data import Plant, all_tables
from mbptm.schedule.plant.relations import MOST_IN_A_PLANT
from mbptm.schedule.report import Schedule, outline_of
from mbptm.schedule.revising.edits import run_of_lanes, with_run
from mbptm.ui.frame.dialog import dialog
from mbptm.ui.frame.saving import reported
from mbptm.ui.frame.shown import pressed
from mbptm.ui.frame.work import Work
from mbptm.ui.parts.fields import number_field
from mbptm.ui.schedule.current import revise
from mbptm.words.amounts import day
from mbptm.words.catalogue import N_, _
from mbptm.words.labels import heading
from mbptm.words.orders import orders_of_runs

_USUAL_LANES = 4
_OWN_LANES = ""
"""The entry in the list of batches for lanes that the planner chooses one by one."""
_NO_PRODUCT = ""


@dialog(N_("A run"), width="medium")
def run_form(
    work: Work[Plant], schedule: Schedule, old: NamedRun | None, start: NamedRun, place: int
) -> None:
    """Shows the dialog, and revises the draft's schedule when it is applied.

    Args:
        work: The work whose schedule is revised.
        schedule: The schedule that the page shows.
        old: The run to change or to remove, or None to add one.
        start: What the fields hold at first.
        place: The run's place in its extruder's day, counted from 0.
    """
    if old:
        _show_run(schedule, old)
    days = calendar_days(schedule.plant)
    extruders = schedule.plant.tables["calendar"]["extruder"].unique().tolist()
    with st.grid(4, min_column_width=130):
        when = st.selectbox(_("Day"), days, days.index(start.date), format_func=day_in_words)
        extruder = st.selectbox(heading("extruder"), extruders, extruders.index(start.extruder))
        turn = number_field(_("Place in the day"), place + 1, Range(1, MOST_IN_A_PLANT["batches"]))
        minutes = st.text_input(
            heading("minutes"), str(start.minutes or ""), placeholder="2h30", autocomplete="off"
        )
    batch, lanes = _batch_fields(schedule.plant, extruder, start)
    is_locked = bool(old and old.is_locked)
    lock = st.toggle(_("Lock it, and the runs before it in its day"), is_locked)
    with st.container(horizontal=True):
        is_applied = pressed(_("Apply"), work.draft, type="primary", disabled=not (lanes and turn))
        is_removed = old and pressed(_("Remove this run"), work.draft, icon=":material/delete:")
    if not (is_applied or is_removed):
        return
    with reported(_("Nothing was changed.")):
        new = None
        if is_applied:
            new = run_of_lanes(schedule, when, extruder, lanes, typed_minutes("minutes", minutes))
            if batch:
                new = new._replace(batch=batch)
        new_place = int(turn or 1) - 1
        revise(work, lambda latest: with_run(latest, old, new, new_place, lock=lock))
        st.rerun()


def _show_run(schedule: Schedule, run: NamedRun) -> None:
    """Shows the run as it is planned, with the orders that it serves."""
    row = outline_of(schedule).runs.index(run)
    card = run_cards(schedule)(row)
    st.text(card.line)
    if card.drawing:
        st.html(card.drawing)
    orders = orders_of_runs(schedule)
    products = dict.fromkeys(run.lanes)
    st.text("\n".join(f"{name}: {orders.get((row, name), _('stock'))}" for name in products))


def calendar_days(plant: Plant) -> list[str]:
    """Returns the days of the plant's calendar in order, as ISO dates."""
    return sorted({iso(when) for when in plant.tables["calendar"]["date"]})


def day_in_words(iso_date: str) -> str:
    """Returns an ISO date as a planner says it, with its weekday."""
    return day(date.fromisoformat(iso_date))


def _batch_fields(plant: Plant, extruder: str, start: NamedRun) -> tuple[str, list[str]]:
    """Shows the choice of what runs. Returns a listed batch's name, if it is one, and the lanes."""
    tables = all_tables(plant)
    listed = _listed_batches(tables["batches"], extruder)
    # An extruder that only has listed batches gets a row of blanks.
    machine = tables["extruders"].set_index("extruder").reindex([extruder]).iloc[0]
    takes_any_lanes = machine[["throughput", "speed"]].notna().any()
    choices = [_OWN_LANES, *listed] if takes_any_lanes else list(listed)
    if listed:
        batch = st.selectbox(
            heading("batch"),
            choices,
            index=choices.index(start.batch) if start.batch in choices else 0,
            format_func=lambda name: name or _("Lanes of my choice"),
        )
        if batch:
            return batch, listed[batch]
    count = _lanes_to_offer(machine["lanes"], start) if choices else 0
    return _OWN_LANES, _lane_fields(tables["products"]["product"].tolist(), count, start)


def _listed_batches(batches: pd.DataFrame, extruder: str) -> dict[str, list[str]]:
    """Returns the lanes of each batch that is listed for the extruder."""
    its_rows = batches[batches["extruder"] == extruder]
    lanes_of = its_rows.groupby("batch")["product"].agg(list)
    return {str(name): lanes for name, lanes in lanes_of.items()}


def _lanes_to_offer(most_lanes: float, start: NamedRun) -> int:
    """Returns one more than the run has or the usual number, within the extruder's own limit."""
    count = max(len(start.lanes) + 1, _USUAL_LANES)
    return count if pd.isna(most_lanes) else int(min(count, most_lanes))


def _lane_fields(products: list[str], count: int, start: NamedRun) -> list[str]:
    """Shows a choice of product for each lane, and returns those that are chosen."""
    options = [*products, _NO_PRODUCT]
    lanes = []
    with st.grid(2, min_column_width=220):
        for lane in range(count):
            current = start.lanes[lane] if lane < len(start.lanes) else _NO_PRODUCT
            product = st.selectbox(
                _("Lane {number}", number=lane + 1),
                options,
                index=options.index(current),
                format_func=lambda name: name or _("none"),
            )
            if product:
                lanes.append(product)
    return lanes
