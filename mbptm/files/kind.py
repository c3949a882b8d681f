"""A kind of plan, as files and drafts see it."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

import pandas as pd

from mbptm.base.problems import InputError, Problem, not_yet_reported
from mbptm.batch.data import Batch
from mbptm.files.tables.table import Layout
from mbptm.schedule.plant.data import Plant

Model = TypeVar("Model", Batch, Plant)


@dataclass(frozen=True)
class Kind(Generic[Model]):
    """What files and drafts must know of a kind of plan: a batch, or a plant.

    Attributes:
        name: "batch" or "plant".
        layouts: The layout of each of the plan's tables, by the table's name.
        limits: The names of the model's limits.
        make: Makes the model from its tables and settings, all given by name.
        tables_of: Returns a model's tables, by name.
        choices: The model's further arguments, which a draft holds under the same names.
        reports: The layouts of what files may hold besides the plan's own tables.
    """

    name: str
    layouts: Mapping[str, Layout]
    limits: tuple[str, ...]
    make: Callable[..., Model]
    tables_of: Callable[[Model], Mapping[str, pd.DataFrame]]
    choices: tuple[str, ...] = ()
    reports: Mapping[str, Layout] = field(default_factory=dict)

    @property
    def readable(self) -> dict[str, Layout]:
        """Returns the layouts of the tables and of the reports, by name."""
        return {**self.layouts, **self.reports}

    def lacks(self, tables: Collection[str]) -> list[str]:
        """Returns the tables that these lack to be a plan. A plant needs batches or extruders."""
        needed = [name for name, layout in self.layouts.items() if layout.form.needed]
        if "batches" in self.layouts and "extruders" not in tables:
            needed.append("batches")
        return [name for name in needed if name not in tables]

    def checked(
        self, arguments: Mapping[str, Any], known: list[Problem]
    ) -> tuple[Model | None, list[Problem]]:
        """Returns the model of these arguments, or None if there are problems, and the problems.

        Those are the `known` ones, and those that the model finds in other cells.
        """
        try:
            model = self.make(**arguments)
        except InputError as error:
            return None, known + not_yet_reported(error.problems, known)
        return (None if known else model), known

    def table_of(self, problem: Problem) -> str:
        """Returns the name of the table that a problem is in: the first, if it names none."""
        return problem.table or next(iter(self.layouts))
