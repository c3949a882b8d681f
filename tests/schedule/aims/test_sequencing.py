from itertools import accumulate, permutations
from random import Random

import numpy as np
import pytest

from mbptm.schedule.aims.sequencing import completion_days
from mbptm.schedule.plant.scaled import ScaledPlant
from tests.plants import MONDAY, TUESDAY, WEDNESDAY, one_product

DAYS = MONDAY, TUESDAY, WEDNESDAY


def days_for(orders, covered):
    """Returns the book, and the days by which its orders are complete."""
    scaled = ScaledPlant.of(one_product(orders, (1, 1, 1), aim="on-time"))
    goods = np.array([covered]) * scaled.per_unit
    return scaled.book, completion_days(scaled.book, goods, np.arange(len(orders)))


def delay(book, days):
    return sum(
        once + (day - due) * daily
        for day, due, once, daily in zip(days, book.due, book.once, book.daily, strict=True)
        if day > due
    )


@pytest.mark.parametrize("seed", range(20))
def test_no_sequence_of_a_few_orders_has_less_delay(seed):
    random = Random(seed)
    orders = [(random.choice(DAYS), random.randint(1, 9), random.choice([1, 3])) for _ in range(5)]
    orders.sort(key=lambda order: order[0])
    covered = list(accumulate(random.randint(0, 12) for _ in DAYS))
    book, days = days_for(orders, covered)
    demands = [demand for _, demand, _ in orders]

    def days_in(sequence):
        needed = dict(zip(sequence, accumulate(demands[order] for order in sequence), strict=True))
        return [max(book.due[order], np.searchsorted(covered, needed[order])) for order in range(5)]

    assert delay(book, days) == min(
        delay(book, days_in(sequence)) for sequence in permutations(range(5))
    )


def test_among_many_orders_the_large_one_waits():
    large = (MONDAY, 100, 1)
    small = (TUESDAY, 1, 1)
    _, days = days_for([large, *[small] * 20], covered=[10, 20, 120])
    assert days.tolist() == [2, *[1] * 20]
