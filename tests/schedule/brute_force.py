"""Tiny plants with one extruder, and their best schedule by trying everything.

It works from the plant's tables, and shares no code with the package.
"""

from fractions import Fraction
from functools import cache
from itertools import product as combinations
from random import Random

import pandas as pd

from tests.plants import MONDAY, TUESDAY, WEDNESDAY, plant

MAKES = {"A": (1, 1), "B": (2, 0)}
"""What each batch makes of P and of Q in a minute, after waste."""
GOALS = {
    "on-time": ("delay", "unmade", "shortfall", "machine_time", "finish"),
    "running-time": ("lateness", "shortfall", "idle", "stock"),
    "few-changeovers": ("lateness", "shortfall", "changeovers", "idle", "stock"),
    "orders-only": ("lateness", "shortfall", "changeovers", "running", "stock"),
}


def tiny_plant(seed, aim, *, round_the_clock):
    """Its orders are even, so that half of one is whole. One may be overdue from the start."""
    random = Random(seed)
    upto = random.randint
    days = [MONDAY, TUESDAY, WEDNESDAY][: upto(2, 3) if round_the_clock else 2]
    longest = 3 if round_the_clock else 1
    lanes = [
        (batch, "E", *own, name, rate)
        for batch, own in {
            "A": (upto(0, longest), upto(1, longest)),
            "B": (1, upto(1, longest + 1)),
        }.items()
        for name, rate in zip("PQ", MAKES[batch], strict=True)
        if rate
    ]
    dates = random.choices(["2027-01-01", *days, *days], k=3)
    orders = [
        (name, date, 2 * upto(1, 3), upto(0, 3) // 3)
        for name, date in zip("PPQ", dates, strict=True)
    ]
    products = [(name, upto(0, 1), upto(1, 4), 0, 0) for name in "PQ"]
    given = plant(products, lanes, orders, [("E", day, upto(2, 4)) for day in days], 1, upto(2, 5))
    calendar = given.tables["calendar"]
    if round_the_clock:
        # Each day has a shift from midnight on, and one up to the next midnight.
        late = calendar.assign(minutes=1, start="23:59")
        calendar = pd.concat(
            [calendar.assign(minutes=calendar["minutes"] - 1, start="00:00"), late]
        )
    lock = {
        "date": [random.choice(days)],
        "extruder": "E",
        "batch": random.choice("AB"),
        "minutes": 1,
    }
    return given.replace(
        calendar=calendar,
        orders=given.tables["orders"].assign(priority=random.choices([1, 1.5, 3, "rush"], k=3)),
        fixed_runs=pd.DataFrame(lock)[: upto(0, 2) // 2],
        tolerance=random.choice([0, 50]),
        carry_over=round_the_clock or bool(upto(0, 1)),
        aim=aim,
    )


def with_rules(plant, seed, rules):
    """Gives a tiny plant some of "lead", "waste" and "minimum".

    Waste is a half, of rates that are twice as high, so that all amounts stay whole.
    """
    random, tables = Random(seed), plant.tables
    products, batches, arrivals = tables["products"], tables["batches"], None
    if "lead" in rules:
        products["lead_days"] = random.choice([(1, 0), (0, 1), (1, 1), (2, 1)])
        # One at most fits whatever else is done, so that no limit has to be raised.
        arrivals = pd.DataFrame(
            {"product": ["P"], "date": random.choice([MONDAY, TUESDAY]), "amount": 1}
        )
    if "waste" in rules:
        products["waste"] = random.choice([(50, 0), (0, 50), (50, 50)])
        is_halved = batches["product"].map(products.set_index("product")["waste"]) > 0
        batches["rate"] = batches["rate"].mask(is_halved, 2 * batches["rate"])
    if "minimum" in rules:
        products["min_stock"] = random.choice([(1, 0), (0, 2), (2, 1), (3, 3)])
        tables["orders"]["demand"] = 2
    return plant.replace(
        products=products, batches=batches, arrivals=arrivals, orders=tables["orders"]
    )


def top_rate(plant):
    return int(plant.tables["batches"].groupby("batch")["rate"].sum().max())


def goals_of(schedule):
    """The same figures as `best_goals` gives, from a schedule's public tables."""
    tables, runs = schedule.plant.tables, schedule.runs
    minutes = tables["calendar"].groupby("date")["minutes"].sum()
    last = runs["date"].max()
    on_last_day = runs[runs["date"] == last][["changeover", "minutes"]].to_numpy().sum()
    in_time = tables["orders"][tables["orders"]["date"] >= minutes.index[0]]
    unsold = in_time["outlet_sales"].sum() - schedule.flows["sold"].sum()
    last_stock = schedule.flows["stock"][-2:].to_numpy()
    below_minimum = (tables["products"].get("min_stock", 0) - last_stock).clip(0).sum()
    scores = {
        "delay": schedule.delay,
        "unmade": schedule.unmade,
        "shortfall": below_minimum + (unsold if schedule.plant.aim == "on-time" else 0),
        "machine_time": schedule.run_minutes
        + schedule.changeover_minutes
        + schedule.unordered / top_rate(schedule.plant),
        "finish": minutes[minutes.index < last].sum() + on_last_day,
        "lateness": schedule.lateness,
        "changeovers": schedule.changeover_minutes,
        "running": schedule.run_minutes,
        "idle": -schedule.run_minutes,
        "stock": schedule.flows["stock"].sum(),
    }
    return [float(scores[name]) for name in GOALS[schedule.plant.aim]]


def best_goals(plant):
    """The aim's goals for the best of all schedules, or None if there is no schedule."""
    calendar = plant.tables["calendar"].groupby("date")["minutes"].sum().astype(int)
    goods = [Goods(plant, name, calendar.index.tolist()) for name in "PQ"]
    names = GOALS[plant.aim]

    def added(goals, **scores):
        return tuple(goal + scores.get(name, 0) for name, goal in zip(names, goals, strict=True))

    # The extruder, each product's goods, and the end of the last run; then the goals so far.
    reached = {(("", 0, 0), tuple(each.opening for each in goods), 0): (0,) * len(names)}
    for day, minutes in enumerate(calendar):
        following, before = {}, int(calendar.iloc[:day].sum())
        for (mounted, levels, finish), goals in reached.items():
            for after, runs, changing in days_of_runs(plant, day, mounted):
                running = sum(time for _, time in runs)
                made = [sum(MAKES[batch][at] * time for batch, time in runs) for at in (0, 1)]
                ends = [
                    each.day_ends(day, *given)
                    for each, *given in zip(goods, levels, made, strict=True)
                ]
                for (first, one), (second, other) in combinations(*ends):
                    if (
                        first[1] + second[1] > plant.stock_total
                        or first[2] + second[2] > plant.outlet_total
                    ):
                        continue
                    assert changing + running <= minutes
                    now = added(added(goals, **one), **other)
                    now = added(now, changeovers=changing, running=running, idle=-running)
                    now = added(now, machine_time=changing + running)
                    state = after, (first, second), before + changing + running if runs else finish
                    following[state] = min(now, following.get(state, now))
        reached = following
    final = [
        added(
            added(added(goals, finish=finish), **goods[0].last(levels[0])),
            **goods[1].last(levels[1]),
        )
        for (_, levels, finish), goals in reached.items()
    ]
    return [float(goal) for goal in min(final)] if final else None


def days_of_runs(plant, day, mounted):
    """Every day's work: what is mounted after it, its batches with their minutes, and changeovers.

    `mounted` is a batch, with what is left of its changeover and of its minimum run.
    """
    tables = plant.tables
    calendar = tables["calendar"].groupby("date")["minutes"].sum().astype(int)
    batches = tables["batches"].groupby("batch")[["changeover", "min_run"]].first().astype(int)
    own = {batch: (changeover, max(least, 1)) for batch, changeover, least in batches.itertuples()}
    may_cross = "start" in tables["calendar"] and day + 1 < len(calendar)
    fixed = tables.get("fixed_runs", pd.DataFrame(columns=["date", "batch", "minutes"]))
    locked = [
        (run.batch, run.minutes) for run in fixed.itertuples() if run.date == calendar.index[day]
    ]
    return _days_of_runs(
        tuple(own.items()), calendar.iloc[day], plant.carry_over, may_cross, tuple(locked), mounted
    )


@cache
def _days_of_runs(own, minutes, carry_over, may_cross, locked, opening):
    def ways(mounted, left, runs, changing):
        on, changeover_left, min_run_left = mounted
        if not min_run_left or (may_cross and not left and runs):
            yield mounted, runs, changing
        for batch, (changeover, least) in own:
            if batch in dict(runs) or (min_run_left and (runs or batch != on)):
                continue
            if carry_over and batch == on:
                changeover, least = changeover_left, max(min_run_left, 1)
            for length in range(1, left + 1):
                changed = min(changeover, length)
                after = batch, changeover - changed, max(least - (length - changed), 0)
                yield from ways(
                    after, left - length, (*runs, (batch, length - changed)), changing + changed
                )

    return [way for way in ways(opening, minutes, (), 0) if way[1][: len(locked)] == locked]


class Goods:
    """One product. Its level is what each order lacks, the stock, the outlets, and what was made.

    That is the sum of what has entered the stock, and what each of the last lead days made.
    """

    def __init__(self, plant, name, dates):
        every = plant.tables["orders"]
        own = every[every["product"] == name]
        limits = plant.tables["products"].set_index("product").loc[name]
        self.stock_limit, self.outlet_limit = (
            int(limits["stock_limit"]),
            int(limits["outlet_limit"]),
        )
        self.demands = [int(each) for each in own["demand"]]
        self.priorities = [Fraction(each) for each in own["priority"]]
        self.dues = [sum(date <= each for date in dates) - 1 for each in own["date"]]
        self.tolerated = [each * int(plant.tolerance) // 100 for each in self.demands]
        self.sales = [int(own["outlet_sales"][own["date"] == date].sum()) for date in dates]
        self.mean = Fraction(int(every["demand"].sum()), len(every))
        self.min_stock, self.top_rate = int(limits.get("min_stock", 0)), top_rate(plant)
        self.film_per_good = Fraction(100, 100 - int(limits.get("waste", 0)))
        self.counts_sales = plant.aim == "on-time"
        coming = plant.tables.get("arrivals", pd.DataFrame(columns=["product", "date", "amount"]))
        coming = coming[coming["product"] == name]
        self.arrivals = [int(coming["amount"][coming["date"] == date].sum()) for date in dates]
        self.opening = tuple(self.demands), 0, 0, (0, (0,) * int(limits.get("lead_days", 0)))
        self.day_ends = cache(lambda *given: list(self._day_ends(*given)))

    def _day_ends(self, day, level, made):
        lacking, stock, outlet, (entered, waiting) = level
        ready, *waiting = (*waiting, made)
        entering = ready + self.arrivals[day]
        due = [at for at, each in enumerate(self.dues) if each <= day]
        for given in combinations(
            *(range(each + 1 if at in due else 1) for at, each in enumerate(lacking))
        ):
            left = tuple(each - got for each, got in zip(lacking, given, strict=True))
            late = [at for at in due if left[at] > self.tolerated[at]]
            scores = {
                "lateness": sum(
                    self.priorities[at] * (left[at] - self.tolerated[at]) for at in late
                ),
                "delay": sum(self._delay(at, first_day=self.dues[at] == day) for at in late),
            }
            there = stock + entering - sum(given)
            for shipped in range(1 if any(left[at] for at in due) else max(there, 0) + 1):
                sold = min(outlet + shipped, self.sales[day])
                kept, held = there - shipped, outlet + shipped - sold
                if 0 <= kept <= self.stock_limit and held <= self.outlet_limit:
                    level = left, kept, held, (entered + entering, tuple(waiting))
                    unsold = self.sales[day] - sold if self.counts_sales else 0
                    yield level, scores | {"stock": kept, "shortfall": unsold}

    def _delay(self, order, *, first_day):
        return self.priorities[order] * (3 * first_day + (1 + self.demands[order] / self.mean) / 2)

    def last(self, level):
        """The scores that only the last day's level decides, and the day before the first."""
        lacking, stock, _, (entered, waiting) = level
        needed = max(sum(self.demands) + sum(self.sales) + self.min_stock, sum(self.arrivals))
        unordered = (max(entered - needed, 0) + sum(waiting)) * self.film_per_good
        overdue = sum(
            self._delay(at, first_day=True) for at, due in enumerate(self.dues) if due < 0
        )
        return {
            "unmade": sum(lacking),
            "machine_time": unordered / self.top_rate,
            "shortfall": max(self.min_stock - stock, 0),
            "delay": overdue,
        }
