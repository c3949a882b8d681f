"""Random numbers from a chain's own seed, so that any thread may run the chain."""

import math

import numpy as np

from mbptm.schedule.search.annealing.compiling import compiled
from mbptm.schedule.search.annealing.records import Chain

# Knuth's linear congruential generator for 64 bits. Only its upper bits are random enough to use.
_FACTOR, _STEP = 6364136223846793005, 1442695040888963407
_BITS = 40


@compiled
def share(chain: Chain) -> float:
    """Returns a number from 0 to just under 1."""
    chain.dice = np.int64(np.uint64(chain.dice) * np.uint64(_FACTOR) + np.uint64(_STEP))  # type: ignore[assignment]
    return ((chain.dice >> (64 - _BITS)) & (2**_BITS - 1)) / 2**_BITS


@compiled
def chance(chain: Chain, likelihood: float) -> bool:
    """Returns True with this likelihood."""
    return share(chain) < likelihood


@compiled
def coin(chain: Chain) -> bool:
    """Returns True half of the time."""
    return share(chain) < 1 / 2


@compiled
def below(chain: Chain, count: int) -> int:
    """Returns a whole number from 0 to just under `count`."""
    return int(share(chain) * count)


@compiled
def some(chain: Chain, most: float) -> int:
    """Returns a whole number from 1 to `most`, with small and large steps alike."""
    return int(math.exp(math.log(max(most, 1.0) + 1) * share(chain)))


@compiled
def offset(chain: Chain) -> int:
    """Returns a whole number near 0: each step further away is half as likely."""
    steps = 0
    while coin(chain):
        steps += 1
    return steps if coin(chain) else -steps
