"""Cools a chain on every core, a few times over, each time more slowly."""

import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple

import numpy as np
from numba.core import config, event

from mbptm.base.exact import Floats, Ints
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.plant.setups import Run
from mbptm.schedule.programs.budget import Deadline
from mbptm.schedule.rules.goals import ON_TIME
from mbptm.schedule.search.anchor import Anchor
from mbptm.schedule.search.annealing.loading import (
    CHAIN,
    Loaded,
    best_runs,
    best_sequence,
    load_chain,
)
from mbptm.schedule.search.annealing.prices import ROOM_COSTS, has_tight_stores, prices_of, ranks_of
from mbptm.schedule.search.annealing.records import MOVE_DRAWS
from mbptm.schedule.search.annealing.steps import take_steps
from mbptm.schedule.search.tuning import TUNING, Mix, Move

_MOST_CHAINS = 16
_MOST_ROOM_FACTOR = 1e6
_LEAST_SECONDS_BETWEEN_YIELDS = 1


class BestRuns(NamedTuple):
    """The best runs of the chains so far."""

    runs: list[Run]
    sequence: Ints
    """The positions of the book's orders, in the turn in which they get their goods."""
    is_cold: bool
    """Whether a cooling has just ended."""


class _OnCompiling(event.Listener):  # type: ignore[misc]
    def __init__(self, tell: Callable[[], None]) -> None:
        self._tell = tell

    def on_start(self, _: Any) -> None:
        self._tell()

    def on_end(self, _: Any) -> None:
        pass


def prepare(on_compiling: Callable[[], None] = lambda: None) -> None:
    """Loads the compiled steps. The first time on a computer it compiles them, and says so."""
    with event.install_listener("numba:compile", _OnCompiling(on_compiling)):
        take_steps(np.zeros(1, CHAIN), 0)


class Annealer:
    """One chain of steps, which begins at the runs `start`, and the plant that it is for."""

    def __init__(self, plant: ScaledPlant, start: Sequence[Run], anchor: Anchor, seed: int) -> None:
        self.plant = plant
        self._again = bool(anchor.runs)
        self._room_factor = 1.0
        mix = _mix_for(plant)
        self.loaded = load_chain(plant, start, anchor.runs, gated=mix.starts_gated)
        self._fields = self.loaded.chain[0]
        self._fields["random_state"] = np.random.default_rng(seed).integers(2**62)
        self._steer(mix, anchor)
        self.can_step = self.step(0, progress=0)
        """False for the rare locks that the chain cannot hold although they are valid."""

    def step(self, count: int, progress: float) -> bool:
        """Tries `count` moves at this share of a cooling. Says whether the chain has valid runs."""
        self._prices = prices_of(self.plant, progress, again=self._again)
        self._room_factor = self._next_room_factor(progress)
        prices = self._prices.copy()
        prices[ROOM_COSTS] *= self._room_factor
        self._fields["steering"]["prices"] = prices
        return take_steps(self.loaded.chain, count)

    @property
    def price(self) -> float:
        """Returns the price of the schedule that the chain is at, in units of the temperature."""
        return float(self._prices @ self._fields["current"]["costs"])

    @property
    def best_rank(self) -> tuple[float, ...]:
        """Returns the goals of the best schedule that the chain has been at. Less is better."""
        goals: Floats = self._fields["steering"]["ranks"] @ self._fields["best"]["costs"]
        return tuple(np.rint(goals).tolist())

    def become(self, other: "Annealer") -> None:
        """Goes on from where another chain is, with its own dice."""
        for part in ("current", "best", "setups"):
            self._fields[part] = other._fields[part]

    def _steer(self, mix: Mix, anchor: Anchor) -> None:
        """Sets all of the chain's `Steering` that stays the same while it cools."""
        steering = self._fields["steering"]
        shares = dict(mix.shares)
        if self._again:
            shares[Move.RESTORE] = TUNING.restored
        steering["moves"] = _move_table(shares)
        steering["evened_out"] = mix.evened_out
        steering["for_the_needy"] = mix.for_the_needy
        steering["in_their_way"] = mix.in_their_way
        waiting_can_gain = self.plant.has_stores.any() or self.plant.aim != ON_TIME
        steering["gate_added"] = mix.gate_added if waiting_can_gain else 0
        steering["ranks"] = ranks_of(self.plant, anchor)

    def _next_room_factor(self, progress: float) -> float:
        """Returns how many times its usual price room costs in the next steps.

        Late in a cooling, room gets dearer for as long as a store stays overfull.
        """
        if progress <= TUNING.dearer_room_from:
            return 1
        is_overfull = self._fields["current"]["costs"][ROOM_COSTS].sum() >= 1 / 2
        change = TUNING.dearer_room if is_overfull else 1 / TUNING.dearer_room
        return min(max(self._room_factor * change, 1), _MOST_ROOM_FACTOR)


