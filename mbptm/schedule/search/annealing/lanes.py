"""Makes up batches for an extruder."""

import math
from random import random

from mbptm.base.exact import Floats
from mbptm.schedule.search.annealing.state import (
    CHANGEOVER,
    FILM,
    FIRST_LANE,
    KEY,
    LANES,
    MELTED,
    MIN_RUN,
    MOST_LANES,
    NARROWEST,
    OWN_CHANGEOVER,
    OWN_MIN_RUN,
    SPEED,
    TRIM,
    WIDEST,
    Facts,
    compiled,
)
from mbptm.schedule.search.annealing.trial import copy_run, pick
from mbptm.schedule.search.tuning import TUNING

_NOISE = 1e-9
_TRIES, _ONE_MORE_LANE = TUNING.lane_tries, TUNING.one_more_lane


@compiled
def make_batch(facts: Facts, extruder: int, product: int, run: Floats) -> bool:
    """A listed batch or a layout that has the product, if one is found."""
    first, count = (
        facts.listed_from[extruder],
        facts.listed_from[extruder + 1] - facts.listed_from[extruder],
    )
    if facts.takes[extruder, product] and (not count or random() < 1 / 2):
        run[LANES], run[FIRST_LANE], run[FILM] = 1, product, facts.film[product]
        return complete(facts, extruder, run)
    start = pick(count)
    for turn in range(count):
        listed = facts.listed[first + (start + turn) % count]
        for lane in range(int(listed[LANES])):
            if listed[FIRST_LANE + 2 * lane] == product:
                copy_run(listed, run)
                return True
    return False


@compiled
def drop_lane(run: Floats) -> None:
    lanes = int(run[LANES])
    run[FIRST_LANE + 2 * pick(lanes)] = run[FIRST_LANE + 2 * (lanes - 1)]
    run[LANES] = lanes - 1


@compiled
def complete(facts: Facts, extruder: int, run: Floats) -> bool:
    """Adds random lanes of the run's film until the web is in range, and perhaps some more."""
    figures, film, lanes = facts.figures[extruder], int(run[FILM]), int(run[LANES])
    first, count = facts.film_from[film], facts.film_from[film + 1] - facts.film_from[film]
    web = _web(facts, extruder, run)
    for _ in range(_TRIES + int(figures[MOST_LANES])):
        enough = lanes > 0 and web >= figures[NARROWEST] - _NOISE
        if lanes >= figures[MOST_LANES] or (enough and random() > _ONE_MORE_LANE):
            break
        product = facts.by_film[first + pick(count)]
        wider = web + facts.width[product]
        is_last = lanes + 1 == figures[MOST_LANES]
        if wider <= figures[WIDEST] + _NOISE and (
            not is_last or wider >= figures[NARROWEST] - _NOISE
        ):
            run[FIRST_LANE + 2 * lanes] = product
            web, lanes = wider, lanes + 1
    run[LANES] = lanes
    return set_rates(facts, extruder, run)


@compiled
def set_rates(facts: Facts, extruder: int, run: Floats) -> bool:
    """False if the lanes do not fit the extruder."""
    figures, web = facts.figures[extruder], _web(facts, extruder, run)
    in_range = figures[NARROWEST] - _NOISE <= web <= figures[WIDEST] + _NOISE
    if not (in_range and 0 < run[LANES] <= figures[MOST_LANES]):
        return False
    per_mm = figures[MELTED] / web
    if figures[SPEED]:
        per_mm = min(per_mm, facts.grammage[int(run[FIRST_LANE])] * figures[SPEED] * 60 / 1000)
    run[KEY], run[CHANGEOVER], run[MIN_RUN] = 0, figures[OWN_CHANGEOVER], figures[OWN_MIN_RUN]
    for at in range(FIRST_LANE, FIRST_LANE + 2 * int(run[LANES]), 2):
        product = int(run[at])
        if not facts.takes[extruder, product]:
            return False
        run[at + 1] = math.floor(facts.width[product] * per_mm + _NOISE) * facts.per_gram
        run[KEY] += facts.key[product]
    return True


@compiled
def _web(facts: Facts, extruder: int, run: Floats) -> float:
    web = facts.figures[extruder, TRIM]
    for lane in range(int(run[LANES])):
        web += facts.width[int(run[FIRST_LANE + 2 * lane])]
    return web
