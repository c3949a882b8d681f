"""Moves that give a run other lanes, and leave it its place and its minutes."""

from mbptm.schedule.search.annealing.compiling import compiled
from mbptm.schedule.search.annealing.moves.building import (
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
    needy_or_any_product,
    run_of_same_film,
)
from mbptm.schedule.search.annealing.randomness import chance, coin, random_below
from mbptm.schedule.search.annealing.records import GATE, Chain, Line
from mbptm.schedule.search.annealing.setups import film_of
from mbptm.schedule.search.annealing.timing import key_at, note_change
from mbptm.schedule.search.annealing.trial import open_line

_WHOLE_NEW_SETUP = 1 / 4
"""The chance that `change_lanes` keeps nothing of a layout."""
_ONLY_MORE_LANES = 1 / 6
"""The chance that it drops none of the lanes, where it keeps some."""
_MOST_DROPPED_LANES = 2
_THROUGHOUT = 3 / 4
"""The chance that the run's parts beyond the gates around it change too."""


@compiled
def change_lanes(chain: Chain) -> bool:
    """Gives a run a few other lanes, or another setup altogether."""
    extruder, place = any_run(chain)
    if place == NOWHERE:
        return False
    line = open_line(chain, extruder)
    run = line.runs[place]
    if chain.setups.all[run.setup].is_listed or chance(chain, _WHOLE_NEW_SETUP):
        chain.scratch.target_count = 0
        product = needy_or_any_product(chain, 1 / 2)
        setup = setup_with(chain, extruder, product)
    else:
        load_lanes(chain, run)
        dropped = (
            0 if chance(chain, _ONLY_MORE_LANES) else 1 + random_below(chain, _MOST_DROPPED_LANES)
        )
        for _ in range(min(dropped, chain.scratch.lane_count)):
            drop_lane(chain)
        add_any_lanes(chain, extruder, film_of(chain, run), only_if_narrow=False)
        setup = finished_layout(chain, extruder)
    throughout = chance(chain, _THROUGHOUT)
    return _set_up(chain, line, place, setup, throughout)


@compiled
def trade_lanes(chain: Chain) -> bool:
    """Lets two runs of one film swap a lane each."""
    extruder, place = any_run(chain)
    if place == NOWHERE:
        return False
    other_extruder, other = run_of_same_film(chain, extruder, place)
    if other == NOWHERE:
        return False
    line = open_line(chain, extruder)
    other_line = open_line(chain, other_extruder)
    load_lanes(chain, other_line.runs[other])
    coming = drop_lane(chain)
    load_lanes(chain, line.runs[place])
    going = drop_lane(chain)
    add_lane(chain, coming)
    setup = finished_layout(chain, extruder)
    load_lanes(chain, other_line.runs[other])
    _replace_lane(chain, coming, going)
    other_setup = finished_layout(chain, other_extruder)
    throughout = coin(chain)
    if not _set_up(chain, line, place, setup, throughout):
        return False
    return _set_up(chain, other_line, other, other_setup, throughout)


@compiled
def _replace_lane(chain: Chain, old_product: int, new_product: int) -> None:
    """Gives one lane of the old product in the scratch space to the new product."""
    for lane in range(chain.scratch.lane_count):
        if chain.scratch.lanes[lane] == old_product:
            chain.scratch.lanes[lane] = new_product
            return


@compiled
def _set_up(chain: Chain, line: Line, place: int, setup: int, throughout: bool) -> bool:
    """Gives a run another setup, and says whether that is a change.

    With `throughout`, the run's parts beyond the gates around it get the setup too.
    """
    key = key_at(chain, line, place)
    if setup == NO_SETUP or chain.setups.all[setup].key == key:
        return False
    line.runs[place].setup = setup
    note_change(line, place)
    if not throughout:
        return True
    for step in (-1, 1):
        other = place + step
        while 0 <= other < line.count:
            run = line.runs[other]
            if run.setup != GATE:
                if run.is_locked or key_at(chain, line, other) != key:
                    break
                run.setup = setup
                note_change(line, other)
            other += step
    return True
