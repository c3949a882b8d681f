"""A plan in words, for the pages, the exports and the command line alike."""

import math
from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from mbptm.batch.changes import Change
from mbptm.batch.conditions import Condition
from mbptm.batch.solver import Plan
from mbptm.catalogue import label, say

REASONS_SHOWN = 4


class Figure(NamedTuple):
    name: str
    value: str
    against: str


def number(value: float, decimals: int = 3) -> str:
    # By way of its shortest text, so that 1234567890.1 does not show as 1234567890.099999905.
    return f"{Decimal(str(value)):,.{decimals}f}".rstrip("0").rstrip(".")


def amount(value: float, unit: str, decimals: int = 3) -> str:
    return f"{number(value, decimals)} {unit}"


def rounded(value: float, unit: str) -> str:
    """For a headline, where 491.455 could pass for 491 thousand."""
    return amount(value, unit, 4 if value < 1 else 2 if value < 1000 else 1)


def duration(minutes: int) -> str:
    hours, rest = divmod(minutes, 60)
    form = "both" if hours and rest else "hours" if hours else "minutes"
    return say(f"time.{form}", hours=hours, minutes=rest)


def percent(share: float) -> str:
    """Whole percent, but 0% and 100% only when they are exact."""
    whole = round(share * 100)
    if 0 < share < 1 and whole in (0, 100):
        return f"{max(math.floor(share * 1000), 1) / 10}%"
    return f"{whole}%"


def heading(name: str, unit: str | None = None) -> str:
    """A column's or a limit's name as a title: "Outlet limit (kg)"."""
    return label(name).capitalize() + (f" ({unit})" if unit else "")


def condition_name(kind: str, product: str | None) -> str:
    return say(f"condition.{kind}", product=product)


def reason(condition: Condition, unit: str) -> str:
    # Enough decimals to show that more is needed than there is.
    decimals = 3 if condition.needed - condition.available >= 0.002 else 9
    return say(
        f"reason.{condition.kind}",
        product=condition.product,
        time=duration(condition.longest_time),
        minute=condition.longest_time + 1,
        needed=amount(condition.needed, unit, decimals),
        available=amount(condition.available, unit, decimals),
    )


def reasons(plan: Plan) -> list[str]:
    """Why the batch runs no longer, a sentence for each binding condition."""
    count = len(plan.binding)
    if not count:
        return [say("reason.shorter")]
    lines = [say("reason.zero")] if plan.time == 0 else []
    lines += [reason(condition, plan.batch.unit) for condition in plan.binding[:REASONS_SHOWN]]
    if count > REASONS_SHOWN:
        lines.append(say("reason.more", count=count - REASONS_SHOWN))
    if count > 1:
        lines.append(say("reason.several", count=count))
    return lines


def steps(changes: Iterable[Change], unit: str) -> list[str]:
    return [f"{count}. {step(change, unit)}" for count, change in enumerate(changes, start=1)]


def step(change: Change, unit: str) -> str:
    """A change as something to do."""
    if change.limit == "in_batch":
        return say("step.in_batch", product=change.product)
    # Subtracting the floats would show their noise.
    more = float(Decimal(str(change.new)) - Decimal(str(change.old)))
    values = {"more": more, "old": change.old, "new": change.new}
    shown = {name: limit_value(change.limit, value, unit) for name, value in values.items()}
    return say(f"step.{change.limit}", product=change.product, **shown)


def limit_value(limit: str, value: float, unit: str) -> str:
    return duration(int(value)) if limit == "max_time" else amount(value, unit, 9)


def figures(plan: Plan) -> list[Figure]:
    """The answer's headline numbers, the batch time first."""
    batch, totals = plan.batch, plan.totals

    def store(name: str, held: float, limit: float | None) -> Figure:
        against = say("summary.no_limit")
        if limit is not None:
            share = percent(held / limit if limit else 1)
            against = say("summary.full", share=share, limit=amount(limit, batch.unit))
        return Figure(say(f"summary.{name}"), rounded(held, batch.unit), against)

    available, orders = say("summary.no_time_limit"), say("summary.no_demand")
    if batch.max_time is not None:
        available = say("summary.available", limit=duration(batch.max_time))
    if demand := totals["to_demand"] + totals["unmet_demand"]:
        orders = say("summary.of", limit=amount(demand, batch.unit))
    products = say("summary.products", count=len(plan.distribution))
    return [
        Figure(say("summary.time"), duration(plan.time), available),
        Figure(say("summary.output"), rounded(totals["production"], batch.unit), products),
        Figure(say("summary.demand_met"), percent(plan.demand_met), orders),
        store("outlets", totals["to_outlet"], batch.outlet_total),
        store("stock", totals["to_stock"], batch.stock_total),
    ]
