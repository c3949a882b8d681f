"""Moves that let an extruder wait for a day's start, or a run go on across one."""

from mbptm.schedule.search.annealing.compiling import compiled
from mbptm.schedule.search.annealing.dice import below, chance, coin, some
from mbptm.schedule.search.annealing.moves.places import lengthen, put_in, take_out
from mbptm.schedule.search.annealing.records import GATE, Chain
from mbptm.schedule.search.annealing.timing import end_of, is_free, next_gate, note_change
from mbptm.schedule.search.annealing.trial import open_line


@compiled
def toggle_gate(chain: Chain) -> bool:
    """The gate at a day's start goes, or a new one comes. It may cut a run in two."""
    line = open_line(chain, below(chain, chain.plant.extruder_count))
    day = 1 + below(chain, chain.plant.day_count - 1)
    if day == chain.plant.day_count:
        return False
    place = 0
    while line.runs[place].last_day < day:
        place += 1
    run = line.runs[place]
    if run.setup == GATE and run.day == day:
        if run.is_locked or chance(chain, chain.steering.gate_added):
            return False
        busy = run.minutes
        take_out(line, place, 1)
        line.runs[next_gate(line, place)].minutes += busy
        return True
    if not chance(chain, chain.steering.gate_added):
        return False

    day_start = chain.plant.extruders[line.extruder].starts[day]
    if run.setup != GATE and run.start < day_start and chance(chain, 3 / 4):
        after = min(end_of(run) - day_start, run.minutes)
        run.minutes -= after
        note_change(line, place)
        place += 1
        if not put_in(line, place, run.setup, after):
            return False
    if not put_in(line, place, GATE, 0):
        return False
    line.runs[place].day = line.runs[place].last_day = day
    # The minutes before the new gate no longer count for the next one.
    busy = 0
    for before in range(place - 1, -1, -1):
        if line.runs[before].setup == GATE:
            break
        busy += line.runs[before].changeover + line.runs[before].minutes
    line.runs[place].minutes = busy
    line.runs[next_gate(line, place + 1)].minutes -= busy
    return True


@compiled
def go_on(chain: Chain) -> bool:
    """The run before a gate goes on after it, or the run after it begins before it."""
    line = open_line(chain, below(chain, chain.plant.extruder_count))
    gate = next_gate(line, below(chain, line.count))
    step = -1 if coin(chain) else 1
    source = gate
    while 0 <= source < line.count and line.runs[source].setup == GATE:
        source += step
    if gate + 1 == line.count or not 0 <= source < line.count:
        return False
    run, starts = line.runs[source], chain.plant.extruders[line.extruder].starts
    day = line.runs[gate].day - (0 if step < 0 else 1)
    setup, minutes = run.setup, some(chain, starts[day + 1] - starts[max(day, 0)])
    if is_free(run) and coin(chain):
        minutes = min(minutes, run.minutes)
        count = line.count
        lengthen(line, source, -minutes)
        gate -= count - line.count if source < gate else 0
    return put_in(line, gate + 1 if step < 0 else gate, setup, minutes)
