"""What the centres do, as a list of jobs."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import pandas as pd

from mbptm.base.exact import Floats, Ints, as_whole
from mbptm.schedule.booking.urgency import Urgency
from mbptm.schedule.plant.routes import Step
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.rules.centres import SECONDS_A_MINUTE, job_seconds

_NOISE = 1e-13
"""The share by which a float may be above the whole number that it stands for."""


class Job(NamedTuple):
    """What a centre does with one product's film on one day."""

    day: int
    position: int
    """The position of its step in the routes."""
    step: Step
    amount: int
    """The ticks of film, before waste."""


def jobs_of(plant: ScaledPlant, worked: Ints) -> list[Job]:
    """Returns the jobs by day and centre, and then in working order: the most urgent first."""
    urgency = Urgency(plant)
    done_before = np.cumsum(worked, axis=1) - worked

    def turn(job: Job) -> tuple[int, ...]:
        claim = urgency.next_claim(job.position, done_before[job.position, job.day])
        return job.day, job.step.centre, claim.day, claim.less_weight

    jobs = [
        Job(day, position, plant.routes.steps[position], int(worked[position, day]))
        for position, day in np.argwhere(worked > 0).tolist()
    ]
    return sorted(jobs, key=turn)


def busy_seconds(plant: ScaledPlant, jobs: Iterable[Job]) -> Ints:
    """Returns the seconds that the jobs take, by centre and day."""
    busy = np.zeros_like(plant.routes.seconds)
    for job in jobs:
        busy[job.step.centre, job.day] += job_seconds(job.amount, job.step)
    return busy


def as_planned(plant: ScaledPlant, ticks: Floats) -> Ints:
    """Returns floats by step and day as film that can be worked, whose waste is whole ticks."""
    products = [step.product for step in plant.routes.steps]
    parts = plant.finishing.all_parts[products, None]
    ticks = np.minimum(ticks, float(plant.stores.plenty))
    counts = np.ceil(ticks / parts.astype(float) * (1 - _NOISE))
    return as_whole(counts, plant.demand.dtype) * parts


def job_table(plant: ScaledPlant, worked: Ints) -> pd.DataFrame:
    """Returns the table `Schedule.finishing`."""
    jobs = jobs_of(plant, worked)
    minutes = [job.amount / job.step.rate + job.step.setup / SECONDS_A_MINUTE for job in jobs]
    return pd.DataFrame(
        {
            "date": plant.days[[job.day for job in jobs]],
            "centre": plant.routes.centres[[job.step.centre for job in jobs]],
            "product": plant.products[[job.step.product for job in jobs]],
            "amount": np.array([job.amount / plant.per_unit for job in jobs], float),
            "minutes": np.array(minutes, float),
        }
    )
