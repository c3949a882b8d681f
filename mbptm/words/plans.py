"""A plan in words: its figures, why it runs no longer, and what to change."""

from collections.abc import Iterable
from decimal import Decimal

from mbptm.base.exact import DECIMALS
from mbptm.batch.changes import Change
from mbptm.batch.conditions import Condition
from mbptm.batch.solver import Plan
from mbptm.words.amounts import Figure, amount, decimals_for, duration, percent
from mbptm.words.catalogue import N_, _, ngettext

_REASONS_SHOWN = 4
"""How many binding conditions get a sentence. The others are counted."""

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
    """Returns the plan's headline numbers, the batch time first."""
    batch = plan.batch
    output = amount(plan.totals["production"], batch.unit)
    return [
        _time_figure(plan),
        Figure(_("Output"), output, product_count(len(plan.distribution))),
        _demand_figure(plan),
        _store_figure(_("Outlets"), plan.totals["to_outlet"], batch.outlet_total, batch.unit),
        _store_figure(_("Factory stock"), plan.totals["to_stock"], batch.stock_total, batch.unit),
    ]


def _time_figure(plan: Plan) -> Figure:
    if plan.batch.max_time is None:
        against = _("no time limit")
    else:
        against = _("of {limit} available", limit=duration(plan.batch.max_time))
    return Figure(_("Batch time"), duration(plan.time), against)


def _demand_figure(plan: Plan) -> Figure:
    demand = plan.totals["to_demand"] + plan.totals["unmet_demand"]
    if demand:
        against = _("of {limit}", limit=amount(demand, plan.batch.unit))
    else:
        against = _("no open orders")
    return Figure(_("Demand met"), percent(plan.demand_met), against)


def _store_figure(name: str, held: float, limit: float | None, unit: str) -> Figure:
    if limit is None:
        against = _("no limit")
    else:
        looks_full = not limit or amount(held, unit) == amount(limit, unit)
        share = 1 if looks_full else held / limit
        against = _("{share} of {limit}", share=percent(share), limit=amount(limit, unit))
    return Figure(name, amount(held, unit), against)


def product_count(count: int) -> str:
    """Returns a count like "3 products", in the form that the number takes."""
    return ngettext("{count} product", "{count:,} products", count)


def condition_name(kind: str, product: str | None) -> str:
    """Returns the short name of a kind of condition, like "Room for Bag A"."""
    return _(_CONDITIONS[kind], product=product)


def reasons(plan: Plan) -> list[str]:
    """Returns why the batch runs no longer, in a sentence for each binding condition."""
    count = len(plan.binding)
    if not count:
        return [_("This run is shorter than the longest possible, by choice.")]
    lines = []
    if plan.time == 0:
        lines.append(_("The batch cannot run for even one minute."))
    lines += [_reason(condition, plan.batch.unit) for condition in plan.binding[:_REASONS_SHOWN]]
    if count > _REASONS_SHOWN:
        more = ngettext(
            "{count} more limit is reached in the same minute.",
            "{count:,} more limits are reached in the same minute.",
            count - _REASONS_SHOWN,
        )
        lines.append(more)
    if count > 1:
        tie = N_(
            "These {count:,} limits stop the batch together. To run longer, all of them must be eased."
        )
        lines.append(_(tie, count=count))
    return lines


def _reason(condition: Condition, unit: str) -> str:
    decimals = _decimals_that_differ(condition)
    return _(
        _REASONS[condition.kind],
        product=condition.product,
        time=duration(condition.longest_time),
        minute=condition.longest_time + 1,
        needed=amount(condition.needed, unit, decimals),
        available=amount(condition.available, unit, decimals),
    )


def _decimals_that_differ(condition: Condition) -> int:
    """Returns enough decimals to show that more is needed than there is."""
    excess = condition.needed - condition.available
    decimals = decimals_for(condition.needed)
    while decimals < DECIMALS and excess < 10**-decimals:
        decimals += 1
    return decimals


def overfill(condition: Condition, unit: str) -> str:
    """Returns by how much a condition on the totals would be broken, as a sentence."""
    return _(
        _OVERFILLS[condition.kind],
        over=amount(condition.needed - condition.available, unit),
        needed=amount(condition.needed, unit),
        available=amount(condition.available, unit),
    )


def advice_title(minutes: int, changes: tuple[Change, ...]) -> str:
    """Returns the line above the steps to a target time, or says that none are needed."""
    if changes:
        return _("To run for {time}:", time=duration(minutes))
    return _(
        "The batch can already run for {time}. Nothing needs to change.", time=duration(minutes)
    )


def steps(changes: Iterable[Change], unit: str) -> list[str]:
    """Returns the changes as a numbered list of things to do."""
    return [f"{count}. {step(change, unit)}" for count, change in enumerate(changes, start=1)]


def step(change: Change, unit: str) -> str:
    """Returns one change as a sentence that says what to do."""
    if change.limit == "in_batch":
        return _("Take {product} out of the batch.", product=change.product)
    # Subtracting the floats would show their noise.
    more = float(Decimal(str(change.new)) - Decimal(str(change.old)))
    return _(
        _STEPS[change.limit],
        product=change.product,
        more=limit_value(change.limit, more, unit),
        old=limit_value(change.limit, change.old, unit),
        new=limit_value(change.limit, change.new, unit),
    )


def limit_value(limit: str, value: float, unit: str) -> str:
    """Returns a value of the named limit: a duration, or an amount with all its decimals."""
    return duration(int(value)) if limit == "max_time" else amount(value, unit, DECIMALS)
