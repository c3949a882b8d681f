"""Buttons that fill a plant's table from a few figures."""

from dataclasses import replace
from datetime import date, timedelta
from statistics import mode

import pandas as pd
import streamlit as st

from mbptm.base.settings import MINUTES_IN
from mbptm.files.notation.local import number_meant
from mbptm.files.notation.times import IN_MINUTES
from mbptm.files.notation.typed import Range
from mbptm.files.notation.units import Unit, heading_units
from mbptm.planning.draft import Draft
from mbptm.planning.plant import filling
from mbptm.planning.samples import without_sample_title
from mbptm.schedule.plant.data import Plant
from mbptm.schedule.plant.relations import MOST_IN_A_PLANT
from mbptm.schedule.plant.tables import AFTER_THE_EXTRUDER, PRODUCTS
from mbptm.schedule.plant.week import WEEKDAYS, Week
from mbptm.ui.frame.dialog import dialog
from mbptm.ui.frame.saving import reported
from mbptm.ui.frame.shown import pressed, submitted
from mbptm.ui.frame.work import Work
from mbptm.ui.parts.fields import number_field
from mbptm.ui.schedule.plant_data.centres import centres_button
from mbptm.words.amounts import date_pattern, long_day, weekday
from mbptm.words.catalogue import N_, _
from mbptm.words.labels import HELP, heading, label

_USUAL_DAYS = 5
_USUAL_HOURS = 8.0
_HOURS = Range(0.25, 24, whole=False)
_OTHER_HOURS = Range(0, 24, whole=False, may_be_empty=True)
_HOLIDAYS_OFFERED = 366
_LAST_DATE = date(2100, 1, 1)
_MINUTES_TO_DARKER = 10
_MINUTES_TO_LIGHTER = 45
_CHANGE_MINUTES = Range(0, 1440, unit=IN_MINUTES)
# A shift is typed as its minutes and its time of day.
_BLANK_SHIFT = ("", "")
_DAY_OFF = ("0", "")


def buttons(work: Work[Plant], table: str) -> None:
    """Shows the buttons that go above the grid of one table."""
    if table == "calendar":
        calendar_button(work, "tab")
    elif table == "film_changes":
        _film_changes_button(work)
    elif table == "products":
        _after_the_extruder_button(work)
    if table in ("products", "centres", "steps"):
        centres_button(work, table, "secondary")
    _more_columns_button(work, table)


def fill(work: Work[Plant], name: str, table: pd.DataFrame) -> None:
    """Puts the table in place of the draft's, and draws the page anew."""
    work.load(replace(without_sample_title(work.draft), tables={**work.draft.tables, name: table}))
    st.rerun()


def _more_columns_button(work: Work[Plant], name: str) -> None:
    widened = filling.with_every_column(work.draft.tables, name)[name]
    lacking = [label(column) for column in widened.columns if column not in work.draft.tables[name]]
    if not lacking:
        return
    if pressed(
        _("More columns"),
        name=f"more-{name}",
        help=_("Adds: {columns}.", columns=", ".join(lacking)),
        icon=":material/add_column_right:",
    ):
        fill(work, name, widened)


def calendar_button(work: Work[Plant], place: str) -> None:
    """Shows the button that fills the calendar. `place` is "tab", or "answer" to stand out."""
    if st.button(
        _("Fill the calendar"),
        key=f"calendar-{place}",
        icon=":material/event:",
        type="primary" if place == "answer" else "secondary",
    ):
        _calendar(work)


@dialog(N_("When the extruders run"))
def _calendar(work: Work[Plant]) -> None:
    draft = work.draft
    start = filling.first_day_for(draft, date.today())
    # This field is outside the form, because the holidays to choose from follow it.
    first = st.date_input(
        _("First day"), start, max_value=_LAST_DATE, format=date_pattern().upper()
    )
    with st.form("calendar", border=False):
        last = st.date_input(
            _("Plan until"),
            filling.last_day_for(draft, first),
            min_value=first,
            format=date_pattern().upper(),
            help=_(
                "The last due date is proposed. A calendar has at most {most} working days.",
                most=MOST_IN_A_PLANT["days"],
            ),
        )
        week = _week_fields(draft, first)
        st.caption(
            _(
                "This replaces the calendar, for every extruder. You can edit it afterwards. Days "
                "that are added later follow the same week and holidays."
            )
        )
        if submitted(_("Fill it")) and week:
            _fill(work, week, first, last)


def _fill(work: Work[Plant], week: Week, first: date, last: date) -> None:
    """Replaces the calendar, or says why this week cannot reach the last day."""
    if not week.working_weekdays:
        st.error(_("It needs a day of the week, and an extruder in the Extruders table."))
        return
    most = MOST_IN_A_PLANT["days"]
    days = week.days_reaching(first, last, most + 1)
    if len(days) > most:
        refusal = _(
            "A calendar has at most {most} working days. With this week, plan until {day}.",
            most=most,
            day=long_day(pd.Timestamp(days[most - 1])),
        )
        st.error(refusal)
        return
    work.load(filling.with_calendar(without_sample_title(work.draft), week, first, last))
    st.rerun()


