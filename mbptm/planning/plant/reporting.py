"""The runs and the order lines that a planner is asked about when time passes."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple

import msgspec

from mbptm.base.checks import is_among
from mbptm.schedule.plant.data import Plant, all_tables, memory_of
from mbptm.schedule.record.amounts import NOTHING
from mbptm.schedule.record.entries import Entry, Made, Worked
from mbptm.schedule.record.floor import Work
from mbptm.schedule.record.ledger import ledger_of
from mbptm.schedule.tracking.reports import Reports


class Output(NamedTuple):
    """What one run is taken to have made of one product, since time last passed."""

    extruder: str
    batch: str
    product: str
    amount: Decimal
    earlier: Decimal
    """What the record has of that run from earlier in its day."""
    since: datetime | None
    """The time up to which that earlier amount counts."""
    scrap: Decimal
    planned: Decimal | None
    """What was planned for the day so far, if the floor has reported in its place."""


class Shipment(NamedTuple):
    """The order lines that have one number, product and date."""

    order: str
    product: str
    date: date
    customer: str
    open: Decimal
    """What was open before the day's shipments."""
    is_planned: bool


def output_of(plant: Plant, since: date) -> list[Output]:
    """Returns the output from a day on, in a plant over which time has just passed."""
    reports = Reports(plant, since)
    stretches: dict[tuple[int, date, str], list[Made]] = defaultdict(list)
    for entry in reports.ledger.entries:
        if isinstance(entry, Made) and entry.day >= since:
            stretches[entry.run, entry.day, entry.product].append(entry)
    outputs = []
    for last in reports.output().values():
        earlier = stretches[last.run, last.day, last.product][:-1]
        output = Output(
            extruder=last.extruder,
            batch=last.batch,
            product=reports.ledger.name_of(last.product),
            amount=last.amount,
            earlier=sum((stretch.amount for stretch in earlier), NOTHING),
            since=earlier[-1].at.time if earlier else None,
            scrap=last.scrap,
            planned=_planned([*earlier, last]) if last.source == "floor" else None,
        )
        outputs.append(output)
    # A fact stands later in the record than the assumptions, which are in running order.
    made = (entry for entry in memory_of(plant).record.entries if isinstance(entry, Made))
    batches = list(dict.fromkeys(entry.batch for entry in made if entry.at.day >= since))
    return sorted(outputs, key=lambda output: (output.extruder, batches.index(output.batch)))


def _planned(stretches: Sequence[Made | Worked]) -> Decimal:
    return sum((stretch.planned for stretch in stretches), NOTHING)


def floor_facts(plant: Plant) -> list[Made | Worked]:
    """Returns the output that rests on the floor's word, of the day that the record has reached.

    A run's stretches are added up, since the floor reports for whole days.
    """
    ledger = ledger_of(memory_of(plant).record)
    stretches: dict[Work, list[Made | Worked]] = defaultdict(list)
    for entry in ledger.entries:
        if isinstance(entry, Made | Worked) and entry.at.day == ledger.now.day:
            stretches[Work.of(entry)].append(entry)
    return [
        msgspec.structs.replace(
            parts[-1], amount=sum(part.amount for part in parts), planned=_planned(parts)
        )
        for parts in stretches.values()
        if parts[-1].source == "floor" and (isinstance(parts[-1], Made) or len(parts) == 1)
    ]


def jobs_of(plant: Plant, since: date) -> dict[tuple[str, str], Decimal]:
    """Returns the film that is taken as worked since time last passed, by centre and product.

    A step whose film is there, or on its way, has 0 if no job was planned for it.
    """
    reports = Reports(plant, since)
    ledger = reports.ledger
    steps = all_tables(plant)["steps"]
    with_film = {ledger.name_of(product) for product in ledger.stock.queues.waiting}
    could_be = steps[is_among(steps["product"], with_film)]
    jobs = dict.fromkeys(zip(could_be["centre"], could_be["product"], strict=True), NOTHING)
    planned = {
        (centre, ledger.name_of(product)): ledger.stock.queues.worked[entry.id]
        for (centre, product), entry in reports.jobs().items()
        if entry.at == ledger.now
    }
    return planned | {job: amount for job, amount in jobs.items() if job not in planned}


def shipments_of(plant: Plant, day: date) -> list[Shipment]:
    """Returns all that could have left on the day that has just passed, by order number."""
    reports = Reports(plant, day)
    ledger = reports.ledger
    shipments: dict[tuple[str, str, date], Shipment] = {}
    for line in reports.lines():
        key = line.id.order, ledger.name_of(line.id.product), line.id.date
        entry = ledger.book.shipments.get((ledger.now, line.id))
        alike = shipments.get(key, Shipment(*key, line.customer, NOTHING, is_planned=False))
        shipments[key] = alike._replace(
            open=alike.open + line.open, is_planned=alike.is_planned or bool(entry and entry.amount)
        )
    return sorted(shipments.values())


def taken_as_shipped(plant: Plant, facts: Sequence[Entry]) -> dict[tuple[str, str, date], Decimal]:
    """Returns what has left on the day that has just passed, given the facts, by `Shipment`."""
    ledger = ledger_of(memory_of(plant).record + facts)
    left: dict[tuple[str, str, date], Decimal] = defaultdict(Decimal)
    for (moment, line), entry in ledger.book.shipments.items():
        if moment == ledger.now:
            left[line.order, ledger.name_of(line.product), line.date] += ledger.book.left[entry.id]
    return left
