"""The dialog that fills the centres and the steps from a few figures."""

from typing import Literal

import streamlit as st

from mbptm.base.settings import MINUTES_A_DAY, MINUTES_IN
from mbptm.files.notation.times import IN_MINUTES
from mbptm.files.notation.typed import Range
from mbptm.planning.draft import Draft
from mbptm.planning.plant.centres import (
    CentreFigures,
    SpeedUnit,
    centres_in,
    usual_day,
    with_centres,
)
from mbptm.planning.plant.filling import films_of_products
from mbptm.planning.samples import without_sample_title
from mbptm.schedule.plant.data import Plant
from mbptm.ui.frame.dialog import dialog
from mbptm.ui.frame.saving import reported
from mbptm.ui.frame.shown import submitted
from mbptm.ui.frame.work import Work
from mbptm.ui.parts.fields import number_field
from mbptm.words.catalogue import N_, _

_USUAL_CENTRES: dict[str, SpeedUnit] = {N_("Printing"): "length", N_("Sealing"): "pieces"}
"""The centres that are proposed, each with the unit in which the trade gives its speed."""
_SPEED_UNITS: dict[SpeedUnit, str] = {
    "length": N_("m/min"),
    "pieces": N_("bags a minute"),
    "weight": N_("kg/h"),
}
_SHIFT_MINUTES = 480
_MACHINES = Range(1, 999)
_SHIFTS = Range(1, 4)
_HOURS = Range(0.25, 24, whole=False)
_SPEED = Range(0.001, 1_000_000, whole=False, may_be_empty=True)
_SETUP = Range(0, MINUTES_A_DAY, unit=IN_MINUTES)


def centres_button(work: Work[Plant], place: str, look: Literal["primary", "secondary"]) -> None:
    """Shows the button that sets up printing and sealing. `place` tells it from its twins."""
    title = _("Printing and sealing")
    if st.button(title, key=f"centres-{place}", icon=":material/print:", type=look):
        _form(work)


@dialog(N_("Printing and sealing"), width="large")
def _form(work: Work[Plant]) -> None:
    draft = work.draft
    usual = {_(name): unit for name, unit in _USUAL_CENTRES.items()}
    present = centres_in(draft)
    # This field is outside the form, because the rows below follow it.
    chosen = st.multiselect(
        _("The centres, in the order in which film passes them"),
        list(dict.fromkeys([*present, *usual])),
        default=present or list(usual),
        accept_new_options=True,
        placeholder=_("Type a name"),
    )
    names = [name for name in dict.fromkeys(name.strip() for name in chosen) if name]
    with st.form("centres", border=False):
        centres = [_fields(draft, name, usual.get(name, "weight")) for name in names]
        st.caption(
            _(
                "Each step takes a working day at least. You can edit single products and days "
                "afterwards. A centre that you take out above loses its steps."
            )
        )
        if submitted(_("Fill it")) and all(centres):
            with reported(_("Nothing was changed.")):
                work.load(with_centres(without_sample_title(draft), list(filter(None, centres))))
                st.rerun()


def _fields(draft: Draft[Plant], name: str, unit: SpeedUnit) -> CentreFigures | None:
    """Shows one centre's fields, and returns its figures unless one is wrong."""
    present_machines, minutes = usual_day(draft, name) or (1, _SHIFT_MINUTES)
    present_shifts = min(max(round(minutes / _SHIFT_MINUTES), 1), _SHIFTS.most)
    present_hours = round(minutes / present_shifts / MINUTES_IN["hour"], 2)
    has_steps = draft.tables["steps"]["centre"].str.strip().eq(name).any()
    hint = _("As it is") if has_steps else _("Of one machine")
    with st.container(border=True, gap="xsmall"):
        st.text(name)
        with st.grid(6, min_column_width=120):
            machines = number_field(_("Machines"), present_machines, _MACHINES, key=f"n-{name}")
            shifts = number_field(_("Shifts a day"), present_shifts, _SHIFTS, key=f"shifts-{name}")
            hours = number_field(_("Hours a shift"), present_hours, _HOURS, key=f"hours-of-{name}")
            speed = number_field(_("Speed"), None, _SPEED, key=f"speed-{name}", placeholder=hint)
            unit = st.selectbox(
                _("Speed in"),
                list(_SPEED_UNITS),
                list(_SPEED_UNITS).index(unit),
                lambda each: _(_SPEED_UNITS[each]),
                key=f"speed-unit-{name}",
            )
            setup = number_field(_("Setup (min)"), 0, _SETUP, key=f"setup-{name}")
        with st.grid(2, min_column_width=240):
            films = st.multiselect(
                _("For these films"),
                films_of_products(draft),
                placeholder=_("All, if you choose nothing"),
                key=f"films-{name}",
            )
            products = st.multiselect(
                _("And these products"),
                [each for each in draft.tables["products"]["product"].str.strip() if each],
                placeholder=_("All, if you choose nothing"),
                key=f"products-{name}",
            )
        has_bad_speed = speed is None and st.session_state[f"speed-{name}"].strip()
        if machines is None or shifts is None or hours is None or setup is None or has_bad_speed:
            return None
        minutes = round(shifts * hours * MINUTES_IN["hour"])
        if minutes > MINUTES_A_DAY:
            st.error(_("These shifts take more than 24 hours."), icon=":material/error:")
            return None
    return CentreFigures(name, int(machines), minutes, speed, unit, setup, films, products)
