from functools import cache
from itertools import permutations
from itertools import product as combinations
from random import Random

import pandas as pd
import pytest

from mbptm import InputError, solve_schedule
from mbptm.schedule.runs import followed
from mbptm.schedule.scaled import ScaledPlant
from mbptm.schedule.search.annealing import state, steps
from mbptm.schedule.tables import AIMS
from tests.plants import MONDAY, TUESDAY, WEDNESDAY, assert_valid, book, plant
from tests.schedule.search.test_goals import AMPLE, DAYS

MAKES = {"A": (1, 1), "B": (2, 0)}


def tiny(seed, aim):
    """Orders are even, so that half of one is whole."""
    random = Random(seed)
    upto = random.randint
    lanes = [
        (batch, "E", changeover, 1, name, rate)
        for (batch, rates), changeover in zip(MAKES.items(), (upto(0, 1), 1), strict=True)
        for name, rate in zip("PQ", rates, strict=True)
        if rate
    ]
    orders = [(name, random.choice(DAYS), 2 * upto(1, 3), 0) for name in "PPPQ"]
    given = plant(
        [(name, upto(0, 1), upto(1, 4), 0, 0) for name in "PQ"],
        lanes,
        orders,
        [("E", day, upto(2, 4)) for day in DAYS],
        2,
        upto(2, 5),
    )
    fixed = pd.DataFrame(
        {"date": [random.choice(DAYS)], "extruder": "E", "batch": random.choice("AB"), "minutes": 1}
    )
    return given.replace(
        orders=given.tables["orders"].assign(priority=random.choices([1, 1.5, 3, "rush"], k=4)),
        fixed_runs=fixed[: upto(0, 1)],
        tolerance=random.choice([0, 50]),
        carry_over=bool(upto(0, 1)),
        aim=aim,
    )


def brute_force(plant):
    """Every order of runs, and every whole choice of minutes, and of what each order gets."""
    tables, tolerated = plant.tables, plant.tolerance / 100
    orders = list(tables["orders"].itertuples())
    changeover = tables["batches"].groupby("batch")["changeover"].first().to_dict()
    limits = tables["products"][["outlet_limit", "stock_limit"]].astype(int).to_numpy().tolist()
    fixed = {
        f"{run.date:%Y-%m-%d}": (run.batch, run.minutes)
        for run in tables.get("fixed_runs", pd.DataFrame()).itertuples()
    }
    counts, sign = aim_signs = {
        "running-time": (0, -1),
        "few-changeovers": (1, -1),
        "orders-only": (1, 1),
    }[plant.aim]

    @cache
    def day_ends(*given):
        return list(ways(*given))

    def ways(day, product, level, made):
        own = [each for each in orders if each.product == "PQ"[product]]
        lacking, stock, outlet = level
        is_due = [each.date <= pd.Timestamp(day) for each in own]
        for given in combinations(
            *(range(left * due + 1) for left, due in zip(lacking, is_due, strict=True))
        ):
            left, held = (
                tuple(a - b for a, b in zip(lacking, given, strict=True)),
                stock + made - sum(given),
            )
            due = [
                (each, rest)
                for each, rest, now in zip(own, left, is_due, strict=True)
                if now and rest
            ]
            late = sum(
                each.priority * max(rest - tolerated * int(each.demand), 0) for each, rest in due
            )
            for shipped in range(1 if due else limits[product][0] - outlet + 1):
                if 0 <= held - shipped <= limits[product][1]:
                    yield (left, held - shipped, outlet + shipped), late

    opening = tuple(
        (tuple(int(each.demand) for each in orders if each.product == name), 0, 0) for name in "PQ"
    )
    reached = {("", opening): (0, 0, 0, 0)}
    for day, available in zip(DAYS, tables["calendar"]["minutes"], strict=True):
        following = {}
        plans = [
            list(zip(batches, times, strict=True))
            for count in range(3)
            for batches in permutations(MAKES, count)
            for times in combinations(range(1, 5), repeat=count)
        ]
        for ((on, levels), so_far), runs in combinations(reached.items(), plans):
            changing = sum(
                changeover[batch]
                for at, (batch, _) in enumerate(runs)
                if at or batch != on or not plant.carry_over
            )
            running = sum(time for _, time in runs)
            if changing + running > available or (day in fixed and runs[:1] != [fixed[day]]):
                continue
            made = [sum(MAKES[batch][product] * time for batch, time in runs) for product in (0, 1)]
            for first, second in combinations(*map(day_ends, [day] * 2, (0, 1), levels, made)):
                if (stock := first[0][1] + second[0][1]) <= plant.stock_total:
                    added = first[1] + second[1], counts * changing, sign * running, stock
                    goals, end = (
                        tuple(map(sum, zip(so_far, added, strict=True))),
                        (runs[-1][0] if runs else on, (first[0], second[0])),
                    )
                    following[end] = min(goals, following.get(end, goals))
        reached = following
    return min(reached.values(), default=None), aim_signs


