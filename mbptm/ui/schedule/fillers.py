"""Buttons that fill a plant's table from a few figures."""

from dataclasses import replace
from datetime import date, timedelta
from typing import Any

import pandas as pd
import streamlit as st

from mbptm.base.settings import MINUTES_IN
from mbptm.files.drafts import filling
from mbptm.files.drafts.samples import made_own
from mbptm.files.notation.local import number_meant
from mbptm.files.notation.times import IN_MINUTES
from mbptm.files.notation.typed import Range
from mbptm.files.notation.units import Unit, heading_units
from mbptm.schedule.plant.data import Plant
from mbptm.schedule.plant.relations import MOST
from mbptm.schedule.plant.tables import AFTER_THE_EXTRUDER, PRODUCTS
from mbptm.ui.frame.language import dialog
from mbptm.ui.frame.saving import reported
from mbptm.ui.frame.work import Work
from mbptm.ui.parts.fields import number_field
from mbptm.words.amounts import date_pattern, long_day, weekday
from mbptm.words.catalogue import N_, _
from mbptm.words.labels import HELP, heading, label

_USUAL_DAYS, _USUAL_HOURS, _TO_DARKER, _TO_LIGHTER = 5, 8.0, 10, 45
_OTHER_HOURS = Range(0, 24, whole=False, may_be_empty=True)
_HOLIDAYS_OFFERED = 60
_CHANGE_MINUTES = Range(0, 1440, unit=IN_MINUTES)


def calendar_button(work: Work[Plant], place: str) -> None:
    kind: Any = "primary" if place == "answer" else "secondary"
    if st.button(
        _("Fill the calendar"), key=f"calendar-{place}", icon=":material/event:", type=kind
    ):
        _calendar(work)


def buttons(work: Work[Plant], name: str) -> None:
    """Those that go with the table `name`."""
    if name == "calendar":
        calendar_button(work, "tab")
    if name == "film_changes" and st.button(_("Fill from two figures"), icon=":material/palette:"):
        _film_changes(work)
    if name == "products" and st.button(
        _("Lead days, waste, minimum stock"), icon=":material/content_cut:"
    ):
        _after_the_extruder(work)
    table = filling.with_every_column(work.draft.tables, name)[name]
    if lacking := [
        label(column) for column in table.columns if column not in work.draft.tables[name]
    ]:
        explained = _("Adds: {columns}.", columns=", ".join(lacking))
        if st.button(
            _("More columns"), f"more-{name}", explained, icon=":material/add_column_right:"
        ):
            fill(work, name, table)


def hours_button(work: Work[Plant], extruder: str, day: str, key: str) -> None:
    if st.button(
        _("Change the hours"), f"hours-{key}", type="tertiary", icon=":material/schedule:"
    ):
        _hours(work, extruder, day)


def fill(work: Work[Plant], name: str, table: pd.DataFrame) -> None:
    """Puts the table in place of the draft's, and draws the page anew."""
    work.load(replace(made_own(work.draft), tables={**work.draft.tables, name: table}))
    st.rerun()


@dialog(N_("When the extruders run"))
def _calendar(work: Work[Plant]) -> None:
    # Orders that are overdue are no reason to start in the past.
    due = sorted(map(date.fromisoformat, work.draft.days.values()))
    start = max(due[0], date.today()) if due else date.today()
    # Outside the form, because the holidays to choose from follow it.
    first = st.date_input(_("First day"), start, format=date_pattern().upper())
    with st.form("calendar", border=False):
        days = number_field(_("Working days"), _USUAL_DAYS, Range(1, MOST["days"]))
        week = _week_fields(first)
        st.caption(_("This replaces the calendar, for every extruder. You can edit it afterwards."))
        if st.form_submit_button(_("Fill it"), type="primary") and days and week:
            table = filling.calendar_for(work.draft, first, int(days), week)
            if table.empty:
                st.error(_("It needs a day of the week, and an extruder in the Extruders table."))
            else:
                fill(work, "calendar", table)


