"""Fills a chain with a plant's routes and their jobs, and reads its best jobs out again."""

from typing import Any

import numpy as np

from mbptm.base.exact import Ints
from mbptm.schedule.booking.jobs import as_planned
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.rules.centres import days_to_first_step
from mbptm.schedule.rules.totals import Goods


def load_centres(chain: Any, plant: ScaledPlant, worked: Ints) -> None:
    """Gives the fields of a `records.Chain` the routes, and what is `worked` by step and day."""
    routes = plant.routes
    stores = plant.stores
    days = len(plant.days)
    data = chain["data"]
    chain["current"]["free"][: len(routes.centres), :days] = routes.seconds

    goods = Goods(plant.arrivals.T, plant.demand.T, plant.sales.T, stores)
    without_runs = goods.levels(goods.usual_targets())
    for store in ("stock", "outlet"):
        held = getattr(without_runs, store)[:, routes.has_steps].sum(axis=1)
        data[f"{store}_total"][:days] -= held.astype(float)

    waits = days_to_first_step(plant.finishing.lead_days, routes.step_counts)
    room = np.minimum(stores.stock_limit, stores.stock_total)
    film_with_room = room // plant.finishing.good_parts * plant.finishing.all_parts
    for product in np.flatnonzero(routes.has_steps).tolist():
        route = data["routes"][product]
        route["step_count"] = routes.step_counts[product]
        route["first_wait"] = waits[product]
        route["room"] = film_with_room[product]
        route["given"][:days] = stores.opening_stock[product] + np.cumsum(plant.arrivals[product])
        for number, position in enumerate(routes.of_product(product)):
            fields = route["steps"][number]
            for name in ("centre", "rate", "setup"):
                fields[name] = getattr(routes.steps[position], name)
            fields["arrived"][:days] = np.cumsum(routes.arriving[position])
            chain["current"]["bookings"][product]["worked"][number, :days] = worked[position]


def best_worked(chain: Any, plant: ScaledPlant) -> Ints:
    """Returns the film of the jobs in a chain's best schedule, by step and day."""
    routes = plant.routes
    products = [step.product for step in routes.steps]
    numbers = np.arange(len(products)) - routes.first_of[products]
    worked = chain["best"]["bookings"]["worked"]
    return as_planned(plant, worked[products, numbers, : len(plant.days)])
