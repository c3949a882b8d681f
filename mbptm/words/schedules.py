"""A schedule in words."""

import math

import pandas as pd

from mbptm.schedule.result import Schedule
from mbptm.words.amounts import Figure, amount, day, duration, percent
from mbptm.words.catalogue import N_, _, ngettext

_USELESS_GAP = 90
"""Percent. A bound that far below the lateness tells a planner nothing."""
_CAUSES = {
    "no_batch": N_("No batch makes it"),
    "extruders_full": N_("Its extruders are full up to that day"),
    "neighbour_full": N_("{product}, on a neighbouring lane, has no room"),
    "own_room": N_("No room to make it earlier, and no time left on the day"),
    "totals_full": N_("Outlets and stock together are full"),
    "other": N_("No single cause: its time or room went to other orders"),
}


def lateness(value: float, unit: str) -> str:
    return amount(value, _("unit-days") if unit == "units" else _("{unit}-days", unit=unit))


def figures(schedule: Schedule) -> list[Figure]:
    unit, baseline = schedule.plant.unit, schedule.baseline_lateness
    still_open = amount(schedule.flows.groupby("date")["backlog"].sum().iloc[-1], unit)
    available = duration(int(schedule.plant.tables["calendar"]["minutes"].sum()))
    late, running = f"{len(schedule.late_orders):,}", duration(schedule.run_minutes)
    gain = percent(1 - schedule.lateness / baseline if baseline else 0)
    one_at_a_time = _("one batch at a time: {amount}", amount=lateness(baseline, unit))
    return [
        Figure(_("Lateness"), lateness(schedule.lateness, unit), _("amount late × days late")),
        Figure(_("Late orders"), late, _("{amount} open at the end", amount=still_open)),
        Figure(_("Running time"), running, _("of {limit} available", limit=available)),
        Figure(_("Lateness saved"), gain, one_at_a_time),
    ]


def proof(schedule: Schedule) -> str:
    """How sure it is that no schedule is better."""
    if schedule.status == "optimal":
        return _("Proven best: first in lateness, then in running time, then in stock.")
    if schedule.lateness_bound == schedule.lateness:
        return _("No schedule has less lateness. Running time and stock are not proven best.")
    share = math.ceil((1 - schedule.lateness_bound / schedule.lateness) * 1000) / 10
    if share > _USELESS_GAP:
        return _("Not proven best, and the search was too short to say how far off it is.")
    # Rounded down, so that what is shown is still a bound.
    return _(
        "Not proven best. No schedule gets below {bound}, "
        "so a longer search could save at most {share:g}%.",
        bound=lateness(math.floor(schedule.lateness_bound * 10) / 10, schedule.plant.unit),
        share=share,
    )


def late_orders(schedule: Schedule) -> pd.DataFrame:
    """The late orders, with how late and why as text."""
    late = schedule.late_orders
    how_late = list(map(_how_late, late["days_late"], late["complete"]))
    causes = [
        _(_CAUSES[cause], product=name)
        for cause, name in zip(late["cause"], late["blocker"], strict=True)
    ]
    return late[["product", "date", "demand", "late"]].assign(how_late=how_late, cause=causes)


def _how_late(days: int, complete: pd.Timestamp) -> str:
    if pd.isna(complete):
        return _("Still open at the end")
    return ngettext(
        "{count} working day: complete {day}",
        "{count} working days: complete {day}",
        days,
        day=day(complete),
    )
