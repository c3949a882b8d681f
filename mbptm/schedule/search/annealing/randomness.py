"""Random numbers from a chain's own seed, so that any thread may run the chain."""

import math

import numpy as np

from mbptm.schedule.search.annealing.compiling import compiled
from mbptm.schedule.search.annealing.records import Chain

# Knuth's linear congruential generator for 64 bits. Only its upper bits are random enough to use.
_FACTOR = 6364136223846793005
_INCREMENT = 1442695040888963407
_BITS = 40


@compiled
def random_share(chain: Chain) -> float:
    """Returns a number from 0 to just under 1."""
    state = np.uint64(chain.random_state) * np.uint64(_FACTOR) + np.uint64(_INCREMENT)
    chain.random_state = np.int64(state)  # type: ignore[assignment]
    upper_bits = (chain.random_state >> (64 - _BITS)) & (2**_BITS - 1)
    return upper_bits / 2**_BITS


@compiled
def chance(chain: Chain, likelihood: float) -> bool:
    """Returns True with this likelihood."""
    return random_share(chain) < likelihood


@compiled
def coin(chain: Chain) -> bool:
    """Returns True half of the time."""
    return random_share(chain) < 1 / 2


@compiled
def random_below(chain: Chain, count: int) -> int:
    """Returns a whole number from 0 to just under `count`."""
    return int(random_share(chain) * count)


@compiled
def random_size(chain: Chain, most: float) -> int:
    """Returns a whole number from 1 to `most`, with each order of magnitude about as likely."""
    return int(math.exp(math.log(max(most, 1.0) + 1) * random_share(chain)))


@compiled
def random_offset(chain: Chain) -> int:
    """Returns a whole number near 0: each step further away is half as likely."""
    steps = 0
    while coin(chain):
        steps += 1
    return steps if coin(chain) else -steps
