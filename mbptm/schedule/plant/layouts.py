"""The layouts that fit a plant's extruders, and the names under which setups are shown."""

from collections.abc import Iterable, Iterator

import numpy as np

from mbptm.base.exact import Ints
from mbptm.lanes.ranking import Film, layouts_in_turn
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.plant.setups import NAME_MARK, Machine, Setup, layout_name


def every_layout(
    plant: ScaledPlant, extruder: int, having: int | None = None
) -> Iterator[tuple[Ints, Ints]]:
    """Yields arrays of products and of rates, by layout and lane. Rates are in ticks a minute.

    The layouts of the products most in demand come first. `having` is a product that all must have.
    """
    machine = plant.machines[extruder]
    if not machine:
        return
    for film, layouts in layouts_in_turn(_films_by_demand(plant, machine, having)):
        if len(layouts):
            layouts = np.sort(layouts)
            rates = machine.in_ticks(film.tube.grams(layouts)).astype(plant.demand.dtype)
            every_lane_makes_some = (rates > 0).all(axis=1)
            yield film.rows[layouts[every_lane_makes_some]], rates[every_lane_makes_some]


def _films_by_demand(plant: ScaledPlant, machine: Machine, having: int | None) -> list[Film]:
    """Returns the machine's films, each with its products from the most demand to the least."""
    wanted_first = np.argsort(-plant.total_demand[machine.products], kind="stable")
    film_of = machine.product_film[machine.products[wanted_first]]
    films = []
    for film in np.unique(film_of) if having is None else [machine.product_film[having]]:
        positions = wanted_first[film_of == film]
        products = machine.products[positions]
        if having is None or having in products:
            fixed = np.flatnonzero(products == having).tolist()
            films.append(Film(machine.tube.only(positions), products, fixed))
    return films


def batch_names(plant: ScaledPlant, setups: Iterable[Setup]) -> dict[Setup, str]:
    """Returns a distinct name for each setup: a listed batch's own, or one made of its lanes."""
    products = plant.products.tolist()
    extruders = plant.extruders.tolist()
    taken = set(plant.listed)
    names = {}
    for setup in dict.fromkeys(setups):
        name = setup.listed
        if not name:
            lanes = [products[lane] for lane in setup.products]
            name = layout_name(extruders[setup.extruder], lanes)
            while name in taken:
                name += NAME_MARK
            taken.add(name)
        names[setup] = name
    return names
