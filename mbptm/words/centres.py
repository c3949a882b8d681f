"""The centres in words: their jobs, each order's way through them, and what they hold up."""

import pandas as pd

from mbptm.base.problems import listed
from mbptm.schedule.explain.load import full_until, load_table
from mbptm.schedule.explain.orders import pieces
from mbptm.schedule.explain.sources import jobs_for_orders
from mbptm.schedule.report import Schedule, numbers_of
from mbptm.words.amounts import as_said, day
from mbptm.words.catalogue import ngettext


def job_list(schedule: Schedule) -> pd.DataFrame:
    """Returns `Schedule.finishing` with each job's `place` in its day, pieces and orders."""
    jobs = schedule.finishing
    served = _orders_of_jobs(schedule).join(schedule.orders[["order"]], on="row", how="inner")
    customers = schedule.orders.get("customer", pd.Series("", schedule.orders.index))
    names = (served["order"] + " " + served["row"].map(customers).astype("str")).str.strip()
    orders: dict[tuple[object, ...], list[str]] = {}
    for *job, name in zip(served["date"], served["centre"], served["product"], names, strict=True):
        orders.setdefault(tuple(job), []).append(name)
    keys = zip(jobs["date"], jobs["centre"], jobs["product"], strict=True)
    table = jobs[["date", "centre"]].assign(
        place=jobs.groupby(["date", "centre"]).cumcount() + 1,
        product=jobs["product"],
        amount=jobs["amount"],
        pieces=pieces(schedule.plant, jobs["product"], jobs["amount"]).map(as_said),
        minutes=jobs["minutes"].round().clip(lower=1).astype(int),
        orders=pd.array([listed(orders.get(key, [])) for key in keys], dtype="str"),
    )
    return table.drop(columns="pieces") if table["pieces"].isna().all() else table


def ways(schedule: Schedule) -> "pd.Series[str]":
    """Returns the day on which each order's film is through each centre, by the order's row."""
    rows = days_at_centres(schedule)
    days = {date: day(date) for date in rows["date"].unique()}
    stages = rows["centre"] + " " + rows["date"].map(days).astype("str")
    return stages.groupby(rows["row"]).agg(" → ".join).astype("str")


def days_at_centres(schedule: Schedule) -> pd.DataFrame:
    """Returns the last `date` of each order's `row` at each `centre`, step by step."""
    last_days = _orders_of_jobs(schedule).groupby(["row", "step", "centre"])["date"].max()
    return last_days.reset_index()


def _orders_of_jobs(schedule: Schedule) -> pd.DataFrame:
    """Returns `jobs_for_orders` with the date, the centre and the product of each job."""
    scaled, result = numbers_of(schedule)
    table = jobs_for_orders(scaled, result)
    steps = [scaled.routes.steps[position] for position in table["step"]]
    return table.assign(
        date=scaled.days[table["day"]],
        centre=scaled.routes.centres[[step.centre for step in steps]].astype("str"),
        product=scaled.products[[step.product for step in steps]],
    )


def full_centres(schedule: Schedule) -> list[str]:
    """Returns a sentence for each centre that makes orders late, the worst first."""
    causes = schedule.late_orders
    held = causes[causes["cause"] == "centre_full"]
    if held.empty or schedule.cut_short:
        return []
    scaled, result = numbers_of(schedule)
    book = scaled.book
    is_late = (result.complete > book.due) & (book.due >= 0)
    late = pd.DataFrame({"product": scaled.products[book.product], "date": scaled.days[book.day]})
    orders = late[is_late].merge(held, on=["product", "date"])
    load = load_table(scaled, result)
    sentences = []
    for centre, count in orders["blocker"].value_counts().items():
        last_due = orders["date"][orders["blocker"] == centre].max()
        until = full_until(load, str(centre), last_due) or last_due
        sentence = ngettext(
            "{centre} is full until {day}, and makes {count} order late.",
            "{centre} is full until {day}, and makes {count:,} orders late.",
            count,
            centre=centre,
            day=day(until),
        )
        sentences.append(sentence)
    return sentences
