"""A schedule in words, for the pages, the exports and the command line alike."""

import math

import pandas as pd

from mbptm import words
from mbptm.catalogue import say
from mbptm.schedule.result import Schedule
from mbptm.words import Figure


def day(date: pd.Timestamp) -> str:
    return f"{date:%a} {date.day} {date:%b}"


def lateness(value: float, unit: str) -> str:
    return words.rounded(value, say("schedule.lateness_unit", unit=unit.removesuffix("s")))


def figures(schedule: Schedule) -> list[Figure]:
    unit, baseline = schedule.plant.unit, schedule.baseline_lateness
    still_open = schedule.flows.groupby("date")["backlog"].sum().iloc[-1]
    available = int(schedule.plant.tables["calendar"]["minutes"].sum())
    gain = words.percent(1 - schedule.lateness / baseline if baseline else 0)
    return [
        Figure(
            say("schedule.lateness"), lateness(schedule.lateness, unit), say("schedule.lateness_is")
        ),
        Figure(
            say("schedule.late_orders"),
            f"{len(schedule.late_orders):,}",
            say("schedule.still_open", amount=words.rounded(still_open, unit)),
        ),
        Figure(
            say("schedule.running"),
            words.duration(schedule.run_minutes),
            say("summary.available", limit=words.duration(available)),
        ),
        Figure(
            say("schedule.gain"), gain, say("schedule.baseline", amount=lateness(baseline, unit))
        ),
    ]


def proof(schedule: Schedule) -> str:
    """How sure it is that no schedule is better."""
    if schedule.status == "optimal":
        return say("schedule.optimal")
    if schedule.lateness_bound == schedule.lateness:
        return say("schedule.least_lateness")
    share = math.ceil((1 - schedule.lateness_bound / schedule.lateness) * 1000) / 10
    if share > 90:
        return say("schedule.no_bound")
    # Rounded down, so that what is shown is still a bound.
    bound = lateness(math.floor(schedule.lateness_bound * 10) / 10, schedule.plant.unit)
    return say("schedule.within", bound=bound, share=f"{share:g}%")


def late_orders(schedule: Schedule) -> pd.DataFrame:
    """The late orders, with how late and why as text."""
    late = schedule.late_orders
    how_late = [
        say("schedule.not_served")
        if pd.isna(done)
        else say("schedule.days_late", count=days, day=day(done))
        for days, done in zip(late["days_late"], late["complete"], strict=True)
    ]
    causes = [
        say(f"cause.{cause}", product=name)
        for cause, name in zip(late["cause"], late["blocker"], strict=True)
    ]
    return late[["product", "date", "demand", "late"]].assign(how_late=how_late, cause=causes)
