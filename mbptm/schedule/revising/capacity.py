"""A plant with more capacity: an extra shift on some days, or one more machine."""

from collections.abc import Collection
from itertools import count
from typing import NamedTuple

import pandas as pd

from mbptm.base.problems import refusal
from mbptm.base.settings import MINUTES_A_DAY
from mbptm.schedule.outline import iso
from mbptm.schedule.plant.data import Plant, all_tables, memory_of, with_memory
from mbptm.schedule.plant.routes import is_dated, minutes_of_centres, with_minutes
from mbptm.schedule.plant.shifts import later, overlapping_shifts, shifts_of, start_text
from mbptm.schedule.plant.tables import OWED_MINUTES
from mbptm.schedule.tracking.hours import week_of


class Centre(NamedTuple):
    """A centre, with the number of machines that share its minutes."""

    name: str
    machines: int


def machines_of(plant: Plant, centre: str) -> int | None:
    """Returns how many machines a centre has, if its table says so."""
    rows = all_tables(plant)["centres"].reindex(columns=["centre", "machines"])
    stated = rows["machines"][rows["centre"] == centre].dropna()
    return int(stated.iloc[0]) if len(stated) else None


def with_extra_shift(
    plant: Plant, where: str | Centre, days: Collection[pd.Timestamp], minutes: int
) -> Plant:
    """Returns the plant in which an extruder, or each machine of a centre, works longer.

    On a day that the calendar lacks, nothing else works. Raises `InputError` if a day has no room
    for the shift.
    """
    tables = all_tables(plant)
    calendar = tables["calendar"]
    centres = tables["centres"]
    new_days = [day for day in days if not calendar["date"].eq(day).any()]
    centres = with_minutes(
        centres, {(name, day): 0 for name in centres["centre"] for day in new_days}
    )
    if isinstance(where, Centre):
        centres = _with_longer_days(centres, where, days, minutes)
        idle = pd.DataFrame(
            {"extruder": calendar["extruder"].iloc[0], "date": new_days, "minutes": 0}
        )
        calendar = pd.concat([calendar, idle], ignore_index=True) if new_days else calendar
    else:
        for day in days:
            calendar = _with_shift(calendar, where, day, minutes)
    # The extra hours must not be learnt as the usual ones.
    remembering = with_memory(plant, memory_of(plant)._replace(week=week_of(plant)))
    return remembering.replace(calendar=calendar, centres=centres)


def _with_longer_days(
    centres: pd.DataFrame, centre: Centre, days: Collection[pd.Timestamp], minutes: int
) -> pd.DataFrame:
    usual = minutes_of_centres(centres, pd.DatetimeIndex(list(days))).to_dict("index")[centre.name]
    longer = {(centre.name, day): usual[day] + centre.machines * minutes for day in days}
    for (name, day), length in longer.items():
        if length > centre.machines * MINUTES_A_DAY:
            raise refusal("no_room_for_shift", name=name, day=iso(day))
    return with_minutes(centres, longer)


def _with_shift(
    calendar: pd.DataFrame, extruder: str, day: pd.Timestamp, minutes: int
) -> pd.DataFrame:
    """Returns the calendar with a shift after the day's last, or else at the usual start."""
    own = calendar[calendar["extruder"] == extruder]
    shift = {"extruder": extruder, "date": day, "minutes": minutes}
    if "start" in calendar:
        working = own[own["minutes"] > 0]
        shifts = shifts_of(working).get((extruder, day))
        first_starts = working[working["start"] != ""].groupby("date")["start"].min()
        shift["start"] = next(iter(first_starts.mode()), "")
        if shifts:
            shift["start"] = start_text((later(*shifts[-1]) - day) // pd.Timedelta(minutes=1))
    longer = pd.concat([calendar, pd.DataFrame([shift])], ignore_index=True)
    if own["minutes"][own["date"] == day].sum() + minutes > MINUTES_A_DAY or overlapping_shifts(
        longer
    ):
        raise refusal("no_room_for_shift", name=extruder, day=iso(day))
    return longer


def with_another_machine(plant: Plant, like: str | Centre) -> Plant:
    """Returns the plant with a twin of an extruder, or with one more machine at a centre."""
    if not isinstance(like, Centre):
        return _with_twin(plant, like)
    centres = all_tables(plant)["centres"]
    is_its = centres["centre"] == like.name
    more = centres["minutes"] * (like.machines + 1) // like.machines
    machines = centres.get("machines", pd.Series(float("nan"), centres.index))
    return plant.replace(
        centres=centres.assign(
            minutes=centres["minutes"].mask(is_its, more),
            machines=machines.mask(is_its & ~is_dated(centres), like.machines + 1),
        )
    )


def _with_twin(plant: Plant, extruder: str) -> Plant:
    """Returns the plant with another extruder that has this one's figures, batches and hours."""
    tables = all_tables(plant)
    taken = set(tables["calendar"]["extruder"])
    number = next(number for number in count(2) if f"{extruder} ({number})" not in taken)
    twins = {
        name: tables[name][tables[name]["extruder"] == extruder].assign(
            extruder=f"{extruder} ({number})"
        )
        for name in ("extruders", "batches", "calendar")
    }
    twins["extruders"] = twins["extruders"].drop(
        columns=["opening_batch", *OWED_MINUTES], errors="ignore"
    )
    twins["batches"]["batch"] += f" ({number})"
    longer = {
        name: pd.concat([tables[name], rows], ignore_index=True) for name, rows in twins.items()
    }
    return plant.replace(**longer)
