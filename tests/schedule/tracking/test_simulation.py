"""Thirty days of a true plant, whose planner reports little and answers truly."""

from collections import Counter
from decimal import Decimal
from random import Random

import pandas as pd
import pytest

from mbptm import Plant, advance, close_day, update
from mbptm.planning.plant.reporting import taken_as_shipped
from mbptm.schedule.outline import Outline
from mbptm.schedule.plant.data import memory_of
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.record.ledger import ledger_of
from mbptm.schedule.record.questions import IsItTheSameLine
from mbptm.schedule.report import schedule_of
from mbptm.schedule.search.first.batch_by_batch import baseline
from mbptm.schedule.tracking.closing import before_closing
from mbptm.schedule.tracking.correcting import with_facts
from mbptm.schedule.tracking.reports import Reports
from tests.plants import assert_valid
from tests.schedule.tracking.true_plant import CRUMB, ZERO, TruePlant, working_day

GRAM = 0.001


def first_plant(truth):
    days = [working_day(truth.day, later) for later in range(6)]
    steps = [
        (product.name, centre, 0.5, 20) for product in truth.products for centre in product.route
    ]
    centres = pd.DataFrame({"centre": ["Printing", "Sealing"], "minutes": [400, 900]})
    return Plant(
        pd.DataFrame(map(vars, truth.products))
        .rename(columns={"name": "product", "stock": "opening_stock"})
        .astype({"opening_stock": float})
        .assign(width=400, outlet_limit=0, stock_limit=None),
        None,
        pd.DataFrame(
            [(*key, kg) for key, kg in truth.state()["orders"].items()],
            columns=["order", "product", "date", "demand"],
        ),
        pd.DataFrame(
            [("E1", day, 1440, "06:00") for day in days]
            + [("E2", day, 480, "07:00") for day in days],
            columns=["extruder", "date", "minutes", "start"],
        ),
        extruders=pd.DataFrame(
            {"extruder": ["E1", "E2"], "max_width": [800, 400], "throughput": [36, 60]}
        ).assign(changeover=30, min_run=60),
        aim="on-time",
        rate_per="minute",
        steps=pd.DataFrame(steps, columns=["product", "centre", "rate", "setup"]),
        centres=centres if steps else None,
    )


def planned(plant):
    """A schedule that needs no clock, so that a seed always gives the same month."""
    scaled = ScaledPlant.of(plant)
    return schedule_of(plant, scaled, baseline(scaled), Outline())


