"""Lays runs on one extruder's clock, one after another, in rows by day."""

from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.plant.setups import Mounted, Run, Setup
from mbptm.schedule.result import Needs, needs_of
from mbptm.schedule.rules.clock import fits_before_a_stop, minutes_on


class Sequence:
    """One extruder's runs so far. It knows nothing of locks, or of a run that is owed.

    Attributes:
        rows: The runs, in one row for each day.
        moment: The moment on the clock from which the extruder is free.
        day: The day in which that moment lies, or the number of days once the clock has run out.
    """

    def __init__(self, plant: ScaledPlant, extruder: int) -> None:
        self._plant = plant
        self.clock = plant.clocks[extruder]
        opening = plant.openings[extruder]
        self.mounted = Mounted(opening.setup, opening.film)
        self.rows: list[Run] = []
        self.day = 0
        self._move_to(0)

    @property
    def minutes_left_today(self) -> int:
        """Returns the working minutes from now until the day's end."""
        return int(self.clock.starts[self.day + 1]) - self.moment

    @property
    def has_run_today(self) -> bool:
        """Says whether today has a run already."""
        return bool(self.rows) and self.rows[-1].day == self.day

    def needs(self, setup: Setup) -> Needs | None:
        """Returns what a run of the setup needs now, or None if it cannot begin now."""
        today = self._setups_today()
        if today and today[0] == setup:
            return Needs(changeover=0, least=1, goes_on=True)
        needs = needs_of(self._plant, self.mounted, setup)
        if needs.goes_on:
            needs = needs._replace(least=int(self.clock.least_restart[self.day]))
        fits = fits_before_a_stop(self.clock, self.day, self.moment, needs.changeover + needs.least)
        last_day = -1 if self._plant.carry_over else self.day
        has_time = self.moment + needs.changeover + needs.lot <= self.clock.starts[1:][last_day]
        return needs if fits and has_time and setup not in today else None

    def add(self, setup: Setup, changeover: int, minutes: int) -> list[Run]:
        """Begins a run, and returns its part on each day. Only a lot may take it beyond a stop."""
        start = self.moment
        running_from = start + changeover
        end = running_from + minutes
        parts = []
        day = self.day
        while self.clock.starts[day] < end:
            changing = int(minutes_on(self.clock, day, start, running_from))
            running = int(minutes_on(self.clock, day, running_from, end))
            if running and day > self.day and running < self.clock.least_restart[day]:
                running = int(self.clock.least_restart[day])
                end = int(self.clock.starts[day]) + running
            if changing or running:
                parts.append(Run(day, setup, running, changing))
            day += 1
        for part in parts:
            self._append(part)
        self.mounted = Mounted(setup, setup.film)
        self._move_to(end)
        return parts

    def wait_for_tomorrow(self) -> None:
        """Leaves the rest of the day idle."""
        self._move_to(int(self.clock.starts[self.day + 1]))

    def _setups_today(self) -> list[Setup]:
        """Returns the setups that have run today, the last one first."""
        setups = []
        for row in reversed(self.rows):
            if row.day < self.day:
                break
            setups.append(row.setup)
        return setups

    def _append(self, part: Run) -> None:
        last = self.rows[-1] if self.rows else None
        if last and (last.day, last.setup) == (part.day, part.setup):
            self.rows[-1] = last._replace(minutes=last.minutes + part.minutes)
        else:
            self.rows.append(part)

    def _move_to(self, moment: int) -> None:
        self.moment = moment
        while self.day < len(self._plant.days) and self.clock.starts[self.day + 1] <= moment:
            self.day += 1
