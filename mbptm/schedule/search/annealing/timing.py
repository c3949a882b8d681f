"""Lays an extruder's runs out on its clock: their changeovers, their starts, and what fits."""

from mbptm.schedule.rules.changeovers import (
    changeover_minutes,
    goes_on,
    least_minutes,
    lot_minutes,
    width_change,
)
from mbptm.schedule.rules.clock import fits_before_a_stop
from mbptm.schedule.search.annealing.compiling import compiled
from mbptm.schedule.search.annealing.randomness import random_below, random_offset
from mbptm.schedule.search.annealing.records import (
    CAPACITY,
    CHANGEOVERS,
    FINISH,
    GATE,
    KEPT,
    KEY_SLOTS,
    NO_KEY,
    RUN_COUNT,
    RUNNING,
    SCRAP,
    Chain,
    ExtruderData,
    Line,
    Node,
)


@compiled
def end_of(run: Node) -> int:
    """Returns the moment at which a run that has been laid out ends."""
    return run.start + run.changeover + run.minutes


@compiled
def is_free(run: Node) -> bool:
    """Says whether a move may change the run: it is no gate, and not locked."""
    return run.setup != GATE and not run.is_locked


@compiled
def key_at(chain: Chain, line: Line, place: int) -> int:
    """Returns the key of the run at this place, or `NO_KEY` if a gate or nothing is there."""
    if not 0 <= place < line.count or line.runs[place].setup == GATE:
        return NO_KEY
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
        if line.runs[before].setup != GATE:
            first = before
        before -= 1
    return first, before


@compiled
def lay_out(chain: Chain, line: Line) -> bool:
    """Times the line's runs, and drops those that no longer fit. Says whether it can be run.

    It begins just before the first change, and ends once the rest is sure to lie as it did.
    """
    data = chain.data
    extruder = data.extruders[line.extruder]
    first, before = _first_to_lay_out(line)

    # What is on the extruder, and what the run before has left of its changeover and minimum.
    key = extruder.opening_key
    film = extruder.opening_film
    web = extruder.opening_web
    changeover_left = extruder.opening_changeover
    min_run_left = extruder.opening_min_run
    lot_left = extruder.opening_lot
    last_end = 0
    if before >= 0:
        setup = chain.setups.all[line.runs[before].setup]
        key = setup.key
        film = setup.film
        web = setup.web
        changeover_left = min_run_left = lot_left = 0

    # The next run lies between `moment` and `limit`, which is where the next gate stands.
    moment, day = _moment_before(line, first)
    gate = next_gate(line, first)
    limit = extruder.starts[line.runs[gate].day]
    laid = first
    _note_keys_of_day(chain, line, first, day)
    for place in range(first, line.count):
        run = line.runs[place]
        if run.setup == GATE:
            run.start = moment = limit
            day = run.day
            laid = _keep(line, place, laid)
            gate = next_gate(line, min(place + 1, line.count - 1))
            limit = extruder.starts[line.runs[gate].day]
            continue

        # A run gives way to the next one if that has the same setup.
        setup = chain.setups.all[run.setup]
        if not run.is_locked and key_at(chain, line, place + 1) == setup.key:
            if not line.runs[place + 1].is_locked:
                line.runs[place + 1].minutes += run.minutes
            continue

        # Fixed runs come first in their day.
        if run.is_locked and laid and is_free(line.runs[laid - 1]):
            return False

        # What the run needs, and where it would lie.
        is_going_on = goes_on(data.carry_over, key, min_run_left, setup.key)
        for_the_width = width_change(web, setup.web, extruder)
        changeover = changeover_minutes(
            is_going_on, changeover_left, setup, film, data.film_change, for_the_width
        )
        least = least_minutes(is_going_on, min_run_left, setup)
        lot = lot_minutes(is_going_on, lot_left, setup)
        goes_on_later = lot > 0 and data.carry_over and _goes_on_after_gates(chain, line, place)
        start, first_day = _first_start(extruder, day, moment, limit, changeover + least)
        if is_going_on and start < limit and not run.is_locked:
            least = max(least, extruder.least_restart[first_day])
        wanted = (
            run.minutes if run.is_locked else max(run.minutes, least, 0 if goes_on_later else lot)
        )
        wanted_end = start + changeover + wanted
        end = min(wanted_end, limit)
        unfinished = max(start + changeover + least - end, 0)
        lot_lacking = min(max(start + changeover + lot - end, 0), lot)

        # Round the clock, the run after the gate can finish the changeover and the minimum.
        ends_at_the_gate = end == limit and place + 1 == gate
        is_taken_over = ends_at_the_gate and key_at(chain, line, gate + 1) == setup.key
        is_long_enough = (not unfinished or is_taken_over) and (not lot_lacking or goes_on_later)
        cuts_a_lock = run.is_locked and end != wanted_end
        fits = start < limit and is_long_enough and not cuts_a_lock
        may_run_already = _note_key(chain, setup.key)
        if not fits or (may_run_already and _runs_already(chain, line, laid, first_day, setup.key)):
            if run.is_locked or min_run_left:
                return False
            continue
        if (min_run_left and start > last_end) or ((min_run_left or lot_left) and not is_going_on):
            return False

        last_day = _day_of_end(extruder, first_day, end)
        if last_day > first_day:
            end = max(end, extruder.starts[last_day] + extruder.least_restart[last_day])

        # If it lies as it did, and nothing after it has changed, the rest lies as it did too.
        is_as_before = start == run.start and end == end_of(run) and changeover == run.changeover
        begins_a_day = last_day > first_day or start == extruder.starts[first_day]
        is_in_tail = laid == place and place >= line.count - line.same_tail
        is_finished = not (unfinished or lot_lacking or run.is_unfinished)
        if is_as_before and begins_a_day and is_in_tail and is_finished:
            laid = line.count
            min_run_left = lot_left = 0
            break

        run.start = start
        run.day = first_day
        run.last_day = last_day
        run.changeover = min(changeover, end - start)
        run.minutes = end - start - run.changeover
        run.is_unfinished = unfinished + lot_lacking > 0

        key = setup.key
        film = setup.film
        web = setup.web
        lot_left = max(lot - run.minutes, 0)
        changeover_left = changeover - run.changeover
        min_run_left = min(unfinished, least)
        moment = last_end = end
        day = last_day
        laid = _keep(line, place, laid)
    line.count = laid
    _add_up(chain, line)
    return not (min_run_left or lot_left)


