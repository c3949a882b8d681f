"""A plan in words: its figures, why it runs no longer, and what to change."""

from collections.abc import Iterable
from decimal import Decimal

from mbptm.base.exact import DECIMALS
from mbptm.batch.changes import Change
from mbptm.batch.conditions import Condition
from mbptm.batch.solver import Plan
from mbptm.words.amounts import Figure, amount, decimals_for, duration, percent
from mbptm.words.catalogue import N_, _, ngettext

REASONS_SHOWN = 4
FIGURES = N_("Batch time"), N_("Output"), N_("Demand met"), N_("Outlets"), N_("Factory stock")

_CONDITIONS = {
    "time_limit": N_("Time limit"),
    "product_space": N_("Room for {product}"),
    "combined_total": N_("Outlets and stock together"),
    "outlet_total": N_("Outlet total"),
    "stock_total": N_("Stock total"),
}
# fmt: off
_REASONS = {
    "time_limit": N_("The time limit of {time} is reached."),
    "product_space": N_("{product} runs out of room: minute {minute:,} would need {needed} in outlets and stock, and its own limits allow {available}."),
    "combined_total": N_("Outlets and stock together run out: minute {minute:,} would need {needed} of room, and there is {available}."),
    "outlet_total": N_("The outlets run out: by minute {minute:,}, {needed} would be over the products' stock limits and have to go to the outlets, which take {available} in total."),
    "stock_total": N_("The factory stock runs out: by minute {minute:,}, {needed} would be over the products' outlet limits and have to go to stock, which takes {available} in total."),
}
_OVERFILLS = {
    "combined_total": N_("Outlets and stock together would be {over} over: {needed} in room for {available}."),
    "outlet_total": N_("The outlets would be {over} over: {needed} in room for {available}."),
    "stock_total": N_("The factory stock would be {over} over: {needed} in room for {available}."),
}
# fmt: on
_STEPS = {
    "max_time": N_("Keep the extruder for {more} more: {new} instead of {old}."),
    "outlet_total": N_("Find {more} more outlet space in total: {new} instead of {old}."),
    "stock_total": N_("Find {more} more stock space in total: {new} instead of {old}."),
    "outlet_limit": N_("Let the outlets take {more} more of {product}: {new} instead of {old}."),
    "stock_limit": N_("Let the stock hold {more} more of {product}: {new} instead of {old}."),
    "demand": N_("Sell {more} more of {product}: {new} instead of {old}."),
}


def figures(plan: Plan) -> list[Figure]:
    """The answer's headline numbers, the batch time first."""
    batch, totals, unit = plan.batch, plan.totals, plan.batch.unit

    def store(held: float, limit: float | None) -> tuple[str, str]:
        if limit is None:
            return amount(held, unit), _("no limit")
        share = percent(held / limit if limit else 1)
        return amount(held, unit), _("{share} of {limit}", share=share, limit=amount(limit, unit))

    available, orders = _("no time limit"), _("no open orders")
    if batch.max_time is not None:
        available = _("of {limit} available", limit=duration(batch.max_time))
    if demand := totals["to_demand"] + totals["unmet_demand"]:
        orders = _("of {limit}", limit=amount(demand, unit))
    values = [
        (duration(plan.time), available),
        (amount(totals["production"], unit), product_count(len(plan.distribution))),
        (percent(plan.demand_met), orders),
        store(totals["to_outlet"], batch.outlet_total),
        store(totals["to_stock"], batch.stock_total),
    ]
    return [Figure(_(name), *value) for name, value in zip(FIGURES, values, strict=True)]


def product_count(count: int) -> str:
    return ngettext("{count} product", "{count:,} products", count)


def condition_name(kind: str, product: str | None) -> str:
    return _(_CONDITIONS[kind], product=product)


def reasons(plan: Plan) -> list[str]:
    """Why the batch runs no longer, a sentence for each binding condition."""
    count = len(plan.binding)
    if not count:
        return [_("This run is shorter than the longest possible, by choice.")]
    lines = [_("The batch cannot run for even one minute.")] if plan.time == 0 else []
    lines += [_reason(condition, plan.batch.unit) for condition in plan.binding[:REASONS_SHOWN]]
    if count > REASONS_SHOWN:
        more = ngettext(
            "{count} more limit is reached in the same minute.",
            "{count:,} more limits are reached in the same minute.",
            count - REASONS_SHOWN,
        )
        lines.append(more)
    if count > 1:
        tie = N_("These {count:,} limits bind together: to run longer, all of them must be eased.")
        lines.append(_(tie, count=count))
    return lines


def _reason(condition: Condition, unit: str) -> str:
    # Enough decimals to show that more is needed than there is.
    decimals = decimals_for(condition.needed)
    while decimals < DECIMALS and condition.needed - condition.available < 10**-decimals:
        decimals += 1
    return _(
        _REASONS[condition.kind],
        product=condition.product,
        time=duration(condition.longest_time),
        minute=condition.longest_time + 1,
        needed=amount(condition.needed, unit, decimals),
        available=amount(condition.available, unit, decimals),
    )


def overfill(condition: Condition, unit: str) -> str:
    return _(
        _OVERFILLS[condition.kind],
        over=amount(condition.needed - condition.available, unit),
        needed=amount(condition.needed, unit),
        available=amount(condition.available, unit),
    )


def advice_title(minutes: int, changes: tuple[Change, ...]) -> str:
    if changes:
        return _("To run for {time}:", time=duration(minutes))
    return _(
        "The batch can already run for {time}. Nothing needs to change.", time=duration(minutes)
    )


def steps(changes: Iterable[Change], unit: str) -> list[str]:
    return [f"{count}. {step(change, unit)}" for count, change in enumerate(changes, start=1)]


def step(change: Change, unit: str) -> str:
    """A change as something to do."""
    if change.limit == "in_batch":
        return _("Take {product} out of the batch.", product=change.product)
    # Subtracting the floats would show their noise.
    more = float(Decimal(str(change.new)) - Decimal(str(change.old)))
    values = {"more": more, "old": change.old, "new": change.new}
    shown = {name: limit_value(change.limit, value, unit) for name, value in values.items()}
    return _(_STEPS[change.limit], product=change.product, **shown)


def limit_value(limit: str, value: float, unit: str) -> str:
    return duration(int(value)) if limit == "max_time" else amount(value, unit, DECIMALS)
