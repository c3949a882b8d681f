"""Lays an extruder's runs out on its clock: their changeovers, their starts, and what fits."""

from mbptm.schedule.rules.changeovers import changeover_minutes, goes_on, least_minutes
from mbptm.schedule.rules.clock import fits_before_a_stop
from mbptm.schedule.search.annealing.compiling import compiled
from mbptm.schedule.search.annealing.dice import below, offset
from mbptm.schedule.search.annealing.records import (
    CHANGEOVERS,
    FINISH,
    GATE,
    KEPT,
    RUNNING,
    Chain,
    Extruder,
    Line,
    Run,
)


@compiled
def end_of(run: Run) -> int:
    """Returns the moment at which a run that has been laid out ends."""
    return run.start + run.changeover + run.minutes


@compiled
def is_free(run: Run) -> bool:
    """Says whether a move may change the run: it is no gate, and not locked."""
    return run.setup != GATE and not run.is_locked


@compiled
def key_at(chain: Chain, line: Line, place: int) -> int:
    """Returns the key of the run at this place, or 0 for a gate or a place outside the line."""
    if not 0 <= place < line.count or line.runs[place].setup == GATE:
        return 0
    return chain.setups.all[line.runs[place].setup].key


@compiled
def next_gate(line: Line, place: int) -> int:
    """Returns the place of the first gate at or after this place."""
    while line.runs[place].setup != GATE:
        place += 1
    return place


@compiled
def note_change(line: Line, place: int) -> None:
    """Notes that the run at this place is new or changed, so that it is laid out again."""
    line.focus = place
    line.same_head = min(line.same_head, place)
    line.same_tail = min(line.same_tail, line.count - 1 - place)


@compiled
def _first_to_lay_out(line: Line) -> tuple[int, int]:
    """Returns the first place that a change can affect, and that of the run before it, or -1."""
    # A run may join the next, or count on the one after the next gate.
    first = max(line.same_head - 2, 0)
    before = first - 1
    while before >= 0 and (line.runs[before].setup == GATE or line.runs[before].is_unfinished):
        first = before if line.runs[before].setup != GATE else first
        before -= 1
    return first, before


@compiled
def lay_out(chain: Chain, line: Line) -> bool:
    """Times the line's runs, and drops those that no longer fit. Says whether it can be run."""
    plant = chain.plant
    extruder = plant.extruders[line.extruder]
    first, before = _first_to_lay_out(line)
    key, film = extruder.opening_key, extruder.opening_film
    changeover_left, min_run_left = extruder.opening_changeover, 0
    if before >= 0:
        setup = chain.setups.all[line.runs[before].setup]
        key, film, changeover_left = setup.key, setup.film, 0
    moment = day = 0
    if first:
        previous = line.runs[first - 1]
        moment, day = (
            previous.start if previous.setup == GATE else end_of(previous),
            previous.last_day,
        )
    laid, gate = first, next_gate(line, first)
    limit = extruder.starts[line.runs[gate].day]
    for place in range(first, line.count):
        run = line.runs[place]
        if run.setup == GATE:
            run.start, moment, day = limit, limit, run.day
            laid = _keep(line, place, laid)
            gate = next_gate(line, min(place + 1, line.count - 1))
            limit = extruder.starts[line.runs[gate].day]
            continue
        setup = chain.setups.all[run.setup]
        if not run.is_locked and key_at(chain, line, place + 1) == setup.key:
            line.runs[place + 1].minutes += 0 if line.runs[place + 1].is_locked else run.minutes
            continue

        if run.is_locked and laid and is_free(line.runs[laid - 1]):
            return False

        is_going_on = goes_on(plant.carry_over, key, setup.key)
        changeover = changeover_minutes(
            is_going_on, changeover_left, setup, film, plant.film_change
        )
        least = least_minutes(is_going_on, min_run_left, setup)
        start, first_day = _first_start(extruder, day, moment, limit, changeover + least)
        if is_going_on and start < limit and not run.is_locked:
            least = max(least, extruder.least_restart[first_day])
        wanted = run.minutes if run.is_locked else max(run.minutes, least)
        end = min(start + changeover + wanted, limit)
        unfinished = max(start + changeover + least - end, 0)
        # Round the clock, the run after the gate can finish the changeover and the minimum.
        is_taken_over = (
            end == limit and place + 1 == gate and key_at(chain, line, gate + 1) == setup.key
        )
        fits = start < limit and (not unfinished or is_taken_over)
        fits = fits and (end == start + changeover + wanted or not run.is_locked)
        if not fits or _runs_already(chain, line, laid, first_day, setup.key):
            if run.is_locked or min_run_left:
                return False
            continue
        if min_run_left and not is_going_on:
            return False

        last_day = first_day
        while extruder.starts[last_day + 1] < end:
            last_day += 1
        if last_day > first_day:
            end = max(end, extruder.starts[last_day] + extruder.least_restart[last_day])
        is_as_before = start == run.start and end == end_of(run) and changeover == run.changeover
        begins_a_day = last_day > first_day or start == extruder.starts[first_day]
        is_in_tail = laid == place >= line.count - line.same_tail
        if is_as_before and begins_a_day and is_in_tail and not (unfinished or run.is_unfinished):
            laid, min_run_left = line.count, 0
            break
        run.start, run.day, run.last_day = start, first_day, last_day
        run.changeover = min(changeover, end - start)
        run.minutes = end - start - run.changeover
        run.is_unfinished = unfinished > 0
        changeover_left, min_run_left = changeover - run.changeover, min(unfinished, least)
        key, film = setup.key, setup.film
        moment, day = end, last_day
        laid = _keep(line, place, laid)
    line.count = laid
    _add_up(chain, line)
    return not min_run_left