def _mix_for(plant: ScaledPlant) -> Mix:
    if plant.aim != ON_TIME:
        return TUNING.amounts_mix
    goes_by_days = has_tight_stores(plant) or not plant.carry_over
    return TUNING.stored_orders_mix if goes_by_days else TUNING.whole_orders_mix


def _move_table(shares: dict[Move, float]) -> Ints:
    """Returns `MOVE_DRAWS` kinds of move, among which each has about its share."""
    bounds = np.cumsum(list(shares.values())) / sum(shares.values())
    draws = (np.arange(MOVE_DRAWS) + 1 / 2) / MOVE_DRAWS
    return np.array(list(shares))[np.searchsorted(bounds, draws)]


def coolings(
    plant: ScaledPlant, start: Sequence[Run], anchor: Anchor, deadline: Deadline
) -> Iterator[BestRuns]:
    """Yields the best runs whenever they have changed. The chains go on in the meantime."""
    count = min(config.NUMBA_NUM_THREADS, _MOST_CHAINS)  # The cores that this process may use.
    chains = [Annealer(plant, start, anchor, seed) for seed in range(count)]
    if not chains[0].can_step:
        return
    best = _BestSoFar(chains[0])

    def cool(chain: Annealer, began: float, seconds: float, until: float) -> None:
        while (progress := (time.monotonic() - began) / seconds) < until and deadline() > 0:
            chain.step(TUNING.moves_at_once, progress)

    has_news = False
    has_cooled = False
    next_yield = 0.0
    with ThreadPoolExecutor(count) as pool:
        for planned_seconds in _cooling_seconds(deadline()):
            began = time.monotonic()
            seconds = min(planned_seconds, deadline())
            meetings = max(TUNING.meetings, int(seconds / TUNING.longest_round))
            for meeting in range(1, meetings + 1):
                if deadline() <= 0:
                    break
                until = meeting / meetings
                rounds = [pool.submit(cool, chain, began, seconds, until) for chain in chains]
                if has_cooled or (has_news and time.monotonic() > next_yield):
                    yielded_at = time.monotonic()
                    yield best.found(is_cold=has_cooled)
                    took = time.monotonic() - yielded_at
                    pause = max(_LEAST_SECONDS_BETWEEN_YIELDS, took / TUNING.telling_for)
                    next_yield = yielded_at + pause
                    has_news = has_cooled = False
                for chain_round in rounds:
                    chain_round.result()
                has_news |= best.take_if_better(min(chains, key=lambda chain: chain.best_rank))
                _go_with_the_winners(chains)
            has_cooled = True
    yield best.found(is_cold=True)


class _BestSoFar:
    """A copy of the best schedule of all chains, which can be read while they go on."""

    def __init__(self, chain: Annealer) -> None:
        self._plant = chain.plant
        self._loaded = Loaded(chain.loaded.chain.copy(), chain.loaded.staying)
        self._rank = chain.best_rank

    def take_if_better(self, chain: Annealer) -> bool:
        """Copies the chain's best schedule if it is better, and says whether it was."""
        is_better = chain.best_rank < self._rank
        if is_better:
            for part in ("best", "setups"):
                self._loaded.chain[0][part] = chain.loaded.chain[0][part]
            self._rank = chain.best_rank
        return is_better

    def found(self, *, is_cold: bool) -> BestRuns:
        runs = best_runs(self._plant, self._loaded)
        sequence = best_sequence(self._plant, self._loaded)
        return BestRuns(runs, sequence, is_cold)


def _cooling_seconds(seconds: float) -> list[float]:
    """Returns the seconds of each cooling, the shortest first.

    The short coolings give a good schedule to whoever stops the search early.
    """
    lengths = [seconds]
    while lengths[0] / TUNING.slower_by >= TUNING.shortest_cooling:
        lengths.insert(0, lengths[0] / TUNING.slower_by)
    return lengths


def _go_with_the_winners(chains: list[Annealer]) -> None:
    """Lets the worse half of the chains go on from where the better half is."""
    ranked = sorted(chains, key=lambda chain: chain.price)
    winners = ranked[: len(ranked) // 2]
    for winner, loser in zip(winners, reversed(ranked), strict=False):
        loser.become(winner)
