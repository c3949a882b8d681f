"""A batch or a plant as the planner typed it: text in every cell, right or wrong."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any, Generic, NamedTuple, Self
from uuid import uuid4

import msgspec
import numpy as np
import pandas as pd

from mbptm.base import checks
from mbptm.base.forms import Form
from mbptm.base.language import local_decimal_style
from mbptm.base.problems import InputError, Problem
from mbptm.base.settings import GRAMS
from mbptm.batch.data import PRODUCTS
from mbptm.files.kind import Kind, Model
from mbptm.files.notation.dates import read_dates
from mbptm.files.notation.local import number_meant
from mbptm.files.notation.pieces import Pieces
from mbptm.files.notation.times import typed_clocks
from mbptm.files.notation.typed import as_text, number_text, typed_limit, typed_numbers
from mbptm.files.notation.units import Unit
from mbptm.files.recipes.recipe import Recipe, as_stored, from_stored
from mbptm.files.recipes.recognising import remembering
from mbptm.files.settled import Kept
from mbptm.files.sheets.text import replaced
from mbptm.schedule.plant.codes import ProductIndex
from mbptm.schedule.plant.data import Memory, Plant, with_memory
from mbptm.schedule.plant.week import Week
from mbptm.schedule.record.entries import Entry, Record, as_json, from_json
from mbptm.schedule.record.ledger import ledger_of

_MAY_COUNT_PIECES = ("products", "orders", "arrivals")
"""The tables whose amounts may be typed in pieces or thousands."""
_NOT_AS_THEY_ARE = ("kind", "tables", "memory", "lineage")
"""The fields of a draft that are stored in another form, or not at all."""


class Given(NamedTuple):
    """What a draft's cells say, before the model has checked it."""

    arguments: dict[str, Any]
    """The tables and settings that make the model, by name."""
    problems: list[Problem]
    """The cells that could not be read, by their row among those that are not blank."""


