"""Writes into the record what a plant's tables say, and the record does not.

The planner may type in any table, and a program may call `Plant.replace`. Such a change becomes an
entry before the next step, so no step overwrites it. The first step enters the whole opening state.
"""

from collections.abc import Iterator, Mapping
from datetime import date
from decimal import Decimal
from itertools import count
from typing import Literal

from mbptm.schedule.plant.codes import ProductIndex
from mbptm.schedule.plant.data import Memory, Plant, all_tables, memory_of, with_memory
from mbptm.schedule.record.amounts import NOTHING, exact
from mbptm.schedule.record.entries import (
    OPENING,
    Arriving,
    Counted,
    Edited,
    Entry,
    Listed,
    Moment,
    Mounted,
    Named,
    OrderRow,
    Source,
)
from mbptm.schedule.record.ledger import ledger_of
from mbptm.schedule.record.lines import SAME_BUT_THE_DATE, SAME_BUT_THE_NUMBER, Line, paired
from mbptm.schedule.record.queues import Waiting
from mbptm.schedule.tracking import tables
from mbptm.schedule.tracking.files import (
    ClosedLines,
    FromFiles,
    repeats_an_earlier_day,
    repeats_todays,
)
from mbptm.schedule.tracking.hours import week_of


def reconciled(plant: Plant, files: FromFiles | None = None) -> Plant:
    """Returns the plant with a record that accounts for its tables, and with its usual week."""
    record = memory_of(plant).record + _Differences(plant, files or FromFiles()).entries()
    return with_memory(plant, Memory(record, week_of(plant)))