@compiled
def _keep(line: Line, place: int, laid: int) -> int:
    """Closes the gap that dropped runs have left before this one. Returns how many are laid out."""
    if laid != place:
        line.runs[laid] = line.runs[place]
    return laid + 1


@compiled
def _first_start(
    extruder: Extruder, day: int, moment: int, limit: int, minutes: int
) -> tuple[int, int]:
    """Returns the first moment, and its day, at which these minutes fit before a stop.

    If there is none before the `limit`, it returns that.
    """
    while moment < limit:
        while extruder.starts[day + 1] <= moment:
            day += 1
        if fits_before_a_stop(extruder, day, moment, minutes):
            return moment, day
        moment = extruder.stops[day]
    return limit, day


@compiled
def _runs_already(chain: Chain, line: Line, laid: int, day: int, key: int) -> bool:
    """Says whether the setup has a run on this day among those that are laid out."""
    for place in range(laid - 1, -1, -1):
        run = line.runs[place]
        if run.setup == GATE or run.last_day < day:
            return False
        if chain.setups.all[run.setup].key == key:
            return True
    return False


@compiled
def _add_up(chain: Chain, line: Line) -> None:
    extruder = chain.plant.extruders[line.extruder]
    running = changeovers = finish = kept = at_last_gate = 0
    for place in range(line.count):
        run = line.runs[place]
        if run.setup == GATE:
            run.minutes, at_last_gate = running + changeovers - at_last_gate, running + changeovers
            continue
        running += run.minutes
        changeovers += run.changeover
        finish = end_of(run)
        if chain.plant.has_earlier:
            for day in range(run.day, run.last_day + 1):
                for other in range(extruder.earlier_counts[day]):
                    if extruder.earlier_keys[day, other] == chain.setups.all[run.setup].key:
                        kept += 1
    line.costs[RUNNING] = running
    line.costs[CHANGEOVERS] = changeovers
    line.costs[FINISH] = finish
    line.costs[KEPT] = kept


@compiled
def even_out(chain: Chain, line: Line) -> None:
    """Lets one run between two gates make up for the minutes that a move has added or freed there.

    The runs after it then stay where they were.
    """
    plant = chain.plant
    extruder = plant.extruders[line.extruder]
    key, film = extruder.opening_key, extruder.opening_film
    first = min(line.same_head, line.count - 1)
    while first and line.runs[first - 1].setup != GATE:
        first -= 1
    opens = extruder.starts[line.runs[first - 1].day] if first else 0
    for before in range(first - 1, -1, -1):
        if line.runs[before].setup != GATE:
            setup = chain.setups.all[line.runs[before].setup]
            key, film = setup.key, setup.film
            break
    busy, focus, last = 0, line.focus, line.count - line.same_tail
    for place in range(first, line.count):
        run = line.runs[place]
        if run.setup != GATE:
            setup = chain.setups.all[run.setup]
            is_going_on = goes_on(plant.carry_over, key, setup.key)
            busy += changeover_minutes(is_going_on, 0, setup, film, plant.film_change)
            busy += max(run.minutes, least_minutes(is_going_on, 0, setup))
            key, film = setup.key, setup.film
            continue
        closes = extruder.starts[run.day]
        is_last = place + 1 == line.count and first == 0
        # Before a gate, only what does not fit is too much.
        added = busy - run.minutes
        if added > 0 and not is_last:
            added = max(busy - (closes - opens), 0)
        if added and place > first:
            chosen = focus + offset(chain)
            if not first <= chosen < place:
                chosen = first + below(chain, place - first)
            if not line.runs[chosen].is_locked:
                line.runs[chosen].minutes = max(line.runs[chosen].minutes - added, 0)
                note_change(line, chosen)
        if place > last:
            return
        first, busy, opens = place + 1, 0, closes
