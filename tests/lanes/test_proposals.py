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
GRAMS_IN = {"kg": 1000, "g": 1, "t": 10**6}


def catalogue(*rows):
    return pd.DataFrame(rows, columns=COLUMNS)


def random_case(seed):
    """Five products of two films, an extruder, and the other arguments of a batch."""
    random = Random(seed)
    unit = random.choice(["kg", "kg", "kg", "t", "g"])
    per_kg = 1000 / GRAMS_IN[unit]
    decimals_of_a_kg = 3 if unit == "t" else 0
    decimals = random.choice([0, 1, 3, 5]) + decimals_of_a_kg

    def room(most_kg, chance_of_none=0.15):
        amount = random.uniform(0, most_kg) * per_kg
        amount = round(amount, random.choice([decimals, decimals_of_a_kg]))
        return None if random.random() < chance_of_none else amount

    rows = []
    widths = []
    for number, (film, grammage) in enumerate(random.choices([("a", 40), ("b", 27.5)], k=5)):
        width = random.choice([150, 200, 250.5, 300, 355.6])
        demand = room(200, chance_of_none=0)
        rows.append((f"P{number}", film, width, grammage, demand, room(60), room(60)))
        widths.append(width)
    trim = random.choice([0, 20, 12.5])

    def random_web(lanes):
        return round(sum(random.choices(widths, k=lanes)) + trim, 1)

    # The range begins and ends exactly at a web.
    min_width, max_width = sorted([random_web(lanes=1), random_web(lanes=3)])
    throughput, speed = random.choice([(75, 40), (60.5, None), (None, 33.3), (None, None)])
    extruder = Extruder(max_width, min_width, random.choice([2, 3, None]), trim, throughput, speed)
    rates = [round(random.uniform(5, 30) * per_kg, 4) for _ in rows]
    settings = {
        "outlet_total": room(60),
        "stock_total": room(60),
        "max_time": random.choice([120, 480, 900]),
        "rate_per": "hour",
        "unit": unit,
    }
    return catalogue(*rows).assign(rate=rates), extruder, settings


def layouts_that_fit(products, extruder):
    for _, film in products.groupby("film"):
        for count in range(1, (extruder.lanes or 7) + 1):
            for lanes in combinations_with_replacement(film.itertuples(), count):
                web = sum(exact(lane.width) for lane in lanes) + exact(extruder.trim)
                if exact(extruder.min_width) <= web <= exact(extruder.max_width):
                    yield lanes, web


def merit(plan, lane_count):
    """Sorts the best first: most demand served, longest time, fewest lanes."""
    return -plan.totals["to_demand"], -plan.time, lane_count


def merits_by_brute_force(products, extruder, settings):
    merits = []
    for lanes, web in layouts_that_fit(products, extruder):
        lane_counts = Counter(lane.Index for lane in lanes)
        table = products.loc[list(lane_counts)].assign(lanes=list(lane_counts.values()))
        hauled = web * exact(lanes[0].grammage) * exact(extruder.speed) * 60 / 10**6
        kg_an_hour = min(exact(extruder.throughput), hauled)
        if kg_an_hour != math.inf:
            shares = [exact(width) / web for width in table["width"]]
            grams = [math.floor(share * kg_an_hour * 1000) for share in shares]
            table["rate"] = [float(Fraction(rate, GRAMS_IN[settings["unit"]])) for rate in grams]
        merits.append(merit(solve(Batch(table, **settings)), len(lanes)))
    return sorted(merits)


@pytest.mark.parametrize("seed", range(25))
def test_equals_trying_every_layout_with_solve(seed, monkeypatch):
    # Small steps, so that every way of splitting the work is taken.
    monkeypatch.setattr(tube, "_CHUNK", 8)
    monkeypatch.setattr(tube, "_LARGEST_TABLE", 10**8 * (seed % 2))
    monkeypatch.setattr(ranking, "_FIRST_PRODUCTS", 4)
    products, extruder, settings = random_case(seed)
    all_merits = merits_by_brute_force(products, extruder, settings)
    proposals = propose(products, extruder, **settings, top=4)
    assert [merit(batch.plan, len(batch.lanes)) for batch in proposals.batches] == all_merits[:4]
    assert proposals.layouts == len(all_merits)
    assert proposals.complete is True


