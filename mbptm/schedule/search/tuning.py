"""The numbers that steer the search. None of them decides whether a schedule is valid."""

from dataclasses import dataclass, field
from enum import IntEnum, auto

Span = tuple[float, float]
"""A value at a cooling's start and at its end."""


class Move(IntEnum):
    """The kinds of move in `annealing/moves`."""

    RESIZE = auto()
    REMOVE = auto()
    INSERT = auto()
    RECUT = auto()
    MOVE_LANE = auto()
    CHANGE_LANES = auto()
    TRADE_LANES = auto()
    RELOCATE = auto()
    SWAP = auto()
    SHIFT_STRETCH = auto()
    REORDER = auto()
    TOGGLE_GATE = auto()
    GO_ON = auto()
    REBOOK = auto()
    RESTORE = auto()


@dataclass
class Mix:
    """How often each kind of move is tried."""

    shares: dict[Move, float]
    """The weight of each kind. They need not add up to anything."""
    evened_out: float
    """The chance that a neighbour makes up for the minutes that a move adds or frees."""
    gate_added: float
    """The chance that a gate is wanted at a day's start."""
    starts_gated: bool = False
    """Whether a chain begins with a gate at every day's start."""
    for_the_needy: float = 0.25
    """The chance that a move starts from a run of a product that is late or lacking."""
    in_their_way: float = 0.7
    """The chance that it starts from any run before such a product's day."""
    others_rebooked: float = 0
    """The chance that jobs make way for film that a move of runs has left without time."""


@dataclass
class WholeOrderPrices:
    """The annealer's prices for the aim "on-time", in machine minutes.

    An order's minutes are those that it takes to make the mean order.
    """

    # These are in orders' minutes.
    heat: Span = (0.6, 0.06)
    mild_heat: Span = (0.06, 0.006)
    """The temperature of the last cooling, and of any that has earlier runs to keep."""
    delay: Span = (1, 1)
    missing: Span = (1, 0.2)

    least_order: float = 60
    """The fewest minutes that an order counts for."""

    # These are the prices of a minute's output.
    unmade: Span = (2, 20)
    shortfall: Span = (2, 8)
    overfull: Span = (8, 200)
    lost_capacity: Span = (8, 3)
    """Where capacity is short, it keeps thin films and narrow webs off the large extruders."""

    changeover: Span = (4, 1)
    """While it is hot, dear changeovers keep the runs from falling to pieces."""
    waiting: Span = (0.3, 0.5)
    """The price of a minute that an extruder waits before its last run has ended."""
    kept: Span = (40, 20)
    """What each earlier run that is kept earns."""
    each_run: float = 1
    """The price of any run, in units of the temperature."""

    # The last cooling.
    delay_when_tidying: float = 10
    """A unit of delay is worth so many mean orders that are not made."""
    missing_when_tidying: float = 0.1
    """The share of its price that `missing` keeps, so that orders that stay late make way."""


@dataclass
class AmountPrices:
    """The annealer's prices for the other aims. The unit is a minute's output one day late."""

    heat: Span = (80, 0.03)
    heat_again: Span = (10, 0.03)
    overfull: Span = (2, 12)
    shortfall: Span = (0.5, 0.2)
    changeover: Span = (0.6, 0.05)
    running: Span = (0.05, 0.01)
    """What a running minute earns, or costs, by the aim."""
    kept: Span = (25, 1)
    tidying_from: float = 0.8


_WHOLE_ORDER_SHARES: dict[Move, float] = {
    Move.RESIZE: 20,
    Move.REMOVE: 4,
    Move.INSERT: 6,
    Move.RECUT: 22,
    Move.MOVE_LANE: 8,
    Move.CHANGE_LANES: 2,
    Move.TRADE_LANES: 1,
    Move.RELOCATE: 16,
    Move.SWAP: 14,
    Move.SHIFT_STRETCH: 6,
    Move.REORDER: 6,
    Move.TOGGLE_GATE: 1,
}
_AMOUNT_SHARES: dict[Move, float] = {
    Move.RESIZE: 25,
    Move.REMOVE: 5,
    Move.INSERT: 8,
    Move.RECUT: 6,
    Move.MOVE_LANE: 2,
    Move.CHANGE_LANES: 20,
    Move.TRADE_LANES: 5,
    Move.RELOCATE: 9,
    Move.SWAP: 9,
    Move.TOGGLE_GATE: 3,
    Move.GO_ON: 8,
}