def _week_fields(first: date) -> filling.Week | None:
    """Shows the fields, and returns their week unless one of them is wrong."""
    weekdays = st.pills(
        _("Days of the week"),
        range(7),
        selection_mode="multi",
        default=range(_USUAL_DAYS),
        format_func=weekday,
    )
    with st.container(horizontal=True):
        usual = number_field(_("Hours a day"), _USUAL_HOURS, Range(0.25, 24, whole=False))
        hint = _("Optional, like 06:00")
        start = st.text_input(_("Starting at"), placeholder=hint, autocomplete="off")
    hours = dict.fromkeys(weekdays, usual or 0)
    is_valid = usual is not None
    with st.expander(_("Other hours on some weekdays")), st.grid(4, min_column_width=80):
        for day in range(7):
            key = f"hours-on-{day}"
            own = number_field(weekday(day), None, _OTHER_HOURS, key=key)
            if own is not None:
                hours[day] = own
            elif st.session_state[key].strip():
                is_valid = False
    holidays = st.multiselect(
        _("Holidays"),
        [first + timedelta(days=later) for later in range(_HOLIDAYS_OFFERED)],
        format_func=long_day,
        placeholder=_("None"),
    )
    minutes = {day: round(each * MINUTES_IN["hour"]) for day, each in hours.items() if each}
    return filling.Week(minutes, start.strip(), holidays) if is_valid else None


@dialog(N_("After the extruder"))
def _after_the_extruder(work: Work[Plant]) -> None:
    draft = work.draft
    units = heading_units(PRODUCTS, Unit(draft.unit))
    with st.form("after-the-extruder", border=False):
        films = filling.films_of_products(draft)
        film = st.selectbox(_("For the products of"), films, None, placeholder=_("All films"))
        typed = {
            column.name: st.text_input(
                heading(column.name, units.get(column.name)),
                help=_(HELP[column.name]),
                placeholder=_("No change"),
                autocomplete="off",
            )
            for column in AFTER_THE_EXTRUDER
        }
        st.caption(_("Each figure fills its column. You can edit single products afterwards."))
        if st.form_submit_button(_("Fill it"), type="primary"):
            with reported(_("Nothing was changed.")):
                fill(work, "products", filling.products_with(draft, typed, film))


@dialog(N_("Changes of film"))
def _film_changes(work: Work[Plant]) -> None:
    films = filling.films_from_light_to_dark(work.draft)
    with st.form("film-changes", border=False):
        order = st.multiselect(
            _("Films, from light to dark"),
            films,
            films,
            placeholder=_("Choose the films"),
            help=_("To change the order, take films out and pick them again."),
        )
        to_darker = number_field(_("To a darker film (min)"), _TO_DARKER, _CHANGE_MINUTES)
        to_lighter = number_field(_("To a lighter film (min)"), _TO_LIGHTER, _CHANGE_MINUTES)
        st.caption(_("This replaces the film changes. You can edit them afterwards."))
        is_sent = st.form_submit_button(_("Fill it"), type="primary")
        if is_sent and to_darker is not None and to_lighter is not None:
            table = filling.film_changes_for(order, int(to_darker), int(to_lighter))
            fill(work, "film_changes", table)


@dialog(N_("Change the hours"))
def _hours(work: Work[Plant], extruder: str, day: str) -> None:
    st.text(f"{extruder}, {long_day(date.fromisoformat(day))}")
    old = filling.shifts_in(work.draft, extruder, day)[["minutes", "start"]].to_numpy().tolist()
    with st.form("hours", border=False):
        shifts = []
        for number, (minutes, start) in enumerate([*old, ("", "")], start=1):
            with st.container(horizontal=True):
                begins = st.text_input(
                    _("Shift {number} starts at", number=number), start, autocomplete="off"
                )
                length = st.text_input(
                    _("Minutes of shift {number}", number=number), minutes, autocomplete="off"
                )
            shifts += [(number_meant(length.strip()), begins.strip())] * bool(length.strip())
        st.caption(
            _("For a breakdown, enter the time that is left: 300, 5h or 0. Runs are cut to fit.")
        )
        if st.form_submit_button(_("Apply"), type="primary"):
            fill(
                work,
                "calendar",
                filling.with_shifts(work.draft, extruder, day, shifts or [("0", "")]),
            )