def test_lanes_share_the_throughput_by_width_as_in_the_models_example():
    products = catalogue(("A", "f", 360, 40, 900, 0, 0), ("B", "F ", 460, None, 900, 0, 0))
    extruder = Extruder(max_width=840, min_width=840, lanes=3, trim=20, throughput=75, speed=40)
    [proposal] = propose(products, extruder, max_time=60).batches
    assert (proposal.film, proposal.web) == ("f", 840)
    assert proposal.lanes["rate"].tolist() == [32.142, 41.071]


def test_a_product_that_fits_no_layout_is_named_with_the_reason():
    products = catalogue(
        ("ok", "f", 400, 40, 1, 1, 1),
        ("wide", "f", 790, 40, 1, 1, 1),
        ("unknown", "f", None, 40, 1, 1, 1),
        ("bare", "", 400, 40, 1, 1, 1),
        ("black", "k", 400, 40, 1, 1, 1),
        ("light", "g", 400, None, 1, 1, 1),
        ("odd", "f", 700, 40, 1, 1, 1),
    )
    extruder = Extruder(max_width=820, min_width=800, trim=20, speed=9, films="f | G")
    assert propose(products, extruder).misfits == {
        "unknown": "no_width",
        "bare": "no_film",
        "black": "other_film",
        "light": "no_grammage",
        "odd": "no_fit",
    }
    narrower = Extruder(max_width=800, trim=20, throughput=9)
    assert propose(products, narrower).misfits["wide"] == "too_wide"


def test_two_grammages_for_one_film_name_both_rows():
    products = catalogue(
        ("A", "f", 100, None, 1, 1, 1),
        ("B", "f", 100, 40, 1, 1, 1),
        ("C", "f", 100, 45, 1, 1, 1),
    )
    with pytest.raises(InputError, match=r'Row 3, grammage: "45" differs from row 2, .* film "f"'):
        propose(products, Extruder(500, throughput=9))


THREE_LANES = Extruder(max_width=400, lanes=3, throughput=50)


def rising_demand(count):
    """Products P0, P1, … of one film, each a little wider and more in demand than the last."""
    return catalogue(*[(f"P{row}", "f", 100 + row, 40, 10 + row, 5, 5) for row in range(count)])


def product_sets(proposals):
    return [set(batch.lanes["product"]) for batch in proposals.batches]


def test_the_products_most_in_demand_are_proposed_first():
    proposals = propose(rising_demand(9), THREE_LANES, top=2)
    assert product_sets(proposals) == [{"P6", "P7", "P8"}, {"P5", "P7", "P8"}]


def test_a_varied_list_passes_over_near_copies():
    _, second = product_sets(propose(rising_demand(9), THREE_LANES, top=2, varied=True))
    assert second == {"P4", "P5", "P8"}


def test_a_product_can_be_demanded_or_left_out():
    proposals = propose(rising_demand(9), THREE_LANES, top=1, including=["P0"], excluding=["P8"])
    assert product_sets(proposals) == [{"P0", "P6", "P7"}]
    assert proposals.layouts == 1 + 8 + 36  # P0 alone, with one more lane, and with two.


def test_beyond_the_limit_the_most_wanted_were_tried_and_it_is_said(monkeypatch):
    monkeypatch.setattr(ranking, "MOST_LAYOUTS", 2000)
    proposals = propose(rising_demand(300), Extruder(1500, lanes=3, throughput=50), top=1)
    assert product_sets(proposals) == [{"P297", "P298", "P299"}]
    assert proposals.complete is False


@pytest.mark.parametrize(
    ("figures", "named"),
    [
        ({"max_width": 0}, "max_width"),
        ({"max_width": 500, "min_width": 600}, "min_width"),
        ({"max_width": 500, "lanes": 1.5}, "lanes"),
        ({"max_width": 500, "lanes": 1, "trim": 500}, "trim"),
    ],
)
def test_an_impossible_extruder_is_refused_with_the_figure_at_fault(figures, named):
    with pytest.raises(InputError) as caught:
        Extruder(**figures)
    assert [problem.column for problem in caught.value.problems] == [named]


def test_an_extruder_that_sets_rates_refuses_quantities_in_pieces():
    with pytest.raises(InputError, match="by weight"):
        propose(rising_demand(2), Extruder(500, throughput=9), unit="units")


def test_a_layout_that_nothing_stops_is_refused():
    with pytest.raises(InputError, match="for ever"):
        propose(rising_demand(2).assign(stock_limit=None), Extruder(500, throughput=9))
