"""One chain, as Python steers it."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numba.core import event

from mbptm.base.exact import Floats, Ints
from mbptm.schedule.plant.setups import Run
from mbptm.schedule.result import Result
from mbptm.schedule.search.anchor import Anchor
from mbptm.schedule.search.annealing.loading import (
    CHAIN,
    LoadError,
    best_runs,
    best_sequence,
    copy_schedules,
    load_chain,
)
from mbptm.schedule.search.annealing.loading_centres import best_worked
from mbptm.schedule.search.annealing.ranks import ranks_of
from mbptm.schedule.search.annealing.records import MOVE_DRAWS, ROOM_COSTS, RUNS
from mbptm.schedule.search.annealing.steps import take_steps
from mbptm.schedule.search.strategies.strategy import Strategy
from mbptm.schedule.search.tuning import Mix, Move

_MOST_ROOM_FACTOR = 1e6
_WORK_FOR_EACH = {"moves": 6e-7, "runs": 3.5e-8, "product_days": 5.5e-9}
"""The standard seconds for each thing in a chain's `Tally`."""


class BestRuns(NamedTuple):
    """The best schedule that a chain has been at."""

    runs: list[Run]
    sequence: Ints
    """The positions of the book's orders, in the sequence in which they get their goods."""
    worked: Ints
    """The film of the centres' jobs, by step and day."""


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
    """One chain of steps, which begins at the schedule `start`.

    If it `is_tidying`, it keeps what that has reached on the first goal. Raises `LoadError` for
    too many runs, and for the rare valid locks that it cannot lay out.
    """

    def __init__(
        self,
        strategy: Strategy,
        start: Result,
        anchor: Anchor,
        seed: Sequence[int],
        *,
        is_tidying: bool = False,
    ) -> None:
        self._strategy = strategy
        self._plant = strategy.plant
        self._tuning = strategy.tuning
        self._again = bool(anchor.runs)
        self._is_tidying = is_tidying
        self._room_factor = 1.0
        mix = strategy.mix()
        self.loaded = load_chain(self._plant, start, anchor.runs, gated=mix.starts_gated)
        self._fields = self.loaded.chain[0]
        self._fields["random_state"] = np.random.default_rng(seed).integers(2**62)
        self._steer(mix, anchor)
        if not self.step(0, progress=0):
            raise LoadError

    def step(self, count: int, progress: float) -> bool:
        """Tries `count` moves at this share of a cooling. Says whether the chain has valid runs."""
        price_list = self._strategy.tidying_prices if self._is_tidying else self._strategy.prices
        self._prices = price_list(progress, again=self._again)
        self._room_factor = self._next_room_factor(progress)
        prices = self._prices.copy()
        prices[ROOM_COSTS] *= self._room_factor
        self._fields["steering"]["prices"] = prices
        return take_steps(self.loaded.chain, count)

    @property
    def work(self) -> float:
        """Returns the standard seconds of all its steps so far."""
        tally = self._fields["tally"]
        return float(sum(work * tally[name] for name, work in _WORK_FOR_EACH.items()))

    @property
    def price(self) -> float:
        """Returns the price of the schedule that the chain is at, in units of the temperature."""
        return float(self._prices @ self._fields["current"]["costs"])

    @property
    def best_rank(self) -> tuple[float, ...]:
        """Returns the goals of the best schedule that the chain has been at. Less is better."""
        goals: Floats = self._fields["steering"]["ranks"] @ self._fields["best"]["costs"]
        return tuple(np.rint(goals).tolist())

    @property
    def is_full(self) -> bool:
        """Says whether an extruder of the best schedule has no room for another run."""
        return bool(self._fields["best"]["lines"]["count"].max() >= RUNS - 1)

    def best(self) -> BestRuns:
        """Returns the best schedule that the chain has been at."""
        return BestRuns(
            best_runs(self._plant, self.loaded),
            best_sequence(self._plant, self.loaded),
            best_worked(self._fields, self._plant),
        )

    def become(self, other: "Annealer") -> None:
        """Goes on from where another chain is, with its own random generator."""
        copy_schedules(other.loaded, self.loaded)

    def _steer(self, mix: Mix, anchor: Anchor) -> None:
        """Sets all of the chain's `Steering` that stays the same while it cools."""
        steering = self._fields["steering"]
        shares = dict(mix.shares)
        if self._again:
            shares[Move.RESTORE] = self._tuning.restored
        steering["moves"] = _move_table(shares)
        steering["evened_out"] = mix.evened_out
        steering["for_the_needy"] = mix.for_the_needy
        steering["in_their_way"] = mix.in_their_way
        steering["others_rebooked"] = mix.others_rebooked
        steering["gate_added"] = mix.gate_added
        steering["ranks"] = ranks_of(self._plant, anchor)

    def _next_room_factor(self, progress: float) -> float:
        """Returns how many times its usual price room costs in the next steps.

        Late in a cooling, room gets dearer for as long as a store stays overfull.
        """
        if progress <= self._tuning.dearer_room_from:
            return 1
        is_overfull = self._fields["current"]["costs"][ROOM_COSTS].sum() >= 1 / 2
        change = self._tuning.dearer_room if is_overfull else 1 / self._tuning.dearer_room
        return min(max(self._room_factor * change, 1), _MOST_ROOM_FACTOR)


def _move_table(shares: dict[Move, float]) -> Ints:
    """Returns `MOVE_DRAWS` kinds of move, among which each has about its share."""
    bounds = np.cumsum(list(shares.values())) / sum(shares.values())
    draws = (np.arange(MOVE_DRAWS) + 1 / 2) / MOVE_DRAWS
    return np.array(list(shares))[np.searchsorted(bounds, draws)]
