"""What a run needs, given the run before it on its extruder."""

from typing import Any

from mbptm.base.exact import Ints


def goes_on(carry_over: bool, setup_before: Any, min_run_left: int, setup: Any) -> bool:
    """Says whether a run just continues the one before it.

    One that still owes some of its minimum run is under way, and goes on without carry-over too.
    """
    return (carry_over or min_run_left > 0) and setup_before == setup


def changeover_minutes(
    is_going_on: bool, unfinished: int, setup: Any, film_before: int, film_change: Ints
) -> Any:
    """Returns the minutes of the changeover before a run.

    A run that goes on needs only what is `unfinished` of its changeover. Any other needs its
    setup's own minutes and those of `film_change`, which is by the film before and the film after.
    """
    if is_going_on:
        return unfinished
    return setup.changeover + film_change[film_before, setup.film]


def least_minutes(is_going_on: bool, unfinished: int, setup: Any) -> Any:
    """Returns the fewest minutes that a run must run.

    A run that goes on owes only what is `unfinished` of its minimum run.
    """
    if is_going_on:
        return max(unfinished, 1)
    return setup.min_run
