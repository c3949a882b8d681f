"""The search for a schedule: annealing on every core, and beside it a proof or a bound."""

from concurrent.futures import ThreadPoolExecutor
from typing import TYPE_CHECKING

from mbptm.schedule.aims.aim import FlowTargets
from mbptm.schedule.fitting.flows import with_flows_by_rule
from mbptm.schedule.programs.budget import Budget
from mbptm.schedule.result import Result
from mbptm.schedule.search.preparing import prepare_search
from mbptm.schedule.search.progress import Incumbent
from mbptm.schedule.search.proofs.prover import Prover
from mbptm.schedule.search.strategies import strategy_for
from mbptm.schedule.search.tuning import Tuning

if TYPE_CHECKING:
    from mbptm.schedule.search.annealing.annealer import BestRuns


def search(incumbent: Incumbent, budget: Budget, seed: int, tuning: Tuning) -> None:
    """Improves the incumbent until the budget is used up, or its schedule is proven best.

    Meanwhile another thread may read the incumbent's progress, and stop the budget. Raises
    `SearchError` if the annealer cannot be compiled.
    """
    strategy = strategy_for(incumbent.plant, tuning)
    finishing = budget.until(tuning.finished_by, tuning.finishing_grace)
    annealing = budget.until(tuning.annealed_by).unless(lambda: incumbent.progress.is_optimal)

    # A tiny plant is proven at once, and needs no annealer.
    prover = Prover(incumbent, budget.until(tuning.finished_by))
    prover.wait(until=min(tuning.head_start, tuning.head_start_by * budget.length))
    if annealing.has_passed:
        prover.wait()
        return

    with budget.paused():
        prepare_search(on_compiling=lambda: incumbent.note(is_compiling=True))
    incumbent.note(is_compiling=False)
    # Imported here, because Numba would add half a second to every other command.
    from mbptm.schedule.search.annealing.cooling import Chains, coolings
    from mbptm.schedule.search.annealing.loading import LoadError

    with ThreadPoolExecutor(1) as beside:
        bounding = budget.until(tuning.bound_by).beside()
        bound = beside.submit(strategy.lateness_bound, incumbent.best, bounding)
        in_turn = coolings(annealing, tuning, lambda: strategy.is_settled(incumbent.best))
        for number, cooling in enumerate(in_turn):
            if annealing.has_passed:
                break
            try:
                chains = Chains(strategy, incumbent, cooling, annealing, seed=[seed, number])
            except LoadError:
                incumbent.note(is_cut_short=True)
                break
            for better in chains.cool():
                if better:
                    incumbent.offer(_evaluated(incumbent, better))
                prover.catch_up()
            cooled = _evaluated(incumbent, chains.best())
            incumbent.offer(cooled)
            incumbent.note(is_cut_short=chains.is_full)
            for polished in strategy.polished(cooled, incumbent.best, finishing):
                incumbent.offer(polished)
        prover.wait()
        incumbent.note(bound=max(incumbent.progress.bound, bound.result()))


def _evaluated(incumbent: Incumbent, found: "BestRuns") -> Result:
    return with_flows_by_rule(
        incumbent.plant, found.runs, FlowTargets(worked=found.worked), found.sequence
    )
