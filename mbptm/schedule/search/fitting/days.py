"""Fits runs into their days. The last runs of a day give way first."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from mbptm.base.problems import InputError, Problem
from mbptm.schedule.plant.scaled import Run, ScaledPlant
from mbptm.schedule.plant.setups import Mounted, Setup
from mbptm.schedule.result import Needs, mounted_after, needs_of
from mbptm.schedule.rules.clock import fits_before_a_stop

Slot = tuple[int, Setup]
"""A run's day and setup."""
Day = dict[Setup, int]
"""The minutes of a day's runs, in running order."""


@dataclass
class Firm:
    """The runs that must stay."""

    plant: ScaledPlant
    minutes: dict[Slot, int]
    """Of those that must keep exactly their minutes."""
    bridges: dict[Slot, Slot] = field(default_factory=dict)
    """Short runs that were added because one of those goes on from them, each with that one."""

    def __contains__(self, slot: Slot) -> bool:
        return slot in self.minutes or slot in self.bridges

    def refusal(self, kind: str, slot: Slot, **details: object) -> InputError:
        """Returns the error for a run that cannot hold, with its row if it is a fixed run."""
        day, setup = slot = self.bridges.get(slot, slot)
        rows = [row for row, run in enumerate(self.plant.fixed, 1) if (run.day, run.setup) == slot]
        row, table = (rows[0], "fixed_runs") if rows else (None, None)
        details["run_of"] = self.plant.extruders[setup.extruder], self.plant.days[day]
        return InputError([Problem(kind, "minutes", row, str(self.minutes[slot]), details, table)])


def within_days(plant: ScaledPlant, runs: Iterable[Run], firm: Firm) -> list[Run]:
    """Returns the runs that fit, with their changeovers. Raises `InputError` for a firm one."""
    wanted: list[list[Day]] = [[{} for _ in plant.days] for _ in plant.extruders]
    for run in runs:
        wanted[run.setup.extruder][run.day][run.setup] = run.minutes
    return [
        run
        for extruder, days in enumerate(wanted)
        for run in _fit_extruder(plant, extruder, days, firm)
    ]


def _fit_extruder(plant: ScaledPlant, extruder: int, days: list[Day], firm: Firm) -> list[Run]:
    """Where a day fails, the day before is changed to help it, and all is tried again."""
    while True:
        fitted: list[Run] = []
        mounted = plant.openings[extruder]
        try:
            for day in range(len(days)):
                tomorrow = days[day + 1] if day + 1 < len(days) else {}
                today, mounted = _fit_day(plant, day, days[day], mounted, tomorrow, firm)
                fitted += today
            return fitted
        except InputError:
            if not _helped(
                plant, extruder, days, day, fitted[-1:] if mounted.min_run_left else [], firm
            ):
                raise


def _helped(
    plant: ScaledPlant, extruder: int, days: list[Day], day: int, crossing: list[Run], firm: Firm
) -> bool:
    """Drops the free run that is `crossing` into the day, or gives its first run a bridge."""
    for run in crossing:
        if (run.day, run.setup) not in firm and run.setup in days[run.day]:
            del days[run.day][run.setup]
            return True
    working = np.flatnonzero(plant.available[extruder, :day])
    first = next(((day, setup) for setup in days[day]), None)
    if not (plant.carry_over and working.size and first and first in firm):
        return False
    before, setup = bridge = int(working[-1]), first[1]
    if bridge in firm:
        return False
    firm.bridges[bridge] = firm.bridges.get(first, first)
    days[before][setup] = days[before].pop(setup, 1)
    return True


def _fit_day(
    plant: ScaledPlant, day: int, wanted: Day, before: Mounted, tomorrow: Day, firm: Firm
) -> tuple[list[Run], Mounted]:
    """Returns the day's runs, and what they leave on the extruder."""
    owed = before.setup if before.min_run_left else None
    wanted = ({owed: 0} if owed else {}) | wanted
    while wanted:
        needs = _needs_in_turn(plant, before, wanted)
        lengths = _cut_to_fit(plant, day, wanted, needs, owed, tomorrow, firm)
        if isinstance(lengths, Setup):
            del wanted[lengths]
            continue
        runs = []
        for setup, length in lengths.items():
            changeover = min(needs[setup].changeover, length)
            runs.append(Run(day, setup, length - changeover, changeover))
        return runs, mounted_after(runs[-1], needs[runs[-1].setup])
    return [], before


def _needs_in_turn(
    plant: ScaledPlant, before: Mounted, setups: Iterable[Setup]
) -> dict[Setup, Needs]:
    needs = {}
    for setup in setups:
        needs[setup] = needs_of(plant, before, setup)
        before = Mounted(setup, setup.film)
    return needs


def _cut_to_fit(
    plant: ScaledPlant,
    day: int,
    wanted: Day,
    needs: dict[Setup, Needs],
    owed: Setup | None,
    tomorrow: Day,
    firm: Firm,
) -> Day | Setup:
    """Returns each run's minutes with its changeover, or else the run that has to be dropped."""
    last = list(wanted)[-1]
    clock = plant.clocks[last.extruder]
    shortest = {setup: each.changeover + each.least for setup, each in needs.items()}
    exact = {setup: firm.minutes[day, setup] for setup in wanted if (day, setup) in firm.minutes}
    lengths = {
        setup: needs[setup].changeover + exact.get(setup, max(minutes, needs[setup].least))
        for setup, minutes in wanted.items()
    }
    available = int(clock.available[day])
    excess = sum(lengths.values()) - available

    # Round the clock, the last run may be finished tomorrow, if nothing else is firm there.
    next_run = next(iter(tomorrow), None)
    must_stay = (day, last) in firm or last == owed
    is_continued = next_run == last or (
        must_stay and not (next_run and (day + 1, next_run) in firm)
    )
    today = lengths[last] if last in exact else max(lengths[last] - max(excess, 0), 1)
    start = int(clock.starts[day + 1]) - today
    may_cross = is_continued and fits_before_a_stop(clock, day, start, shortest[last])
    may_cross = may_cross and bool(clock.joins_next[day])

    free = [setup for setup in reversed(wanted) if setup not in exact]
    for setup in free:
        floor = 1 if setup == last and may_cross else shortest[setup]
        cut = min(max(excess, 0), lengths[setup] - floor)
        if excess > cut and (day, setup) not in firm and setup != owed:
            return setup
        lengths[setup] -= cut
        excess -= cut
    if may_cross and lengths[last] < shortest[last] and free:
        lengths[free[0]] -= min(excess, 0)
        excess = max(excess, 0)
    for setup in exact:
        if lengths[setup] < shortest[setup] and not (setup == last and may_cross and excess >= 0):
            raise firm.refusal("below_min_run", (day, setup), least=needs[setup].least)
    if excess > 0:
        slot = max(
            (slot for slot in (*firm.minutes, *firm.bridges) if slot[1] == last and slot[0] <= day),
            default=None,
        )
        if slot is None:
            raise InputError([])  # A free run cannot be finished here, so `_helped` drops it.
        kind = "no_day_before" if slot in firm.bridges else "day_too_short"
        raise firm.refusal(kind, slot, needed=available + excess, available=available)
    return lengths
