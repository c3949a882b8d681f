"""Lets time pass, and assumes the plan for all that it covers."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

import numpy as np
import pandas as pd

from mbptm.base.exact import Ints
from mbptm.base.settings import MINUTES_A_DAY
from mbptm.schedule.booking.jobs import Job
from mbptm.schedule.outline import NamedRun, Outline
from mbptm.schedule.plant.book import TOLERATED
from mbptm.schedule.plant.data import Plant, all_tables, memory_of
from mbptm.schedule.plant.routes import with_minutes
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.plant.setups import NO_FILM, Run
from mbptm.schedule.plant.shifts import later
from mbptm.schedule.plant.tables import FIXED_RUNS
from mbptm.schedule.plant.ticks import in_units
from mbptm.schedule.record.amounts import NOTHING, exact, whole_grams
from mbptm.schedule.record.entries import (
    Entry,
    Made,
    Moment,
    Mounted,
    Passed,
    Shipped,
    Supplied,
    Supply,
    Worked,
)
from mbptm.schedule.record.ledger import Ledger, ledger_of
from mbptm.schedule.report import Schedule, numbers_of, outline_of
from mbptm.schedule.result import Needs, mounted_after, with_needs
from mbptm.schedule.tracking import tables
from mbptm.schedule.tracking.centres import JobEntries, centres_by, jobs_left, jobs_of_first_day
from mbptm.schedule.tracking.notices import odd_figure_notices
from mbptm.schedule.tracking.output import StatedRates, way_to_stock
from mbptm.schedule.tracking.projecting import fitted_schedule, projected, with_entries
from mbptm.schedule.tracking.reconciling import reconciled


class Passage(NamedTuple):
    """A schedule over which time has passed, before its tables are brought up to date."""

    plant: Plant
    """The plant with its old tables, and with the assumptions in its record."""
    outline: Outline
    """What is left of the runs."""

    def schedule(self, entries: Sequence[Entry] = (), **changes: pd.DataFrame) -> Schedule:
        """Returns the rest of the schedule after these facts, perhaps with another calendar."""
        locked = [run for run in self.outline.runs if run.is_locked and run.minutes]
        locks = pd.DataFrame(locked, columns=NamedRun._fields)[FIXED_RUNS.names]
        locks = locks.astype({"date": "datetime64[s]"})
        plant = projected(with_entries(self.plant, entries), fixed_runs=locks, **changes)
        return fitted_schedule(plant, self.outline, odd_figure_notices(plant, entries))


def standing_still(schedule: Schedule) -> Passage:
    """Returns the schedule as it is, ready for entries about the past."""
    return Passage(reconciled(schedule.plant), outline_of(schedule))


def to_day_end(schedule: Schedule) -> Passage:
    """Returns the schedule after its first day, with that day's output and shipments assumed."""
    scaled = numbers_of(schedule).scaled
    minutes_over = np.zeros_like(scaled.available)
    minutes_over[:, 0] = scaled.available[:, 0]
    passing = _Passing(schedule, Moment.end_of(scaled.days[0].date()))
    work, outline = passing.work(minutes_over)
    jobs = passing.jobs(jobs_of_first_day(*numbers_of(schedule)))
    passed = Passed(at=passing.at, source="assumed", last_shift_end=last_shift_end(scaled, 0))
    plant = with_entries(passing.plant, [*work, *jobs, passed])
    shipments = passing.shipments(on_shelf=ledger_of(memory_of(plant).record).stock.factory)
    return Passage(with_entries(plant, [*shipments, passing.supply()]), outline)


def to_time(schedule: Schedule, time: pd.Timestamp) -> Passage:
    """Returns the schedule at a time before its first day's end, with the output so far assumed."""
    scaled = numbers_of(schedule).scaled
    minutes_over = np.zeros_like(scaled.available)
    for (extruder, day), shifts in scaled.shifts.items():
        place = scaled.extruders.get_loc(extruder), scaled.days.get_loc(day)
        for begin, length in shifts:
            minutes_over[place] += np.clip(_minutes_between(begin, time), 0, length)
    first_day = scaled.days[0]
    passing = _Passing(schedule, Moment(first_day.date(), _minutes_between(first_day, time)))
    work, outline = passing.work(minutes_over)
    ledger = ledger_of(memory_of(passing.plant).record)
    so_far = centres_by(*numbers_of(schedule), ledger, time)
    entries = [*work, *passing.jobs(so_far.jobs), Passed(at=passing.at, source="assumed")]
    plant = with_entries(passing.plant, entries)
    if so_far.minutes_left:
        centres = with_minutes(all_tables(plant)["centres"], so_far.minutes_left)
        plant = plant.replace(centres=centres)
    return Passage(plant, outline._replace(jobs=jobs_left(scaled, outline.jobs, so_far.jobs)))


