"""How long a centre takes for a job, which is one product's film on one day.

A `step` has a `rate` in ticks a minute and a `setup` in seconds. Centres count in whole seconds.
"""

from typing import Any

import numpy as np

from mbptm.base.exact import divided_up

SECONDS_A_MINUTE = 60


def job_seconds(amount: Any, step: Any) -> Any:
    """Returns the seconds that this much film takes, with its setup."""
    if amount <= 0:
        return 0 * amount
    return step.setup + divided_up(amount * SECONDS_A_MINUTE, step.rate)


def amount_within(wanted: Any, seconds: Any, step: Any) -> Any:
    """Returns the wanted amount if its job fits into the seconds, or else what does fit.

    That is the film of whole minutes, so it has no more decimals than the rate.
    """
    if job_seconds(wanted, step) <= seconds:
        return wanted
    minutes = -divided_up(step.setup - seconds, SECONDS_A_MINUTE)
    return max(minutes, 0) * step.rate


def days_to_stock(lead_days: Any, step_count: Any) -> Any:
    """Returns the fewest days from the extruder to the stock. Each step takes a day at least."""
    return np.maximum(lead_days, step_count)


def days_to_first_step(days_to_stock: Any, step_count: Any) -> Any:
    """Returns the days after its extrusion from which film can be at its first step."""
    return days_to_stock - step_count + 1