class _Differences:
    """Compares one plant's tables with its ledger."""

    def __init__(self, plant: Plant, files: FromFiles) -> None:
        record = memory_of(plant).record
        self.plant = plant
        self.files = files
        self.ledger = ledger_of(record)
        self.at = self.ledger.now if self.ledger.entries else OPENING
        self.files_at = self.ledger.morning if files.are_of_the_morning else self.at
        self.ids = tables.product_ids(plant, self.ledger)

    def entries(self) -> Iterator[Entry]:
        yield from self._products()
        yield from self._store("stock", self.ledger.stock.factory)
        yield from self._store("outlet", self.ledger.stock.outlets)
        yield from self._arrivals()
        yield from self._extruders()
        yield from self._orders()

    def _products(self) -> Iterator[Entry]:
        """Yields the new names, and gives each new product an id."""
        known = self.ledger.products
        labels: dict[str, tuple[str, str]] = {}
        for code, name in ProductIndex.of(all_tables(self.plant)["products"]).labels.values():
            if name not in self.ids:
                ids = (f"{code or name}#{number}" for number in count(1))
                self.ids[name] = next(new for new in ids if new not in known and new not in labels)
            if known.get(self.ids[name]) != (code, name):
                labels[self.ids[name]] = code, name
        if labels:
            yield Named(at=self.at, source="planner", products=labels)

    def _store(
        self, store: Literal["stock", "outlet"], held: Mapping[str, Decimal]
    ) -> Iterator[Entry]:
        # A product that was taken out of the table takes its goods with it.
        stated = {product: NOTHING for product in held if held[product]}
        stated |= tables.levels(self.plant, store, self.ids)
        is_report = store in self.files.parts
        if is_report or f"opening_{store}" in self.files.parts:
            counted = Counted(at=self.files_at, source="file", amounts=stated, store=store)
            yield from self._if_new(counted, is_daily=is_report)
            return
        changed = {
            product: level
            for product, level in stated.items()
            if level != exact(held.get(product, NOTHING))
        }
        if changed:
            yield Counted(at=self.at, source="planner", amounts=changed, store=store)

    def _arrivals(self) -> Iterator[Entry]:
        expected = tables.on_their_way(self.ledger)
        stated = tables.arriving(self.plant, self.ids)
        stated = {product: {} for product in expected} | stated
        if "arrivals" in self.files.parts:
            if "centre" not in all_tables(self.plant)["arrivals"]:
                # Such a file says nothing of the film at the centres.
                for product, film in self.ledger.stock.queues.waiting.items():
                    stated[product] |= film
            yield from self._if_new(_arriving(self.files_at, "file", stated), is_daily=False)
            return
        changed = {
            product: goods
            for product, goods in stated.items()
            if goods != _as_in_a_table(expected.get(product, {}))
        }
        if changed:
            yield _arriving(self.at, "planner", changed)

    def _extruders(self) -> Iterator[Entry]:
        stated = dict.fromkeys(self.ledger.mounted, tables.Opening()) | tables.openings(self.plant)
        for extruder, opening in stated.items():
            mounted = self.ledger.mounted.get(extruder)
            if opening != tables.Opening.of(mounted):
                # A product's new name changes that of its layout, but not the run.
                is_same_run = (
                    mounted and opening.opening_batch and opening.opening_film == mounted.film
                )
                yield Mounted(
                    at=self.at,
                    source="planner",
                    extruder=extruder,
                    run=mounted.run if mounted and is_same_run else 0,
                    batch=opening.opening_batch,
                    film=opening.opening_film,
                    changeover_left=opening.opening_changeover,
                    min_run_left=opening.opening_min_run,
                    lot_left=opening.opening_lot,
                )

    def _orders(self) -> Iterator[Entry]:
        rows = tables.order_rows(all_tables(self.plant)["orders"], self.ids)
        if "orders" in self.files.parts:
            yield from self._export(tuple(rows.values()))
        elif self.at == OPENING:
            yield Listed(at=self.at, source="planner", rows=tuple(rows.values()))
        else:
            yield from self._edits(rows)

    def _export(self, rows: tuple[OrderRow, ...]) -> Iterator[Entry]:
        def as_rows(lines: ClosedLines) -> tuple[OrderRow, ...]:
            return tuple(
                OrderRow(order, self.ids[product], date.fromisoformat(day), NOTHING)
                for order, product, day in lines
                if product in self.ids
            )

        listed = Listed(
            at=self.files_at,
            source="file",
            rows=rows,
            cancelled=as_rows(self.files.cancelled),
            delivered=as_rows(self.files.delivered),
        )
        yield from self._if_new(listed, is_daily=True)

    def _if_new(self, entry: Entry, *, is_daily: bool) -> Iterator[Entry]:
        """Yields a file's entry, unless that file has come before.

        A daily export may well be as it was yesterday. Any other file that is has only been left
        in the plant's folder.
        """
        is_left_over = not is_daily and repeats_an_earlier_day(entry, self.ledger)
        if not is_left_over and not repeats_todays(entry, self.ledger):
            yield entry

    def _edits(self, rows: Mapping[int, OrderRow]) -> Iterator[Entry]:
        """Yields an entry for each line that the planner has added, changed or removed."""
        lines = tables.lines_of(rows, self.ledger)
        found = set(lines.values())
        others = {
            line: _shown(line) for line in tables.open_lines(self.ledger) if line not in found
        }
        other_rows = {index: row for index, row in rows.items() if index not in lines}
        lines |= paired(others, other_rows, (*SAME_BUT_THE_DATE, SAME_BUT_THE_NUMBER[0]))
        found = set(lines.values())
        for line in others:
            if line not in found:
                yield self._edit(line, line.as_row(-line.open))
        for index, row in rows.items():
            stated = row._replace(priority=row.priority or 1)
            if index not in lines:
                yield self._edit(None, stated)
            elif stated._replace(tolerance_base=None) != _shown(lines[index]):
                yield self._edit(
                    lines[index], stated._replace(amount=row.amount - lines[index].open)
                )

    def _edit(self, line: Line | None, row: OrderRow) -> Edited:
        return Edited(at=self.at, source="planner", line=line.id if line else None, row=row)


def _shown(line: Line) -> OrderRow:
    """Returns the row that a table has for the line, without the cell that closing fills in."""
    return line.as_row(exact(line.open))._replace(tolerance_base=None)


def _arriving(at: Moment, source: Source, stated: Mapping[str, Waiting]) -> Arriving:
    finished = {product: goods.get("", {}) for product, goods in stated.items()}
    at_centres = {
        product: {centre: film for centre, film in goods.items() if centre}
        for product, goods in stated.items()
        if any(goods)
    }
    return Arriving(at=at, source=source, products=finished, at_centres=at_centres)


def _as_in_a_table(goods: Waiting) -> Waiting:
    return {
        centre: {day: exact(amount) for day, amount in by_day.items()}
        for centre, by_day in goods.items()
    }
