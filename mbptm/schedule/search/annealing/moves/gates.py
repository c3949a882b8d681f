"""Moves that let an extruder wait for a day's start, or a run go on across one."""

from mbptm.schedule.search.annealing.compiling import compiled
from mbptm.schedule.search.annealing.moves.places import lengthen, put_in, take_out
from mbptm.schedule.search.annealing.randomness import chance, coin, random_below, random_size
from mbptm.schedule.search.annealing.records import GATE, Chain, Line
from mbptm.schedule.search.annealing.timing import end_of, is_free, next_gate, note_change
from mbptm.schedule.search.annealing.trial import open_line

_CUT_IN_TWO = 3 / 4
"""The chance that a new gate cuts the run that lies across it, and does not stand before it."""


@compiled
def toggle_gate(chain: Chain) -> bool:
    """Takes away the gate at a random day's start, or adds one there."""
    line = open_line(chain, random_below(chain, chain.data.extruder_count))
    day = 1 + random_below(chain, chain.data.day_count - 1)
    if day == chain.data.day_count:
        return False
    place = 0
    while line.runs[place].last_day < day:
        place += 1
    run = line.runs[place]
    if run.setup != GATE or run.day != day:
        return chance(chain, chain.steering.gate_added) and _add_gate(chain, line, place, day)
    if run.is_locked or chance(chain, chain.steering.gate_added):
        return False
    busy = run.minutes
    take_out(line, place, 1)
    line.runs[next_gate(line, place)].minutes += busy
    return True


@compiled
def _add_gate(chain: Chain, line: Line, place: int, day: int) -> bool:
    """Puts the day's gate before the run at this place, or into it. Says whether there was room."""
    run = line.runs[place]
    day_start = chain.data.extruders[line.extruder].starts[day]
    if run.setup != GATE and run.start < day_start and chance(chain, _CUT_IN_TWO):
        minutes_after = min(end_of(run) - day_start, run.minutes)
        run.minutes -= minutes_after
        note_change(line, place)
        place += 1
        if not put_in(line, place, run.setup, minutes_after):
            return False
    if not put_in(line, place, GATE, 0):
        return False
    gate = line.runs[place]
    gate.day = gate.last_day = day
    # The minutes before the new gate no longer count for the next one.
    gate.minutes = _busy_since_last_gate(line, place)
    line.runs[next_gate(line, place + 1)].minutes -= gate.minutes
    return True


@compiled
def _busy_since_last_gate(line: Line, place: int) -> int:
    busy = 0
    for before in range(place - 1, -1, -1):
        run = line.runs[before]
        if run.setup == GATE:
            break
        busy += run.changeover + run.minutes
    return busy


@compiled
def go_on(chain: Chain) -> bool:
    """Lets the run before a gate go on after it, or the run after a gate begin before it."""
    line = open_line(chain, random_below(chain, chain.data.extruder_count))
    gate = next_gate(line, random_below(chain, line.count))
    goes_on_after = coin(chain)
    source = gate
    while 0 <= source < line.count and line.runs[source].setup == GATE:
        source += -1 if goes_on_after else 1
    if gate + 1 == line.count or not 0 <= source < line.count:
        return False
    run = line.runs[source]
    setup = run.setup
    day = line.runs[gate].day if goes_on_after else line.runs[gate].day - 1
    starts = chain.data.extruders[line.extruder].starts
    minutes = random_size(chain, starts[day + 1] - starts[max(day, 0)])
    if is_free(run) and coin(chain):
        # The new part's minutes are taken off the run, which may then be gone.
        minutes = min(minutes, run.minutes)
        count_before = line.count
        lengthen(line, source, -minutes)
        if source < gate:
            gate -= count_before - line.count
    place = gate + 1 if goes_on_after else gate
    return put_in(line, place, setup, minutes)
