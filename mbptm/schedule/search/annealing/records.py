"""Declares all that the compiled search works on.

`compiling.layout_of` turns each class into a NumPy record, so none is ever instantiated. An array
is annotated with its shape, which is that of the largest plant: a count beside it says how much
is in use. Amounts are in ticks. Moments are minutes on the extruder's clock.
"""

from typing import Annotated

from mbptm.base.exact import Flags, Floats, Ints
from mbptm.schedule.plant.relations import MOST_IN_A_PLANT, MOST_PLANNED_PRODUCTS
from mbptm.schedule.plant.tables import MOST_ROWS

DAYS = MOST_IN_A_PLANT["days"] + 1
PRODUCTS = MOST_PLANNED_PRODUCTS
EXTRUDERS = MOST_IN_A_PLANT["extruders"]
FILMS = PRODUCTS + EXTRUDERS + 1
CENTRES = MOST_IN_A_PLANT["centres"]
STEPS = MOST_IN_A_PLANT["steps"]
TIERS = MOST_IN_A_PLANT["priorities"] + 1
RUNS = 4000
"""The most runs and gates of one extruder."""
SETUPS = 40_000
"""The number of places in a chain's pool of setups."""
LANES = 64
"""The most lanes of a layout that the search makes up."""
OUTPUTS = 12
"""The most different products in such a layout."""
EARLIER_RUNS = 24
"""The most runs of one extruder and day that planning again tries to keep."""
OPEN_LINES = 4
"""The most lines that one move may change."""
CARRIED_RUNS = 8
"""The most runs in a block that a move carries elsewhere."""
MAKERS = 8
"""The most extruders that the hints name for one product."""
KEY_SLOTS = 4096
"""The length of the table in which keys are looked up. It is a power of 2."""
MOVE_DRAWS = 256
"""The length of the table from which the kind of each move is drawn."""

# The positions in an array of costs. A product's costs come first.
LATE = 0
"""The delay for the aim "on-time", and the lateness for the others."""
MISSING = 1
"""The delay again, with each day of it times the share of the order that is missing."""
UNMADE = 2
"""The ordered ticks that are not there by the last day."""
UNORDERED = 3
"""The ticks of output that nothing needs."""
SHORTFALL = 4
"""The ticks that the minimum stock lacks, and for "on-time" the outlets' sales too."""
OVERFULL = 5
"""The ticks beyond the product's own limits."""
PRODUCT_COSTS = 6
"""The number of a product's costs. A line's costs follow them."""
RUNNING = 6
"""The minutes of runs."""
CHANGEOVERS = 7
"""The minutes of changeovers."""
FINISH = 8
"""The moment at which the last run ends."""
KEPT = 9
"""The number of earlier runs that are still on their extruder and day."""
RUN_COUNT = 10
"""The number of runs. It is no goal, but runs without any changeover would fall to pieces."""
CAPACITY = 11
"""The ticks that the extruder could have made, at best, in the minutes that it is busy."""
SCRAP = 12
"""The ticks of scrap that its changeovers make."""
TOTALS_OVERFULL = 13
"""The ticks beyond the two totals. It is the whole plant's cost, and comes last."""
COSTS = 14
ROOM_COSTS = [OVERFULL, TOTALS_OVERFULL]
"""The costs that are 0 only if the goods fit the stores."""
GOALS = 6
"""The most goals of an aim, plus the one before them all: that no store is overfull."""

GATE = -1
"""What a gate has in place of a run's setup."""
NO_KEY = 0
"""The key that no setup has."""

Costs = Annotated[Floats, COSTS]
ByDay = Annotated[Floats, DAYS]


# The plant, which never changes.


class OrderData:
    """An order, with its delay in units of the least priority."""

    due: int
    counted: float
    """The ticks that make it complete: its amount less the tolerance."""
    amount: float
    once: float
    """The delay of being late at all."""
    daily: float
    """The delay of each day that it is late."""


class ProductData:
    """A product, which is also the `store` and the `finishing` of the rules.

    A field with the name of one in the plant's `Stores` or `Finishing` is loaded from there.
    """

    film: int
    key: int
    """A random number. A layout is known by the sum of its lanes'."""
    first_order: int
    """The first place of its orders in `ProblemData.orders`, and in a sequence."""
    order_count: int
    wanted: float
    """The output that its orders, outlet sales and minimum stock need."""
    opening_stock: float
    opening_outlet: float
    stock_limit: float
    outlet_limit: float
    min_stock: float
    min_lot: float
    web_steps: float
    """Its width, as a setup's `web` counts it."""
    lead_days: int
    good_parts: float
    all_parts: float
    has_steps: bool
    total_demand: float
    total_sales: float
    demand: ByDay
    sales: ByDay
    arrivals: ByDay
    """What enters the stock without a run, if no centre makes film wait."""
    tier_count: int
    tier_weights: Annotated[Floats, TIERS]
    tiers: Annotated[Floats, TIERS, DAYS]
    """The ticks that fall due, by tier of priority and day."""


