"""Fits runs into their days. The last runs of a day give way first."""

from collections.abc import Iterable

import numpy as np

from mbptm.base.problems import InputError
from mbptm.schedule.fitting.firm import Day, Firm
from mbptm.schedule.fitting.lots import LotRepairs
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.plant.setups import Mounted, Run, Setup
from mbptm.schedule.result import Needs, mounted_after, needs_of
from mbptm.schedule.rules.clock import fits_before_a_stop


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
    """Returns the runs that fit on one extruder.

    Where a day fails, the day before is changed to help it, and all is tried again. So it is where
    a run falls short of its least lots.
    """
    lots = LotRepairs(plant, extruder, days, firm)
    while True:
        fitted: list[Run] = []
        mounted = plant.openings[extruder]
        try:
            for day in range(len(days)):
                tomorrow = days[day + 1] if day + 1 < len(days) else {}
                today, mounted = _fit_day(plant, day, days[day], mounted, tomorrow, firm)
                fitted += today
        except InputError:
            crosses = bool(mounted.min_run_left and fitted)
            if crosses and _drop_if_free(fitted[-1], days, firm):
                continue
            if not _add_bridge(plant, extruder, days, day, firm):
                raise
        else:
            if not lots.repair(fitted):
                return fitted


def _drop_if_free(run: Run, days: list[Day], firm: Firm) -> bool:
    """Takes a run that is not firm out of the wanted ones. Says whether it has."""
    if (run.day, run.setup) in firm or run.setup not in days[run.day]:
        return False
    del days[run.day][run.setup]
    return True


def _add_bridge(plant: ScaledPlant, extruder: int, days: list[Day], day: int, firm: Firm) -> bool:
    """Lets the day's first run, if firm, go on from the working day before. Says whether it has."""
    working_days = np.flatnonzero(plant.available[extruder, :day])
    setup = next(iter(days[day]), None)
    if not plant.carry_over or not working_days.size or setup is None:
        return False
    day_before = int(working_days[-1])
    first_run = (day, setup)
    bridge = (day_before, setup)
    if first_run not in firm or bridge in firm:
        return False
    firm.bridges[bridge] = firm.bridges.get(first_run, first_run)
    # It becomes that day's last run, of one minute unless it was there already.
    days[day_before][setup] = days[day_before].pop(setup, 1)
    return True


def _fit_day(
    plant: ScaledPlant, day: int, wanted: Day, before: Mounted, tomorrow: Day, firm: Firm
) -> tuple[list[Run], Mounted]:
    """Returns the day's runs, and what they leave on the extruder."""
    owed = before.setup if before.min_run_left else None
    # A run that has not had its minimum comes first, even if it is not wanted.
    wanted = {owed: 0} | wanted if owed else dict(wanted)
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
    """Returns each run's minutes with its changeover, or else the run that has to be dropped.

    `owed` is the setup that still lacks some of its minimum from the day before.
    """
    last = list(wanted)[-1]
    clock = plant.clocks[last.extruder]
    shortest = {setup: need.changeover + need.least for setup, need in needs.items()}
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
    is_next_firm = next_run is not None and (day + 1, next_run) in firm
    is_continued = next_run == last or (must_stay and not is_next_firm)
    minutes_today = lengths[last] if last in exact else max(lengths[last] - max(excess, 0), 1)
    start = int(clock.starts[day + 1]) - minutes_today
    may_cross = (
        is_continued
        and fits_before_a_stop(clock, day, start, shortest[last])
        and bool(clock.joins_next[day])
    )

    last_to_first = [setup for setup in reversed(wanted) if setup not in exact]
    for setup in last_to_first:
        floor = 1 if setup == last and may_cross else shortest[setup]
        cut = min(max(excess, 0), lengths[setup] - floor)
        if excess > cut and (day, setup) not in firm and setup != owed:
            return setup
        lengths[setup] -= cut
        excess -= cut
    # A run can cross only from a full day, so the last run that may change fills it up.
    if may_cross and lengths[last] < shortest[last] and last_to_first and excess < 0:
        lengths[last_to_first[0]] -= excess
        excess = 0

    for setup in exact:
        crosses = setup == last and may_cross and excess >= 0
        if lengths[setup] < shortest[setup] and not crosses:
            raise firm.refusal("below_min_run", (day, setup), least=needs[setup].least)
    if excess > 0:
        raise _day_too_short(firm, day, last, needed=available + excess, available=available)
    return lengths


def _day_too_short(firm: Firm, day: int, last: Setup, *, needed: int, available: int) -> InputError:
    """Returns the error that blames the latest firm run of the day's last setup."""
    firm_days = [
        firm_day
        for firm_day, setup in (*firm.minutes, *firm.bridges)
        if setup == last and firm_day <= day
    ]
    if not firm_days:
        return InputError([])  # A free run cannot be finished here, so `_fit_extruder` drops it.
    slot = (max(firm_days), last)
    kind = "no_day_before" if slot in firm.bridges else "day_too_short"
    return firm.refusal(kind, slot, needed=needed, available=available)
