"""What the reader goes by besides the files: the user's answers, and the plan that is open."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

from mbptm.base import checks
from mbptm.base.problems import InputError
from mbptm.files.notation.dates import ORDERS
from mbptm.files.notation.numbers import MARKS
from mbptm.files.recipes.recipe import Recipe
from mbptm.files.tables.columns.matching import Choices
from mbptm.files.tables.values.films import WALLS
from mbptm.schedule.plant.codes import ProductIndex


@dataclass(frozen=True)
class Options:
    """What the user has settled about some files. None leaves a choice to the reader.

    Attributes:
        sheet: The name of the sheet that holds a product list.
        recipes: What the user has settled of each sheet, by its title. A list's title is empty.
        columns: The user's choices of columns, by the table's name.
        decimal: The decimal mark, "point" or "comma".
        date_order: "day-first" or "month-first".
        encoding: The encoding of text files.
        skip_hidden: Whether to leave out a workbook's hidden and filtered rows.
        skip_unknown: Whether to leave out the orders for what the products table does not have.
        skip_optional: Whether to do without an optional column that is in doubt, and not to ask.
        walls: Whether a thickness is of "one" wall or of "both".
        density: The density in g/cm³ of a film whose resin is not known.
    """

    sheet: str | None = None
    recipes: Mapping[str, Recipe] = field(default_factory=dict)
    columns: Mapping[str, Choices] = field(default_factory=dict)
    decimal: str | None = None
    date_order: str | None = None
    encoding: str | None = None
    skip_hidden: bool = False
    skip_unknown: bool = False
    skip_optional: bool = False
    walls: str | None = None
    density: float | None = None

    def __post_init__(self) -> None:
        problems = []
        if self.decimal:
            problems += checks.choice(self.decimal, "decimal", tuple(MARKS))
        if self.walls:
            problems += checks.choice(self.walls, "walls", tuple(WALLS))
        _, density_problems = checks.number(self.density, "density", checks.SIZE)
        problems += density_problems
        if self.date_order:
            problems += checks.choice(self.date_order, "date_order", ORDERS)
        if problems:
            raise InputError(problems)

    def over(self, recipe: Recipe) -> Recipe:
        """Returns a recipe with these options in place of what it says of the same things."""
        names = ("decimal", "date_order", "skip_hidden", "walls", "density")
        settled = {name: getattr(self, name) for name in names if getattr(self, name)}
        columns = {**recipe.columns, **self.columns.get(recipe.table, {})}
        return recipe.changed(**settled, columns=columns)


@dataclass(frozen=True)
class Kept:
    """What the plan that is open has already, so that files may hold only some of its tables.

    Attributes:
        unit: The plan's unit. It is None where nothing is there, so that files start a new plan.
        products: The names and codes of the plan's products.
        names: The calendar's extruders and dates, under "extruder" and "date".
        piece_weights: The grams of one piece, by product.
        recipes: How earlier files were read.
        not_made: The items whose orders are to be left out.
        is_running: Whether the plant has a past, which files about its products must not end.
    """

    unit: str | None = None
    products: ProductIndex = field(default_factory=ProductIndex)
    names: Mapping[str, Collection[str]] = field(default_factory=dict)
    piece_weights: Mapping[str, float] = field(default_factory=dict)
    recipes: Sequence[Recipe] = ()
    not_made: Collection[str] = ()
    is_running: bool = False
