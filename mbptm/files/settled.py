"""What the reader goes by besides the files: the user's answers, and the plan that is open."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from mbptm.base import checks
from mbptm.base.problems import InputError
from mbptm.files.notation.dates import ORDERS
from mbptm.files.notation.numbers import MARKS
from mbptm.files.tables.columns.matching import Choices
from mbptm.files.tables.values.details import WALLS
from mbptm.schedule.plant.codes import ProductIndex


@dataclass(frozen=True)
class Options:
    """What the user has settled. None leaves a choice to the reader."""

    sheet: str | None = None
    """The sheet that holds a product list."""
    tables: Mapping[str, str] = field(default_factory=dict)
    """The table that each of a plant's sheets is, by the sheet's title."""
    columns: Mapping[str, Choices] = field(default_factory=dict)
    """By table."""
    decimal: str | None = None
    date_order: str | None = None
    encoding: str | None = None
    skip_hidden: bool = False
    skip_unknown: bool = False
    """Whether to leave out the orders for what the products table does not have."""
    skip_optional: bool = False
    """Whether to do without an optional column that is in doubt, and not to ask."""
    walls: str | None = None
    density: float | None = None

    def __post_init__(self) -> None:
        problems = checks.choice(self.decimal or "point", "decimal", tuple(MARKS))
        problems += checks.choice(self.walls or "one", "walls", tuple(WALLS))
        problems += checks.number(self.density, "density", checks.SIZE)[1]
        if problems := problems + checks.choice(self.date_order or ORDERS[0], "date_order", ORDERS):
            raise InputError(problems)


@dataclass(frozen=True)
class Kept:
    """What is there already, so that files may hold only some of the tables."""

    unit: str | None = None
    """None where nothing is there yet, so that the files start a new plan."""
    products: ProductIndex = field(default_factory=ProductIndex)
    names: Mapping[str, Collection[str]] = field(default_factory=dict)
    """The calendar's extruders and dates, by column."""
    piece_weights: Mapping[str, float] = field(default_factory=dict)
    choices: Mapping[str, Choices] = field(default_factory=dict)
    """Of columns, by the headers for which they were made."""
    sheets: Mapping[str, str] = field(default_factory=dict)
    """The table that each earlier sheet was, by its signature."""
    not_made: Collection[str] = ()
    """The items whose orders are to be left out."""
