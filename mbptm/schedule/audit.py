"""Checks a schedule against every rule, in integers. It shares no code with the search."""

import numpy as np

from mbptm.base.exact import Ints
from mbptm.schedule.flows import Flows
from mbptm.schedule.scaled import ScaledPlant


def broken_rules(plant: ScaledPlant, flows: Flows) -> list[str]:
    minutes, runs = flows.minutes, flows.minutes > 0
    busy = np.zeros_like(plant.available)
    np.add.at(busy, plant.extruder, minutes + runs * plant.changeover[:, None])
    output = [plant.rate[:, ran] @ minutes[ran, day] for day, ran in enumerate(runs.T)]

    def level(opening: Ints, change: Ints) -> Ints:
        return opening[:, None] + np.cumsum(change, axis=1)

    holds = {
        "nothing is negative": all((amounts >= 0).all() for amounts in flows),
        "minimum run": ~runs | (minutes >= plant.min_run[:, None]),
        "extruder's day": busy <= plant.available,
        "output": flows.production == np.transpose(output),
        "stock balance": flows.stock
        == level(plant.opening_stock, flows.production - flows.delivered - flows.shipped),
        "outlet balance": flows.outlet == level(plant.opening_outlet, flows.shipped - flows.sold),
        "backlog balance": flows.backlog == np.cumsum(plant.demand - flows.delivered, axis=1),
        "outlet sales": flows.sold <= plant.sales,
        "stock limit": flows.stock <= plant.stock_limit[:, None],
        "outlet limit": flows.outlet <= plant.outlet_limit[:, None],
        "stock total": flows.stock.sum(axis=0) <= plant.stock_total,
        "outlet total": flows.outlet.sum(axis=0) <= plant.outlet_total,
    }
    return [rule for rule, kept in holds.items() if not np.all(kept)]
