"""The numbers that steer the search. None of them decides whether a schedule is valid."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Tuning:
    # The share of the budget by which a stage ends, and the share that a later goal may take.
    first_runs_by: float = 0.5
    lateness_by: float = 0.8
    rounded_by: float = 0.88
    minutes_for: float = 0.3
    minutes_by: float = 0.94
    stock_for: float = 0.2
    stock_by: float = 0.97
    # Seconds for finishing what was found, after the user has said stop.
    rounding_grace: float = 2
    stock_grace: float = 3

    solved_whole: int = 2000
    """Products times days, up to which the relaxation of the whole plant takes only seconds."""
    kept_days: int = 2
    """Beyond that size, a window fixes this many days while it looks `days_ahead` further."""
    days_ahead: int = 2

    heat: float = 0.02
    """At first, a move may lose about this share of the lateness that falls on one run."""
    new_runs: float = 0.2
    """The chance that an idle batch and day, once drawn, is tried as a new run."""
    day_shifts: tuple[int, ...] = (-2, -1, -1, 1, 1, 2)


TUNING = Tuning()
