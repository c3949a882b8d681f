"""Cools a chain on every core, a few times over, each time more slowly."""

import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple

import numpy as np
from numba.core import config, event

from mbptm.base.exact import Floats, Ints
from mbptm.schedule.plant.scaled import Run, ScaledPlant
from mbptm.schedule.rules.goals import ON_TIME
from mbptm.schedule.search.anchor import Anchor
from mbptm.schedule.search.annealing.loading import (
    CHAIN,
    Loaded,
    best_runs,
    best_sequence,
    load_chain,
)
from mbptm.schedule.search.annealing.prices import has_tight_stores, prices_of, ranks_of
from mbptm.schedule.search.annealing.records import OVERFULL, TOTALS_OVERFULL
from mbptm.schedule.search.annealing.steps import take_steps
from mbptm.schedule.search.budget import Deadline
from mbptm.schedule.search.tuning import TUNING, Move

_MOST_CHAINS = 16
_ROOM = [OVERFULL, TOTALS_OVERFULL]
_DEAREST = 1e6


class Found(NamedTuple):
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
    """One chain of steps, and the plant that it is for."""

    def __init__(self, plant: ScaledPlant, start: Sequence[Run], anchor: Anchor, seed: int) -> None:
        self.plant, self._again = plant, bool(anchor.runs)
        self._room_factor = 1.0
        mix = TUNING.amounts_mix
        if plant.aim == ON_TIME:
            goes_by_days = has_tight_stores(plant) or not plant.carry_over
            mix = TUNING.stored_orders_mix if goes_by_days else TUNING.whole_orders_mix
        self.loaded = load_chain(plant, start, anchor.runs, gated=mix.starts_gated)
        self._fields = self.loaded.chain[0]
        self._fields["dice"] = np.random.default_rng(seed).integers(2**62)
        steering = self._fields["steering"]
        shares = mix.shares | ({Move.RESTORE: TUNING.restored} if self._again else {})
        bounds = np.cumsum(list(shares.values())) / sum(shares.values())
        draws = (np.arange(len(steering["moves"])) + 1 / 2) / len(steering["moves"])
        steering["moves"] = np.array(list(shares))[np.searchsorted(bounds, draws)]
        for name in ("evened_out", "gate_added", "for_the_needy", "in_their_way"):
            steering[name] = getattr(mix, name)
        if not plant.has_stores.any() and plant.aim == ON_TIME:
            steering["gate_added"] = 0  # Nothing can be gained by waiting.
        steering["ranks"] = ranks_of(plant, anchor)
        self.can_step = self.step(0, progress=0)
        """False for the rare locks that the chain cannot hold although they are valid."""

    def step(self, count: int, progress: float) -> bool:
        """Tries `count` moves, at the prices of this share of a cooling."""
        prices = prices_of(self.plant, progress, again=self._again)
        # Late in a cooling, room gets dearer for as long as a store stays overfull.
        is_overfull = self._fields["schedule"]["costs"][_ROOM].sum() >= 1 / 2
        factor = TUNING.dearer_room if is_overfull else 1 / TUNING.dearer_room
        is_late = progress > TUNING.dearer_room_from
        self._room_factor = min(max(self._room_factor * factor, 1), _DEAREST) if is_late else 1
        self._prices = prices.copy()
        prices[_ROOM] *= self._room_factor
        self._fields["steering"]["prices"] = prices
        return take_steps(self.loaded.chain, count)

    @property
    def price(self) -> float:
        """Of the schedule that it is at."""
        return float(self._prices @ self._fields["schedule"]["costs"])

    @property
    def best_rank(self) -> tuple[float, ...]:
        """Of the best schedule that it has been at. Less is better."""
        goals: Floats = self._fields["steering"]["ranks"] @ self._fields["best"]["costs"]
        return tuple(np.rint(goals).tolist())

    def become(self, other: "Annealer") -> None:
        """Goes on from where another chain is, with its own dice."""
        for part in ("schedule", "best", "setups"):
            self._fields[part] = other._fields[part]


def coolings(
    plant: ScaledPlant, start: Sequence[Run], anchor: Anchor, deadline: Deadline
) -> Iterator[Found]:
    """Yields the best runs whenever they have changed. The chains go on in the meantime."""
    count = min(config.NUMBA_NUM_THREADS, _MOST_CHAINS)  # The cores that this process may use.
    chains = [Annealer(plant, start, anchor, seed) for seed in range(count)]
    if not chains[0].can_step:
        return
    best = Loaded(chains[0].loaded.chain.copy(), chains[0].loaded.staying)
    best_rank, is_told = chains[0].best_rank, True

    def found(*, is_cold: bool) -> Found:
        return Found(best_runs(plant, best), best_sequence(plant, best), is_cold)

    def work(chain: Annealer, began: float, seconds: float, until: float) -> None:
        while (progress := (time.monotonic() - began) / seconds) < until and deadline() > 0:
            chain.step(TUNING.moves_at_once, progress)

    with ThreadPoolExecutor(count) as pool:
        tell_at, has_cooled = 0.0, False
        for seconds in _lengths(deadline()):
            began = time.monotonic()
            seconds = min(seconds, deadline())
            meetings = max(TUNING.meetings, int(seconds / TUNING.longest_round))
            for meeting in range(1, meetings + 1):
                if deadline() <= 0:
                    break
                rounds = [
                    pool.submit(work, each, began, seconds, meeting / meetings) for each in chains
                ]
                if has_cooled or (not is_told and time.monotonic() > tell_at):
                    telling = time.monotonic()
                    yield found(is_cold=has_cooled)
                    took = time.monotonic() - telling
                    tell_at, is_told = telling + max(1, took / TUNING.telling_for), True
                    has_cooled = False
                for each in rounds:
                    each.result()
                leader = min(chains, key=lambda chain: chain.best_rank)
                if leader.best_rank < best_rank:
                    best.chain[0]["best"] = leader.loaded.chain[0]["best"]
                    best.chain[0]["setups"] = leader.loaded.chain[0]["setups"]
                    best_rank, is_told = leader.best_rank, False
                _go_with_the_winners(chains)
            has_cooled = True
    yield found(is_cold=True)


def _lengths(seconds: float) -> list[float]:
    """The short coolings give a good schedule to whoever stops the search early."""
    lengths = [seconds]
    while lengths[0] / TUNING.slower_by >= TUNING.shortest_cooling:
        lengths.insert(0, lengths[0] / TUNING.slower_by)
    return lengths


def _go_with_the_winners(chains: list[Annealer]) -> None:
    """The worse half of the chains goes on from where the better half is."""
    ranked = sorted(chains, key=lambda chain: chain.price)
    for winner, loser in zip(ranked[: len(ranked) // 2], reversed(ranked), strict=False):
        loser.become(winner)
