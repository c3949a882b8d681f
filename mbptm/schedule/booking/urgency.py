"""How soon the orders need the film that waits at a step."""

from bisect import bisect_right
from typing import NamedTuple

import numpy as np

from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.rules.finishing import film_for


class Claim(NamedTuple):
    """An order's claim to the film of one step. The lesser claim is the more urgent."""

    day: int
    """The day by which the step must have worked it, for the order to be on time."""
    less_weight: int
    """The order's weight, below 0, so that the weightier of one day comes first."""
    up_to: int
    """The ticks that the step must have worked since the start, for this and all older orders."""


class Urgency:
    """The claims of a plant's orders, which are worked out for a product when first asked for."""

    def __init__(self, plant: ScaledPlant) -> None:
        self._plant = plant
        self._claims: dict[int, list[Claim]] = {}
        self._of_no_order = Claim(len(plant.days), 0, plant.stores.plenty)

    def next_claim(self, position: int, done: int) -> Claim:
        """Returns the first claim at a step that is still open once it has worked this much."""
        if position not in self._claims:
            self._find_claims(self._plant.routes.steps[position].product)
        claims = self._claims[position]
        served = bisect_right(claims, done, key=lambda claim: claim.up_to)
        return claims[served] if served < len(claims) else self._of_no_order

    def _find_claims(self, product: int) -> None:
        plant = self._plant
        book = plant.book
        orders = book.of_product(product)
        without_film = plant.stores.opening_stock[product] + np.cumsum(plant.arrivals[product])
        ordered = np.cumsum(book.parts[:, orders].sum(axis=0))
        lacking = np.maximum.accumulate(ordered - without_film[book.day[orders]])
        film = film_for(lacking, plant.finishing.of(product))
        for position in reversed(plant.routes.of_product(product)):
            days = book.due[orders] - plant.routes.steps[position].to_go
            columns = days.tolist(), (-book.weight[orders]).tolist(), film.tolist()
            self._claims[position] = list(map(Claim, *columns))
            # What waits here already need not pass the steps before.
            film = film - plant.routes.arriving[position].sum()
