"""Checks a schedule against every rule, in integers. It shares no code with the search."""

import math
from fractions import Fraction
from functools import lru_cache

import numpy as np

from mbptm.base.exact import Ints
from mbptm.schedule.flows import Flows
from mbptm.schedule.scaled import ScaledPlant

_IN_GRAMS: dict[str, Fraction | int] = {"g": 1, "kg": 1000, "t": 10**6, "lb": Fraction("453.59237")}


def broken_rules(plant: ScaledPlant, flows: Flows) -> list[str]:
    minutes, runs = flows.minutes, flows.minutes > 0
    changeover, least = _before_each_run(plant, flows)
    busy = np.zeros_like(plant.available)
    np.add.at(busy, plant.extruder, minutes + changeover)
    output = [plant.rate[:, ran] @ minutes[ran, day] for day, ran in enumerate(runs.T)]
    layouts = [batch for batch in np.flatnonzero(runs.any(axis=1)).tolist() if plant.layouts[batch]]
    fitting = [batch for batch in layouts if _fits(plant, batch)]

    def level(opening: Ints, change: Ints) -> Ints:
        return opening[:, None] + np.cumsum(change, axis=1)

    holds = {
        "nothing is negative": all((amounts >= 0).all() for amounts in flows),
        "layout": fitting == layouts,
        "lane rates": all(_has_its_rates(plant, batch) for batch in fitting),
        "changeover": flows.changeover == changeover,
        "minimum run": minutes >= least,
        "extruder's day": busy <= plant.available,
        "output": flows.production == np.transpose(output),
        "stock balance": flows.stock
        == level(plant.opening_stock, flows.production - flows.delivered - flows.shipped),
        "outlet balance": flows.outlet == level(plant.opening_outlet, flows.shipped - flows.sold),
        "backlog balance": flows.backlog == np.cumsum(plant.demand - flows.delivered, axis=1),
        "orders by priority": (flows.overdue.sum(axis=0) == flows.backlog)
        & (np.diff(flows.overdue, prepend=0) <= plant.tiers),
        "lateness": flows.late == (flows.overdue * plant.weights[..., None]).sum(axis=0),
        "fixed runs": _has_its_fixed_runs(plant, flows),
        "orders before outlets": (flows.backlog == 0) | (flows.shipped == 0),
        "outlet sales": flows.sold <= plant.sales,
        "stock limit": flows.stock <= plant.stock_limit[:, None],
        "outlet limit": flows.outlet <= plant.outlet_limit[:, None],
        "stock total": flows.stock.sum(axis=0) <= plant.stock_total,
        "outlet total": flows.outlet.sum(axis=0) <= plant.outlet_total,
    }
    return [rule for rule, kept in holds.items() if not np.all(kept)]


def _before_each_run(plant: ScaledPlant, flows: Flows) -> tuple[Ints, Ints]:
    """Its changeover and its least minutes, by walking through each extruder's runs."""
    changeover, least = np.zeros((2, *flows.minutes.shape), dtype=np.int64)
    batch_on, film_on = plant.opening_batch.tolist(), plant.opening_film.tolist()
    runs = [
        (day, flows.place[batch, day], batch)
        for batch, day in np.argwhere(flows.minutes > 0).tolist()
    ]
    for day, _, batch in sorted(runs):
        extruder, film = plant.extruder[batch], plant.film[batch]
        if not (plant.carry_over and batch_on[extruder] == batch):
            changeover[batch, day] = (
                plant.changeover[batch] + plant.film_change[film_on[extruder], film]
            )
            least[batch, day] = plant.min_run[batch]
        batch_on[extruder], film_on[extruder] = batch, film
    return changeover, least


def _has_its_fixed_runs(plant: ScaledPlant, flows: Flows) -> bool:
    fixed: dict[tuple[int, int], list[tuple[int, int]]] = {}
    for day, batch, minutes in plant.fixed.tolist():
        fixed.setdefault((plant.extruder[batch], day), []).append((batch, minutes))
    for (extruder, day), first in fixed.items():
        ran = np.flatnonzero((plant.extruder == extruder) & (flows.minutes[:, day] > 0)).tolist()
        ran.sort(key=flows.place[:, day].__getitem__)
        if [(batch, flows.minutes[batch, day]) for batch in ran[: len(first)]] != first:
            return False
    return True


def _fits(plant: ScaledPlant, batch: int) -> bool:
    machine, lanes, film = (
        plant.machines[plant.extruder[batch]],
        list(plant.layouts[batch]),
        plant.film[batch],
    )
    if not machine or film < 0 or (plant.product_film[lanes] != film).any():
        return False
    figures = machine.figures
    web = sum(map(_exact, [*plant.width[lanes], figures.trim]))
    in_range = _exact(figures.min_width) <= web <= _exact(figures.max_width)
    return (
        in_range and len(lanes) <= (figures.lanes or math.inf) and figures.runs(plant.films[film])
    )


def _has_its_rates(plant: ScaledPlant, batch: int) -> bool:
    machine, lanes = plant.machines[plant.extruder[batch]], plant.layouts[batch]
    assert machine
    figures, widths = machine.figures, [_exact(plant.width[lane]) for lane in lanes]
    web = sum(widths) + _exact(figures.trim)
    flows = [_exact(figures.throughput)] if figures.throughput else []
    if figures.speed:
        flows.append(web * _exact(plant.grammage[lanes[0]]) * _exact(figures.speed) * 60 / 10**6)
    rates = np.zeros(len(plant.products), dtype=object)
    grams_a_mm = min(flows) * 1000 / web
    for lane, width in zip(lanes, widths, strict=True):
        rate = Fraction(math.floor(width * grams_a_mm)) / _IN_GRAMS[plant.unit]
        rate = Fraction(math.floor(rate * 1000), 1000) if plant.unit == "lb" else rate
        rates[lane] += rate * plant.per_unit / 60
    return bool((rates == plant.rate[:, batch]).all())


@lru_cache(maxsize=4096)
def _exact(value: float) -> Fraction:
    return Fraction(f"{value:.14g}")
