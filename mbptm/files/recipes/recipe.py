"""A recipe, and the file in which a plant's recipes are handed to a program."""

from collections.abc import Collection, Mapping, Sequence
from typing import Annotated, Any, Literal, Self
from zoneinfo import available_timezones

import msgspec
from msgspec import Meta, Struct

from mbptm.base.problems import refusal
from mbptm.files.notation.vocabulary import plain

Reference = str | int
"""One of a file's columns: its header or, if that does not tell it apart, its position from 0."""
NOT_USED = ""
"""Stands in place of a table for a sheet that is not to be read."""


class _Data(Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True):
    def changed(self, **changes: Any) -> Self:
        """Returns a copy with other values in some fields."""
        return msgspec.structs.replace(self, **changes)


class Filter(_Data, frozen=True):
    """Says by the values of one column which rows count."""

    column: Reference
    counted: tuple[str, ...] = ()
    left_out: tuple[str, ...] = ()
    others: Literal["ask", "count", "leave out"] = "ask"
    """What becomes of a value in neither list. One that is to be asked about counts until then."""

    def counts(self, value: str) -> bool | None:
        """Says whether rows with this value count, or returns None if that must be asked."""
        if value in self.counted or value in self.left_out:
            return value in self.counted
        return None if self.others == "ask" else self.others == "count"

    def deciding(self, value: str, *, counts: bool) -> Self:
        """Returns the filter in which rows with this value count, or do not."""
        lists = {
            name: tuple(each for each in getattr(self, name) if each != value)
            for name in ("counted", "left_out")
        }
        lists["counted" if counts else "left_out"] += (value,)
        return self.changed(**lists)


class Recipe(_Data, frozen=True):
    """How one layout of file is read. It is stored under the names of its fields.

    Attributes:
        table: The table that the file holds, or `NOT_USED`.
        sheet: The name of the file or sheet that it was last used for.
        headers: The header at each position. A later file is recognised by these.
        header_row: The number of the header's row, from 1. It is 0 without a header.
        units_below: Whether the row under the header gives units, which are in the `headers`.
        across: Whether the file has its rows side by side.
        columns: The file's column for each of ours. None says that it has no such column.
        date_columns: The positions of the columns that are headed by a date.
        filters: The columns whose values say which rows count.
        ignored: The columns that say nothing of the amounts, so that nobody is asked about them.
        also_read: The kinds of row, such as "pasted_twice", that count though they seem no data.
        skip_hidden: Whether a workbook's hidden and filtered rows are left out.
        unit: The unit of the amounts, if it is not what the file says.
        decimal: The decimal mark, if the cells are not to decide.
        date_order: Whether the day or the month comes first, if the cells are not to decide.
        time_zone: The plant's zone, for times that state another.
        walls: Whether a thickness is of one wall or of both.
        density: The density in g/cm³ of a film whose resin is not known.
        partial: Whether the columns that it does not name are yet to be guessed.
    """

    table: str
    sheet: str = ""
    headers: tuple[str, ...] = ()
    header_row: Annotated[int, Meta(ge=0)] | None = None
    units_below: bool = False
    across: bool = False
    columns: dict[str, Reference | None] = {}
    date_columns: tuple[int, ...] = ()
    filters: tuple[Filter, ...] = ()
    ignored: tuple[Reference, ...] = ()
    also_read: tuple[str, ...] = ()
    skip_hidden: bool = False
    unit: Literal["g", "kg", "t", "lb", "units", "thousand"] | None = None
    decimal: Literal["point", "comma"] | None = None
    date_order: Literal["day-first", "month-first"] | None = None
    time_zone: str | None = None
    walls: Literal["one", "both"] | None = None
    density: Annotated[float, Meta(gt=0)] | None = None
    partial: bool = False

    def with_column(self, name: str, column: Reference | None) -> Self:
        """Returns the recipe with one of our columns settled. No other keeps that column."""
        others = {
            ours: theirs
            for ours, theirs in self.columns.items()
            if column is None or theirs != column
        }
        return self.changed(columns={**others, name: column})

    def with_filter(self, new: Filter) -> Self:
        """Returns the recipe with this filter in place of any of the same column."""
        filters = {each.column: each for each in (*self.filters, new)}
        ignored = tuple(column for column in self.ignored if column != new.column)
        return self.changed(filters=tuple(filters.values()), ignored=ignored)

    def ignoring(self, columns: Collection[Reference]) -> Self:
        """Returns the recipe in which these columns are no filters, and are not asked about."""
        filters = tuple(each for each in self.filters if each.column not in columns)
        return self.changed(
            filters=filters, ignored=tuple(dict.fromkeys([*self.ignored, *columns]))
        )


def reference_to(position: int, headers: Sequence[str]) -> Reference:
    """Returns the way in which a recipe names the column at a position."""
    header = headers[position]
    is_unique = [plain(each) for each in headers].count(plain(header)) == 1
    return header if is_unique and header[:1].isalpha() else position


class RecipeFile(_Data, frozen=True):
    """All that a plant remembers of how its files are read."""

    recipes: tuple[Recipe, ...] = ()
    not_made: tuple[str, ...] = ()
    """The items, such as freight, whose orders are left out."""

    def as_json(self) -> bytes:
        """Returns the file's content, laid out for a person to read."""
        return msgspec.json.format(msgspec.json.encode(self), indent=2) + b"\n"

    @classmethod
    def of(cls, content: bytes, tables: Collection[str]) -> Self:
        """Returns the recipes in a file. Raises `InputError` with the place of what is wrong."""
        try:
            file = msgspec.json.decode(content.removeprefix(b"\xef\xbb\xbf"), type=cls)
        except (msgspec.MsgspecError, UnicodeError) as error:
            raise refusal("bad_recipes", reason=str(error)) from None
        for recipe in file.recipes:
            if recipe.table not in (*tables, NOT_USED):
                raise refusal("unknown_in_recipe", name=recipe.table)
            if recipe.time_zone and recipe.time_zone not in available_timezones():
                raise refusal("unknown_in_recipe", name=recipe.time_zone)
        return file


def as_stored(recipes: Sequence[Recipe]) -> list[Mapping[str, Any]]:
    """Returns the recipes as a draft holds them."""
    stored: list[Mapping[str, Any]] = msgspec.json.decode(msgspec.json.encode(recipes))
    return stored


def from_stored(stored: Sequence[Mapping[str, Any]]) -> tuple[Recipe, ...]:
    """Returns the recipes that a draft holds."""
    return msgspec.convert(stored, tuple[Recipe, ...])