class Planner:
    def __init__(self, seed, folder, *, has_centres):
        self.random = Random(seed)
        self.truth = TruePlant(Random(seed), has_centres=has_centres)
        self.folder = folder
        self.schedule = planned(first_plant(self.truth))
        self.told = Counter()  # What mbptm has been told has left, and is not invoiced, by line.
        self.seen = Counter()
        self.had_both_files = True

    def happens(self, what, chance):
        does = self.random.random() < chance
        self.seen[what] += does
        return does

    def extrude(self, until=None):
        """Runs today's plan, some of it short, and returns what is reported."""
        runs = self.schedule.runs[self.schedule.runs["date"].dt.date == self.truth.day]
        lanes = self.schedule.batches.groupby(["batch", "product"])["rate"].sum()
        made = {}
        for run in runs.itertuples():
            minutes = run.minutes
            if until is not None:
                minutes = min(max((until - run.start) // pd.Timedelta(minutes=1), 0), minutes)
            for name, rate in lanes[run.batch].items() if minutes else ():
                product = self.truth.named(name)
                kg = Decimal(str(rate)) * minutes
                if self.happens("short run", 0.3):
                    kg = round(kg * self.random.randrange(95) / 100, 1)
                    # A stock report shows it anyway, unless the film has still to be finished.
                    if product.lead_days or self.random.random() < 0.7:
                        made[run.batch, name] = float(kg)
                self.truth.extrude(product, kg)
        return made

    def work(self, share=None):
        """Does today's jobs, or a share of each, and returns what is reported."""
        jobs = self.schedule.finishing
        worked = {}
        for job in jobs[jobs["date"].dt.date == self.truth.day].itertuples():
            kg = Decimal(str(job.amount))
            is_reported = True
            if share is not None:
                kg = round(kg * share, 1)
            elif self.happens("short job", 0.3):
                kg = round(kg * self.random.randrange(95) / 100, 1)
            elif self.happens("long job", 0.15):
                kg += 40
            else:
                is_reported = False
            kg = self.truth.work(job.centre, self.truth.named(job.product), kg)
            if is_reported:
                worked[job.centre, job.product] = float(kg)
        return worked

    def stop(self):
        now = pd.Timestamp(self.truth.day) + pd.Timedelta(minutes=self.random.randrange(400, 1700))
        until = now + pd.Timedelta(minutes=self.random.randrange(30, 900))
        down = {self.random.choice(["E1", "E2"]): until}
        reports = {"made": self.extrude(now), "worked": self.work(Decimal("0.4"))}
        self.schedule = planned(advance(self.schedule, now, down=down, **reports).plant)
        runs = self.schedule.runs
        assert (runs["start"] >= now).all()
        assert (runs["start"][runs["extruder"].isin(down)] >= until).all()
        self.had_both_files = False

    def ship(self, made, worked):
        """Ships about what the closing form shows. Returns what it must be told of that."""
        truth = self.truth
        passed = before_closing(self.schedule).plant

        def assumed(reported):
            facts = Reports(passed, truth.day).facts(made, None, reported, None, worked)
            return taken_as_shipped(passed, facts)

        shown = assumed({})
        left = {}
        reported = {}
        for key in truth.state()["orders"]:
            order, name, due = key
            line = truth.line(order, truth.named(name).code, due)
            kg = shown.get(key, ZERO)
            if kg and self.happens("not shipped", 0.15):
                kg = ZERO
            elif kg and self.happens("part", 0.15):
                kg = Decimal(int(kg / 2))
            elif due > truth.day and self.happens("early", 0.05):
                kg = line.open
            left[key] = line, truth.ship(line, kg)
            if shown.get(key) and self.random.random() < 0.15:
                reported[key] = left[key][1]
        while more := {
            key: kg for key, (_, kg) in left.items() if kg > assumed(reported).get(key, ZERO)
        }:
            reported |= more
        for key, kg in reported.items():
            self.told[left[key][0]] += kg
        return {key: float(kg) for key, kg in reported.items()}

    def open_files(self, files, **options):
        for together in self.random.choice([[files], [{name: files[name]} for name in files]]):
            for path in self.folder.iterdir():
                path.unlink()
            for name, lines in together.items():
                (self.folder / f"{name}.csv").write_text("\n".join(lines))
            self.schedule = update(self.schedule, self.folder, **options)
            if self.happens("opened twice", 0.2):
                again = update(self.schedule, self.folder, **options)
                assert again.plant == self.schedule.plant
                assert again.record.equals(self.schedule.record)
                self.schedule = again

    def answer(self):
        plant = self.schedule.plant
        while questions := (ledger := ledger_of(memory_of(plant).record)).questions:
            question = questions[0]
            code, _name = ledger.products[question.line.product]
            line = self.truth.line(question.line.order, code, question.line.date)
            if isinstance(question, IsItTheSameLine):
                fact = question.answer(line.dates[-1] == question.new_date)
                self.seen["same line" if fact.is_same_line else "new line"] += 1
            else:
                untold = sum(kg for _, kg in line.uninvoiced) - self.told[line]
                left = min(untold, question.amount) if question.reason == "listed_again" else ZERO
                self.told[line] += left
                self.seen["left" if left else "still here"] += 1
                fact = question.answer(left)
            plant = with_facts(plant, [fact])
        return plant

    def day(self):
        """One day and the next morning. Says whether that morning had a stock report."""
        truth = self.truth
        if self.happens("stop", 0.25):
            self.stop()
        made = self.extrude()
        worked = self.work()
        truth.finish_film()
        shipped = self.ship(made, worked)
        closing = {"made": made, "worked": worked, "shipped": shipped, "add_day": True}
        if self.happens("count", 0.3):
            counted = self.random.choice(truth.products)
            closing["counted"] = {counted.name: float(counted.stock)}
        for line, kg in truth.night().items():
            self.told[line] = max(self.told[line] - kg, ZERO)
        files = {"orders": truth.orders_file()}
        if self.happens("stock report", 0.75):
            files["stock"] = truth.stock_file()
        if self.happens("renamed", 0.2):
            truth.rename()
            files["products"] = truth.products_file()
        files = dict(self.random.sample(list(files.items()), len(files)))

        if self.happens("files first", 0.5):
            is_unsaid = (
                self.had_both_files and "products" not in files and self.happens("unsaid", 0.6)
            )
            self.open_files(files, **{} if is_unsaid else {"morning": truth.day})
            self.schedule = close_day(self.schedule, **closing)
        else:
            self.schedule = close_day(self.schedule, **closing)
            self.open_files(files)
        self.schedule = planned(self.answer())
        self.had_both_files = "stock" in files
        return "stock" in files

    def state(self):
        tables = self.schedule.plant.tables
        orders = tables["orders"]
        waiting = Counter()
        film = {}
        for arrival in tables.get("arrivals", pd.DataFrame()).itertuples():
            if centre := getattr(arrival, "centre", ""):
                waiting[arrival.product, centre] += arrival.amount
            else:
                film[arrival.product, arrival.date.date()] = arrival.amount
        return {
            "waiting": {key: kg for key, kg in waiting.items() if kg > CRUMB},
            "orders": {(o.order, o.product, o.date.date()): o.demand for o in orders.itertuples()},
            "stock": tables["products"].set_index("product")["opening_stock"].to_dict(),
            "film": film,
        }


@pytest.mark.parametrize(("seed", "has_centres"), [(2, False), (3, False), (2, True)])
def test_after_each_stock_report_orders_stock_and_film_equal_the_truth(seed, has_centres, tmp_path):
    planner = Planner(seed, tmp_path, has_centres=has_centres)
    for _ in range(30):
        has_report = planner.day()
        schedule = planner.schedule
        assert schedule.flows["date"].min().date() == planner.truth.day
        assert_valid(schedule)
        true_state = planner.truth.state()
        for part, known in planner.state().items():
            if has_report or part != "stock":
                assert known == pytest.approx(true_state[part], abs=GRAM), (planner.truth.day, part)
    assert not [what for what, count in planner.seen.items() if not count]
    assert {"left", "still here", "same line", "new line"} <= planner.seen.keys()
    assert ("short job" in planner.seen) == has_centres
    assert any(line.is_cancelled for line in planner.truth.lines)
