import json
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from mbptm import Plant, close_day, read_plant, solve_schedule
from mbptm.schedule.plant.relations import MOST_IN_A_PLANT
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.programs.budget import Budget
from mbptm.schedule.programs.program import load
from mbptm.schedule.revising.changes import changes
from mbptm.schedule.search.algorithm import search
from mbptm.schedule.search.anchor import Anchor
from mbptm.schedule.search.annealing.annealer import Annealer
from mbptm.schedule.search.first.batch_by_batch import baseline
from mbptm.schedule.search.first.dispatching import dispatched
from mbptm.schedule.search.progress import Baseline, Incumbent, Progress
from mbptm.schedule.search.proofs.exact import Exact, every_setup
from mbptm.schedule.search.running import BackgroundSearch, stopping_rule
from mbptm.schedule.search.strategies import strategy_for
from mbptm.schedule.search.tuning import Tuning
from mbptm.schedule.tracking.hours import week_of, with_another_day
from mbptm.words.schedules import on_time
from tests.batches import CASES
from tests.benchmarks.measure import compare, process
from tests.plants import (
    EXPECTED,
    MONDAY,
    book,
    factory,
    plant_case,
    plant_workbook,
    random_plant,
    three_shifts,
)

# Products, extruders and days; then the seconds allowed, and the target above the bound.
SIZES = {
    "small": ((10, 2, 5), 10, "0.1%"),
    "medium": ((30, 4, 7), 30, "3%"),
    "large": ((100, 10, 14), 120, "10%"),
}
_ROUNDS, _MOVES_A_ROUND = 100, 100_000
_STARTS = "06:00", "14:00", "22:00"


