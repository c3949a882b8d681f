"""Proposals in words."""

from collections import Counter
from collections.abc import Iterable, Mapping

from mbptm.base.problems import Notice, listed, quoted
from mbptm.batch.solver import Plan
from mbptm.lanes.proposals import Proposal, Proposals
from mbptm.words.amounts import amount, duration, number
from mbptm.words.catalogue import N_, _
from mbptm.words.plans import condition_name

NAMED = 8
_AGAINST = {
    1: N_("Serves {amount} more than the batch now ticked, which runs {time}."),
    0: N_("Serves as much as the batch now ticked, which runs {time}."),
    -1: N_("Serves {amount} less than the batch now ticked, which runs {time}."),
}


def lane_names(products: Iterable[str] | Mapping[str, int]) -> str:
    counts = Counter(products).items()
    return listed([f"{count} × {name}" if count > 1 else name for name, count in counts], NAMED)


def outcome(proposal: Proposal) -> str:
    plan = proposal.plan
    return _(
        "Runs {time} and serves {amount} of demand. Film {film}, {web} mm. Stopped by: {limit}.",
        time=duration(plan.time),
        amount=amount(plan.totals["to_demand"], plan.batch.unit),
        film=proposal.film,
        web=number(proposal.web, 1),
        limit=condition_name(plan.binding[0].kind, plan.binding[0].product),
    )


def against(proposal: Proposal, now: Plan) -> str:
    gain = proposal.plan.totals["to_demand"] - now.totals["to_demand"]
    sentence = _AGAINST[(gain > 0) - (gain < 0)]
    return _(sentence, amount=amount(abs(gain), now.batch.unit), time=duration(now.time))


def notices_of(found: Proposals, most_named: int = NAMED) -> list[Notice]:
    by_reason: dict[str, list[str]] = {}
    for product, reason in found.misfits.items():
        by_reason.setdefault(reason, []).append(quoted(product))
    notices = [
        Notice("misfit", {"reason": reason, "names": listed(names, most_named)})
        for reason, names in by_reason.items()
    ]
    return notices + [Notice("best_found", {"count": found.layouts})] * (not found.complete)
