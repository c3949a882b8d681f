"""Tiny plants with one extruder, and their best schedule by trying everything.

It works from the plant's tables, and shares no code with the package.
"""

import math
from fractions import Fraction
from functools import cache, partial
from itertools import product as combinations
from random import Random
from typing import NamedTuple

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
    changeover_and_min_run = {
        "A": (upto(0, longest), upto(1, longest)),
        "B": (1, upto(1, longest + 1)),
    }
    lanes = [
        (batch, "E", changeover, min_run, name, rate)
        for batch, (changeover, min_run) in changeover_and_min_run.items()
        for name, rate in zip("PQ", MAKES[batch], strict=True)
        if rate
    ]
    dates = random.choices(["2027-01-01", *days, *days], k=3)
    orders = [
        (name, date, 2 * upto(1, 3), upto(0, 3) // 3)
        for name, date in zip("PPQ", dates, strict=True)
    ]
    products = [(name, upto(0, 1), upto(1, 4), 0, 0) for name in "PQ"]
    shifts = [("E", day, upto(2, 4)) for day in days]
    plain = plant(products, lanes, orders, shifts, outlet_total=1, stock_total=upto(2, 5))
    calendar = plain.tables["calendar"]
    if round_the_clock:
        # Each day has a shift from midnight on, and one up to the next midnight.
        early = calendar.assign(minutes=calendar["minutes"] - 1, start="00:00")
        late = calendar.assign(minutes=1, start="23:59")
        calendar = pd.concat([early, late])
    lock = pd.DataFrame(
        {"date": [random.choice(days)], "extruder": "E", "batch": random.choice("AB"), "minutes": 1}
    )
    priorities = random.choices([1, 1.5, 3, "rush"], k=3)
    is_locked = upto(0, 2) == 2
    return plain.replace(
        calendar=calendar,
        orders=plain.tables["orders"].assign(priority=priorities),
        fixed_runs=lock if is_locked else None,
        tolerance=random.choice([0, 50]),
        carry_over=round_the_clock or bool(upto(0, 1)),
        aim=aim,
    )


def with_rules(plant, seed, rules):
    """Gives a tiny plant some of "lead", "waste" and "minimum".

    Waste is a half, of rates that are twice as high, so that all amounts stay whole.
    """
    random = Random(seed)
    tables = plant.tables
    products = tables["products"]
    batches = tables["batches"]
    arrivals = None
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


def with_widths_and_lots(plant, seed, rules):
    """Gives a tiny plant some of "width" and "lot"."""
    random = Random(seed)
    products = plant.tables["products"].assign(width=[100, random.choice([50, 120])])
    extruders = pd.DataFrame({"extruder": ["E"], "max_width": 300})
    if "width" in rules:
        extruders["widening"], extruders["narrowing"] = random.choice([(1, 0), (0, 1), (2, 0.5)])
    if "lot" in rules:
        products["min_lot"] = random.choice([(3, 0), (0, 3), (4, 2), (5, 1)])
        products["stock_limit"] += 2
    return plant.replace(products=products, extruders=extruders, stock_total=plant.stock_total + 2)


def minutes_by_date(plant):
    return plant.tables["calendar"].groupby("date")["minutes"].sum().astype(int)


def top_rate(plant):
    """What the fastest batch makes in a minute, over all its lanes."""
    return int(plant.tables["batches"].groupby("batch")["rate"].sum().max())


def goals_of(schedule):
    """The same figures as `best_goals` gives, from a schedule's public tables."""
    tables = schedule.plant.tables
    runs = schedule.runs
    minutes = minutes_by_date(schedule.plant)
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


class Mounted(NamedTuple):
    """The batch that is on the extruder, and the minutes that it still owes."""

    batch: str = ""
    changeover_left: int = 0
    min_run_left: int = 0
    lot_left: int = 0


class Work(NamedTuple):
    """One way to spend a day."""

    mounted: Mounted
    """What is on the extruder afterwards."""
    runs: tuple = ()
    """Each run's batch and running minutes."""
    changeovers: int = 0


class Level(NamedTuple):
    """Where one product stands at a day's end."""

    lacking: tuple
    """What each of its orders has yet to get."""
    stock: int
    outlet: int
    entered: int
    """The sum of what has entered the stock."""
    in_finishing: tuple
    """What each of the last lead days made."""


class State(NamedTuple):
    """All that the days so far mean for those to come."""

    mounted: Mounted
    levels: tuple
    """The level of P and that of Q."""
    finish: int
    """The moment at which the last run ended."""


def best_goals(plant):
    """The aim's goals for the best of all schedules, or None if there is no schedule."""
    calendar = minutes_by_date(plant)
    goods = [Goods(plant, name, calendar.index.tolist()) for name in "PQ"]
    names = GOALS[plant.aim]

    def added(goals, *more_scores):
        return tuple(
            goal + sum(scores.get(name, 0) for scores in more_scores)
            for name, goal in zip(names, goals, strict=True)
        )

    opening = State(Mounted(), tuple(product.opening for product in goods), finish=0)
    best_so_far = {opening: (0,) * len(names)}
    for day, minutes in enumerate(calendar):
        day_start = int(calendar.iloc[:day].sum())
        works_after = days_of_runs(plant, day)
        following = {}
        for state, goals in best_so_far.items():
            for work in works_after(state.mounted):
                running = sum(length for _, length in work.runs)
                busy = work.changeovers + running
                assert busy <= minutes
                finish = day_start + busy if work.runs else state.finish
                work_scores = {
                    "changeovers": work.changeovers,
                    "running": running,
                    "idle": -running,
                    "machine_time": busy,
                }
                for levels, scores in day_ends_within_totals(plant, goods, day, state, work):
                    reached = State(work.mounted, levels, finish)
                    new_goals = added(goals, work_scores, *scores)
                    following[reached] = min(new_goals, following.get(reached, new_goals))
        best_so_far = following

    final = []
    for state, goals in best_so_far.items():
        last_scores = map(Goods.last, goods, state.levels)
        if not state.mounted.lot_left:
            final.append(added(goals, {"finish": state.finish}, *last_scores))
    return [float(goal) for goal in min(final)] if final else None


def day_ends_within_totals(plant, goods, day, state, work):
    """Every way for both products to end the day after this work: their levels and scores."""
    ends = []
    for position, product in enumerate(goods):
        made = sum(MAKES[batch][position] * length for batch, length in work.runs)
        ends.append(product.day_ends(day, state.levels[position], made))
    for (p, p_scores), (q, q_scores) in combinations(*ends):
        if p.stock + q.stock <= plant.stock_total and p.outlet + q.outlet <= plant.outlet_total:
            yield (p, q), (p_scores, q_scores)


def days_of_runs(plant, day):
    """A function that gives every `Work` that the day allows after what is mounted.

    The tables are read once a day, since that takes far longer than following one state.
    """
    tables = plant.tables
    calendar = minutes_by_date(plant)
    batches = tables["batches"].groupby("batch")[["changeover", "min_run"]].first().astype(int)
    needs = tuple(
        (batch, changeover, width_change_to(plant, batch), max(min_run, 1), lot_of(plant, batch))
        for batch, changeover, min_run in batches.itertuples()
    )
    may_cross = "start" in tables["calendar"] and day + 1 < len(calendar)
    fixed = tables.get("fixed_runs", pd.DataFrame(columns=["date", "batch", "minutes"]))
    locked = tuple(
        (run.batch, run.minutes) for run in fixed.itertuples() if run.date == calendar.index[day]
    )
    minutes = int(calendar.iloc[day])
    return partial(_days_of_runs, needs, minutes, plant.carry_over, may_cross, locked)


def width_change_to(plant, batch):
    """The minutes from the other batch to this one. A has a lane of Q more than B has."""
    figures = plant.tables.get("extruders", {})
    column = "widening" if batch == "A" else "narrowing"
    if column not in figures:
        return 0
    return math.ceil(plant.tables["products"]["width"].iloc[1] / 100 * figures[column].iloc[0])


def lot_of(plant, batch):
    """The minutes in which the batch makes the least lot of each of its products."""
    lots = plant.tables["products"].get("min_lot", [0, 0])
    return max(math.ceil(lot / rate) for lot, rate in zip(lots, MAKES[batch], strict=True) if rate)


@cache
def _days_of_runs(needs, minutes, carry_over, may_cross, locked, opening):
    def ways(work, minutes_left):
        mounted = work.mounted
        flows_into_next_day = may_cross and not minutes_left and work.runs
        if not mounted.min_run_left or flows_into_next_day:
            yield work
        for batch, changeover, width_change, least, lot in needs:
            has_run = batch in dict(work.runs)
            goes_on_from_yesterday = not work.runs and batch == mounted.batch
            if has_run or (mounted.min_run_left and not goes_on_from_yesterday):
                continue
            if carry_over and batch == mounted.batch:
                changeover = mounted.changeover_left
                least = max(mounted.min_run_left, 1)
                lot = mounted.lot_left
            elif mounted.lot_left:
                continue
            elif mounted.batch not in ("", batch):
                changeover += width_change
            for length in range(1, minutes_left + 1):
                changing = min(changeover, length)
                running = length - changing
                owed = (max(minutes - running, 0) for minutes in (least, lot))
                after = Mounted(batch, changeover - changing, *owed)
                longer = Work(after, (*work.runs, (batch, running)), work.changeovers + changing)
                yield from ways(longer, minutes_left - length)

    return [work for work in ways(Work(opening), minutes) if work.runs[: len(locked)] == locked]


class Goods:
    """One product, and every way in which its goods can go."""

    def __init__(self, plant, name, dates):
        all_orders = plant.tables["orders"]
        orders = all_orders[all_orders["product"] == name]
        self.demands = [int(demand) for demand in orders["demand"]]
        self.priorities = [Fraction(priority) for priority in orders["priority"]]
        self.dues = [sum(date <= due for date in dates) - 1 for due in orders["date"]]
        self.tolerated = [demand * int(plant.tolerance) // 100 for demand in self.demands]
        self.sales = [int(orders["outlet_sales"][orders["date"] == date].sum()) for date in dates]
        self.mean_demand = Fraction(int(all_orders["demand"].sum()), len(all_orders))

        figures = plant.tables["products"].set_index("product").loc[name]
        self.stock_limit = int(figures["stock_limit"])
        self.outlet_limit = int(figures["outlet_limit"])
        self.min_stock = int(figures.get("min_stock", 0))
        self.film_per_good = Fraction(100, 100 - int(figures.get("waste", 0)))
        self.top_rate = top_rate(plant)
        self.counts_sales = plant.aim == "on-time"

        coming = plant.tables.get("arrivals", pd.DataFrame(columns=["product", "date", "amount"]))
        coming = coming[coming["product"] == name]
        self.arrivals = [int(coming["amount"][coming["date"] == date].sum()) for date in dates]
        in_finishing = (0,) * int(figures.get("lead_days", 0))
        self.opening = Level(tuple(self.demands), 0, 0, 0, in_finishing)
        self.day_ends = cache(lambda *arguments: list(self._day_ends(*arguments)))

    def _day_ends(self, day, level, made):
        """Every level that the day can end with, and what it adds to the scores."""
        ready, *in_finishing = (*level.in_finishing, made)
        entering = ready + self.arrivals[day]
        due = [order for order, due_day in enumerate(self.dues) if due_day <= day]
        could_get = [
            range(lacking + 1) if order in due else [0]
            for order, lacking in enumerate(level.lacking)
        ]
        for delivered in combinations(*could_get):
            left = tuple(rest - got for rest, got in zip(level.lacking, delivered, strict=True))
            scores = self._late_scores(day, due, left)
            on_hand = level.stock + entering - sum(delivered)
            has_overdue = any(left[order] for order in due)
            most_shipped = 0 if has_overdue else max(on_hand, 0)
            for shipped in range(most_shipped + 1):
                sold = min(level.outlet + shipped, self.sales[day])
                stock = on_hand - shipped
                outlet = level.outlet + shipped - sold
                if 0 <= stock <= self.stock_limit and outlet <= self.outlet_limit:
                    end = Level(left, stock, outlet, level.entered + entering, tuple(in_finishing))
                    lost_sales = self.sales[day] - sold if self.counts_sales else 0
                    yield end, scores | {"stock": stock, "shortfall": lost_sales}

    def _late_scores(self, day, due, left):
        scores = {"lateness": 0, "delay": 0}
        for order in due:
            overdue = left[order] - self.tolerated[order]
            if overdue > 0:
                scores["lateness"] += self.priorities[order] * overdue
                scores["delay"] += self._delay(order, first_day=self.dues[order] == day)
        return scores

    def _delay(self, order, *, first_day):
        """What one day late counts for the order."""
        for_being_late = 3 if first_day else 0
        for_the_day = (1 + self.demands[order] / self.mean_demand) / 2
        return self.priorities[order] * (for_being_late + for_the_day)

    def last(self, level):
        """The scores that only the last day's level decides, and the day before the first."""
        needed = max(sum(self.demands) + sum(self.sales) + self.min_stock, sum(self.arrivals))
        unordered = max(level.entered - needed, 0) + sum(level.in_finishing)
        overdue_at_start = [order for order, due_day in enumerate(self.dues) if due_day < 0]
        return {
            "unmade": sum(level.lacking),
            "machine_time": unordered * self.film_per_good / self.top_rate,
            "shortfall": max(self.min_stock - level.stock, 0),
            "delay": sum(self._delay(order, first_day=True) for order in overdue_at_start),
        }