def at_the_limits(share=1.0, seed=0, load=0.75):
    """A plant on three shifts with this `share` of the most products and extruders, for 92 days.

    At the full size it lists 20,000 products, of which 1,000 have 6,000 order lines. The orders
    ask for the part `load` of what the extruders can melt.
    """
    random = np.random.default_rng(seed)
    listed, in_use, extruder_count = (
        round(MOST_IN_A_PLANT[what] * share) for what in ("products", "in_use", "extruders")
    )
    days = pd.date_range(MONDAY, periods=MOST_IN_A_PLANT["days"])
    extruders = _extruders(extruder_count)
    products = _long_list(random, listed, films=max(in_use // 40, 3))
    used = random.choice(listed, in_use, replace=False)
    products.loc[used[::5], "opening_stock"] = 200
    products.loc[used[::10], "min_stock"] = 300
    kilograms = load * extruders["throughput"].sum() * 24 * len(days)
    orders = _order_lines(random, products["product"][used].to_numpy(), days, kilograms)
    calendar = pd.DataFrame(
        [(name, day, start) for name in extruders["extruder"] for day in days for start in _STARTS],
        columns=["extruder", "date", "start"],
    )
    return Plant(
        products,
        None,
        orders,
        calendar.assign(minutes=480),
        rate_per="hour",
        extruders=extruders,
        film_changes=pd.DataFrame({"from_film": ["*"], "to_film": "*", "minutes": 40}),
        aim="on-time",
        tolerance=5,
    )


def _extruders(count):
    kinds = [(1400, 700, 4, 120), (1000, 450, 3, 80), (700, 250, 2, 50)]
    table = pd.DataFrame(
        [kinds[number % len(kinds)] for number in range(count)],
        columns=["max_width", "min_width", "lanes", "throughput"],
    )
    names = [f"E{number + 1}" for number in range(count)]
    return table.assign(extruder=names, speed=90, trim=20, changeover=20, min_run=60)


def _long_list(random, count, films):
    film = random.integers(films, size=count)
    width = random.integers(20, 66, count) * 10
    return pd.DataFrame(
        {
            "product": [f"Bag {mm // 10} print {number}" for number, mm in enumerate(width)],
            "code": [str(100_000 + number) for number in range(count)],
            "film": [f"Film {number + 1}" for number in film],
            "width": width,
            "grammage": 30 + 2 * film,
            "lead_days": random.integers(1, 3, count),
            "waste": random.integers(2, 6, count),
            "outlet_limit": 0,
            "stock_limit": 8000,
            "opening_stock": 0,
            "min_stock": 0,
        }
    )


def _order_lines(random, products, days, kilograms):
    """Each product has at least one line, and none is due before it could be finished."""
    names = np.concatenate([products, random.choice(products, 5 * len(products))])
    sizes = random.lognormal(0, 0.7, len(names))
    return pd.DataFrame(
        {
            "order": [str(50_000 + number // 2) for number in range(len(names))],
            "customer": [f"Customer {number // 2 % 300}" for number in range(len(names))],
            "product": names,
            "date": random.choice(days[3:], len(names)),
            "demand": np.ceil(sizes / sizes.sum() * kilograms / 10) * 10,
            "priority": random.choice([1, 10], len(names), p=[0.97, 0.03]),
        }
    )


def scheduled(plant, seconds, *flags):
    with tempfile.TemporaryDirectory() as folder:
        source, output = Path(folder, "plant.xlsx"), Path(folder, "schedule.json")
        source.write_bytes(plant_workbook(plant))
        took, peak = process(
            "-m", "mbptm", "schedule", source, "--seconds", seconds, "--output", output, *flags
        )
        return json.loads(output.read_text()), took, peak


def report(name, plant, seconds, bound=None):
    """Without a known bound, the search's own is used."""
    found, took, peak = scheduled(plant, seconds)
    lateness, baseline = found["lateness"], found["baseline_lateness"]
    bound = bound or found["lateness_bound"]
    print(
        f"{name}: lateness {lateness:,.1f}, {lateness / bound - 1:.2%} above {bound:,.1f}; "
        f"own bound {found['lateness_bound']:,.1f}, {found['status']}; "
        f"baseline {baseline:,.1f}; minutes {found['run_minutes']:,} against "
        f"{found['baseline_run_minutes']:,}; {took:.1f} of {seconds} s, {peak:.2f} GB",
        flush=True,
    )


def known():
    for name, (_, seconds, target) in SIZES.items():
        report(
            f"{name} (target: {target})",
            plant_case(name),
            seconds,
            EXPECTED[name]["lateness_bound"],
        )


def others():
    for name, (size, seconds, _) in SIZES.items():
        for seed in (1, 2):
            report(f"random {name}, seed {seed}", random_plant(*size, seed), seconds)
    report("random, 500 products for 31 days", random_plant(500, 30, 31, seed=1), 120)


def order_books():
    for name, (_, seconds, _) in SIZES.items():
        plant, stated = book(name)
        found, took, peak = scheduled(plant, seconds)
        known = stated["changeover_minutes_of_a_schedule_without_lateness"]
        print(
            f"{name} book: lateness {found['lateness']:,.1f} "
            f"({found['lateness'] / stated['demand']:.2%} of demand), "
            f"baseline {found['baseline_lateness']:,.1f}; "
            f"changeovers {found['changeover_minutes']:,} min, "
            f"{found['changeover_minutes'] / known:.2f}x; {took:.1f} of {seconds} s, {peak:.2f} GB",
            flush=True,
        )


def published():
    """The time until nothing is late, for the search and for HiGHS alone on all layouts."""
    for name in ("chvatal", "tln4"):
        plant, start = book(name)[0], time.perf_counter()
        running = BackgroundSearch(plant, stopping_rule(30))
        while not running.outcome.done() and not (
            running.progress and not running.progress.best.goals[0]
        ):
            time.sleep(0.01)
        ours = time.perf_counter() - start
        running.stop()
        lateness, start = running.result().lateness, time.perf_counter()
        scaled = ScaledPlant.of(plant)
        exact = Exact.of(scaled, every_setup(scaled))
        program = load(exact.model, Budget(stopping_rule(30)).until(1), "lateness")
        program.make_whole(exact.model.linear.whole)
        program.solve()
        compare(
            f"{name}, lateness {lateness} and {program.objective:.3g}: search against HiGHS",
            ours,
            time.perf_counter() - start,
            "30 s",
        )


def planning_again():
    """The medium book, after a first day on which one run made 20% less."""
    schedule = solve_schedule(book("medium")[0], seconds=30)
    output = close_day(schedule).record.query("entry == 'made'")
    planned = output.set_index(["note", "product"])["planned"].to_dict()
    for batch in list(dict.fromkeys(batch for batch, _ in planned))[:5]:
        made = {key: 0.8 * amount for key, amount in planned.items() if key[0] == batch}
        closed = close_day(schedule, made=made)
        again = solve_schedule(closed.plant, seconds=10, earlier=closed)
        kept = changes(closed, again).kept
        print(
            f"Kept {kept} of {len(closed.runs)} runs ({kept / len(closed.runs):.0%}; target: 80%); "
            f"lateness from {closed.lateness:,.1f} to {again.lateness:,.1f}",
            flush=True,
        )


def on_three_shifts():
    """Each figure that has a target, counted from the command's JSON."""
    for name, tolerance in (
        ("calm", 0),
        ("calm", 5),
        ("busy", 0),
        ("overloaded", 0),
        ("largest", 0),
    ):
        plant, expected = three_shifts(name)
        plant = plant.replace(tolerance=tolerance)
        found, took, peak = scheduled(plant, expected["seconds"], "--aim=on-time")
        figures = _figures_of(found, plant)
        print(
            f"{name}, tolerance {tolerance}%: {_against_targets(figures, expected)}; "
            f"late orders {figures['late_orders']}; "
            f"changeovers {found['changeover_minutes']:,}; "
            f"{took:.1f} of {expected['seconds']} s, {peak:.2f} GB",
            flush=True,
        )


def with_centres_and_widths():
    """The plants with width changes and least lots, or with printers and sealers."""
    for name in ("widths", "finishing", "quarter"):
        plant, expected = factory(name)
        found, took, peak = scheduled(plant, expected["seconds"], "--aim=on-time")
        figures = _figures_of(found, plant)
        print(
            f"{name}: {_against_targets(figures, expected)}; late orders {figures['late_orders']}; "
            f"{took:.1f} of {expected['seconds']} s, {peak:.2f} GB",
            flush=True,
        )


def _against_targets(figures, expected):
    targets = expected["at_most"].items()
    return "; ".join(f"{key} {figures[key]:,.1f} (at most {most:,})" for key, most in targets)


def five_seeds():
    """The overloaded plant by the clock, and the bag plant with a normal effort."""
    bags = read_plant(CASES / "bag-plant").plant(aim="on-time")
    for name, plant, budget, target in (
        ("overloaded", three_shifts("overloaded")[0], {"seconds": 30}, "a median of 270 or less"),
        ("bag plant", bags, {"effort": "normal"}, "a spread of 5% or less"),
    ):
        found = [solve_schedule(plant, seed=seed, **budget) for seed in range(5)]
        delays = [round(schedule.delay, 1) for schedule in found]
        print(
            f"{name}: delays {delays}, median {np.median(delays)}, "
            f"spread {max(delays) / min(delays) - 1:.1%} (target: {target}); "
            f"on time {[on_time(schedule) for schedule in found]}; "
            f"not made {[round(schedule.unmade) for schedule in found]} kg",
            flush=True,
        )


def _figures_of(found, plant):
    runs, orders = pd.DataFrame(found["runs"]), pd.DataFrame(found["orders"])
    calendar = plant.tables["calendar"].assign(date=lambda table: table["date"].astype("str"))
    late = orders[~(orders["complete"] <= orders["date"])]
    last_days = runs.groupby("extruder")["date"].max()
    busy = runs.assign(minutes=runs["minutes"] + runs["changeover"])
    idle = [
        table["minutes"][table["date"] < table["extruder"].map(last_days)].sum()
        for table in (calendar, busy)
    ]
    follows_a_stop = pd.to_datetime(runs["date"]).dt.day_name() == "Monday"
    goes_on = runs["batch"] == runs.groupby("extruder")["batch"].shift()
    webs = runs["batch"].map(pd.DataFrame(found["batches"]).groupby("batch")["width"].sum())
    return {
        "runs": (~goes_on).sum(),
        "width_change_mm": webs.groupby(runs["extruder"]).diff().abs().sum(),
        "delay": found["delay"],
        "late_orders": len(late),
        "late_rush_orders": (
            (late["priority"] > 1) & (late["date"] >= calendar["date"].min())
        ).sum(),
        "unmade_kg": found["unmade"],
        "unordered_kg": found["unordered"],
        "machine_minutes": busy["minutes"].sum(),
        "scraps_of_runs": (follows_a_stop & goes_on & (runs["minutes"] < 10)).sum(),
        "idle_minutes_between_runs": idle[0] - idle[1],
    }


def stopped_early():
    """The largest plant, stopped 10 seconds into a search of ten minutes."""
    plant = three_shifts("largest")[0]
    running = BackgroundSearch(plant, stopping_rule(600))
    time.sleep(10)
    start = time.perf_counter()
    running.stop()
    delay, took = running.result().delay, time.perf_counter() - start
    first = dispatched(running.scaled).scores.delay / running.scaled.book.per_delay
    print(
        f"Stopped after 10 s: delay {delay:,.1f}, baseline {first:,.1f}; stopping took {took:.1f} s"
    )


def annealer_on_listed_batches():
    """The same plants as `known`, without the search that they would get."""
    for name in ("medium", "large"):
        plant, seconds = plant_case(name), SIZES[name][1]
        scaled = ScaledPlant.of(plant)
        incumbent = Incumbent(scaled, Anchor(), Progress(baseline(scaled), Baseline(0, 0, 0)))
        search(incumbent, Budget(stopping_rule(seconds)), seed=0, tuning=Tuning())
        lateness = incumbent.best.scores.lateness / scaled.per_lateness
        print(
            f"{name}, annealed: lateness {lateness:,.1f}, "
            f"{lateness / EXPECTED[name]['lateness_bound'] - 1:.2%} above the bound",
            flush=True,
        )


def with_lead_and_waste():
    """The busy plant's moves a second on one core, with and without a lead day and 4% waste."""
    plain = three_shifts("busy")[0]
    products, orders, calendar = (plain.tables[name] for name in ("products", "orders", "calendar"))
    longer = with_another_day(calendar, week_of(plain))
    days = pd.DatetimeIndex(longer["date"].unique()).sort_values()
    next_day = days.searchsorted(orders["date"], side="right").clip(max=len(days) - 1)
    finishing = plain.replace(
        products=products.assign(lead_days=1, waste=4),
        orders=orders.assign(date=days[next_day]),
        calendar=longer,
    )
    strategies = [strategy_for(ScaledPlant.of(each), Tuning()) for each in (plain, finishing)]
    chains = [Annealer(each, each.first_schedules()[0], Anchor(), [0]) for each in strategies]
    seconds = [0.0, 0.0]
    # In turns, so that both meet the same load on the machine.
    for progress in np.linspace(0, 1, _ROUNDS):
        for number, chain in enumerate(chains):
            start = time.perf_counter()
            chain.step(_MOVES_A_ROUND, progress)
            seconds[number] += time.perf_counter() - start
    without, with_both = (_ROUNDS * _MOVES_A_ROUND / each for each in seconds)
    print(
        f"Moves a second: {with_both:,.0f} with lead and waste, {without:,.0f} without; "
        f"{with_both / without:.0%} (target: 80%)"
    )