@dataclass
class DayTuning:
    """The numbers that steer the search in `days`."""

    # The share of the budget by which a stage ends, or that it may take.
    first_runs_by: float = 0.5
    lateness_by: float = 0.8
    rounded_by: float = 0.88
    minutes_for: float = 0.3
    minutes_by: float = 0.94
    stock_for: float = 0.2
    rounding_grace: float = 1.2
    """The seconds for rounding what was found, after the user has said stop."""
    heat: float = 0.02
    """At first, a move may lose about this share of the lateness that falls on one run."""
    new_runs: float = 0.2
    """The chance that an idle batch and day, once drawn, is tried as a new run."""
    day_shifts: tuple[int, ...] = (-2, -1, -1, 1, 1, 2)
    """The days by which a run is moved. One is drawn at random."""


@dataclass
class Tuning:
    """All the numbers that steer the search.

    Those for `whole_orders` serve the aim "on-time", those for `stored_orders` that aim with tight
    stores, and those for `amounts` the other aims. Without carry-over, "on-time" always has the mix
    for `stored_orders`. Seconds are standard seconds where the work is counted.
    """

    days: DayTuning = field(default_factory=DayTuning)

    # Annealing.
    tight_stores: float = 0.5
    """Stores are tight if they hold less than this share of all that is to be made."""
    full_load: float = 0.95
    """Capacity is short if more than this share of the extruders' best output is wanted."""
    changeovers_an_order: float = 2
    """An order counts for at least the minutes of so many mean changes of film."""
    stored_orders: WholeOrderPrices = field(
        default_factory=lambda: WholeOrderPrices(
            heat=(6, 0.03),
            mild_heat=(0.5, 0.03),
            delay=(0.01, 2),
            missing=(4, 8),
            overfull=(15, 300),
            lost_capacity=(0, 0),
        )
    )
    whole_orders: WholeOrderPrices = field(default_factory=WholeOrderPrices)
    amounts: AmountPrices = field(default_factory=AmountPrices)
    whole_orders_mix: Mix = field(
        default_factory=lambda: Mix(_WHOLE_ORDER_SHARES, evened_out=0.4, gate_added=0.02)
    )
    stored_orders_mix: Mix = field(
        default_factory=lambda: Mix(
            _AMOUNT_SHARES | {Move.RECUT: 15, Move.REORDER: 4},
            evened_out=0.6,
            gate_added=0.9,
            starts_gated=True,
            for_the_needy=0.25,
            in_their_way=0.1,
        )
    )
    amounts_mix: Mix = field(
        default_factory=lambda: Mix(
            _AMOUNT_SHARES,
            evened_out=0.6,
            gate_added=0.95,
            starts_gated=True,
            for_the_needy=0.25,
            in_their_way=0,
        )
    )
    restored: float = 5
    """The share of the move that brings earlier runs back, where there are any."""
    rebooked: float = 20
    """The share of the move that books film into the centres anew, where there are any."""
    others_rebooked: float = 0.3
    """The chance of that name in the `Mix` of such a plant."""
    dearer_room_from: float = 0.5
    """The share of a cooling from which room gets dearer while a store is overfull."""
    dearer_room: float = 1.2
    """The factor by which its price then changes after each `moves_at_once`."""
    moves_at_once: int = 4096
    """The moves in a row that have the same prices."""
    shortest_cooling: float = 0.7
    """The fewest seconds that are worth a cooling before the last."""
    slower_by: float = 8
    """Each cooling takes so many times the seconds of the one before."""
    tidying_for: float = 0.25
    """The share of all annealing that goes into the last cooling, which starts from the best."""
    settled_tidying_for: float = 0.6
    """That share, where the first goal can hardly get better."""
    least_rounds: int = 30
    """The fewest times that the chains are synchronised in a cooling."""
    apart_until: float = 0.7
    """The share of a cooling for which each chain goes its own way. Earlier, a lead is luck."""
    longest_round: float = 1
    """About the most seconds between two such times."""
    news_every: float = 1
    """The fewest seconds between two evaluations of the best schedule so far."""
    news_for: float = 0.05
    """The largest share of a core that goes into those."""

    # The share of the budget by which a stage ends, or that it may take.
    annealed_by: float = 0.9
    finished_by: float = 0.97
    bound_by: float = 0.15
    head_start_by: float = 1 / 3
    finishing_grace: float = 1.5
    """The seconds for finishing what was found, after the user has said stop."""
    head_start: float = 2
    """The seconds for which a proof is tried alone, so that a tiny plant needs no annealing."""
    worth_polishing: float = 1.1
    """A cooling's result is polished if it has at most so many times the least lateness so far."""