class StepData:
    """A step of a route, with the fields of a `Step`."""

    centre: int
    rate: float
    setup: float
    arrived: ByDay
    """The film that is already extruded and waits there, summed up to each day."""


class RouteData:
    """What a product's film goes through."""

    step_count: int
    first_wait: int
    """The days from the extruder to its first step."""
    room: float
    """The most film of an order that can be finished before the order is due."""
    given: ByDay
    """The goods that need no centre, summed up to each day."""
    steps: Annotated[list[StepData], STEPS]


class ExtruderData:
    """An extruder, with the fields of its `Clock` and of its `Tube`."""

    starts: Annotated[Ints, DAYS + 1]
    stops: Annotated[Ints, DAYS]
    least_restart: Annotated[Ints, DAYS]
    opening_key: int
    opening_film: int
    opening_changeover: int
    opening_min_run: int
    opening_web: float
    opening_lot: int
    widening: float
    narrowing: float
    scrap: float
    """These three are the fields of its `Changing`."""
    trim_steps: float
    """Its trim, as a setup's `web` counts it."""
    top_rate: float
    """The most ticks a minute that any of its setups makes."""
    first_listed: int
    """The first place of its listed batches in the pool of setups."""
    listed_count: int
    changeover: int
    min_run: int
    most_lanes: int
    trim: float
    narrowest: float
    widest: float
    melted: float
    hours: float
    """Its throughput is the fraction `melted` / `hours`."""
    widths: Annotated[Floats, PRODUCTS]
    """Each product's width, or 0 for one that can be in none of its layouts."""
    hauled: Annotated[Floats, PRODUCTS]
    makes: Annotated[Flags, PRODUCTS]
    """Whether a layout or a listed batch of it has the product."""
    earlier_counts: Annotated[Ints, DAYS]
    earlier_keys: Annotated[Ints, DAYS, EARLIER_RUNS]
    """The keys of the setups that planning again tries to keep, by day and run."""


class ProblemData:
    """The plant, in arrays that are as long as the largest plant needs."""

    day_count: int
    product_count: int
    extruder_count: int
    carry_over: bool
    serves_whole_orders: bool
    """Whether the aim is "on-time"."""
    has_totals: bool
    has_earlier: bool
    """Whether there are earlier runs to keep."""
    has_steps: bool
    stock_total: ByDay
    outlet_total: ByDay
    """The totals are without what the products that have steps hold anyway."""
    rate_above: float
    rate_below: float
    """The fraction `rate_above` / `rate_below` takes a lane's g/h to its rate's last digit."""
    rate_ticks: float
    """The ticks a minute that this last digit stands for."""
    first_of_film: Annotated[Ints, FILMS + 1]
    """The place in `by_film` at which each film's products begin."""
    by_film: Annotated[Ints, PRODUCTS]
    """The products, sorted by their film."""
    film_change: Annotated[Ints, FILMS, FILMS]
    """The minutes of a change, by the film before and the film after."""
    extruders: Annotated[list[ExtruderData], EXTRUDERS]
    products: Annotated[list[ProductData], PRODUCTS]
    orders: Annotated[list[OrderData], MOST_ROWS]
    routes: Annotated[list[RouteData], PRODUCTS]


# The setups that runs refer to.


class Output:
    """What a setup makes of one product."""

    product: int
    lanes: int
    rate: float
    """The ticks a minute of all those lanes together."""


class SetupData:
    """A listed batch or a layout. Two with the same key on one extruder are the same."""

    key: int
    film: int
    changeover: int
    min_run: int
    web: float
    lot_minutes: int
    is_listed: bool
    first_output: int
    """The first place of its outputs in `SetupPool.outputs`."""
    output_count: int


class SetupPool:
    """The pool of setups. Compiled code knows a setup by its place in `all`."""

    staying_count: int
    """The listed batches and earlier layouts come first and stay. The other places are reused."""
    used_count: int
    """No place from this one on has ever been listed as free."""
    free_count: int
    free: Annotated[Ints, SETUPS]
    """The places that new layouts may take, the last one first."""
    in_use: Annotated[Flags, SETUPS]
    all: Annotated[list[SetupData], SETUPS]
    outputs: Annotated[list[Output], MOST_ROWS + SETUPS * OUTPUTS]


# A schedule.


class Node:
    """A run, which may last several days, or a gate.

    A gate stands at the start of its day. What comes before it is cut to end by then, and what
    comes after it waits until then.
    """

    setup: int
    """Its place in the pool of setups, or `GATE`."""
    minutes: int
    """Its running minutes. A gate has those of the runs and changeovers since the gate before."""
    is_locked: bool
    is_unfinished: bool
    """Whether a run after the next gate finishes its changeover, its minimum or its lots."""
    start: int
    """The moment at which its changeover begins. `lay_out` sets it, and the fields below."""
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
    """The number of places at its start that are unchanged since it was laid out."""
    same_tail: int
    """The number of such places at its end."""
    costs: Costs
    runs: Annotated[list[Node], RUNS]


