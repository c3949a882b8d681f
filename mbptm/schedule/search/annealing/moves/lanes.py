"""Moves that give a run other lanes, and leave it its place and its minutes."""

from mbptm.schedule.search.annealing.compiling import compiled
from mbptm.schedule.search.annealing.dice import below, chance, coin
from mbptm.schedule.search.annealing.moves.bench import (
    NO_SETUP,
    add_any_lanes,
    add_lane,
    drop_lane,
    finished_layout,
    load_lanes,
    setup_with,
)
from mbptm.schedule.search.annealing.moves.places import (
    NOWHERE,
    any_run,
    film_of,
    needy_product,
    run_of_same_film,
)
from mbptm.schedule.search.annealing.records import GATE, Chain, Line
from mbptm.schedule.search.annealing.timing import key_at, note_change
from mbptm.schedule.search.annealing.trial import open_line


@compiled
def change_lanes(chain: Chain) -> bool:
    """A run gets a few other lanes, or another setup altogether."""
    extruder, place = any_run(chain)
    if place == NOWHERE:
        return False
    line = open_line(chain, extruder)
    run = line.runs[place]
    if chain.setups.all[run.setup].is_listed or chance(chain, 1 / 4):
        chain.bench.wish_count = 0
        product = needy_product(chain) if coin(chain) else below(chain, chain.plant.product_count)
        setup = setup_with(chain, extruder, product)
    else:
        load_lanes(chain, run)
        dropped = 0 if chance(chain, 1 / 6) else 1 + below(chain, 2)
        for _ in range(min(dropped, chain.bench.lane_count)):
            drop_lane(chain)
        add_any_lanes(chain, extruder, film_of(chain, run), False)
        setup = finished_layout(chain, extruder)
    return set_up(chain, line, place, setup, chance(chain, 3 / 4))


@compiled
def trade_lanes(chain: Chain) -> bool:
    """Two runs of one film swap a lane each."""
    extruder, place = any_run(chain)
    if place == NOWHERE:
        return False
    other_extruder, other = run_of_same_film(chain, extruder, place)
    if other == NOWHERE:
        return False
    line, other_line = open_line(chain, extruder), open_line(chain, other_extruder)
    load_lanes(chain, other_line.runs[other])
    coming = drop_lane(chain)
    load_lanes(chain, line.runs[place])
    going = drop_lane(chain)
    add_lane(chain, coming)
    setup = finished_layout(chain, extruder)
    load_lanes(chain, other_line.runs[other])
    for lane in range(chain.bench.lane_count):
        if chain.bench.lanes[lane] == coming:
            chain.bench.lanes[lane] = going
            break
    other_setup = finished_layout(chain, other_extruder)
    throughout = coin(chain)
    return set_up(chain, line, place, setup, throughout) and set_up(
        chain, other_line, other, other_setup, throughout
    )


@compiled
def set_up(chain: Chain, line: Line, place: int, setup: int, throughout: bool) -> bool:
    """Gives a run another setup, and `throughout` also its parts beyond the gates around it."""
    key = key_at(chain, line, place)
    if setup == NO_SETUP or chain.setups.all[setup].key == key:
        return False
    line.runs[place].setup = setup
    note_change(line, place)
    for step in (-1, 1):
        other = place + step
        while throughout and 0 <= other < line.count:
            run = line.runs[other]
            if run.setup != GATE:
                if run.is_locked or key_at(chain, line, other) != key:
                    break
                run.setup = setup
                note_change(line, other)
            other += step
    return True
