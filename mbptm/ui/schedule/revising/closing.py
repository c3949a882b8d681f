"""The form with which a day is closed."""

import re
from dataclasses import replace
from typing import Any

import pandas as pd
import streamlit as st

from mbptm.base.problems import InputError
from mbptm.files.exports.run_sheets import run_cards
from mbptm.files.notation.local import number_meant
from mbptm.files.notation.typed import typed_numbers
from mbptm.files.notation.units import Unit
from mbptm.planning.draft import Draft
from mbptm.planning.plant.deliveries import after_closing
from mbptm.planning.plant.scheduled import with_schedule
from mbptm.planning.samples import without_sample_title
from mbptm.schedule.plant.data import Plant
from mbptm.schedule.report import Schedule, numbers_of
from mbptm.schedule.revising.closing import Closing, closing_of, planned_output
from mbptm.store.database import StoreError
from mbptm.ui.frame.dialog import dialog
from mbptm.ui.frame.saving import reported, with_version
from mbptm.ui.frame.shown import submitted
from mbptm.ui.frame.work import Work
from mbptm.ui.schedule.current import note_changes
from mbptm.words.amounts import amount, day, long_day, number
from mbptm.words.catalogue import N_, _
from mbptm.words.labels import label

_HARMLESS_NAME = re.compile(r"[^\W_]([^\W_]|[ ,/+×%()-]|\.\d)*")
"""It matches a name in which Markdown finds nothing to format or to link."""


def close_button(work: Work[Plant], schedule: Schedule) -> None:
    """Shows the button that asks what the first day really made, and moves on to the next."""
    if st.button(_("Close the day"), icon=":material/event_available:"):
        _form(work, schedule)


@dialog(N_("Close the day"), width="medium")
def _form(work: Work[Plant], schedule: Schedule) -> None:
    today = schedule.flows["date"].min()
    unit = schedule.plant.unit
    st.write(
        _(
            "{day}: correct the good film that each run really made, in {unit}.",
            day=long_day(today),
            unit=label(unit),
        )
    )
    with st.form("closing", border=False, enter_to_submit=False):
        made = _output_fields(schedule, today)
        counted = _stock_fields(schedule, today)
        if numbers_of(schedule).scaled.finishing.lead_days.any():
            st.caption(_("Film that is not bags yet goes to Arrivals, under Plant data."))
        add_day = st.checkbox(_("Add a working day at the calendar's end"), value=True)
        st.caption(_("The plan is saved before and after closing. Undo opens the day again."))
        if submitted(_("Close it"), work.draft):
            with reported(_("Nothing was changed.")):
                closing = closing_of(
                    schedule,
                    made=_amounts(made, [product for _batch, product in made], unit),
                    counted=_amounts(counted, list(counted), unit),
                    add_day=add_day,
                )
                _save_and_load(work, closing, day(today))
                note_changes(work, schedule)
                st.rerun()


def _output_fields(schedule: Schedule, today: pd.Timestamp) -> dict[tuple[str, str], str]:
    """Shows what each run was planned to make. Returns the corrections, by batch and product."""
    planned = planned_output(schedule)
    card_of = run_cards(schedule)
    todays_runs = schedule.runs[schedule.runs["date"] == today]
    corrections: dict[tuple[str, str], str] = {}
    for extruder, runs in todays_runs.groupby("extruder", sort=False):
        with st.container(border=True, gap="xsmall"):
            st.text(extruder)
            for row, batch in zip(runs.index, runs["batch"], strict=True):
                st.text(card_of(row).line)
                corrections |= _run_fields(planned, batch, today)
    return corrections


def _run_fields(
    planned: dict[tuple[str, str], float], batch: str, today: pd.Timestamp
) -> dict[tuple[str, str], str]:
    products = [product for its_batch, product in planned if its_batch == batch]
    corrections = {}
    with st.grid(3, min_column_width=170):
        for product in products:
            output = (batch, product)
            shown = number(planned[output], 1)
            typed = _amount_field(product, identity=(today, output), start=shown)
            if typed != shown:
                corrections[output] = typed or "0"
    return corrections


def _stock_fields(schedule: Schedule, today: pd.Timestamp) -> dict[str, str]:
    """Shows an empty field for each product's stock. Returns those that are filled in."""
    flows = schedule.flows[schedule.flows["date"] == today]
    counted = {}
    with (
        st.expander(_("Counted factory stock, if it was counted")),
        st.grid(3, min_column_width=170),
    ):
        for row in flows.to_dict("records"):
            product = row["product"]
            hint = _("planned: {amount}", amount=amount(row["stock"], schedule.plant.unit))
            typed = _amount_field(product, identity=(today, product), start="", placeholder=hint)
            if typed:
                counted[product] = typed
    return counted


def _amount_field(product: str, identity: object, start: str, **options: Any) -> str:
    # What was typed comes back when the day is opened and closed again.
    key = f"closing-{hash((identity, start))}"
    typed = st.text_input(
        _as_label(product), start, key=key, autocomplete="off", persist_state="session", **options
    )
    return typed.strip()


def _as_label(name: str) -> str:
    """Returns a name that is safe as a field's label.

    A label is Markdown, and only a code span keeps a name in it from becoming a link.
    """
    if _HARMLESS_NAME.fullmatch(name):
        return name
    on_one_line = re.sub(r"[`\s]", " ", name)
    return f"`{on_one_line}`"


def _amounts(typed: dict[Any, str], products: list[str], unit: str) -> dict[Any, float]:
    """Returns the texts as numbers, or raises `InputError` that names each wrong one's product."""
    cells = pd.Series([number_meant(text) for text in typed.values()], dtype="str")
    values, problems = typed_numbers("", cells, Unit(unit))
    if problems:
        raise InputError(
            replace(problem, column=products[(problem.row or 0) - 1], row=None)
            for problem in problems
        )
    return dict(zip(typed, values.tolist(), strict=True))


def _save_and_load(work: Work[Plant], closing: Closing, when: str) -> None:
    """Saves a version before the closing and one after, and goes on even if that fails."""

    def closed(draft: Draft[Plant]) -> Draft[Plant]:
        return after_closing(with_schedule(draft, closing.schedule), closing.deliveries)

    before = without_sample_title(work.draft)
    after = closed(before)
    try:
        saved_before = with_version(before, _("Before closing {day}.", day=when))
        after = with_version(closed(saved_before), _("Closed {day}.", day=when))
    except StoreError:
        st.toast(_("The day is closed, but no version could be saved."))
    work.load(after)
