"""Cools a chain on every core, and synchronises them as they go."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import NamedTuple

from numba.core import config

from mbptm.schedule.programs.budget import Deadline
from mbptm.schedule.search.annealing.annealer import Annealer, BestRuns
from mbptm.schedule.search.progress import Incumbent
from mbptm.schedule.search.strategies.strategy import Strategy
from mbptm.schedule.search.tuning import Tuning

_MOST_CHAINS = 16
_COUNTED_CHAINS = 2
"""With counted work, the number of cores must have no say."""
_WORK_TO_EVALUATE = 2e-5
"""The standard seconds, for each product and day, that it takes to work out a schedule."""


class Cooling(NamedTuple):
    """One pass from hot to cold."""

    length: float
    """Its part of the budget's `length`."""
    is_tidying: bool = False
    """Whether it keeps what has been reached on the first goal, and works on the others."""


class Chains:
    """One cooling's chains, from the best schedule. Raises `LoadError` if they cannot hold it."""

    def __init__(
        self,
        strategy: Strategy,
        incumbent: Incumbent,
        cooling: Cooling,
        deadline: Deadline,
        seed: Sequence[int],
    ) -> None:
        self._cooling = cooling
        self._deadline = deadline
        annealer = partial(
            Annealer, strategy, incumbent.best, incumbent.anchor, is_tidying=cooling.is_tidying
        )
        cores = min(config.NUMBA_NUM_THREADS, _MOST_CHAINS)  # Those that this process may use.
        count = _COUNTED_CHAINS if deadline.budget.is_counted else cores
        self._tuning = strategy.tuning
        self._chains = [annealer([*seed, number]) for number in range(count)]
        self._keeper = annealer(seed)
        """Has the best schedule of all, which can be read from it while the others go on."""
        work_to_evaluate = _WORK_TO_EVALUATE * strategy.plant.demand.size
        self._between_news = max(self._tuning.news_every, work_to_evaluate / self._tuning.news_for)

    @property
    def is_full(self) -> bool:
        """Says whether an extruder of the best schedule has no room for another run."""
        return self._keeper.is_full

    def best(self) -> BestRuns:
        """Returns the best schedule that any chain has been at."""
        return self._keeper.best()

    def cool(self) -> Iterator[BestRuns | None]:
        """Yields once in each round, while the chains go on: now and then with better runs."""
        deadline = self._deadline
        budget = deadline.budget
        began = budget.spent
        length = min(self._cooling.length, deadline.left)
        rounds = max(self._tuning.least_rounds, int(length / self._tuning.longest_round))
        has_news = False
        news_at = began + self._between_news
        with ThreadPoolExecutor(len(self._chains)) as pool:
            for number in range(1, rounds + 1):
                if deadline.has_passed:
                    return
                deadlines = [deadline.beside() for _ in self._chains]
                steps = [
                    pool.submit(self._step, chain, length, began, number / rounds, its_deadline)
                    for chain, its_deadline in zip(self._chains, deadlines, strict=True)
                ]
                if has_news and budget.spent >= news_at:
                    news_at = budget.spent + self._between_news
                    has_news = False
                    yield self.best()
                else:
                    yield None
                for step, its_deadline in zip(steps, deadlines, strict=True):
                    step.result()
                    budget.wait_for(its_deadline.budget)
                has_news |= self._keep_the_best()
                if self._cooling.is_tidying or number / rounds >= self._tuning.apart_until:
                    self._synchronise()

    def _step(
        self, chain: Annealer, length: float, began: float, until: float, deadline: Deadline
    ) -> None:
        """Takes one chain's steps up to the share `until` of the cooling's `length`."""
        while (share := (deadline.budget.spent - began) / length) < until:
            if deadline.seconds_left <= 0:
                return
            work_before = chain.work
            chain.step(self._tuning.moves_at_once, share)
            deadline.spend(chain.work - work_before)

    def _keep_the_best(self) -> bool:
        """Says whether any chain has found a better schedule, and keeps that."""
        leader = min(self._chains, key=lambda chain: chain.best_rank)
        is_better = leader.best_rank < self._keeper.best_rank
        if is_better:
            self._keeper.become(leader)
        return is_better

    def _synchronise(self) -> None:
        """Lets the worse half of the chains go on from where the better half is."""
        ranked = sorted(self._chains, key=lambda chain: chain.price)
        winners = ranked[: len(ranked) // 2]
        for winner, loser in zip(winners, reversed(ranked), strict=False):
            loser.become(winner)


def coolings(
    deadline: Deadline, tuning: Tuning, is_settled: Callable[[], bool]
) -> Iterator[Cooling]:
    """Yields the coolings up to the deadline, the shortest first, each when it is to begin.

    The short ones give a good schedule to whoever stops the search early. The last tidies the
    best schedule of all, and gets more of the budget once the first goal `is_settled`.
    """
    budget_left = deadline.left
    shares = [1.0]
    while budget_left * shares[0] / tuning.slower_by >= tuning.shortest_cooling:
        shares.insert(0, shares[0] / tuning.slower_by)
    for share in shares:
        for_tidying = tuning.settled_tidying_for if is_settled() else tuning.tidying_for
        yield Cooling(budget_left * (1 - for_tidying) * share / sum(shares))
    yield Cooling(deadline.left, is_tidying=True)
