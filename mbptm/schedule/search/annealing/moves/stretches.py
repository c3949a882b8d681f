"""The move that carries a stretch of runs elsewhere on its extruder without turning it round.

It is the travelling salesman's or-3opt: three cuts, and the two stretches between them change
places. A *cut* is known by the place of the run after it.
"""

from mbptm.schedule.rules.changeovers import width_change
from mbptm.schedule.search.annealing.compiling import compiled
from mbptm.schedule.search.annealing.moves.places import NOWHERE, any_run
from mbptm.schedule.search.annealing.randomness import random_below, random_share, random_size
from mbptm.schedule.search.annealing.records import GATE, Chain, Line
from mbptm.schedule.search.annealing.timing import is_free, mounted_before, note_change
from mbptm.schedule.search.annealing.trial import open_line

_LEAST_REACH = 4
_LONGER_BY = 2
"""The first new change may take up to so many times as long as the one it replaces."""


@compiled
def shift_stretch(chain: Chain) -> bool:
    """Cuts before a run, before one that would follow as well, and then where that pays most."""
    extruder, first_cut = any_run(chain)
    if first_cut == NOWHERE:
        return False
    old = chain.current.lines[extruder]
    reach = _LEAST_REACH * random_size(chain, old.count)
    start, end = _free_runs_around(old, first_cut, reach)
    second_cut = _good_follower(chain, old, first_cut, start, end)
    if second_cut == NOWHERE:
        return False
    third_cut = _best_third_cut(chain, old, first_cut, second_cut, start, end)
    if third_cut == NOWHERE:
        return False

    earliest = min(first_cut, second_cut, third_cut)
    latest = max(first_cut, second_cut, third_cut)
    middle = first_cut + second_cut + third_cut - earliest - latest
    line = open_line(chain, extruder)
    for place in range(earliest, middle):
        line.runs[place + latest - middle] = old.runs[place]
    for place in range(middle, latest):
        line.runs[place - middle + earliest] = old.runs[place]
    note_change(line, latest)
    note_change(line, earliest)
    return True


@compiled
def _free_runs_around(line: Line, place: int, reach: int) -> tuple[int, int]:
    """Returns the first and the last cut that have only free runs between them and the place."""
    start = end = place
    while start > max(place - reach, 0) and is_free(line.runs[start - 1]):
        start -= 1
    while end < place + reach and is_free(line.runs[end]):
        end += 1
    return start, end


@compiled
def _change(chain: Chain, line: Line, tail_cut: int, head_cut: int) -> int:
    """Returns the minutes of film and width change from the run before one cut to another's."""
    head = line.runs[head_cut]
    if head.setup == GATE:
        return 0
    _, film_before, web_before = mounted_before(chain, line, tail_cut)
    setup = chain.setups.all[head.setup]
    for_the_width = width_change(web_before, setup.web, chain.data.extruders[line.extruder])
    return chain.data.film_change[film_before, setup.film] + for_the_width


@compiled
def _good_follower(chain: Chain, line: Line, cut: int, start: int, end: int) -> int:
    """Returns a random cut whose run could follow the given cut about as quickly, or `NOWHERE`."""
    longest = _LONGER_BY * random_share(chain) * _change(chain, line, cut, cut)
    count = end - start + 1
    offset = random_below(chain, count)
    for step in range(count):
        other = start + (offset + step) % count
        is_apart = other > cut or other < cut - 1
        if is_apart and _change(chain, line, cut, other) <= longest:
            return other
    return NOWHERE


@compiled
def _best_third_cut(chain: Chain, line: Line, first: int, second: int, start: int, end: int) -> int:
    """Returns the cut that closes the sequence with the least changes, or `NOWHERE`."""
    best = NOWHERE
    least = 0
    count = end - start + 1
    offset = random_below(chain, count)
    for step in range(count):
        third = start + (offset + step) % count
        # Any other cut would leave a loop of runs.
        is_in_turn = second < third < first or third < first < second or first < second < third
        if not is_in_turn:
            continue
        added = _change(chain, line, third, first) + _change(chain, line, second, third)
        added -= _change(chain, line, third, third)
        if best == NOWHERE or added < least:
            best = third
            least = added
    return best