@compiled
def _goes_on_after_gates(chain: Chain, line: Line, place: int) -> bool:
    """Says whether only gates stand between the run at this place and another of its setup."""
    after = place + 1
    while after < line.count and line.runs[after].setup == GATE:
        after += 1
    return after > place + 1 and key_at(chain, line, after) == key_at(chain, line, place)


@compiled
def _moment_before(line: Line, place: int) -> tuple[int, int]:
    """Returns the moment, and its day, at which all that comes before this place has ended."""
    if not place:
        return 0, 0
    previous = line.runs[place - 1]
    moment = previous.start if previous.setup == GATE else end_of(previous)
    return moment, previous.last_day


@compiled
def _day_of_end(extruder: ExtruderData, first_day: int, end: int) -> int:
    """Returns the last day of a run that begins on `first_day`, and ends at the moment `end`."""
    day = first_day
    while extruder.starts[day + 1] < end:
        day += 1
    return day


@compiled
def _keep(line: Line, place: int, laid: int) -> int:
    """Closes the gap that dropped runs have left before this one. Returns how many are laid out."""
    if laid != place:
        line.runs[laid] = line.runs[place]
    return laid + 1


@compiled
def _first_start(
    extruder: ExtruderData, day: int, moment: int, limit: int, minutes: int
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
def _note_keys_of_day(chain: Chain, line: Line, first: int, day: int) -> None:
    """Begins a new table of keys, with those of the day's runs before the place `first`."""
    chain.scratch.line_number += 1
    for place in range(first - 1, -1, -1):
        run = line.runs[place]
        if run.setup == GATE or run.last_day < day:
            return
        _note_key(chain, chain.setups.all[run.setup].key)


@compiled
def _note_key(chain: Chain, key: int) -> bool:
    """Puts a key in the table, and says whether it may have been there. That spares most scans."""
    scratch = chain.scratch
    slot = key & (KEY_SLOTS - 1)
    was_taken = scratch.key_slots[slot] == scratch.line_number
    scratch.key_slots[slot] = scratch.line_number
    return was_taken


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
    """Sets the line's costs, and the minutes of its gates."""
    running = changeovers = finish = kept = run_count = busy_at_last_gate = 0
    for place in range(line.count):
        run = line.runs[place]
        if run.setup == GATE:
            busy = running + changeovers
            run.minutes = busy - busy_at_last_gate
            busy_at_last_gate = busy
            continue
        run_count += 1
        running += run.minutes
        changeovers += run.changeover
        finish = end_of(run)
        if chain.data.has_earlier:
            kept += _earlier_runs_kept(chain, chain.data.extruders[line.extruder], run)
    line.costs[RUNNING] = running
    line.costs[CHANGEOVERS] = changeovers
    line.costs[FINISH] = finish
    line.costs[KEPT] = kept
    line.costs[RUN_COUNT] = run_count
    extruder = chain.data.extruders[line.extruder]
    line.costs[CAPACITY] = (running + changeovers) * extruder.top_rate
    line.costs[SCRAP] = changeovers * extruder.scrap
    chain.tally.runs += line.count


@compiled
def _earlier_runs_kept(chain: Chain, extruder: ExtruderData, run: Node) -> int:
    """Returns how many earlier runs had this run's setup on one of its days."""
    key = chain.setups.all[run.setup].key
    kept = 0
    for day in range(run.day, run.last_day + 1):
        for earlier in range(extruder.earlier_counts[day]):
            if extruder.earlier_keys[day, earlier] == key:
                kept += 1
    return kept


@compiled
def even_out(chain: Chain, line: Line) -> None:
    """Lets one run between two gates make up for the minutes that a move has added or freed there.

    The runs after it then stay where they were.
    """
    data = chain.data
    extruder = data.extruders[line.extruder]
    focus = line.focus
    first_of_tail = line.count - line.same_tail
    # The runs between two gates begin at the place `first`, and at the moment `opens`.
    first = min(line.same_head, line.count - 1)
    while first and line.runs[first - 1].setup != GATE:
        first -= 1
    opens = extruder.starts[line.runs[first - 1].day] if first else 0
    key, film, web = mounted_before(chain, line, first)
    busy = 0
    for place in range(first, line.count):
        run = line.runs[place]
        if run.setup != GATE:
            setup = chain.setups.all[run.setup]
            is_going_on = goes_on(data.carry_over, key, 0, setup.key)
            for_the_width = width_change(web, setup.web, extruder)
            busy += changeover_minutes(is_going_on, 0, setup, film, data.film_change, for_the_width)
            least = least_minutes(is_going_on, 0, setup)
            is_last = line.runs[place + 1].setup == GATE and place + 2 < line.count
            busy += max(run.minutes, least, 0 if is_last else lot_minutes(is_going_on, 0, setup))
            key = setup.key
            film = setup.film
            web = setup.web
            continue
        closes = extruder.starts[run.day]
        is_only_gate = place + 1 == line.count and first == 0
        added = busy - run.minutes
        # Before a gate, only what does not fit is too much.
        if added > 0 and not is_only_gate:
            added = max(busy - (closes - opens), 0)
        if added and place > first:
            chosen = _place_near(chain, focus, first, place)
            if not line.runs[chosen].is_locked:
                line.runs[chosen].minutes = max(line.runs[chosen].minutes - added, 0)
                note_change(line, chosen)
        if place > first_of_tail:
            return
        first = place + 1
        opens = closes
        busy = 0


@compiled
def mounted_before(chain: Chain, line: Line, place: int) -> tuple[int, int, float]:
    """Returns the key, the film and the web that are on the extruder before this place."""
    for before in range(place - 1, -1, -1):
        if line.runs[before].setup != GATE:
            setup = chain.setups.all[line.runs[before].setup]
            return setup.key, setup.film, setup.web
    extruder = chain.data.extruders[line.extruder]
    return extruder.opening_key, extruder.opening_film, extruder.opening_web


@compiled
def _place_near(chain: Chain, focus: int, first: int, end: int) -> int:
    """Returns a random place from `first` to before `end`, most likely near the `focus`."""
    place = focus + random_offset(chain)
    if first <= place < end:
        return place
    return first + random_below(chain, end - first)
