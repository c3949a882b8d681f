"""A batch or a plant as the planner typed it: text in every cell, right or wrong."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any, Generic, Self

import numpy as np
import pandas as pd

from mbptm.base import checks
from mbptm.base.forms import Form
from mbptm.base.language import local_style
from mbptm.base.problems import InputError, Problem
from mbptm.base.settings import GRAMS
from mbptm.batch.data import PRODUCTS
from mbptm.files.kind import Kind, Model
from mbptm.files.notation.dates import read_dates
from mbptm.files.notation.local import number_meant
from mbptm.files.notation.pieces import Pieces
from mbptm.files.notation.times import typed_clocks
from mbptm.files.notation.typed import as_text, limit_text, typed_limit, typed_numbers
from mbptm.files.notation.units import Unit
from mbptm.files.settled import Kept
from mbptm.files.sheets.text import replaced
from mbptm.schedule.plant.codes import ProductIndex

_MAY_COUNT_PIECES = ("products", "orders", "arrivals")


@dataclass(frozen=True, eq=False)
class Draft(Generic[Model]):
    """It is stored under the names of its tables and of its other fields."""

    kind: Kind[Model]
    tables: Mapping[str, pd.DataFrame]
    """Text or ticks. The index holds the row numbers that the grid shows."""
    limits: Mapping[str, str] = field(default_factory=dict)
    rate_per: str = "hour"
    unit: str = "kg"
    split: str = "in-order"
    decimal: str = field(default_factory=local_style)
    """The number style of its CSV exports."""
    title: str = ""
    note: str = ""
    run: str = ""
    """The minutes of a run that is shorter than the longest, if one was chosen."""
    origin: Sequence[int] = ()
    """The id and the version of the saved plan that it continues."""
    extruder: Mapping[str, str] = field(default_factory=dict)
    """The figures of the extruder for which batches are suggested."""
    aim: str | None = None
    carry_over: bool | None = None
    """None, as for `aim`, is the plant's default."""
    schedule: Mapping[str, Any] | None = None
    """The fields of its outline."""
    schedule_before: Mapping[str, Any] | None = None
    """The same for the one that the last search replaced."""
    columns: Mapping[str, Mapping[str, int | None]] = field(default_factory=dict)
    """The planner's word on which column is which, for each row of headers that has come."""
    sheets: Mapping[str, str] = field(default_factory=dict)
    """The table that each kind of export was taken for, by the signature of its headers."""
    not_made: Sequence[str] = ()
    """The items, such as freight, whose lines are left out of every export of orders."""
    deliveries: Sequence[Mapping[str, Any]] = ()
    """The fields of each `Delivery` that closing a day has made, and the ERP may not know of."""
    example_products: Sequence[str] = ()
    """The products of the example that it started from, if it did."""

    @property
    def model(self) -> Model:
        """Raises `InputError` with the grids' row numbers. Blank rows are passed over."""
        if (model := self._checked[0]) is None:
            raise InputError(self.problems)
        return model

    @property
    def problems(self) -> list[Problem]:
        return self._checked[1]

    @cached_property
    def days(self) -> dict[str, str]:
        """The ISO date for each text in a date's cell that can be read."""
        typed = {name: cells for name, table in self.tables.items() if (cells := _dates_in(table))}
        calendar = typed.pop("calendar", set())
        return read_dates(calendar, set[str]().union(*typed.values()), None)[0]

    @property
    def kept(self) -> Kept:
        """What files that are opened into this draft are read against."""
        remembered = Kept(choices=self.columns, sheets=self.sheets, not_made=self.not_made)
        if "products" not in self.tables or not any(map(len, self._filled.values())):
            return remembered
        calendar = self.tables["calendar"]
        return replace(
            remembered,
            unit=self.unit,
            products=ProductIndex.of(self.tables["products"]),
            names={name: calendar[name].tolist() for name in ("extruder", "date")},
            piece_weights=self._piece_weights,
        )

    @property
    def opening_stock(self) -> dict[str, float]:
        """What a plant has of each product at the start, as far as the cells can be read."""
        products = self.given[0]["products"]
        levels = products["opening_stock"].fillna(0).tolist()
        return dict(zip(products["product"], levels, strict=True))

    def has_rows(self, table: str) -> bool:
        """Says whether anything is typed in the table."""
        return len(self._filled[table]) > 0

    @cached_property
    def _piece_weights(self) -> dict[str, float]:
        if "piece_weight" not in (products := self.tables.get("products", pd.DataFrame())):
            return {}
        grams = typed_numbers("piece_weight", products["piece_weight"], Unit("g"))[0]
        return dict(zip(products["product"], grams.tolist(), strict=True))

    @cached_property
    def given(self) -> tuple[dict[str, Any], list[Problem]]:
        """The model's arguments, and the problems of cells that could not be read."""
        given, problems = dict[str, Any](rate_per=self.rate_per, unit=self.unit), list[Problem]()
        for name, layout in self.kind.layouts.items():
            table, unit = self._filled[name], Unit(self.unit, self.rate_per)
            pieces = self.pieces_of(table["product"]) if name in _MAY_COUNT_PIECES else None
            given[name], found = _read(table, layout.form.within(table), unit, self.days, pieces)
            problems += layout.form.placed(found)
        for name in self.kind.limits:
            given[name], found = typed_limit(name, self.limits.get(name, ""), Unit(self.unit))
            problems += found
        return given | {name: getattr(self, name) for name in self.kind.choices}, problems

    def labelled(self, **changes: Any) -> Self:
        """Like `replace`, but it is not checked again unless its model could change."""
        new = replace(self, **changes)
        if not changes.keys() & {"tables", "limits", "rate_per", "unit", *self.kind.choices}:
            for name in vars(self).keys() - {each.name for each in fields(self)}:
                object.__setattr__(new, name, getattr(self, name))
        return new

    def pieces_of(self, products: "pd.Series[str]") -> Pieces | None:
        return Pieces(products, self._piece_weights, self.unit) if self.unit in GRAMS else None

    def in_grid(self, problems: Iterable[Problem]) -> list[Problem]:
        return [_in_grid(each, self._filled[self.kind.table_of(each)]) for each in problems]

    @cached_property
    def _filled(self) -> dict[str, pd.DataFrame]:
        layouts = self.kind.layouts.items()
        return {name: _filled_rows(self.tables[name], layout.form) for name, layout in layouts}

    @cached_property
    def _checked(self) -> tuple[Model | None, list[Problem]]:
        given, problems = self.given
        uses_lanes = len(self._filled.get("extruders", ())) > 0
        said = [each for each in problems if uses_lanes or each.column not in PRODUCTS.rare]
        model, problems = self.kind.checked(given, said)
        return model, self.in_grid(problems)

    @property
    def content(self) -> dict[str, Any]:
        return {**self.tables, **{each.name: getattr(self, each.name) for each in fields(self)[2:]}}


