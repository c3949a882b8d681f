import math
from collections import Counter
from fractions import Fraction
from itertools import combinations_with_replacement
from random import Random

import pandas as pd
import pytest

from mbptm import Batch, Extruder, InputError, propose, solve
from mbptm.lanes import ranking, tube
from tests.batches import exact

COLUMNS = ["product", "film", "width", "grammage", "demand", "outlet_limit", "stock_limit"]
IN_UNIT = {"kg": 1000, "g": 1, "t": 10**6}


def catalogue(*rows):
    return pd.DataFrame(rows, columns=COLUMNS)


def random_case(seed):
    random = Random(seed)
    unit = random.choice(["kg", "kg", "kg", "t", "g"])
    size, decimals = 1000 / IN_UNIT[unit], random.choice([0, 1, 3, 5]) + 3 * (unit == "t")

    def room(most, chance_of_none=0.15):
        amount = round(random.uniform(0, most) * size, random.choice([decimals, 3 * (unit == "t")]))
        return None if random.random() < chance_of_none else amount

    rows = [
        (
            f"P{number}",
            film,
            random.choice([150, 200, 250.5, 300, 355.6]),
            grammage,
            room(200, 0),
            room(60),
            room(60),
        )
        for number, (film, grammage) in enumerate(random.choices([("a", 40), ("b", 27.5)], k=5))
    ]
    trim = random.choice([0, 20, 12.5])
    # The range begins and ends exactly at a web.
    ends = sorted(round(sum(row[2] for row in random.choices(rows, k=k)) + trim, 1) for k in (1, 3))
    rates = random.choice([(75, 40), (60.5, None), (None, 33.3), (None, None)])
    extruder = Extruder(ends[1], ends[0], random.choice([2, 3, None]), trim, *rates)
    products = catalogue(*rows).assign(rate=[round(random.uniform(5, 30) * size, 4) for _ in rows])
    return products, extruder, (room(60), room(60), random.choice([120, 480, 900]), "hour"), unit


def by_brute_force(products, extruder, settings, unit):
    found = []
    for _, film in products.groupby("film"):
        rows = list(film.itertuples())
        for count in range(1, (extruder.lanes or 7) + 1):
            for lanes in combinations_with_replacement(rows, count):
                web = sum(exact(lane.width) for lane in lanes) + exact(extruder.trim)
                if not exact(extruder.min_width) <= web <= exact(extruder.max_width):
                    continue
                hauled = web * exact(rows[0].grammage) * exact(extruder.speed) * 60 / 10**6
                flow = min(exact(extruder.throughput), hauled)
                counts = Counter(lane.Index for lane in lanes)
                table = products.loc[list(counts)].assign(lanes=list(counts.values()))
                if flow != math.inf:
                    grams = [
                        math.floor(exact(width) / web * flow * 1000) for width in table["width"]
                    ]
                    table["rate"] = [float(Fraction(each, IN_UNIT[unit])) for each in grams]
                plan = solve(Batch(table, *settings))
                found.append((-plan.totals["to_demand"], -plan.time, count))
    return sorted(found)


def merits(found):
    return [
        (-each.plan.totals["to_demand"], -each.plan.time, len(each.lanes)) for each in found.batches
    ]


@pytest.mark.parametrize("seed", range(25))
def test_equals_trying_every_layout_with_solve(seed, monkeypatch):
    # Small steps, so that every way of splitting the work is taken.
    monkeypatch.setattr(tube, "_CHUNK", 8)
    monkeypatch.setattr(tube, "_LARGEST_TABLE", 10**8 * (seed % 2))
    monkeypatch.setattr(ranking, "_FIRST_PRODUCTS", 4)
    products, extruder, settings, unit = random_case(seed)
    every = by_brute_force(products, extruder, settings, unit)
    found = propose(products, extruder, *settings, unit=unit, top=4)
    assert (merits(found), found.layouts, found.complete) == (every[:4], len(every), True)


def test_the_rates_of_the_models_example():
    products = catalogue(("A", "f", 360, 40, 900, 0, 0), ("B", "F ", 460, None, 900, 0, 0))
    [found] = propose(products, Extruder(840, 840, 3, 20, 75, 40), max_time=60).batches
    assert (found.film, found.web, found.lanes["rate"].tolist()) == ("f", 840, [32.142, 41.071])


def test_a_product_that_fits_no_layout_is_named_with_the_reason():
    products = catalogue(
        *(("ok", "f", 400, 40, 1, 1, 1), ("wide", "f", 790, 40, 1, 1, 1)),
        *(("unknown", "f", None, 40, 1, 1, 1), ("bare", "", 400, 40, 1, 1, 1)),
        *(("black", "k", 400, 40, 1, 1, 1), ("light", "g", 400, None, 1, 1, 1)),
        ("odd", "f", 700, 40, 1, 1, 1),
    )
    found = propose(products, Extruder(820, 800, None, 20, speed=9, films="f | G"))
    assert found.misfits == {
        **{"unknown": "no_width", "bare": "no_film", "black": "other_film"},
        **{"light": "no_grammage", "odd": "no_fit"},
    }
    assert propose(products, Extruder(800, trim=20, throughput=9)).misfits["wide"] == "too_wide"


def test_two_grammages_for_one_film_name_both_rows():
    products = catalogue(
        *[
            (name, "f", 100, grammage, 1, 1, 1)
            for name, grammage in zip("ABC", (None, 40, 45), strict=True)
        ]
    )
    with pytest.raises(InputError, match=r'Row 3, grammage: "45" differs from row 2, .* film "f"'):
        propose(products, Extruder(500, throughput=9))


def many(count):
    return catalogue(*[(f"P{row}", "f", 100 + row, 40, 10 + row, 5, 5) for row in range(count)])


def product_sets(found):
    return [set(each.lanes["product"]) for each in found.batches]


def test_a_product_can_be_demanded_or_left_out_and_near_copies_passed_over():
    given = many(9), Extruder(400, lanes=3, throughput=50)
    assert product_sets(propose(*given, top=2)) == [{"P6", "P7", "P8"}, {"P5", "P7", "P8"}]
    assert product_sets(propose(*given, top=2, varied=True))[1] == {"P4", "P5", "P8"}
    chosen = propose(*given, top=1, including=["P0"], excluding=["P8"])
    assert (product_sets(chosen), chosen.layouts) == ([{"P0", "P6", "P7"}], 1 + 8 + 36)


def test_beyond_the_limit_the_most_wanted_were_tried_and_it_is_said(monkeypatch):
    monkeypatch.setattr(ranking, "MOST_LAYOUTS", 2000)
    found = propose(many(300), Extruder(1500, lanes=3, throughput=50), top=1)
    assert (product_sets(found), found.complete) == ([{"P297", "P298", "P299"}], False)


@pytest.mark.parametrize(
    ("figures", "named"),
    [
        ((0,), "max_width"),
        ((500, 600), "min_width"),
        ((500, 0, 1.5), "lanes"),
        ((500, 0, 1, 500), "trim"),
    ],
)
def test_an_impossible_extruder(figures, named):
    with pytest.raises(InputError) as caught:
        Extruder(*figures)
    assert [problem.column for problem in caught.value.problems] == [named]


def test_pieces_and_endless_batches_are_refused():
    with pytest.raises(InputError, match="by weight"):
        propose(many(2), Extruder(500, throughput=9), unit="units")
    with pytest.raises(InputError, match="for ever"):
        propose(many(2).assign(stock_limit=None), Extruder(500, throughput=9))
