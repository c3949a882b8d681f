"""Lets runs make their least lots: by more minutes, on another day too, or else not at all."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mbptm.schedule.fitting.firm import Day, Firm, Slot
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.plant.setups import Run, Setup
from mbptm.schedule.result import with_needs

_BEFORE_THE_START = -1


class _ShortRun(NamedTuple):
    """A run that ends before it has made its least lots."""

    setup: Setup
    rows: list[Run]
    """Its row on each day. A run that is owed from the start may have none."""
    lacking: int
    """The minutes that it is short of."""
    is_owed: bool
    """Whether it was under way at the start."""


class LotRepairs:
    """Changes the runs that are wanted on one extruder. It tries each change only once."""

    def __init__(self, plant: ScaledPlant, extruder: int, days: list[Day], firm: Firm) -> None:
        self._plant = plant
        self._extruder = extruder
        self._days = days
        self._firm = firm
        self._tried: set[Slot] = set()

    def repair(self, fitted: list[Run]) -> bool:
        """Says whether any of these runs was short, so that the days must be fitted again.

        Raises `InputError` for a firm run that cannot make its lots.
        """
        short_runs = list(self._short_runs(fitted))
        for short in short_runs:
            if not self._lengthen(short) and not self._add_day(short, fitted):
                self._drop(short)
        return bool(short_runs)

    def _short_runs(self, fitted: list[Run]) -> Iterator[_ShortRun]:
        opening = self._plant.openings[self._extruder]
        if not opening.lot_left and not any(run.setup.lot_minutes for run in fitted):
            return
        runs = [_ShortRun(opening.setup, [], opening.lot_left, True)] if opening.setup else []
        for row, needs in with_needs(self._plant, fitted):
            lacking = needs.lot - row.minutes
            if needs.goes_on:
                runs[-1] = runs[-1]._replace(rows=[*runs[-1].rows, row], lacking=lacking)
            else:
                runs.append(_ShortRun(row.setup, [row], lacking, is_owed=False))
        yield from (run for run in runs if run.lacking > 0)

    def _lengthen(self, short: _ShortRun) -> bool:
        """Asks for more minutes in the last row that is free to change. Says whether it has."""
        for row in reversed(short.rows):
            slot = row.day, row.setup
            if slot not in self._firm.minutes and slot not in self._tried:
                self._tried.add(slot)
                self._days[row.day][row.setup] = row.minutes + short.lacking
                return True
        return False

    def _add_day(self, short: _ShortRun, fitted: list[Run]) -> bool:
        """Lets the run go on into the next working day. Says whether it has.

        A firm run that cannot may begin on the working day before.
        """
        if not self._plant.carry_over:
            return False
        working = np.flatnonzero(self._plant.available[self._extruder]).tolist()
        first_day = short.rows[0].day if short.rows else _BEFORE_THE_START
        last_day = short.rows[-1].day if short.rows else _BEFORE_THE_START
        day_after = min((day for day in working if day > last_day), default=None)
        day_before = max((day for day in working if day < first_day), default=None)
        later_today = [run for run in fitted if run.day == last_day]
        later_today = later_today[later_today.index(short.rows[-1]) + 1 :] if short.rows else []
        must_stay = self._must_stay(short)
        can_give_way = must_stay and not any(self._is_firm(run) for run in later_today)

        if day_after is not None and (can_give_way or not later_today):
            wanted = self._days[day_after]
            has_other_firm = any((day_after, setup) in self._firm for setup in wanted)
            if not has_other_firm and self._is_new((day_after, short.setup)):
                for run in later_today:
                    self._days[last_day].pop(run.setup, None)
                wanted.pop(short.setup, None)
                self._days[day_after] = {short.setup: short.lacking} | wanted
                return True
        begins_its_day = first_day >= 0 and next(iter(self._days[first_day]), None) == short.setup
        if must_stay and begins_its_day and day_before is not None:
            return self._begin_earlier(short, day_before)
        return False

    def _begin_earlier(self, short: _ShortRun, day: int) -> bool:
        """Puts what the run lacks at the end of this day, in place of the runs that are free."""
        if (day, short.setup) in self._firm or not self._is_new((day, short.setup)):
            return False
        firm = {setup: n for setup, n in self._days[day].items() if (day, setup) in self._firm}
        self._days[day] = firm | {short.setup: short.lacking}
        return True

    def _drop(self, short: _ShortRun) -> None:
        slots = [(row.day, row.setup) for row in short.rows]
        firm = [slot for slot in slots if slot in self._firm]
        if firm and not (short.is_owed and self._is_new((_BEFORE_THE_START, short.setup))):
            raise self._firm.refusal("below_min_lot", firm[0], least=short.setup.lot_minutes)
        if short.is_owed:
            self._make_way_for(short.setup)
            return
        for day, setup in slots:
            self._days[day].pop(setup, None)

    def _make_way_for(self, owed: Setup) -> None:
        """Gives the first days to the run under way. The plant has checked that they suffice."""
        opening = self._plant.openings[self._extruder]
        lacking = opening.changeover_left + opening.lot_left
        for day, minutes in enumerate(self._plant.available[self._extruder].tolist()):
            if lacking > 0 and minutes:
                locked = self._firm.minutes.get((day, owed))
                self._days[day] = {owed: locked or lacking}
                lacking -= locked + opening.changeover_left if locked else minutes

    def _must_stay(self, short: _ShortRun) -> bool:
        return short.is_owed or any(map(self._is_firm, short.rows))

    def _is_firm(self, run: Run) -> bool:
        return (run.day, run.setup) in self._firm

    def _is_new(self, slot: Slot) -> bool:
        """Says whether the slot has not been tried yet, and notes that it now has."""
        is_new = slot not in self._tried
        self._tried.add(slot)
        return is_new