def draft_of(kind: Kind[Model], model: Model, **rest: Any) -> Draft[Model]:
    tables = {
        name: numbered(pd.DataFrame({column: _as_typed(cells) for column, cells in table.items()}))
        for name, table in kind.tables_of(model).items()
    }
    limits = {name: limit_text(getattr(model, name)) for name in kind.limits}
    return Draft(kind, tables, limits, model.rate_per, model.unit, **rest)


def restored(kind: Kind[Model], content: Mapping[str, Any]) -> Draft[Model]:
    """From a draft's `content`. A table or column that is newer than the content is empty."""
    content = {**empty_tables(kind), **content}
    tables = {
        name: numbered(
            content[name].reindex(columns=layout.form.within(content[name]).names, fill_value="")
        )
        for name, layout in kind.layouts.items()
    }
    return Draft(kind, tables, **{name: content[name] for name in content.keys() - tables.keys()})


def empty_tables(kind: Kind[Any]) -> dict[str, pd.DataFrame]:
    forms = (layout.form for layout in kind.layouts.values())
    return {form.name: empty_table(form.within([])) for form in forms}


def empty_table(form: Form) -> pd.DataFrame:
    types = {each.name: bool if each.holds == "ticks" else "str" for each in form.columns}
    return numbered(pd.DataFrame(columns=form.names).astype(types))


def typed_amount(draft: Draft[Any], product: str, text: str) -> float:
    """Of one product, by weight or in pieces. Raises `InputError` unless it is above 0."""
    products, cells = (pd.Series([each], dtype="str") for each in (product, number_meant(text)))
    values, problems = typed_numbers("demand", cells, Unit(draft.unit), draft.pieces_of(products))
    if problems := problems or checks.number(values[0], "demand", checks.Rule(positive=True))[1]:
        raise InputError(replace(each, row=None) for each in problems)
    return float(values[0])


def numbered(table: pd.DataFrame) -> pd.DataFrame:
    return table.set_axis(pd.RangeIndex(1, len(table) + 1))


def _dates_in(table: pd.DataFrame) -> set[str]:
    return set(table["date"]) if "date" in table else set()


def _filled_rows(table: pd.DataFrame, form: Form) -> pd.DataFrame:
    names = [column.name for column in form.within(table).columns if column.need != "optional"]
    filled = np.any([table[name].str.strip().ne("").to_numpy() for name in names], axis=0)
    return table if filled.all() else table[filled]


def _read(
    table: pd.DataFrame, form: Form, unit: Unit, days: Mapping[str, str], pieces: Pieces | None
) -> tuple[pd.DataFrame, list[Problem]]:
    columns, problems = dict[str, Any](), list[Problem]()
    for column in form.columns:
        cells = table[column.name]
        if column in form.numbers:
            values, found = typed_numbers(
                column.name, cells, unit.of(column), pieces if column.is_amount else None
            )
            columns[column.name], problems = column.with_blanks(values), problems + found
        elif column.holds == "dates":
            columns[column.name] = replaced(cells, days)
        elif column.holds == "clocks":
            columns[column.name] = typed_clocks(cells)
    return table.assign(**columns), problems


def _in_grid(problem: Problem, table: pd.DataFrame) -> Problem:
    """A problem in the table's n-th row, with the grid's row number and the cell as typed."""
    if problem.row is None:
        return problem
    row, details = problem.row - 1, dict(problem.details)
    if "first_row" in details:
        details["first_row"] = int(table.index[details["first_row"] - 1])
    value = str(table[problem.column].iloc[row]) if problem.column in table else problem.value
    return replace(problem, row=int(table.index[row]), value=value, details=details)


def _as_typed(cells: "pd.Series[Any]") -> "pd.Series[Any]":
    if cells.dtype.kind == "M":
        return cells.dt.strftime("%Y-%m-%d").astype("str")
    return as_text(cells.to_numpy(dtype=float)) if cells.dtype.kind in "if" else cells