class ProductState:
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


class Booking:
    """One product's jobs at the centres. Both arrays are by step and day."""

    worked: Annotated[Floats, STEPS, DAYS]
    seconds: Annotated[Floats, STEPS, DAYS]


class Solution:
    """The schedule that the chain is at."""

    costs: Costs
    lines: Annotated[list[Line], EXTRUDERS]
    levels: Annotated[list[ProductState], PRODUCTS]
    totals: ProductState
    """The stores of all products together."""
    sequence: Annotated[Ints, MOST_ROWS]
    """Each product's orders, in the sequence in which they get its goods."""
    free: Annotated[Floats, CENTRES, DAYS]
    """The seconds that the bookings leave, by centre and day."""
    bookings: Annotated[list[Booking], PRODUCTS]


class Best:
    """The best schedule that the chain has been at."""

    is_found: bool
    costs: Costs
    is_behind: Annotated[Flags, EXTRUDERS]
    """Whether the chain has changed each extruder's line since then."""
    has_other_sequence: bool
    """Whether it has changed the sequence of the orders since then."""
    has_other_booking: Annotated[Flags, PRODUCTS]
    """Whether it has booked each product anew since then."""
    lines: Annotated[list[Line], EXTRUDERS]
    sequence: Annotated[Ints, MOST_ROWS]
    bookings: Annotated[list[Booking], PRODUCTS]


# Scratch space.


class Trial:
    """A move that is being tried: copies of the lines and the levels that it changes."""

    line_count: int
    lines: Annotated[list[Line], OPEN_LINES]
    new_setup_count: int
    moved_from: int
    """The place in the sequence that a moved order has left."""
    moved_to: int
    """The place that it has taken. The two are equal if no order was moved."""
    product_count: int
    products: Annotated[Ints, PRODUCTS]
    """The products that the move touches, in the order of their `levels`."""
    place_of: Annotated[Ints, PRODUCTS]
    """Each product's place in `products`, from 1, or 0 for one that is not touched."""
    levels: Annotated[list[ProductState], PRODUCTS]
    totals: ProductState
    totals_overfull: float
    rebooks_all: bool
    """Whether even the products whose bookings still hold are booked anew."""
    released_count: int
    released: Annotated[Ints, PRODUCTS]
    """The products whose jobs have been taken out of the centres."""
    booked_count: int
    """How many of them, from the first on, have their new jobs there."""
    bookings: Annotated[list[Booking], PRODUCTS]
    """The new jobs, in the order of `released`."""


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


class Pipeline:
    """One order's film on its way through a route. Arrays are by step unless they say otherwise."""

    film_left: ByDay
    """The film that the first step can have taken by each day, and leave enough for later jobs."""
    finished: ByDay
    """The goods for orders that the jobs give, summed up to each day."""
    to_work: Annotated[Floats, STEPS]
    """What the order needs of each step."""
    arrived_used: Annotated[Floats, STEPS]
    """What earlier orders have taken of the film that waited there from the start."""
    done: Annotated[Floats, STEPS]
    added: Annotated[Floats, STEPS, DAYS]
    """What a try has put on each day, in case it fails."""


class Scratch:
    """What a move puts new runs together from."""

    lane_count: int
    lanes: Annotated[Ints, LANES]
    """The product of each lane of the layout that is being put together."""
    target_count: int
    targets: Annotated[Ints, LANES]
    """The products that new runs are to make."""
    amounts: Annotated[Floats, LANES]
    """The ticks that they are to make of each."""
    carried: Annotated[list[Node], 2 * CARRIED_RUNS]
    """Up to two blocks of runs, on their way to other places."""
    line_number: int
    """How many lines have been laid out."""
    key_slots: Annotated[Ints, KEY_SLOTS]
    """The number of the last line that had a key with these last bits."""


class Tally:
    """What the steps have done, by which their work is counted."""

    moves: int
    runs: int
    """The runs that were laid out."""
    product_days: int
    """The days on which a product's goods were counted."""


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
    """The price of each cost, in units of the temperature."""
    ranks: Annotated[Floats, GOALS, COSTS]
    """The weights that sum costs up to goals, by goal and cost.

    Two schedules are equal on a goal unless they differ by half a unit or more.
    """
    moves: Annotated[Ints, MOVE_DRAWS]
    """The kinds of move, each as often as it is to be tried."""
    # The chances of the same names in `Mix`.
    evened_out: float
    gate_added: float
    for_the_needy: float
    in_their_way: float
    others_rebooked: float


class Chain:
    """One walk from schedule to schedule, with all that its steps read and write."""

    random_state: int
    """The state of its random numbers."""
    steering: Steering
    tally: Tally
    hints: Hints
    scratch: Scratch
    trial: Trial
    flow: Flow
    pipeline: Pipeline
    current: Solution
    best: Best
    earlier: Annotated[list[Line], EXTRUDERS]
    """The lines that the move `restore` brings back."""
    setups: SetupPool
    data: ProblemData
