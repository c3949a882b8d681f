"""The form with which a day is closed."""

import re
from dataclasses import replace
from typing import Any

import pandas as pd
import streamlit as st

from mbptm.base.problems import InputError
from mbptm.files.drafts.deliveries import after_closing
from mbptm.files.drafts.draft import Draft
from mbptm.files.drafts.samples import made_own
from mbptm.files.drafts.scheduled import with_schedule
from mbptm.files.exports.run_sheets import run_cards
from mbptm.files.notation.local import number_meant
from mbptm.files.notation.typed import typed_numbers
from mbptm.files.notation.units import Unit
from mbptm.schedule.plant.data import Plant
from mbptm.schedule.report import Schedule, numbers_of
from mbptm.schedule.revising.closing import Closing, closing_of, planned_output
from mbptm.store.database import StoreError
from mbptm.ui.frame.language import dialog
from mbptm.ui.frame.saving import reported, with_version
from mbptm.ui.frame.work import Work
from mbptm.ui.schedule.current import note_changes
from mbptm.words.amounts import amount, day, long_day, number
from mbptm.words.catalogue import N_, _
from mbptm.words.labels import label


def close_button(work: Work[Plant], schedule: Schedule) -> None:
    if st.button(_("Close the day"), icon=":material/event_available:"):
        _form(work, schedule)


@dialog(N_("Close the day"), width="medium")
def _form(work: Work[Plant], schedule: Schedule) -> None:
    first, unit = schedule.flows["date"].min(), schedule.plant.unit
    planned, made, counted = planned_output(schedule), {}, {}
    st.write(
        _(
            "{day}: correct what each run really made, in {unit}.",
            day=long_day(first),
            unit=label(unit),
        )
    )
    card = run_cards(schedule)
    with st.form("closing", border=False, enter_to_submit=False):
        for extruder, runs in schedule.runs[schedule.runs["date"] == first].groupby(
            "extruder", sort=False
        ):
            with st.container(border=True, gap="xsmall"):
                st.text(extruder)
                for row, batch in zip(runs.index, runs["batch"], strict=True):
                    st.text(card(row).line)
                    with st.grid(3, min_column_width=170):
                        for key in (key for key in planned if key[0] == batch):
                            shown = number(planned[key], 1)
                            if (text := _field(key[1], (first, key), shown)) != shown:
                                made[key] = text or "0"
        with (
            st.expander(_("Counted factory stock, if it was counted")),
            st.grid(3, min_column_width=170),
        ):
            for row in schedule.flows[schedule.flows["date"] == first].to_dict("records"):
                hint = _("planned: {amount}", amount=amount(row["stock"], unit))
                if text := _field(row["product"], (first, row["product"]), "", placeholder=hint):
                    counted[row["product"]] = text
        if numbers_of(schedule).scaled.finishing.lead_days.any():
            st.caption(_("Film that is not bags yet goes to Arrivals, under Plant data."))
        add_day = st.checkbox(_("Add a working day at the calendar's end"), True)
        st.caption(
            _(
                "The plan is saved as a version before and after. "
                "Undo, or the version before, opens it again."
            )
        )
        if st.form_submit_button(_("Close it"), type="primary"):
            with reported(_("Nothing was changed.")):
                closing = closing_of(
                    schedule, made=_read(made, unit), counted=_read(counted, unit), add_day=add_day
                )
                _go_on(work, schedule, closing, day(first))
                st.rerun()


def _field(product: str, of: object, start: str, **options: Any) -> str:
    # A label is Markdown, and only a code span keeps a name in it from becoming a link.
    is_harmless = re.fullmatch(r"[^\W_]([^\W_]|[ ,/+×%()-]|\.\d)*", product)
    title = product if is_harmless else "`" + re.sub(r"[`\s]", " ", product) + "`"
    # What was typed comes back when the day is opened and closed again.
    key = f"closing-{hash((of, start))}"
    return st.text_input(
        title, start, key=key, autocomplete="off", persist_state="session", **options
    ).strip()


def _read(typed: dict[Any, str], unit: str) -> dict[Any, float]:
    values, problems = typed_numbers(
        "", pd.Series(list(map(number_meant, typed.values())), dtype="str"), Unit(unit)
    )
    names = [key if isinstance(key, str) else key[1] for key in typed]
    if problems:
        raise InputError(
            replace(each, column=names[(each.row or 0) - 1], row=None) for each in problems
        )
    return dict(zip(typed, values.tolist(), strict=True))


def _go_on(work: Work[Plant], before: Schedule, closing: Closing, when: str) -> None:
    def closed(draft: Draft[Plant]) -> Draft[Plant]:
        return after_closing(with_schedule(draft, closing.schedule), closing.deliveries)

    draft = closed(made_own(work.draft))
    try:
        saved = with_version(made_own(work.draft), _("Before closing {day}.", day=when))
        draft = with_version(closed(saved), _("Closed {day}.", day=when))
    except StoreError:
        st.toast(_("The day is closed, but no version could be saved."))
    work.load(draft)
    note_changes(work, before)
