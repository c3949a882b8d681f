"""Turns the amounts that a planner reports into facts, which replace assumptions."""

from collections.abc import Callable, Iterator, Mapping
from datetime import date
from decimal import Decimal
from typing import Any

import pandas as pd

from mbptm.base import checks
from mbptm.base.problems import InputError, Problem
from mbptm.schedule.plant.data import Plant, memory_of
from mbptm.schedule.record.amounts import NOTHING, exact
from mbptm.schedule.record.entries import Counted, Entry, Made, Named, Shipped, Worked
from mbptm.schedule.record.ledger import Ledger, ledger_of
from mbptm.schedule.record.lines import Line
from mbptm.schedule.tracking.centres import JobEntries

RunAmounts = Mapping[tuple[str, str], float]
"""Amounts of film by batch and product."""
JobAmounts = Mapping[tuple[str, str], float]
"""Amounts of film by centre and product."""
LineAmounts = Mapping[tuple[Any, ...], float]
"""Amounts by order number and product, and by date too where lines differ only in that."""


class Reports:
    """Reads a planner's amounts against a plant over which time has just passed."""

    def __init__(self, plant: Plant, since: date) -> None:
        """Takes reports of runs from the day `since` on."""
        self.ledger = ledger_of(memory_of(plant).record)
        self._plant = plant
        self._since = since
        self._problems: list[Problem] = []
        # The morning's files may have renamed a product, so a former name finds it too.
        labels = [entry.products for entry in self.ledger.entries if isinstance(entry, Named)]
        codes = {code: key for key, (code, _name) in self.ledger.products.items() if code}
        self._ids = codes | {name: key for named in labels for key, (_, name) in named.items()}

    def output(self) -> dict[tuple[str, str], Made]:
        """Returns the last stretch of each batch, by its name and the product's id."""
        return {
            (entry.batch, entry.product): entry
            for entry in self.ledger.entries
            if isinstance(entry, Made) and entry.at.day >= self._since
        }

    def jobs(self) -> dict[tuple[str, str], Worked]:
        """Returns the last stretch of each job, by its centre and the product's id."""
        return {
            (entry.centre, entry.product): entry
            for entry in self.ledger.entries
            if isinstance(entry, Worked) and entry.at.day >= self._since
        }

    def lines(self) -> list[Line]:
        """Returns the lines as they stood before the last day's shipments, oldest first."""
        now = self.ledger.now
        before = Ledger(entry for entry in self.ledger.entries if entry.at < now)
        lines = [line for line in before.book.lines.values() if _may_leave(line)]
        return sorted(lines, key=lambda line: (not line.open, line.id.date))

    def facts(
        self,
        made: RunAmounts | None,
        scrap: RunAmounts | None,
        shipped: LineAmounts | None = None,
        counted: Mapping[str, float] | None = None,
        worked: JobAmounts | None = None,
    ) -> list[Entry]:
        """Returns the entries for the amounts. Raises `InputError` with all that is wrong."""
        self._problems = []
        entries = [
            *self._made(_as_dict(made), _as_dict(scrap)),
            *self._worked(_as_dict(worked)),
            *self._shipped(_as_dict(shipped)),
            *self._counted(_as_dict(counted)),
        ]
        if self._problems:
            raise InputError(self._problems)
        return entries

    def _made(self, made: RunAmounts, scrap: RunAmounts) -> Iterator[Entry]:
        stretches = self.output()

        def stretch_of(key: tuple[Any, ...]) -> Made | None:
            batch, *products = key
            return stretches.get((batch, self._ids.get(products[0], ""))) if products else None

        film = dict(self._checked("production", made, stretch_of))
        scrapped = dict(self._checked("scrap", scrap, stretch_of))
        for stretch in {**film, **scrapped}:
            amount = film.get(stretch, stretch.amount)
            yield stretch.reported(amount=amount, scrap=scrapped.get(stretch, stretch.scrap))

    def _worked(self, worked: JobAmounts) -> Iterator[Entry]:
        if not worked:
            return
        now = self.ledger.now
        stretches = self.jobs()
        unplanned = JobEntries(self._plant, now, now.day)

        def job_of(key: tuple[Any, ...]) -> Worked | None:
            centre, *names = key
            product = self._ids.get(names[0], "") if names else ""
            stretch = stretches.get((centre, product))
            if stretch and (stretch.at == now or stretch.day < now.day):
                return stretch
            is_a_step = centre in unplanned.routes.get(product, ())
            return unplanned.assumed(centre, product, NOTHING) if is_a_step else None

        for job, amount in self._checked("worked", worked, job_of, "not_a_job"):
            yield job.reported(amount=amount)

    def _shipped(self, shipped: LineAmounts) -> Iterator[Entry]:
        lines = self.lines() if shipped else []

        def lines_of(key: tuple[Any, ...]) -> list[Line]:
            return [line for line in lines if self._is_meant(line, *key)] if key[1:] else []

        for meant, amount in self._checked("shipped", shipped, lines_of, "not_an_open_line"):
            yield from self._spread(amount, meant)

    def _is_meant(self, line: Line, order: object, product: str, *dates: object) -> bool:
        is_of_order = (line.id.order, line.id.product) == (str(order or ""), self._ids.get(product))
        return is_of_order and all(str(day).startswith(str(line.id.date)) for day in dates)

    def _spread(self, amount: Decimal, lines: list[Line]) -> Iterator[Entry]:
        """Yields a shipment for each line, oldest first. The last also takes what is too much."""
        at = self.ledger.now
        for line in lines:
            share = amount if line is lines[-1] else min(amount, line.open or _may_leave(line))
            amount -= share
            if earlier := self.ledger.book.shipments.get((at, line.id)):
                yield earlier.reported(amount=share)
            elif share:
                yield Shipped(at=at, source="planner", line=line.id, amount=share)

    def _counted(self, counted: Mapping[str, float]) -> Iterator[Entry]:
        amounts = dict(
            self._checked("stock", counted, lambda key: self._ids.get(key[0]), "unknown_product")
        )
        if amounts:
            yield Counted(at=self.ledger.now, source="planner", amounts=amounts, at_closing=True)

    def _checked(
        self,
        name: str,
        amounts: Mapping[Any, float],
        find: Callable[[tuple[Any, ...]], Any],
        if_unknown: str = "not_in_day",
    ) -> list[tuple[Any, Decimal]]:
        """Returns what `find` makes of each key, with its amount. It notes the problems."""
        keys = [key if isinstance(key, tuple) else (key,) for key in amounts]
        texts = [", ".join(map(str, key)) for key in keys]
        cells = pd.Series(list(amounts.values()), dtype=object)
        values, faults = checks.numbers(cells, name, checks.Rule())
        problems = [Problem(bad.kind, texts[(bad.row or 0) - 1], value=bad.value) for bad in faults]
        found = list(map(find, keys))
        unknown = [text for text, meant in zip(texts, found, strict=True) if not meant]
        problems += [Problem(if_unknown, name, value=text) for text in unknown]
        self._problems += problems
        return [] if problems else list(zip(found, map(exact, values), strict=True))


def _as_dict(amounts: Mapping[Any, float] | None) -> dict[Any, float]:
    """Returns the amounts as a dictionary. They may be a pandas Series, which has no truth."""
    return {} if amounts is None else dict(amounts)


def _may_leave(line: Line) -> Decimal:
    """Returns what is open of a line, together with what was only assumed to have left."""
    assumed = [delivery.amount for delivery in line.deliveries if delivery.is_assumed]
    return line.open + sum(assumed, NOTHING)
