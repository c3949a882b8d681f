"""The paper's random benchmarks, RMBPTM N, drawn the same way on every system."""

from collections import deque
from collections.abc import Iterator
from itertools import count

import pandas as pd

from mbptm.base import checks
from mbptm.base.checks import Rule
from mbptm.base.problems import InputError
from mbptm.batch.data import Batch

_SIZES = 2, 3, 10, 20, 50, 100, 1000, 2000, 5000, 10000
PUBLISHED_TIMES = dict(zip(_SIZES, (55, 48, 30, 100, 98, 98, 78, 70, 70, 70), strict=True))
"""The paper's result for each number of products. Up to 10, its data are not random."""


def random_batch(size: int, *, seed: int = 0) -> Batch:
    """The benchmark with `size` products. Seed 0 gives the ones that the paper reports."""
    products, problems = checks.number(size, "size", Rule(positive=True, whole=True))
    start, found = checks.number(seed, "seed", Rule(whole=True))
    if products is None or start is None:
        raise InputError(problems + found)
    numbers = _glibc_rand(int(start))

    def draw(span: int, least: int) -> int:
        value = next(numbers)
        return least + (value % span if span else 0)

    outlet, stock = draw(3000, 500), draw(5000, 1000)
    ranges = (30, 10), (3000, 800), (outlet - 500, 500), (stock - 1000, 1000)
    rows = [(f"P{row + 1}", *(draw(*each) for each in ranges)) for row in range(int(products))]
    table = pd.DataFrame(rows, columns=["product", "rate", "demand", "outlet_limit", "stock_limit"])
    return Batch(table, products // 2 * outlet, products // 2 * stock, max_time=100, unit="g")


def _glibc_rand(seed: int) -> Iterator[int]:
    """What C's `rand()` returns after `srand(seed)` with glibc, as the authors ran it."""
    first = (seed + 2**31) % 2**32 - 2**31 or 1
    words = [first]
    for _ in range(30):
        words.append(16807 * words[-1] % (2**31 - 1))
    state = deque(words + words[:3], maxlen=31)
    for drawn in count():
        state.append((state[0] + state[-3]) % 2**32)
        if drawn >= 310:
            yield state[-1] >> 1
