"""Finds runs and places in the lines, and puts runs in and takes them out.

A function that finds a run returns its extruder and its place, or `NOWHERE` as the place.
"""

from mbptm.schedule.rules.finishing import film_day
from mbptm.schedule.search.annealing.compiling import compiled
from mbptm.schedule.search.annealing.randomness import chance, coin, random_below, random_offset
from mbptm.schedule.search.annealing.records import RUNS, Chain, Line, Node
from mbptm.schedule.search.annealing.setups import film_of, rate_of
from mbptm.schedule.search.annealing.timing import is_free, note_change

NOWHERE = -1
_PLACES_TRIED = 4
_MAKERS_TRIED = 2
_BESIDE_ITS_FILM = 0.7
"""The chance that a new run goes beside the nearest run of its film."""
_ANY_DAY = 1 / 6
"""The chance that `day_near` takes any day."""


@compiled
def _current_line(chain: Chain, extruder: int) -> Line:
    """Returns the extruder's line as it is in the trial, only to look at."""
    for opened in range(min(chain.trial.line_count, len(chain.trial.lines))):
        if chain.trial.lines[opened].extruder == extruder:
            return chain.trial.lines[opened]
    return chain.current.lines[extruder]


@compiled
def _has_film(chain: Chain, line: Line, place: int, film: int) -> bool:
    """Says whether a free run of this film is at the place, which may lie outside the line."""
    is_run = 0 <= place < line.count and is_free(line.runs[place])
    return is_run and film_of(chain, line.runs[place]) == film


@compiled
def any_product_of(chain: Chain, run: Node) -> int:
    """Returns one of the products that the run makes."""
    setup = chain.setups.all[run.setup]
    output_place = setup.first_output + random_below(chain, setup.output_count)
    return chain.setups.outputs[output_place].product


@compiled
def any_of_film(chain: Chain, film: int) -> int:
    """Returns a product of the film, which must have one."""
    first = chain.data.first_of_film[film]
    end = chain.data.first_of_film[film + 1]
    return chain.data.by_film[first + random_below(chain, end - first)]


@compiled
def needy_product(chain: Chain) -> int:
    """Returns a product that is late or lacking, or any if none is."""
    if chain.hints.needy_count:
        return chain.hints.needy[random_below(chain, chain.hints.needy_count)]
    return random_below(chain, chain.data.product_count)


@compiled
def needy_or_any_product(chain: Chain, needy_chance: float) -> int:
    """Returns a product that is late or lacking with this chance, and otherwise any."""
    if chance(chain, needy_chance):
        return needy_product(chain)
    return random_below(chain, chain.data.product_count)


@compiled
def any_run(chain: Chain) -> tuple[int, int]:
    """Finds a free run, more likely one of a needy product, or one that may be in its way."""
    if chain.hints.needy_count and chance(chain, chain.steering.for_the_needy):
        return run_making(chain, needy_product(chain), NOWHERE, NOWHERE)
    extruder = random_below(chain, chain.data.extruder_count)
    line = _current_line(chain, extruder)
    place_count = line.count
    if chain.hints.needy_count and chance(chain, chain.steering.in_their_way):
        product = needy_product(chain)
        day = film_day(chain.current.levels[product].short_day, chain.data.products[product])
        place_count = place_on(chain, line, max(day, 0)) + 1
    for _ in range(_PLACES_TRIED):
        place = random_below(chain, place_count)
        if is_free(line.runs[place]):
            return extruder, place
    return extruder, NOWHERE


@compiled
def run_making(chain: Chain, product: int, other_extruder: int, other: int) -> tuple[int, int]:
    """Finds a free run that makes the product, apart from the other one that is given."""
    maker_count = chain.hints.maker_counts[product]
    for _ in range(min(maker_count, _MAKERS_TRIED)):
        extruder = chain.hints.makers[product, random_below(chain, maker_count)]
        line = _current_line(chain, extruder)
        place = random_below(chain, line.count)
        for _ in range(line.count):
            place = place + 1 if place + 1 < line.count else 0
            run = line.runs[place]
            is_other = extruder == other_extruder and place == other
            if is_free(run) and not is_other and rate_of(chain, run.setup, product):
                return extruder, place
    return 0, NOWHERE


