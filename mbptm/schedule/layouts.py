"""Layouts as further batches of a plant. Only those in use are ever added."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

import numpy as np
import pandas as pd

from mbptm.base.exact import Ints, times
from mbptm.base.settings import MINUTES_IN
from mbptm.lanes.ranking import Film, layouts_in_turn
from mbptm.lanes.tube import Tube, rate_digits
from mbptm.schedule.scaled import Machine, ScaledPlant


class Layout(NamedTuple):
    extruder: int
    lanes: tuple[int, ...]
    """The product of each, in rising order."""


def tube_for(plant: ScaledPlant, machine: Machine, products: Ints) -> Tube:
    return Tube.of(machine.figures, plant.width[products].tolist(), plant.grammage[products[0]])


def in_ticks(plant: ScaledPlant, grams: Ints) -> Ints:
    """From g/h to ticks a minute."""
    digits, decimals = rate_digits(grams, plant.unit)
    return times(digits, plant.per_unit // MINUTES_IN["hour"] // 10**decimals).astype(
        plant.rate.dtype
    )


def lane_rates(plant: ScaledPlant, layout: Layout) -> Ints:
    machine, lanes = plant.machines[layout.extruder], np.array(layout.lanes)
    assert machine
    return in_ticks(plant, tube_for(plant, machine, lanes).grams(np.arange(len(lanes))[None])[0])


def fits(plant: ScaledPlant, layout: Layout) -> bool:
    machine, lanes = plant.machines[layout.extruder], list(layout.lanes)
    if not (machine and lanes and {*lanes} <= {*machine.products.tolist()}):
        return False
    figures = machine.figures
    web = sum(Decimal(f"{width:.14g}") for width in (*plant.width[lanes], figures.trim))
    return (
        len({*plant.product_film[lanes]}) == 1
        and len(lanes) <= (figures.lanes or len(lanes))
        and figures.min_width <= float(web) <= figures.max_width
    )


def every_layout(
    plant: ScaledPlant, extruder: int, having: int | None = None
) -> Iterator[tuple[Ints, Ints]]:
    """Arrays of lanes' products and rates, those of the products most in demand first."""
    if not (machine := plant.machines[extruder]):
        return
    wanted = machine.products[
        np.argsort(-plant.demand[machine.products].sum(axis=1), kind="stable")
    ]
    groups = (
        wanted[plant.product_film[wanted] == film] for film in np.unique(plant.product_film[wanted])
    )
    films = [
        Film(tube_for(plant, machine, rows), rows, np.flatnonzero(rows == having).tolist())
        for rows in groups
        if having is None or having in rows
    ]
    for film, layouts in layouts_in_turn(films):
        if len(layouts):
            rates = in_ticks(plant, film.tube.grams(layouts := np.sort(layouts)))
            makes_some = (rates > 0).all(axis=1)
            yield film.rows[layouts[makes_some]], rates[makes_some]


def with_layouts(plant: ScaledPlant, layouts: Iterable[Layout]) -> ScaledPlant:
    """Batches keep their numbers, and layouts that are there already are not added again."""
    known = numbers_of(plant)
    new = [layout for layout in dict.fromkeys(layouts) if layout not in known]
    rate = np.zeros((len(plant.products), len(new)), dtype=plant.rate.dtype)
    for number, layout in enumerate(new):
        np.add.at(rate[:, number], list(layout.lanes), lane_rates(plant, layout))
    machines = [machine for layout in new if (machine := plant.machines[layout.extruder])]

    def longer(column: Ints, more: Iterable[int]) -> Ints:
        return np.append(column, np.fromiter(more, np.int64))

    return replace(
        plant,
        batches=pd.Index(_names(plant, new), dtype="str"),
        rate=np.hstack([plant.rate, rate]),
        layouts=plant.layouts + tuple(layout.lanes for layout in new),
        extruder=longer(plant.extruder, (layout.extruder for layout in new)),
        changeover=longer(plant.changeover, (machine.changeover for machine in machines)),
        min_run=longer(plant.min_run, (machine.min_run for machine in machines)),
        film=longer(plant.film, (plant.product_film[layout.lanes[0]] for layout in new)),
    )


def numbers_of(plant: ScaledPlant) -> dict[Layout, int]:
    pairs = enumerate(zip(plant.extruder.tolist(), plant.layouts, strict=True))
    return {Layout(extruder, lanes): number for number, (extruder, lanes) in pairs if lanes}


def layout_name(extruder: str, lanes: Iterable[str]) -> str:
    counts = Counter(lanes).items()
    return f"{extruder}: " + " + ".join(
        f"{count} × {name}" if count > 1 else name for name, count in counts
    )


def _names(plant: ScaledPlant, new: list[Layout]) -> list[str]:
    names, products = dict.fromkeys(plant.batches), plant.products.tolist()
    for extruder, lanes in new:
        name = layout_name(plant.extruders[extruder], [products[lane] for lane in lanes])
        while name in names:
            name += "′"
        names[name] = None
    return list(names)
