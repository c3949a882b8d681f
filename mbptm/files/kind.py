"""A kind of plan, as files and drafts see it."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

import pandas as pd

from mbptm.base.problems import InputError, Problem, unsaid
from mbptm.batch.data import Batch
from mbptm.files.tables.table import Layout
from mbptm.schedule.plant.data import Plant

Model = TypeVar("Model", Batch, Plant)


@dataclass(frozen=True)
class Kind(Generic[Model]):
    name: str
    layouts: Mapping[str, Layout]
    limits: tuple[str, ...]
    make: Callable[..., Model]
    """From tables and settings, all by name."""
    tables_of: Callable[[Model], Mapping[str, pd.DataFrame]]

    choices: tuple[str, ...] = ()
    """The model's further arguments, which a draft holds under the same names."""

    reports: Mapping[str, Layout] = field(default_factory=dict)
    """What files may hold besides the plan's own tables."""

    @property
    def readable(self) -> dict[str, Layout]:
        """The layouts of the tables and of the reports."""
        return {**self.layouts, **self.reports}

    def lacks(self, tables: Collection[str]) -> list[str]:
        """The tables without which these are no plan. It needs batches or extruders."""
        missing = [
            name for name, each in self.layouts.items() if each.form.needed and name not in tables
        ]
        has_machines = "batches" not in self.layouts or {"batches", "extruders"} & {*tables}
        return missing + ["batches"] * (not has_machines)

    def checked(
        self, given: Mapping[str, Any], said: list[Problem]
    ) -> tuple[Model | None, list[Problem]]:
        """The model, or else the problems that were said and those that it finds beside them."""
        try:
            model = self.make(**given)
        except InputError as error:
            return None, said + unsaid(error.problems, said)
        return None if said else model, said

    def table_of(self, problem: Problem) -> str:
        return problem.table or next(iter(self.layouts))
