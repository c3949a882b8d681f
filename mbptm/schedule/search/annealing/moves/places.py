"""Finds runs and places in the lines, and puts runs in and takes them out.

A function that finds a run returns its extruder and its place, or `NOWHERE` as the place.
"""

from mbptm.schedule.rules.finishing import film_day
from mbptm.schedule.search.annealing.compiling import compiled
from mbptm.schedule.search.annealing.dice import below, chance, coin, offset
from mbptm.schedule.search.annealing.records import RUNS, Chain, Line, Run
from mbptm.schedule.search.annealing.timing import is_free, note_change

NOWHERE = -1
_TRIES = 4
_BESIDE_ITS_FILM = 0.7


@compiled
def current_line(chain: Chain, extruder: int) -> Line:
    """Returns the extruder's line as it is in the trial, only to look at."""
    for at in range(min(chain.trial.line_count, len(chain.trial.lines))):
        if chain.trial.lines[at].extruder == extruder:
            return chain.trial.lines[at]
    return chain.schedule.lines[extruder]


@compiled
def film_of(chain: Chain, run: Run) -> int:
    """Returns the film of a run that is no gate."""
    return chain.setups.all[run.setup].film


@compiled
def _has_film(chain: Chain, line: Line, place: int, film: int) -> bool:
    is_run = 0 <= place < line.count and is_free(line.runs[place])
    return is_run and film_of(chain, line.runs[place]) == film


@compiled
def rate_of(chain: Chain, number: int, product: int) -> float:
    """Returns the ticks a minute that a setup makes of the product."""
    setup = chain.setups.all[number]
    for at in range(setup.first_output, setup.first_output + setup.outputs):
        if chain.setups.outputs[at].product == product:
            return chain.setups.outputs[at].rate
    return 0.0


@compiled
def any_product_of(chain: Chain, run: Run) -> int:
    """Returns one of the products that the run makes."""
    setup = chain.setups.all[run.setup]
    return chain.setups.outputs[setup.first_output + below(chain, setup.outputs)].product


@compiled
def any_of_film(chain: Chain, film: int) -> int:
    """Returns a product of the film, which must have one."""
    first, end = chain.plant.first_of_film[film], chain.plant.first_of_film[film + 1]
    return chain.plant.by_film[first + below(chain, end - first)]


@compiled
def needy_product(chain: Chain) -> int:
    """Returns a product that is late or lacking, or any if none is."""
    if chain.hints.needy_count:
        return chain.hints.needy[below(chain, chain.hints.needy_count)]
    return below(chain, chain.plant.product_count)


@compiled
def any_run(chain: Chain) -> tuple[int, int]:
    """Finds a free run, more likely one of a needy product, or one that may be in its way."""
    if chain.hints.needy_count and chance(chain, chain.steering.for_the_needy):
        return run_making(chain, needy_product(chain), NOWHERE, NOWHERE)
    extruder = below(chain, chain.plant.extruder_count)
    line = current_line(chain, extruder)
    places = line.count
    if chain.hints.needy_count and chance(chain, chain.steering.in_their_way):
        product = needy_product(chain)
        day = film_day(chain.schedule.levels[product].short_day, chain.plant.products[product])
        places = place_on(chain, line, max(day, 0)) + 1
    for _ in range(_TRIES):
        place = below(chain, places)
        if is_free(line.runs[place]):
            return extruder, place
    return extruder, NOWHERE


@compiled
def run_making(chain: Chain, product: int, other_extruder: int, other: int) -> tuple[int, int]:
    """Finds a free run that makes the product, apart from the other one that is given."""
    makers = chain.hints.maker_counts[product]
    for _ in range(min(makers, 2)):
        extruder = chain.hints.makers[product, below(chain, makers)]
        line = current_line(chain, extruder)
        place = below(chain, line.count)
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
    line = current_line(chain, extruder)
    run = line.runs[place]
    if coin(chain):
        other = place + (1 if coin(chain) else -1) + offset(chain)
        if other != place and _has_film(chain, line, other, film_of(chain, run)):
            return extruder, other
    product = any_product_of(chain, run) if coin(chain) else any_of_film(chain, film_of(chain, run))
    return run_making(chain, product, extruder, place)


@compiled
def extruder_for(chain: Chain, product: int) -> int:
    """Returns an extruder that can make the product, more likely one that runs its film."""
    alike = any_of_film(chain, chain.plant.products[product].film)
    extruder = below(chain, chain.plant.extruder_count)
    if chain.hints.maker_counts[alike] and coin(chain):
        extruder = chain.hints.makers[alike, below(chain, chain.hints.maker_counts[alike])]
    for _ in range(chain.plant.extruder_count):
        if chain.plant.extruders[extruder].makes[product]:
            break
        extruder = (extruder + 1) % chain.plant.extruder_count
    return extruder


@compiled
def day_near(chain: Chain, day: int) -> int:
    """Returns a day near this one, or now and then any day."""
    if chance(chain, 1 / 6):
        return below(chain, chain.plant.day_count)
    return min(max(day + offset(chain), 0), chain.plant.day_count - 1)


@compiled
def place_on(chain: Chain, line: Line, day: int) -> int:
    """Returns a place at which a new run would start on the day, or as near to it as can be."""
    first = 0
    while line.runs[first].last_day < day or (
        line.runs[first].day == day and not is_free(line.runs[first])
    ):
        first += 1
    last = first
    while line.runs[last].day <= day:
        last += 1
    return first + below(chain, last - first + 1)


@compiled
def place_for_film(chain: Chain, line: Line, day: int, film: int) -> int:
    """Returns a place for a new run: most likely beside the nearest run of its film."""
    place = place_on(chain, line, day)
    if chance(chain, _BESIDE_ITS_FILM):
        for distance in range(line.count):
            for other in (place + distance, place - 1 - distance):
                if _has_film(chain, line, other, film):
                    return other + below(chain, 2)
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
    run.setup, run.minutes, run.changeover, run.is_locked = setup, minutes, 0, False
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
