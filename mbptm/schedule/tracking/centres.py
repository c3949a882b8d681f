"""What the centres are taken to have done as time passes."""

from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

import numpy as np
import pandas as pd

from mbptm.base.exact import Ints
from mbptm.schedule.booking.jobs import Job, jobs_of
from mbptm.schedule.outline import NamedJob, iso
from mbptm.schedule.plant.data import Plant, all_tables, memory_of
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.plant.shifts import later, start_minute
from mbptm.schedule.plant.ticks import good_shares
from mbptm.schedule.record.entries import Moment, Worked
from mbptm.schedule.record.ledger import Ledger, ledger_of
from mbptm.schedule.result import Result
from mbptm.schedule.rules.centres import SECONDS_A_MINUTE, amount_within, job_seconds
from mbptm.schedule.tracking.tables import product_ids


class SoFar(NamedTuple):
    """Where the centres stand at some time of the first day."""

    jobs: list[Job]
    """The jobs that are done, and the part that is of each one under way."""
    minutes_left: dict[tuple[str, pd.Timestamp], int]
    """What is left of the day, by centre and date."""


def jobs_of_first_day(plant: ScaledPlant, result: Result) -> list[Job]:
    """Returns the jobs of the schedule's first day, in working order for each centre."""
    return [job for job in jobs_of(plant, result.worked) if job.day == 0]


def centres_by(plant: ScaledPlant, result: Result, ledger: Ledger, time: pd.Timestamp) -> SoFar:
    """Returns what the centres have done by a time.

    They have no clock, so their day passes evenly from the extruders' first shift to their last.
    """
    share = _share_of_the_day(plant, ledger, time)
    if not plant.routes or not share:
        return SoFar([], {})
    all_seconds = plant.routes.seconds[:, 0]
    jobs = jobs_of_first_day(plant, result)
    given_back = _setups_given_back(plant, ledger, jobs)
    unspent = (np.floor((all_seconds - given_back) * share).astype(np.int64) + given_back).tolist()
    left = (all_seconds - unspent).tolist()
    done = []
    for job in jobs:
        centre = job.step.centre
        if not unspent[centre]:
            continue
        amount = amount_within(job.amount, unspent[centre], job.step)
        unspent[centre] -= job_seconds(amount, job.step)
        if amount:
            done.append(job._replace(amount=amount))
        if amount < job.amount:
            # The rest of this job will be charged its setup again, so that time is given back.
            left[centre] += unspent[centre] + (job.step.setup if amount else 0)
            unspent[centre] = 0
    minutes = [-(-seconds // SECONDS_A_MINUTE) for seconds in left]
    days = [(centre, plant.days[0]) for centre in plant.routes.centres]
    return SoFar(done, dict(zip(days, minutes, strict=True)))


def _setups_given_back(plant: ScaledPlant, ledger: Ledger, jobs: list[Job]) -> Ints:
    """Returns the seconds by centre that only stand for the setup of a job that is under way."""
    today = plant.days[0].date()
    last_jobs = {
        entry.centre: ledger.products[entry.product][1]
        for entry in ledger.entries
        if isinstance(entry, Worked) and entry.day == today and entry.planned
    }
    seconds = np.zeros(len(plant.routes.centres), np.int64)
    for job in jobs:
        centre = job.step.centre
        if last_jobs.get(plant.routes.centres[centre]) == plant.products[job.step.product]:
            seconds[centre] = job.step.setup
    return seconds


def _share_of_the_day(plant: ScaledPlant, ledger: Ledger, time: pd.Timestamp) -> float:
    """Returns the share that is over by then of what was left. The centres work on in a stop."""
    today = plant.days[0]
    shifts = [shift for (_, day), own in plant.shifts.items() if day == today for shift in own]
    for day, start, minutes in (shift for stop in ledger.stops for shift in stop.lost):
        if day == today.date():
            shifts.append((later(today, start_minute(start)), minutes))
    shifts = [(begin, minutes) for begin, minutes in shifts if minutes]
    if not shifts:
        return 0
    begin = min(begin for begin, _ in shifts)
    end = max(later(*shift) for shift in shifts)
    if ledger.last_time:
        begin = max(begin, pd.Timestamp(ledger.last_time))
    return min(max((time - begin) / (end - begin), 0), 1) if begin < end else 1


def jobs_left(
    plant: ScaledPlant, planned: Sequence[NamedJob], done: Iterable[Job]
) -> list[NamedJob]:
    """Returns the planned jobs, less what is done of the first day's."""
    first_day = iso(plant.days[0])
    amounts = {
        (first_day, plant.routes.centres[job.step.centre], plant.products[job.step.product]): (
            job.amount / plant.per_unit
        )
        for job in done
    }
    rests = [job._replace(amount=job.amount - amounts.get(job[:3], 0)) for job in planned]
    return [job for job in rests if job.amount > 0]


class JobEntries:
    """Makes the entries for the jobs of one day, in a plant whose record has all its products."""

    def __init__(self, plant: Plant, at: Moment, day: date) -> None:
        record, week = memory_of(plant)
        tables = all_tables(plant)
        ids = product_ids(plant, ledger_of(record))
        self._at = at
        self._day = day
        self.routes: dict[str, tuple[str, ...]] = {}
        """The centres that each product goes through, by the product's id."""
        for name, centre in tables["steps"][["product", "centre"]].itertuples(index=False):
            self.routes[ids[name]] = (*self.routes.get(ids[name], ()), centre)
        good_parts, self._all_parts = good_shares(plant)
        products = map(ids.get, tables["products"]["product"])
        self._good_parts = dict(zip(products, good_parts.tolist(), strict=True))
        dates = tables["calendar"]["date"].dt.date
        self._next_day = min(dates[dates > day], default=None) or week.days_after(day, 1)[0]

    def assumed(self, centre: str, product: str, amount: Decimal) -> Worked:
        """Returns the assumption that a centre has worked this much of a product's film."""
        return Worked(
            at=self._at,
            source="assumed",
            day=self._day,
            centre=centre,
            product=product,
            planned=amount,
            amount=amount,
            route=self.routes[product],
            next_day=self._next_day,
            good_share=Decimal(self._good_parts[product]) / self._all_parts,
        )
