"""All that the compiled search works on. Amounts are in ticks, and times on the clock."""

from typing import Annotated

from mbptm.base.exact import Flags, Floats, Ints
from mbptm.schedule.plant.relations import MOST
from mbptm.schedule.plant.tables import MOST_ROWS

DAYS, PRODUCTS, EXTRUDERS = MOST["days"] + 1, MOST["products"], MOST["extruders"]
FILMS = PRODUCTS + EXTRUDERS + 1
TIERS = MOST["priorities"] + 1
RUNS = 800
"""The most runs and gates of one extruder."""
SETUPS = 12_000
LANES = 64
"""The most lanes of a layout that the search makes up."""
OUTPUTS = 12
"""The most different products in such a layout."""
EARLIER_RUNS = 24
"""The most runs of one extruder and day that planning again tries to keep."""
OPEN_LINES, CARRIED_RUNS, MAKERS = 4, 8, 8

# What is summed up, by position in an array of costs. The first six are a product's.
LATE, MISSING, UNMADE, UNORDERED, SHORTFALL, OVERFULL = range(6)
RUNNING, CHANGEOVERS, FINISH, KEPT, TOTALS_OVERFULL = range(6, 11)
PRODUCT_COSTS, COSTS = 6, 11
GOALS = 6
"""The most goals of an aim, and before them that no store is overfull."""

GATE = -1
"""In place of a run's setup."""

Costs = Annotated[Floats, COSTS]
ByDay = Annotated[Floats, DAYS]


# The plant, which never changes.


class Order:
    """An order, with its delay in units of the least priority."""

    due: int
    counted: float
    amount: float
    once: float
    daily: float


class Product:
    """A product, which is also the `store` and the `finishing` of the rules.

    A field with the name of one in the plant's `Stores` or `Finishing` is loaded from there.
    """

    film: int
    key: int
    """A random number. A layout is known by the sum of its lanes'."""
    first_order: int
    orders: int
    wanted: float
    has_stores: bool
    """Whether a limit, a total or the outlets' sales can make any difference to it."""
    opening_stock: float
    opening_outlet: float
    stock_limit: float
    outlet_limit: float
    min_stock: float
    lead_days: int
    good_parts: float
    all_parts: float
    total_demand: float
    total_sales: float
    demand: ByDay
    sales: ByDay
    arrivals: ByDay
    tier_count: int
    tier_weights: Annotated[Floats, TIERS]
    tiers: Annotated[Floats, TIERS, DAYS]


class Extruder:
    """An extruder, with the fields of its `Clock` and of its `Tube`."""

    starts: Annotated[Ints, DAYS + 1]
    stops: Annotated[Ints, DAYS]
    least_restart: Annotated[Ints, DAYS]
    opening_key: int
    opening_film: int
    opening_changeover: int
    first_listed: int
    listed: int
    changeover: int
    min_run: int
    most_lanes: int
    trim: float
    narrowest: float
    widest: float
    melted: float
    hours: float
    widths: Annotated[Floats, PRODUCTS]
    """0 for a product that can be in none of its layouts."""
    hauled: Annotated[Floats, PRODUCTS]
    makes: Annotated[Flags, PRODUCTS]
    """Whether a layout or a listed batch of it has the product."""
    earlier_counts: Annotated[Ints, DAYS]
    earlier_keys: Annotated[Ints, DAYS, EARLIER_RUNS]
    """The setups that planning again tries to keep on each day."""


class Plant:
    """The plant, in arrays that are as long as the largest plant needs."""

    day_count: int
    product_count: int
    extruder_count: int
    carry_over: bool
    serves_whole_orders: bool
    has_totals: bool
    has_earlier: bool
    stock_total: float
    outlet_total: float
    rate_above: float
    rate_below: float
    rate_ticks: float
    """These three take a lane's g/h to the last digit of its rate, and that to ticks a minute."""
    first_of_film: Annotated[Ints, FILMS + 1]
    by_film: Annotated[Ints, PRODUCTS]
    film_change: Annotated[Ints, FILMS, FILMS]
    extruders: Annotated[list[Extruder], EXTRUDERS]
    products: Annotated[list[Product], PRODUCTS]
    orders: Annotated[list[Order], MOST_ROWS]


# The setups that runs refer to.


class Output:
    """What a setup makes of one product."""

    product: int
    lanes: int
    rate: float


class Setup:
    """A listed batch or a layout. Two with the same key on one extruder are the same."""

    key: int
    film: int
    changeover: int
    min_run: int
    is_listed: bool
    first_output: int
    outputs: int


class Setups:
    """The listed batches and earlier layouts come first and stay. The other places are reused."""

    staying: int
    free_count: int
    free: Annotated[Ints, SETUPS]
    in_use: Annotated[Flags, SETUPS]
    all: Annotated[list[Setup], SETUPS]
    outputs: Annotated[list[Output], MOST_ROWS + SETUPS * OUTPUTS]