def _week_fields(draft: Draft[Plant], first: date) -> Week | None:
    """Shows the fields with the plant's usual week, and returns theirs unless one is wrong."""
    usual = filling.usual_week(draft)
    days = next(iter(usual.hours.values()), {})
    hours = {day: sum(shift.minutes for shift in days[day]) / MINUTES_IN["hour"] for day in days}
    most_usual = mode([each for each in hours.values() if each] or [_USUAL_HOURS])
    starts = [shifts[0].start for shifts in days.values() if shifts]
    working_days = st.pills(
        _("Days of the week"),
        WEEKDAYS,
        selection_mode="multi",
        default=[day for day in hours if hours[day]] or range(_USUAL_DAYS),
        format_func=weekday,
    )
    with st.container(horizontal=True):
        usual_hours = number_field(_("Hours a day"), most_usual, _HOURS)
        hint = _("Optional, like 06:00")
        start = st.text_input(
            _("Starting at"), mode(starts or [""]), placeholder=hint, autocomplete="off"
        )
    other_hours = _other_hours_fields(
        {day: each for day, each in hours.items() if each not in (0, most_usual)}
    )
    coming = [day for day in usual.holidays if day >= first]
    offered = {*coming, *(first + timedelta(days=later) for later in range(_HOLIDAYS_OFFERED))}
    holidays = st.multiselect(
        _("Holidays"), sorted(offered), coming, format_func=long_day, placeholder=_("None")
    )
    if usual_hours is None or other_hours is None:
        return None
    hours_on = dict.fromkeys(working_days, usual_hours) | other_hours
    minutes = {day: round(hours * MINUTES_IN["hour"]) for day, hours in hours_on.items() if hours}
    return filling.week_for(draft, minutes, start.strip(), holidays)


def _other_hours_fields(usual: dict[int, float]) -> dict[int, float] | None:
    """Shows a field for each weekday, and returns the hours that are typed unless any is wrong."""
    hours_on = {}
    is_valid = True
    title = _("Other hours on some weekdays")
    with st.expander(title, expanded=bool(usual)), st.grid(4, min_column_width=80):
        for day in WEEKDAYS:
            key = f"hours-on-{day}"
            hours = number_field(weekday(day), usual.get(day), _OTHER_HOURS, key=key)
            if hours is not None:
                hours_on[day] = hours
            elif st.session_state[key].strip():
                is_valid = False
    return hours_on if is_valid else None


def _after_the_extruder_button(work: Work[Plant]) -> None:
    if st.button(_("Lead days, waste, minimum stock"), icon=":material/content_cut:"):
        _after_the_extruder(work)


@dialog(N_("After the extruder"))
def _after_the_extruder(work: Work[Plant]) -> None:
    draft = work.draft
    units = heading_units(PRODUCTS, Unit(draft.unit))
    with st.form("after-the-extruder", border=False):
        films = filling.films_of_products(draft)
        film = st.selectbox(_("For the products of"), films, index=None, placeholder=_("All films"))
        typed = {}
        for column in AFTER_THE_EXTRUDER:
            typed[column.name] = st.text_input(
                heading(column.name, units.get(column.name)),
                help=_(HELP[column.name]),
                placeholder=_("No change"),
                autocomplete="off",
            )
        st.caption(_("Each figure fills its column. You can edit single products afterwards."))
        if submitted(_("Fill it")):
            with reported(_("Nothing was changed.")):
                fill(work, "products", filling.products_with(draft, typed, film))


def _film_changes_button(work: Work[Plant]) -> None:
    if st.button(_("Fill from light and dark"), icon=":material/palette:"):
        _film_changes(work)


@dialog(N_("Changes of film"))
def _film_changes(work: Work[Plant]) -> None:
    films = filling.films_from_light_to_dark(work.draft)
    with st.form("film-changes", border=False):
        light_to_dark = st.multiselect(
            _("Films, from light to dark"),
            films,
            default=films,
            placeholder=_("Choose the films"),
            help=_("To change the order, take films out and pick them again."),
        )
        to_darker = number_field(_("To a darker film (min)"), _MINUTES_TO_DARKER, _CHANGE_MINUTES)
        to_lighter = number_field(
            _("To a lighter film (min)"), _MINUTES_TO_LIGHTER, _CHANGE_MINUTES
        )
        st.caption(_("This replaces the film changes. You can edit them afterwards."))
        is_sent = submitted(_("Fill it"))
        if is_sent and to_darker is not None and to_lighter is not None:
            table = filling.film_changes_for(light_to_dark, int(to_darker), int(to_lighter))
            fill(work, "film_changes", table)


def hours_button(work: Work[Plant], extruder: str, day: str, key: str) -> None:
    """Shows the button that changes one extruder's shifts on one day, given as an ISO date."""
    if st.button(
        _("Change the hours"), key=f"hours-{key}", type="tertiary", icon=":material/schedule:"
    ):
        _hours(work, extruder, day)


@dialog(N_("Change the hours"))
def _hours(work: Work[Plant], extruder: str, day: str) -> None:
    st.text(f"{extruder}, {long_day(date.fromisoformat(day))}")
    old = filling.shifts_in(work.draft, extruder, day)[["minutes", "start"]].to_numpy().tolist()
    with st.form("hours", border=False):
        shifts = []
        for number, (old_minutes, old_start) in enumerate([*old, _BLANK_SHIFT], start=1):
            with st.container(horizontal=True):
                start = st.text_input(
                    _("Shift {number} starts at", number=number), old_start, autocomplete="off"
                )
                minutes = st.text_input(
                    _("Minutes of shift {number}", number=number), old_minutes, autocomplete="off"
                )
            if minutes.strip():
                shifts.append((number_meant(minutes.strip()), start.strip()))
        st.caption(
            _(
                "Enter minutes like 300, 5h or 0. Runs are cut to fit."
                " For a breakdown, use Something happened."
            )
        )
        if submitted(_("Apply")):
            calendar = filling.with_shifts(work.draft, extruder, day, shifts or [_DAY_OFF])
            fill(work, "calendar", calendar)
