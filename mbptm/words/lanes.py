"""Proposals, and whether a batch can run, in words."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from mbptm.base.problems import Notice, listed, quoted
from mbptm.batch.solver import Plan
from mbptm.lanes.fit import Fit
from mbptm.lanes.proposals import Proposal, Proposals
from mbptm.words.amounts import amount, duration, number
from mbptm.words.catalogue import N_, _
from mbptm.words.plans import condition_name

NAMED = 8
"""How many products a sentence names before it counts the rest."""
_MOST_REASONS = 5


class Objection(NamedTuple):
    """What speaks against running a batch as it stands."""

    title: str
    reasons: str

    def __str__(self) -> str:
        return f"{self.title}: {self.reasons}"


def objection(fit: Fit) -> Objection | None:
    """Returns the gravest objection to a batch, or None if there is none."""
    if fit.faults:
        return Objection(_("Cannot run"), _in_short(fit.faults))
    if fit.doubts:
        doubt = _("It is not known whether the extruder can run this.")
        return Objection(_("Not checked"), f"{doubt} {_in_short(fit.doubts)}")
    if fit.has_other_rates:
        warning = _("These lanes fit, but their rates are not those that the extruder gives them.")
        return Objection(_("Check rates"), warning)
    return None


def _in_short(reasons: Sequence[object]) -> str:
    return " ".join(map(str, reasons[:_MOST_REASONS]))


def lane_names(products: Iterable[str] | Mapping[str, int]) -> str:
    """Returns lanes like "2 × A, B", from each lane's product or each product's count of lanes."""
    counts = Counter(products)
    names = [f"{count} × {name}" if count > 1 else name for name, count in counts.items()]
    return listed(names, NAMED)


def outcome(proposal: Proposal) -> str:
    """Returns how long a proposed batch runs, what it serves, and what stops it."""
    plan = proposal.plan
    stopped_by = plan.binding[0]
    return _(
        "Runs {time} and serves {amount} of demand. Film {film}, {web} mm. Stopped by: {limit}.",
        time=duration(plan.time),
        amount=amount(plan.totals["to_demand"], plan.batch.unit),
        film=proposal.film,
        web=number(proposal.web, 1),
        limit=condition_name(stopped_by.kind, stopped_by.product),
    )


def against(proposal: Proposal, now: Plan) -> str:
    """Returns how much more or less demand a proposal serves than the batch that is ticked."""
    gain = proposal.plan.totals["to_demand"] - now.totals["to_demand"]
    if gain > 0:
        sentence = N_("Serves {amount} more than the batch now ticked, which runs {time}.")
    elif gain < 0:
        sentence = N_("Serves {amount} less than the batch now ticked, which runs {time}.")
    else:
        sentence = N_("Serves as much as the batch now ticked, which runs {time}.")
    return _(sentence, amount=amount(abs(gain), now.batch.unit), time=duration(now.time))


def notices_of(proposals: Proposals, most_named: int = NAMED) -> list[Notice]:
    """Returns a notice for each reason why products fit no layout, and one for a cut search."""
    by_reason: dict[str, list[str]] = {}
    for product, reason in proposals.misfits.items():
        by_reason.setdefault(reason, []).append(quoted(product))
    notices = [
        Notice("misfit", {"reason": reason, "names": listed(names, most_named)})
        for reason, names in by_reason.items()
    ]
    if not proposals.complete:
        notices.append(Notice("best_found", {"count": proposals.layouts}))
    return notices
