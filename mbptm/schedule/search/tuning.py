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
    rounding_grace: float = 1.2
    stock_grace: float = 1.5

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

    # Annealing over sequences of runs.
    move_shares: tuple[int, ...] = (10, 10, 25, 5, 25, 10, 15)
    """Insert, go on, resize, remove, replace, relocate and swap."""
    lane_tries: int = 6
    one_more_lane: float = 0.7
    # From a cooling's start to its end, in units of one minute's output that is a day late.
    temperature: tuple[float, float] = (80, 0.03)
    overfull_price: tuple[float, float] = (2, 12)
    changeover_price: tuple[float, float] = (0.6, 0.05)
    minute_price: tuple[float, float] = (0.05, 0.01)
    """What a running minute earns, or costs, by the aim."""
    # The same where the runs of an earlier schedule are to be kept.
    temperature_again: tuple[float, float] = (10, 0.03)
    kept_price: tuple[float, float] = (25, 1)
    restored: float = 0.05
    """The share of moves that bring earlier runs back."""
    shortest_cooling: float = 0.015
    """Seconds for each extruder and day. Each cooling takes twice as long as the one before."""
    moves_at_once: int = 10_000
    first_proof_for: float = 0.3
    bound_for: float = 0.15
    worth_polishing: float = 1.1
    """Times the least lateness so far."""
    annealed_by: float = 0.9
    annealed_before_proof_by: float = 0.7
    proven_columns: int = 5000
    """The most choices of runs, or of pairs of runs, for which HiGHS is given all layouts."""
    bounded_columns: int = 100_000


TUNING = Tuning()
