"""The paper's random benchmarks, RMBPTM N, drawn the same way on every system."""

from collections import deque
from collections.abc import Iterator
from itertools import count

import pandas as pd

from mbptm.base import checks
from mbptm.base.checks import Rule
from mbptm.base.problems import InputError
from mbptm.batch.data import Batch

PUBLISHED_TIMES = {
    2: 55,
    3: 48,
    10: 30,
    20: 100,
    50: 98,
    100: 98,
    1000: 78,
    2000: 70,
    5000: 70,
    10000: 70,
}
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
    rows = [
        (f"P{n}", draw(30, 10), draw(3000, 800), draw(outlet - 500, 500), draw(stock - 1000, 1000))
        for n in range(1, int(products) + 1)
    ]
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