def last_shift_end(plant: ScaledPlant, day: int) -> datetime | None:
    """Returns when the work of the day at this position ends, if the calendar says so."""
    on_the_day = [shifts for (_, date), shifts in plant.shifts.items() if date == plant.days[day]]
    ends = [later(begin, length) for shifts in on_the_day for begin, length in shifts if length]
    return max(ends).to_pydatetime() if ends else None


def end_of_day(plant: ScaledPlant, day: int) -> datetime:
    """Returns when a day is over: at midnight, or when its last shift ends if that is later."""
    midnight = later(plant.days[day], MINUTES_A_DAY).to_pydatetime()
    return max(midnight, last_shift_end(plant, day) or midnight)


def time_reached(ledger: Ledger) -> datetime:
    """Returns the time before which the plant's past is in the record."""
    day_end = ledger.last_day_end.last_shift_end if ledger.last_day_end else None
    return max(filter(None, [ledger.last_time, day_end]), default=datetime.min)


def extruder_without_start(plant: ScaledPlant) -> str | None:
    """Returns an extruder that works on the first day at no known time, if there is one."""
    for extruder, minutes in zip(plant.extruders, plant.available[:, 0], strict=True):
        if minutes and (extruder, plant.days[0]) not in plant.shifts:
            return str(extruder)
    return None


def _minutes_between(earlier: pd.Timestamp, time: pd.Timestamp) -> int:
    return (time - earlier) // pd.Timedelta(minutes=1)


