"""Brings a plant's tables to one unit and one order of dates, and checks them together."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from mbptm.base.problems import InputError, Notice, Problem, quoted
from mbptm.base.settings import TOTALS, UNITS
from mbptm.files import dates
from mbptm.files.imports import limits_after
from mbptm.files.limits import stated_limits
from mbptm.files.plant_draft import PlantDraft
from mbptm.files.plant_sheets import assigned, named_sheets, table_in
from mbptm.files.plant_tables import TableReading
from mbptm.files.source import Book
from mbptm.files.table import Choices, Table
from mbptm.files.units import Unit, factor
from mbptm.schedule.tables import FORMS

_OUR_SHEETS = ("Summary", "Runs", "Daily flows", "Late", "Limits")


class PlantReading:
    """A plant as far as it can be read. `draft` is None while there is something to settle.

    Given a `current` draft, the files may replace only some of its tables.
    """

    def __init__(
        self,
        books: Mapping[str, Book],
        choices: Mapping[str, Choices],
        decimal: str | None,
        date_order: str | None,
        current: PlantDraft | None = None,
    ) -> None:
        self.notices = list({str(n): n for book in books.values() for n in book.notices}.values())
        self.problems: list[Problem] = []
        self.settings: dict[str, Any] = {}
        self.tables: dict[str, Table] = {}
        self.draft: PlantDraft | None = None
        self._readings: dict[str, TableReading] = {}

        self._read_tables(books, choices, decimal, needed=FORMS if current is None else {})
        if self.problems:
            return
        whole = len(self._readings) == len(FORMS)
        measure = self._settle_units(current if not whole else None)
        text = {name: each.text(measure) for name, each in self._readings.items()}
        for name, each in self._readings.items():
            self.notices += [Notice("in_table", {"table": name, "notice": n}) for n in each.notices]
            self.problems += each.problems
        if not self._settle_dates(text, date_order):
            return
        for book in books.values():
            self.settings |= {k: v for k, v in stated_limits(book, measure).items() if k in TOTALS}
        self.draft = self._drafted(text, current)
        if whole:
            self._check(self.draft)

    def _read_tables(
        self,
        books: Mapping[str, Book],
        choices: Mapping[str, Choices],
        decimal: str | None,
        needed: Mapping[str, Any],
    ) -> None:
        sheets = [s for name, book in books.items() for s in named_sheets(book, Path(name).stem)]
        found, rest = assigned(sheets)
        self.problems += [
            Problem("table_missing", table=name) for name in needed if name not in found
        ]
        if not found and not needed:
            self.problems.append(Problem("no_plant_table"))
        if unused := [sheet.name for sheet in rest if sheet.name not in _OUR_SHEETS]:
            self.notices.append(Notice("files_unused", {"names": ", ".join(map(quoted, unused))}))
        for name in (name for name in FORMS if name in found):
            try:
                self.tables[name] = table_in(found[name], name, choices.get(name, {}))
                self._readings[name] = TableReading(name, self.tables[name], decimal)
            except InputError as error:
                self.problems += [replace(problem, table=name) for problem in error.problems]

    def _settle_units(self, kept: PlantDraft | None) -> str | None:
        """The unit of the tables that stay, or else the first that the files state."""
        units = {name: each.cells.unit for name, each in self._readings.items()}
        stated = [unit.measure for unit in units.values() if unit.measure]
        measure = kept.unit if kept else next(iter(stated), None)
        if measure:
            self.settings["unit"] = measure if measure in UNITS else "units"
        for name, unit in units.items():
            if unit.period:
                self.settings["rate_per"] = unit.period
            converts = factor(Unit(unit.measure or measure), Unit(measure))
            if measure and unit.measure != measure and converts and name != "calendar":
                kind = "table_converted" if unit.measure else "table_unit_assumed"
                self.notices.append(Notice(kind, {"table": name, "unit": measure}))
        return measure

    def _settle_dates(self, text: dict[str, Any], order: str | None) -> bool:
        dated = {name: table for name, table in text.items() if "date" in table}
        order = order or dates.order_shown_by(t for table in dated.values() for t in table["date"])
        for name, table in dated.items():
            days = {each: dates.as_iso(each, order) for each in table["date"].unique()}
            kind = "other_date_order" if order else "date_order_unknown"
            unsettled = [each for each in days if not days[each] and any(dates.readings(each))]
            for each in unsettled:
                row = table["date"].eq(each).idxmax()
                problem = Problem(kind, "date", int(row), each, {"order": order}, name)
                self.problems.append(self._readings[name].located(problem))
                if not order:
                    return False
            table["date"] = (
                table["date"].map({each: day or each for each, day in days.items()}).astype("str")
            )
        return True

    def _drafted(self, text: dict[str, Any], current: PlantDraft | None) -> PlantDraft:
        draft = (
            replace(current, **text)
            if current
            else PlantDraft(**text, rate_per="minute", unit="units")
        )
        commas = any(each.cells.decimal == "comma" for each in self._readings.values())
        return replace(
            draft,
            limits=limits_after(draft.limits, draft.unit, self.settings),
            unit=self.settings.get("unit", draft.unit),
            rate_per=self.settings.get("rate_per", draft.rate_per),
            decimal="comma" if commas else "point",
        )

    def _check(self, draft: PlantDraft) -> None:
        """Totals that were on the page before are no fault of the files."""
        stated = {name: text for name, text in draft.limits.items() if name in self.settings}
        said = {(each.table, each.row, each.column) for each in self.problems}
        try:
            _ = replace(draft, limits=stated).plant
        except InputError as error:
            found = [self._readings[p.table].located(p) if p.table else p for p in error.problems]
            # A table in a unit that does not convert has been named once, as a whole.
            self.problems += [
                p for p in found if not said & {(p.table, p.row, p.column), (p.table, None, None)}
            ]
