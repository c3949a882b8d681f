"""For a late order: extra minutes and room with which it would be on time, each tried in full."""

import time
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

import numpy as np

from mbptm.base.exact import Ints
from mbptm.schedule.flows import follow, made
from mbptm.schedule.lateness import counted, late_amounts
from mbptm.schedule.layouts import Layout, every_layout, with_layouts
from mbptm.schedule.runs import Candidate

_SECONDS = 0.5
_TRIED = 4
_MINUTES_A_DAY = 1440


class Remedy(NamedTuple):
    room: int
    """Ticks of stock limits, or of the stock total if that needs more."""
    minutes: int
    extruder: int
    day: int


def with_ways_to_make_what_is_late(found: Candidate) -> Candidate:
    """Each late product gets a layout on each extruder that can take it, none of which runs."""
    plant, flows = found
    ends, layouts = time.monotonic() + _SECONDS, []
    for product in np.flatnonzero(flows.late.any(axis=1)).tolist():
        has_one = plant.rate[product].any()
        for extruder in range(len(plant.extruders)):
            if has_one and time.monotonic() > ends:
                break
            for lanes, rates in islice(every_layout(plant, extruder, having=product), 1):
                best = np.argmax((rates * (lanes == product)).sum(axis=1))
                layouts.append(Layout(extruder, tuple(sorted(lanes[best].tolist()))))
                has_one = True
    plant = with_layouts(plant, layouts)
    more = ((0, len(plant.batches) - len(flows.minutes)), (0, 0))
    padded = {
        name: np.pad(getattr(flows, name), more) for name in ("minutes", "place", "changeover")
    }
    return Candidate(plant, flows._replace(**padded))


def remedies(found: Candidate) -> list[Remedy | None]:
    """For each late product and day, by day. None where none was found, or time ran out."""
    plant, flows = found
    ends, late = time.monotonic() + _SECONDS, late_amounts(plant, flows).T > 0
    return [
        _best(found, product, day) if time.monotonic() < ends else None
        for day, product in np.argwhere(late).tolist()
    ]


def _best(found: Candidate, product: int, day: int) -> Remedy | None:
    plant, flows = found
    making = np.flatnonzero(plant.rate[product])
    # First a run that is there and can go on, the latest first; then a new one on the day.
    running = [
        (making[at], when)
        for when, at in np.argwhere(flows.minutes[making, : day + 1].T)[::-1].tolist()
    ]
    new = [
        (batch, day)
        for batch in making[np.argsort(-plant.rate[product, making])]
        if not flows.minutes[batch, day]
    ]
    tried = (_tried(found, product, day, *each) for each in [*running[:_TRIED], *new[:_TRIED]])
    return min(filter(None, tried), default=None)


def _tried(found: Candidate, product: int, day: int, batch: int, when: int) -> Remedy | None:
    plant, flows = found
    minutes, place, extruder = flows.minutes.copy(), flows.place.copy(), plant.extruder[batch]
    needed = -(-counted(plant, flows.overdue)[product, day] // plant.rate[product, batch])
    if needed > _MINUTES_A_DAY:
        return None
    if not minutes[batch, when]:
        needed, place[batch, when] = max(needed, plant.min_run[batch]), place.max() + 1
    minutes[batch, when] += needed
    endless = np.maximum(
        plant.plenty, flows.stock.max() + plant.rate[:, batch].sum() * needed
    ) * len(plant.products)
    roomy = replace(plant, stock_limit=0 * plant.stock_limit + endless, stock_total=endless)
    # The outlets get what they got before, and the rest stays in stock.
    new = follow(roomy, minutes, _stock_with_the_same_shipments(found, minutes), place)
    busy = (new.minutes + new.changeover)[plant.extruder == extruder].sum(axis=0)
    extra = np.maximum(busy - plant.available[extruder], 0)
    limits, total = (
        np.maximum(new.stock.max(axis=1), plant.stock_limit),
        max(new.stock.sum(axis=0).max(), plant.stock_total),
    )
    available = plant.available.copy()
    available[extruder] += extra
    eased = Candidate(
        replace(plant, stock_limit=limits, stock_total=total, available=available), new
    )
    helps = not new.late[product, day] and (new.late <= flows.late).all()
    if (
        not helps
        or np.delete(extra, when).any()
        or busy[when] > max(_MINUTES_A_DAY, plant.available[extruder, when])
        or not eased.is_valid
    ):
        return None
    room = max((limits - plant.stock_limit).sum(), total - plant.stock_total)
    return Remedy(int(room), int(extra[when]), int(extruder), when) if room or extra[when] else None


def _stock_with_the_same_shipments(found: Candidate, minutes: Ints) -> Ints:
    plant, flows = found
    more = np.cumsum(made(plant, minutes - flows.minutes), axis=1)
    return np.maximum(flows.stock - flows.backlog + more, 0)