@compiled
def run_of_same_film(chain: Chain, extruder: int, place: int) -> tuple[int, int]:
    """Finds another free run of this run's film: a neighbour, or one anywhere."""
    line = _current_line(chain, extruder)
    run = line.runs[place]
    film = film_of(chain, run)
    if coin(chain):
        neighbour = place + 1 if coin(chain) else place - 1
        other = neighbour + random_offset(chain)
        if other != place and _has_film(chain, line, other, film):
            return extruder, other
    product = any_product_of(chain, run) if coin(chain) else any_of_film(chain, film)
    return run_making(chain, product, extruder, place)


@compiled
def extruder_for(chain: Chain, product: int) -> int:
    """Returns an extruder that can make the product, more likely one that runs its film."""
    of_same_film = any_of_film(chain, chain.data.products[product].film)
    extruder = random_below(chain, chain.data.extruder_count)
    maker_count = chain.hints.maker_counts[of_same_film]
    if maker_count and coin(chain):
        extruder = chain.hints.makers[of_same_film, random_below(chain, maker_count)]
    for _ in range(chain.data.extruder_count):
        if chain.data.extruders[extruder].makes[product]:
            break
        extruder = (extruder + 1) % chain.data.extruder_count
    return extruder


@compiled
def day_near(chain: Chain, day: int) -> int:
    """Returns a day near this one, or now and then any day."""
    if chance(chain, _ANY_DAY):
        return random_below(chain, chain.data.day_count)
    return min(max(day + random_offset(chain), 0), chain.data.day_count - 1)


@compiled
def place_on(chain: Chain, line: Line, day: int) -> int:
    """Returns a place at which a new run would start on the day, or as near to it as can be."""
    first = 0
    while _stays_ahead(line.runs[first], day):
        first += 1
    last = first
    while line.runs[last].day <= day:
        last += 1
    return first + random_below(chain, last - first + 1)


@compiled
def _stays_ahead(run: Node, day: int) -> bool:
    """Says whether the run ends before the day, or is that day's gate or one of its fixed runs."""
    return run.last_day < day or (run.day == day and not is_free(run))


@compiled
def place_for_film(chain: Chain, line: Line, day: int, film: int) -> int:
    """Returns a place for a new run: most likely beside the nearest run of its film."""
    place = place_on(chain, line, day)
    if chance(chain, _BESIDE_ITS_FILM):
        for distance in range(line.count):
            for other in (place + distance, place - 1 - distance):
                if _has_film(chain, line, other, film):
                    return other + random_below(chain, 2)  # Before that run, or after it.
    return place


@compiled
def put_in(line: Line, place: int, setup: int, minutes: int) -> bool:
    """Inserts a run, or a gate, before the one at this place. Says whether the line had room."""
    if line.count == RUNS:
        return False
    for later in range(line.count, place, -1):
        line.runs[later] = line.runs[later - 1]
    line.count += 1
    note_change(line, place)
    run = line.runs[place]
    # Until it is laid out, it counts as starting where the run before it ends.
    run.day = run.last_day = line.runs[place - 1].last_day if place else 0
    run.setup = setup
    run.minutes = minutes
    run.changeover = 0
    run.is_locked = False
    return True


@compiled
def take_out(line: Line, place: int, count: int) -> None:
    """Removes `count` runs from this place on."""
    line.count -= count
    note_change(line, place)
    for later in range(place, line.count):
        line.runs[later] = line.runs[later + count]


@compiled
def lengthen(line: Line, place: int, minutes: int) -> None:
    """Adds minutes to a run, or takes them off. A run that has none left is removed."""
    line.runs[place].minutes += minutes
    note_change(line, place)
    if line.runs[place].minutes <= 0:
        take_out(line, place, 1)