@dataclass(frozen=True, eq=False)
class Draft(Generic[Model]):
    """A batch or a plant that is open on the page, with all that the planner has chosen for it.

    It holds text, so that it can be wrong; `model` is the checked `Batch` or `Plant`. It never
    changes: each step makes a new one. It is stored under the names of its tables and of its
    other fields, so those must stay as they are.
    """

    kind: Kind[Model]
    tables: Mapping[str, pd.DataFrame]
    """The cells, as text or ticks. Each index holds the row numbers that the grid shows."""
    limits: Mapping[str, str] = field(default_factory=dict)
    """The text in the field of each limit. One that is absent or empty is not set."""
    rate_per: str = "hour"
    unit: str = "kg"
    split: str = "in-order"
    decimal: str = field(default_factory=local_decimal_style)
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
    """The schedule's aim, or None for the plant's default."""
    carry_over: bool | None = None
    """Whether a batch can go on from the day before, or None for the plant's default."""
    schedule: Mapping[str, Any] | None = None
    """The fields of its schedule's `Outline`, if it has a schedule."""
    schedule_before: Mapping[str, Any] | None = None
    """The fields of the `Outline` that the last search replaced."""
    recipes: Sequence[Mapping[str, Any]] = ()
    """The fields of the `Recipe` for each layout of file that has been opened."""
    not_made: Sequence[str] = ()
    """The items, such as freight, whose lines are left out of every export of orders."""
    other_stock: Mapping[str, float] = field(default_factory=dict)
    """What the last stock report has of items that are no products, in case one becomes one."""
    memory: Memory = field(default_factory=Memory)
    """The plant's record and its usual week."""
    entries_saved: int = 0
    """How many of the record's first entries the saved plan has."""
    waiting: Mapping[str, Any] | None = None
    """The fields of `FromFiles`, while files are in the tables and not yet in the record."""
    deliveries: Sequence[Mapping[str, Any]] = ()
    """What formats 4 and 5 remember of deliveries, until the tables let it enter the record."""
    lineage: str = field(default_factory=lambda: uuid4().hex)
    """What all drafts share that come from one opening of a plan. It is not stored."""
    example_products: Sequence[str] = ()
    """The products of the example that it started from, if it did."""

    @cached_property
    def model(self) -> Model:
        """The checked batch or plant. Blank rows are passed over.

        Raises `InputError` with the grids' row numbers.
        """
        model, problems = self._checked
        if model is None:
            raise InputError(problems)
        if isinstance(model, Plant):
            remembering: Any = with_memory(model, self.memory)
            model = remembering
        return model

    @property
    def problems(self) -> list[Problem]:
        """All that keeps the draft from being a model, with the grids' row numbers."""
        _model, problems = self._checked
        return problems

    @cached_property
    def given(self) -> Given:
        """The model's arguments, and the problems of cells that could not be read."""
        arguments: dict[str, Any] = {"rate_per": self.rate_per, "unit": self.unit}
        problems: list[Problem] = []
        for name, layout in self.kind.layouts.items():
            arguments[name], table_problems = self._read_table(name, layout.form)
            problems += layout.form.placed(table_problems)
        for name in self.kind.limits:
            text = self.limits.get(name, "")
            arguments[name], limit_problems = typed_limit(name, text, Unit(self.unit))
            problems += limit_problems
        for name in self.kind.choices:
            arguments[name] = getattr(self, name)
        return Given(arguments, problems)

    @property
    def content(self) -> dict[str, Any]:
        """The tables and the other fields by name, as they are stored. See `restored`.

        Of the record it has only the entries that the saved plan lacks.
        """
        others = {
            name: getattr(self, name) for name in _field_names() if name not in _NOT_AS_THEY_ARE
        }
        record, week = self.memory
        unsaved = [as_json(entry) for entry in record.entries[self.entries_saved :]]
        return {
            **self.tables,
            **others,
            "week": msgspec.to_builtins(week, str_keys=True),
            "entries": unsaved,
        }

    @cached_property
    def days(self) -> dict[str, str]:
        """The ISO date for each text in a date's cell that can be read."""
        dated = {name: table for name, table in self.tables.items() if "date" in table}
        typed = {name: set(table["date"].unique()) for name, table in dated.items()}
        in_calendar = typed.pop("calendar", set())
        elsewhere = set[str]().union(*typed.values())
        return read_dates(in_calendar, elsewhere, None)[0]

    @property
    def opening_stock(self) -> dict[str, float]:
        """What a plant has of each product at the start, as far as the cells can be read."""
        products = self.given.arguments["products"]
        levels = products["opening_stock"].fillna(0).tolist()
        return dict(zip(products["product"], levels, strict=True))

    @property
    def kept(self) -> Kept:
        """What files that are opened into this draft are read against."""
        remembered = Kept(recipes=from_stored(self.recipes), not_made=self.not_made)
        is_plant = "products" in self.tables
        if not is_plant or not any(map(self.has_rows, self.kind.layouts)):
            return remembered
        calendar = self.tables["calendar"]
        return replace(
            remembered,
            unit=self.unit,
            products=ProductIndex.of(self.tables["products"]),
            names={name: calendar[name].tolist() for name in ("extruder", "date")},
            piece_weights=self._piece_weights,
            is_running=not ledger_of(self.memory.record).now.is_start,
        )

    def has_rows(self, table: str) -> bool:
        """Says whether anything is typed in the table."""
        return len(self._filled[table]) > 0

    def pieces_of(self, products: "pd.Series[str]") -> Pieces | None:
        """Returns what weighs pieces of these products, or None if amounts are no weights."""
        return Pieces(products, self._piece_weights, self.unit) if self.unit in GRAMS else None

    def in_grid(self, problems: Iterable[Problem]) -> list[Problem]:
        """Returns the model's problems with the grids' row numbers and the cells as typed."""
        return [
            _in_grid(problem, self._filled[self.kind.table_of(problem)]) for problem in problems
        ]

    def with_tables(self, **tables: pd.DataFrame) -> Self:
        """Returns the draft with these tables in place of those with the same names."""
        return replace(self, tables={**self.tables, **tables})

    def labelled(self, **changes: Any) -> Self:
        """Returns the draft with other fields, like `replace`.

        It is not checked again unless its model could change.
        """
        new = replace(self, **changes)
        fields_of_model = {"tables", "limits", "rate_per", "unit", *self.kind.choices}
        if fields_of_model.isdisjoint(changes):
            cached_properties = vars(self).keys() - set(_field_names())
            if "memory" in changes:
                cached_properties.discard("model")
            for name in cached_properties:
                object.__setattr__(new, name, getattr(self, name))
        return new

    @cached_property
    def _filled(self) -> dict[str, pd.DataFrame]:
        """The tables without their blank rows."""
        layouts = self.kind.layouts.items()
        return {name: _filled_rows(self.tables[name], layout.form) for name, layout in layouts}

    @cached_property
    def _piece_weights(self) -> dict[str, float]:
        """The grams of one piece, by product."""
        products = self.tables.get("products", pd.DataFrame())
        if "piece_weight" not in products:
            return {}
        grams, _problems = typed_numbers("piece_weight", products["piece_weight"], Unit("g"))
        return dict(zip(products["product"], grams.tolist(), strict=True))

    @cached_property
    def _checked(self) -> tuple[Model | None, list[Problem]]:
        """The model, or else None and the problems with the grids' row numbers."""
        arguments, unreadable = self.given
        uses_lanes = len(self._filled.get("extruders", ())) > 0
        if not uses_lanes:
            unreadable = [problem for problem in unreadable if problem.column not in PRODUCTS.rare]
        model, problems = self.kind.checked(arguments, list(unreadable))
        return model, self.in_grid(problems)

    def _read_table(self, name: str, form: Form) -> tuple[pd.DataFrame, list[Problem]]:
        """Returns a table with its numbers, dates and times read, and the problems of numbers."""
        table = self._filled[name]
        form = form.within(table)
        unit = Unit(self.unit, self.rate_per)
        pieces = self.pieces_of(table["product"]) if name in _MAY_COUNT_PIECES else None
        read: dict[str, Any] = {}
        problems: list[Problem] = []
        for column in form.columns:
            cells = table[column.name]
            if column in form.numbers:
                values, column_problems = typed_numbers(
                    column.name, cells, unit.of(column), pieces if column.is_amount else None
                )
                read[column.name] = column.with_blanks(values)
                problems += column_problems
            elif column.holds == "dates":
                read[column.name] = replaced(cells, self.days)
            elif column.holds == "clocks":
                read[column.name] = typed_clocks(cells)
        return table.assign(**read), problems