@pytest.mark.parametrize("aim", AIMS)
def test_priorities_tolerance_and_fixed_runs_equal_brute_force(aim):
    for seed in range(12):
        plant = tiny(f"{aim} {seed}", aim)
        best, (counts, sign) = brute_force(plant)
        if best is None:
            with pytest.raises(InputError):
                solve_schedule(plant)
            continue
        found = solve_schedule(plant, seconds=AMPLE)
        assert_valid(found)
        stock = found.flows["stock"].sum()
        assert (
            found.lateness,
            counts * found.changeover_minutes,
            sign * found.run_minutes,
            stock,
        ) == best
        assert found.status == "optimal"
        assert solve_schedule(plant, seconds=AMPLE, earlier=found).runs.equals(found.runs)


def one_product(orders, minutes, **settings):
    calendar = [
        ("E", day, each) for day, each in zip((MONDAY, TUESDAY, WEDNESDAY), minutes, strict=False)
    ]
    given = plant([("P", 0, 100, 0, 0)], [("A", "E", 0, 0, "P", 1)], [], calendar, **settings)
    return given.replace(
        orders=pd.DataFrame(orders, columns=["date", "demand", "priority"]).assign(product="P")
    )


def test_stock_is_held_back_for_a_rush_order_that_is_due_later():
    found = solve_schedule(one_product([(MONDAY, 10, None), (TUESDAY, 10, "Rush")], (10, 0, 10)))
    assert found.orders["complete"].tolist() == [pd.Timestamp(WEDNESDAY), pd.Timestamp(TUESDAY)]
    assert found.lateness == 20


@pytest.mark.parametrize(("tolerance", "lateness", "late"), [(0, 0.13, 1), (1, 0, 0)])
def test_a_few_grams_short_are_not_late(tolerance, lateness, late):
    found = solve_schedule(one_product([(MONDAY, 100.13, 1)], [100], tolerance=tolerance))
    assert (found.lateness, len(found.late_orders), found.orders["complete"].isna().sum()) == (
        lateness,
        late,
        late,
    )


def test_annealing_counts_priorities_and_keeps_fixed_runs():
    small, random = book("small")[0], Random(0)
    orders, [extruder, *_] = small.tables["orders"], small.tables["extruders"]["extruder"]
    scaled = ScaledPlant.of(
        small.replace(
            orders=orders.assign(priority=random.choices([1, 1, 2, 10], k=len(orders))),
            calendar=small.tables["calendar"].assign(minutes=200),
            batches=pd.DataFrame(
                {"batch": ["L"], "extruder": extruder, "product": orders["product"][0], "rate": 9}
            ),
            fixed_runs=pd.DataFrame(
                {"date": [TUESDAY], "extruder": extruder, "batch": "L", "minutes": 70}
            ),
            tolerance=1,
            stock_total=None,
        )
    )
    facts = state.facts_of(scaled)
    cooled = state.state_of(scaled, facts, [state.Run(*scaled.fixed[0].tolist())])
    prices = pd.Series([1, 50, 50, 0, 0, 0]).to_numpy(float) / scaled.per_unit / 5
    steps.steps(facts, cooled, prices, 0 * prices, 50_000, 0)
    found = followed(
        scaled,
        state.runs_in(cooled.best_runs, cooled.best_count),
        0 * scaled.demand + scaled.plenty,
    )
    assert found.is_valid
    assert len(found.runs) > 5
    assert found.goals[0] == pytest.approx(
        cooled.best_sums[state.LATE] * state.least_weight(scaled)
    )