class _Passing:
    """Works out the assumptions that take one schedule to one moment."""

    def __init__(self, schedule: Schedule, at: Moment) -> None:
        self.at = at
        self.schedule = schedule
        self.scaled, self.result = numbers_of(schedule)
        self.plant = reconciled(schedule.plant)
        self.ledger = ledger_of(memory_of(self.plant).record)
        self.ids = tables.product_ids(self.plant, self.ledger)
        self.rates = StatedRates(self.plant)
        self.films = {extruder: mounted.film for extruder, mounted in self.ledger.mounted.items()}

    def work(self, minutes_over: Ints) -> tuple[list[Entry], Outline]:
        """Returns what the extruders do in some minutes of their days, and the runs that remain."""
        outline = outline_of(self.schedule)
        minutes_left = minutes_over.copy()
        entries: list[Entry] = []
        remaining = []
        rows = zip(outline.runs, with_needs(self.scaled, self.result.runs), strict=True)
        for named, (run, needs) in rows:
            place = run.setup.extruder, run.day
            spent = min(int(minutes_left[place]), run.changeover + run.minutes)
            minutes_left[place] -= spent
            done = run._replace(
                changeover=min(spent, run.changeover), minutes=max(spent - run.changeover, 0)
            )
            if done != run:
                remaining.append(named._replace(minutes=run.minutes - done.minutes))
            if spent:
                entries += self._output(named, done)
                entries.append(self._mounted(named, done, needs, is_under_way=done != run))
        return entries, outline.with_runs(remaining)

    def jobs(self, done: Iterable[Job]) -> Iterator[Worked]:
        """Yields the entries that assume these jobs of the first day."""
        if not self.scaled.routes:
            return
        entries = JobEntries(self.plant, self.at, self.scaled.days[0].date())
        for job in done:
            product = self.ids[self.scaled.products[job.step.product]]
            centre = self.scaled.routes.centres[job.step.centre]
            # Each day would otherwise add decimals to the film that is left waiting.
            planned = whole_grams(self._amount(job.amount, up=True))
            yield entries.assumed(centre, product, planned)

    def shipments(self, on_shelf: Mapping[str, Decimal]) -> Iterator[Shipped]:
        """Yields the first day's deliveries, in the turn in which lines get goods if some lack."""
        book = self.scaled.book
        rests = self.result.rests
        rows = tables.order_rows(all_tables(self.plant)["orders"], self.ids)
        lines = tables.lines_of(rows, self.ledger)
        # A run may make more than was planned, so a line that was to get nothing is asked too.
        has_film = self.scaled.routes.has_steps & (self.result.flows.backlog[:, 0] > 0)
        is_made = ((self.result.flows.production[:, 0] > 0) | has_film)[book.product]
        for_orders = self._for_orders(on_shelf)
        days_open = (rests > 0).sum(axis=2)
        for order in np.lexsort(days_open[::-1]):
            line = lines.get(book.row[order])
            if book.day[order] or not line:
                continue
            planned = line.open - self._amount(rests[:, order, 0].sum())
            if planned < line.open:
                # Rounding a part must not take a gram that is kept for another order.
                planned = min(planned, for_orders[line.id.product])
            for_orders[line.id.product] -= planned
            may_lack = self._amount(rests[TOLERATED, order, -1], up=True)
            if planned > 0 or is_made[order] or line.open <= may_lack:
                amount = max(planned, NOTHING)
                yield Shipped(
                    at=self.at, source="assumed", line=line.id, amount=amount, may_lack=may_lack
                )

    def supply(self) -> Supplied:
        """Returns what the first day sends to the outlets, and what they can sell."""
        flows = self.result.flows
        sales = self.scaled.sales[:, 0]
        products = {
            self.ids[self.scaled.products[product]]: Supply(
                sent=self._amount(flows.shipped[product, 0]),
                kept=self._amount(flows.stock[product, 0], up=True),
                sales=self._amount(sales[product]),
            )
            for product in np.flatnonzero(flows.shipped[:, 0] + sales).tolist()
        }
        return Supplied(at=self.at, source="assumed", products=products)

    def _for_orders(self, on_shelf: Mapping[str, Decimal]) -> dict[str, Decimal]:
        """Returns the goods that are neither to stay in stock nor to go to the outlets."""
        flows = self.result.flows
        not_for_orders = in_units(
            flows.stock[:, 0] + flows.shipped[:, 0], self.scaled.per_unit, up=True
        )
        products = [self.ids[name] for name in self.scaled.products]
        return {
            product: on_shelf.get(product, NOTHING) - exact(amount)
            for product, amount in zip(products, not_for_orders, strict=True)
        }

    def _output(self, named: NamedRun, done: Run) -> Iterator[Made]:
        if not done.minutes:
            return
        day = self.scaled.days[done.day].date()
        for product in sorted(set(done.setup.products)):
            name = self.scaled.products[product]
            planned = self._amount(done.setup.rate_of(product) * done.minutes, up=True)
            yield Made(
                at=self.at,
                source="assumed",
                run=named.number,
                day=day,
                extruder=named.extruder,
                batch=named.batch,
                product=self.ids[name],
                planned=planned,
                amount=planned,
                stated_rate=self.rates.of(named.extruder, named.batch, name),
                **way_to_stock(self.scaled, memory_of(self.plant).week, product, day),
            )

    def _mounted(self, named: NamedRun, done: Run, needs: Needs, *, is_under_way: bool) -> Mounted:
        left = mounted_after(done, needs)
        plant = all_tables(self.plant)
        films_matter = (
            self.scaled.carry_over or len(plant["extruders"]) or len(plant["film_changes"])
        )
        if films_matter and not left.changeover_left:
            self.films[named.extruder] = (
                "" if left.film == NO_FILM else self.scaled.films[left.film]
            )
        # Without carry-over, the batch still tells the next width change where the bubble is.
        batch_matters = self.scaled.carry_over or is_under_way or self.scaled.has_width_changes
        return Mounted(
            at=self.at,
            source="assumed",
            extruder=named.extruder,
            run=named.number,
            batch=named.batch if batch_matters else "",
            film=self.films.get(named.extruder, ""),
            changeover_left=int(left.changeover_left),
            # Owing a minute is what lets a run go on in a plant without carry-over.
            min_run_left=max(int(left.min_run_left), int(is_under_way)),
            lot_left=int(left.lot_left),
        )

    def _amount(self, ticks: int, *, up: bool = False) -> Decimal:
        [amount] = in_units(np.array([int(ticks)], object), self.scaled.per_unit, up=up)
        return exact(amount)