def draft_of(kind: Kind[Model], model: Model, **other_fields: Any) -> Draft[Model]:
    """Returns a draft in which a batch or a plant is written out as a planner would type it."""
    tables = {name: _typed_table(table) for name, table in kind.tables_of(model).items()}
    limits = {name: number_text(getattr(model, name)) for name in kind.limits}
    return Draft(kind, tables, limits, model.rate_per, model.unit, **other_fields)


def restored(
    kind: Kind[Model], content: Mapping[str, Any], saved: Sequence[Entry] = ()
) -> Draft[Model]:
    """Returns the draft that has this `content`, after the entries that its plan had `saved`.

    A table or column that is newer than the content is empty.
    """
    content = {**empty_tables(kind), **content}
    tables = {}
    for name, layout in kind.layouts.items():
        columns = layout.form.within(content[name]).names
        tables[name] = numbered(content[name].reindex(columns=columns, fill_value=""))
    other_fields = {name: content[name] for name in _field_names() if name in content}
    if "recipes" not in content:
        other_fields["recipes"] = as_stored(_earlier_choices(content))
    record = Record((*saved, *map(from_json, content.get("entries", ()))))
    week = msgspec.convert(content.get("week", ()), Week, str_keys=True)
    other_fields |= {"memory": Memory(record, week), "entries_saved": len(saved)}
    return Draft(kind, tables, **other_fields)