# A schedule.


class Run:
    """A run, which may last several days, or a gate.

    A gate stands at the start of its day. What comes before it is cut to end by then, and what
    comes after it waits until then.
    """

    setup: int
    minutes: int
    """For a gate, the minutes of runs and changeovers since the gate before."""
    is_locked: bool
    is_unfinished: bool
    """Whether the run after the next gate finishes its changeover or its minimum."""
    start: int
    changeover: int
    day: int
    last_day: int


class Line:
    """One extruder's runs, end to end. The last is always a gate at the schedule's end."""

    extruder: int
    count: int
    focus: int
    """The place of the run that a trial changed last."""
    same_head: int
    same_tail: int
    """So many places at its start and at its end are unchanged since it was laid out."""
    costs: Costs
    runs: Annotated[list[Run], RUNS]


class Levels:
    """What a product's output leads to."""

    made: ByDay
    """What is extruded on each day."""
    covered: ByDay
    """The goods for orders, summed up to each day."""
    excess: float
    """What is extruded in time beyond what is wanted. Below 0, it is what is lacking."""
    short_day: int
    """The last day on which one of its orders lacks something, or any day if that is not known."""
    costs: Costs
    stock: ByDay
    outlet: ByDay
    movable: ByDay
    """The stock that could go to the outlets without harm."""


class Schedule:
    """The schedule that the chain is at."""

    costs: Costs
    lines: Annotated[list[Line], EXTRUDERS]
    levels: Annotated[list[Levels], PRODUCTS]
    totals: Levels
    sequence: Annotated[Ints, MOST_ROWS]
    """Each product's orders, in the turn in which they get its goods."""


class Best:
    """The best schedule that the chain has been at."""

    is_found: bool
    costs: Costs
    is_behind: Annotated[Flags, EXTRUDERS]
    """Which lines have changed since."""
    has_other_sequence: bool
    lines: Annotated[list[Line], EXTRUDERS]
    sequence: Annotated[Ints, MOST_ROWS]


# Scratch space.


class Trial:
    """A move that is being tried: copies of the lines and the levels that it changes."""

    line_count: int
    lines: Annotated[list[Line], OPEN_LINES]
    new_setups: int
    moved_from: int
    moved_to: int
    """The places in the sequence of an order that was moved. They are equal if none was."""
    product_count: int
    products: Annotated[Ints, PRODUCTS]
    place_of: Annotated[Ints, PRODUCTS]
    """Each product's place in `products`, from 1, or 0 for one that is not touched."""
    levels: Annotated[list[Levels], PRODUCTS]
    totals: Levels
    totals_overfull: float


class Flow:
    """The arrays that the rules of stores and deliveries fill."""

    shipped: ByDay
    spare: ByDay
    outlet: ByDay
    stock: ByDay
    supply: ByDay
    for_orders: ByDay
    """The supply less what is shipped."""
    least: ByDay
    unlimited: ByDay
    held: ByDay
    wanted: ByDay
    overdue: Annotated[Floats, TIERS]
    needed: Annotated[Floats, TIERS, DAYS]
    complete: Annotated[Ints, MOST_ROWS]


class Workbench:
    """What a move puts new runs together from."""

    lane_count: int
    lanes: Annotated[Ints, LANES]
    wish_count: int
    wished: Annotated[Ints, LANES]
    amounts: Annotated[Floats, LANES]
    """The products that new runs are to make, and how much of each."""
    carried: Annotated[list[Run], 2 * CARRIED_RUNS]


class Hints:
    """Where moves are likely to help. They are renewed only now and then."""

    needy_count: int
    needy: Annotated[Ints, PRODUCTS]
    """The products that are late or lacking."""
    maker_counts: Annotated[Ints, PRODUCTS]
    makers: Annotated[Ints, PRODUCTS, MAKERS]
    """Some extruders that run each product."""


class Steering:
    """What Python sets for a round of steps."""

    prices: Costs
    """Of each cost, in units of the temperature."""
    ranks: Annotated[Floats, GOALS, COSTS]
    """The goals in their order, as sums of costs. They differ only by half a unit or more."""
    moves: Annotated[Ints, 256]
    """The kinds of move, each as often as it is to be tried."""
    evened_out: float
    gate_added: float
    for_the_needy: float
    in_their_way: float
    """These four are the chances of the same names in `Mix`."""


class Chain:
    """One chain of steps."""

    dice: int
    steering: Steering
    hints: Hints
    bench: Workbench
    trial: Trial
    flow: Flow
    schedule: Schedule
    best: Best
    earlier: Annotated[list[Line], EXTRUDERS]
    setups: Setups
    plant: Plant
