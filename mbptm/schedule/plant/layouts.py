"""The layouts that fit a plant's extruders, and the names under which setups are shown."""

from collections.abc import Iterable, Iterator

import numpy as np

from mbptm.base.exact import Ints
from mbptm.lanes.ranking import Film, layouts_in_turn
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.plant.setups import Setup, layout_name


def every_layout(
    plant: ScaledPlant, extruder: int, having: int | None = None
) -> Iterator[tuple[Ints, Ints]]:
    """Yields arrays of products and of rates, by layout and lane. Rates are in ticks a minute.

    The layouts of the products most in demand come first. `having` is a product that all must have.
    """
    if not (machine := plant.machines[extruder]):
        return
    wanted_first = np.argsort(-plant.demand[machine.products].sum(axis=1), kind="stable")
    film_of = machine.product_film[machine.products[wanted_first]]
    films = []
    for film in np.unique(film_of):
        places = wanted_first[film_of == film]
        products = machine.products[places]
        if having is None or having in products:
            fixed = np.flatnonzero(products == having).tolist()
            films.append(Film(machine.tube.only(places), products, fixed))
    for each, layouts in layouts_in_turn(films):
        if len(layouts):
            layouts = np.sort(layouts)
            rates = machine.in_ticks(each.tube.grams(layouts)).astype(plant.demand.dtype)
            makes_some = (rates > 0).all(axis=1)
            yield each.rows[layouts[makes_some]], rates[makes_some]


def batch_names(plant: ScaledPlant, setups: Iterable[Setup]) -> dict[Setup, str]:
    """Returns a name for each setup that no other has."""
    products, extruders = plant.products.tolist(), plant.extruders.tolist()
    taken = set(plant.listed)
    names = {}
    for setup in dict.fromkeys(setups):
        name = setup.listed
        if not name:
            lanes = [products[lane] for lane in setup.products]
            name = layout_name(extruders[setup.extruder], lanes)
            while name in taken:
                name += "′"
            taken.add(name)
        names[setup] = name
    return names