def _earlier_choices(content: Mapping[str, Any]) -> list[Recipe]:
    """Returns as recipes what formats up to 5 remember of which file and which column is which."""
    recipes = [
        Recipe(table, headers=tuple(headers.split("|")), partial=True)
        for headers, table in content.get("sheets", {}).items()
    ]
    for signature, columns in content.get("columns", {}).items():
        table, *headers = signature.split("|")
        chosen = Recipe(table, headers=tuple(headers), columns=dict(columns), partial=True)
        recipes = remembering(recipes, [chosen])
    return recipes


def empty_tables(kind: Kind[Any]) -> dict[str, pd.DataFrame]:
    """Returns every table of a kind of plan by name, without rows and without rare columns."""
    forms = (layout.form for layout in kind.layouts.values())
    return {form.name: empty_table(form.within([])) for form in forms}


def empty_table(form: Form) -> pd.DataFrame:
    """Returns a table without rows whose columns are the form's, as text or ticks."""
    types = {column.name: bool if column.holds == "ticks" else "str" for column in form.columns}
    return numbered(pd.DataFrame(columns=form.names).astype(types))


def numbered(table: pd.DataFrame) -> pd.DataFrame:
    """Returns the table with its rows numbered from 1, as the grid shows them."""
    return table.set_axis(pd.RangeIndex(1, len(table) + 1))


def typed_amount(draft: Draft[Any], product: str, text: str, *, may_be_zero: bool = False) -> float:
    """Returns an amount of one product in the draft's unit, typed as a weight or in pieces.

    Raises `InputError` unless it is above 0, or is 0 and may be.
    """
    pieces = draft.pieces_of(pd.Series([product], dtype="str"))
    return amount_meant(text, draft.unit, pieces, may_be_zero=may_be_zero)


def amount_meant(text: str, unit: str, pieces: Pieces | None, *, may_be_zero: bool) -> float:
    """Does what `typed_amount` does, given the unit and what weighs the product's pieces."""
    cell = pd.Series([number_meant(text)], dtype="str")
    values, problems = typed_numbers("demand", cell, Unit(unit), pieces)
    if not problems:
        _value, problems = checks.number(values[0], "demand", checks.Rule(positive=not may_be_zero))
    if problems:
        raise InputError(replace(problem, row=None) for problem in problems)
    return float(values[0])


def _field_names() -> list[str]:
    return [draft_field.name for draft_field in fields(Draft)]


def _filled_rows(table: pd.DataFrame, form: Form) -> pd.DataFrame:
    """Returns the rows that have text in any column that is not optional."""
    names = [column.name for column in form.within(table).columns if column.need != "optional"]
    is_filled = np.zeros(len(table), dtype=bool)
    for name in names:
        is_filled |= table[name].str.strip().ne("").to_numpy()
        if is_filled.all():
            return table
    return table[is_filled]


def _in_grid(problem: Problem, table: pd.DataFrame) -> Problem:
    """Returns a problem of the table's n-th row with the grid's row number and the typed cell."""
    if problem.row is None:
        return problem
    position = problem.row - 1
    details = dict(problem.details)
    if "first_row" in details:
        details["first_row"] = int(table.index[details["first_row"] - 1])
    value = problem.value
    if problem.column in table:
        value = str(table[problem.column].iloc[position])
    return replace(problem, row=int(table.index[position]), value=value, details=details)


def _typed_table(table: pd.DataFrame) -> pd.DataFrame:
    columns = {name: _typed_cells(cells) for name, cells in table.items()}
    return numbered(pd.DataFrame(columns))


def _typed_cells(cells: "pd.Series[Any]") -> "pd.Series[Any]":
    """Returns dates and numbers as text, and other cells as they are."""
    if cells.dtype.kind == "M":
        return cells.dt.strftime("%Y-%m-%d").astype("str").fillna("")
    if cells.dtype.kind in "if":
        return as_text(cells.to_numpy(dtype=float))
    return cells
