"""The paper's random benchmarks, RMBPTM N, drawn the same way on every system."""

from collections import deque
from collections.abc import Iterator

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
"""The paper's minutes for each number of products. Up to 10, its data are not random."""

_GLIBC_WORDS = 31
"""The length of the generator's state."""
_GLIBC_LAG = 3
"""Each new word is the sum of the oldest and of the one this far back."""
_GLIBC_DISCARDED = 310
"""The numbers that `srand` draws and throws away."""


def random_batch(size: int, *, seed: int = 0) -> Batch:
    """Draws one of the paper's random benchmarks, the same on every system.

    Args:
        size: The number of products.
        seed: The generator's seed. Seed 0 gives the benchmarks that the paper reports.

    Returns:
        The batch RMBPTM `size`, in grams, with a time limit of 100 minutes.

    Raises:
        InputError: The size is not a whole number above 0, or the seed not one of 0 or more.

    Example:
        >>> mbptm.solve(mbptm.random_batch(1000)).time
        78
    """
    count, size_problems = checks.number(size, "size", Rule(positive=True, whole=True))
    checked_seed, seed_problems = checks.number(seed, "seed", Rule(whole=True))
    if count is None or checked_seed is None:
        raise InputError(size_problems + seed_problems)
    numbers = _glibc_rand(int(checked_seed))

    def draw(least: int, below: int) -> int:
        number = next(numbers)
        span = below - least
        return least + number % span if span else least

    # The ranges, and the order of the draws, are the authors'.
    outlet_scale = draw(500, 3500)
    stock_scale = draw(1000, 6000)
    rows = []
    for row in range(int(count)):
        rate = draw(10, 40)
        demand = draw(800, 3800)
        outlet_limit = draw(500, outlet_scale)
        stock_limit = draw(1000, stock_scale)
        rows.append((f"P{row + 1}", rate, demand, outlet_limit, stock_limit))
    return Batch(
        pd.DataFrame(rows, columns=["product", "rate", "demand", "outlet_limit", "stock_limit"]),
        outlet_total=count // 2 * outlet_scale,
        stock_total=count // 2 * stock_scale,
        max_time=100,
        unit="g",
    )


def _glibc_rand(seed: int) -> Iterator[int]:
    """Yields what C's `rand()` returns after `srand(seed)` with glibc, as the authors ran it."""
    as_int32 = (seed + 2**31) % 2**32 - 2**31
    words = [as_int32 or 1]
    while len(words) < _GLIBC_WORDS:
        # glibc fills its state with Park and Miller's generator.
        words.append(16807 * words[-1] % (2**31 - 1))
    state = deque(words + words[:_GLIBC_LAG], maxlen=_GLIBC_WORDS)

    def next_number() -> int:
        word = (state[0] + state[-_GLIBC_LAG]) % 2**32
        state.append(word)
        return word >> 1

    for _ in range(_GLIBC_DISCARDED):
        next_number()
    while True:
        yield next_number()
