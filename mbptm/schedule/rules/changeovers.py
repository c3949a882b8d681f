"""What a run needs, given the run before it on its extruder."""

from typing import Any

from mbptm.base.exact import Ints, divided_up

NO_WEB = 0
"""Stands for a web whose width is not known."""
STEPS_A_MM = 1000
"""Webs are counted in whole steps of this size."""
STEPS_A_MINUTE = 1000
"""An extruder's `widening` and `narrowing` are counted in whole steps of this size."""
_PER_100_MM = 100 * STEPS_A_MM * STEPS_A_MINUTE


def goes_on(carry_over: bool, setup_before: Any, min_run_left: int, setup: Any) -> bool:
    """Says whether a run just continues the one before it.

    One that still owes some of its minimum run is under way, and goes on without carry-over too.
    """
    return (carry_over or min_run_left > 0) and setup_before == setup


def width_change(web_before: Any, web: Any, extruder: Any) -> int:
    """Returns the whole minutes in which the extruder's bubble goes from one web to another."""
    if web_before == NO_WEB or web == NO_WEB:
        return 0
    pace = extruder.widening if web > web_before else extruder.narrowing
    return int(divided_up(abs(web - web_before) * pace, _PER_100_MM))


def changeover_minutes(
    is_going_on: bool,
    unfinished: int,
    setup: Any,
    film_before: int,
    film_change: Ints,
    for_the_width: int,
) -> Any:
    """Returns the minutes of the changeover before a run.

    A run that goes on needs only what is `unfinished` of its changeover. Any other needs its
    setup's own minutes, its `width_change`, and the minutes of `film_change`, which is by the film
    before and the film after.
    """
    if is_going_on:
        return unfinished
    return setup.changeover + film_change[film_before, setup.film] + for_the_width


def least_minutes(is_going_on: bool, unfinished: int, setup: Any) -> Any:
    """Returns the fewest minutes that a run must run before its extruder stops.

    A run that goes on owes only what is `unfinished` of its minimum run.
    """
    if is_going_on:
        return max(unfinished, 1)
    return setup.min_run


def minutes_for_lot(min_lot: Any, rate: Any) -> int:
    """Returns the minutes in which a product's lanes make its least lot, at their `rate`."""
    return int(divided_up(min_lot, max(rate, 1)))


def lot_minutes(is_going_on: bool, unfinished: int, setup: Any) -> Any:
    """Returns the minutes that a run still needs for its least lots, on one day or on several."""
    return unfinished if is_going_on else setup.lot_minutes
