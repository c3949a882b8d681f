"""A product list in a file."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from mbptm.base.problems import InputError, Notice
from mbptm.base.settings import LIMITS
from mbptm.batch.data import PRODUCTS, Batch
from mbptm.files.kind import Kind
from mbptm.files.reading import Reading, in_the_way, read
from mbptm.files.settled import Options
from mbptm.files.sheets.source import Source
from mbptm.files.tables.table import UNIT, Layout
from mbptm.files.tables.values.derived import SETTLED, less_delivered
from mbptm.files.tables.values.details import FILM_PARTS
from mbptm.lanes.extruder import Extruder
from mbptm.lanes.proposals import Proposals, propose

BATCH = Kind[Batch](
    name="batch",
    layouts={
        PRODUCTS.name: Layout(
            PRODUCTS,
            extra=(UNIT, *SETTLED, *FILM_PARTS),
            instead={"rate": ("width",)},
            derive=less_delivered,
        )
    },
    limits=tuple(LIMITS),
    make=lambda table, **settings: Batch(table, **settings),
    tables_of=lambda batch: {PRODUCTS.name: batch.catalogue},
)


@dataclass(frozen=True)
class ProductList:
    """What a file holds."""

    settings: dict[str, Any]
    """The arguments of `Batch` that the file states: its units, and limits if it has any."""
    notices: tuple[Notice, ...]
    """All that was assumed or left out."""
    decimal: str
    """The file's number style: "point" or "comma"."""
    _reading: Reading[Batch] = field(repr=False)

    @property
    def products(self) -> pd.DataFrame:
        batch = self._reading.model
        return self._reading.values[PRODUCTS.name].as_numbers() if batch is None else batch.products

    def batch(self, **settings: Any) -> Batch:
        """The list as a batch. Limits given here replace the file's; units that it states stay."""
        if self._reading.model is None:
            raise InputError(self._reading.problems)
        return self._reading.model.replace(**settings | self._units())

    def propose(self, extruder: Extruder, **arguments: Any) -> Proposals:
        """Like `propose`, with limits and units as for `batch`."""
        if doubts := in_the_way(self._reading.doubts, bool(extruder.speed)):
            raise InputError(doubts)
        values = self._reading.values[PRODUCTS.name]
        given = {**self.settings, **arguments, **self._units()}
        try:
            return propose(values.as_numbers(), extruder, **given)
        except InputError as error:
            raise InputError(map(values.table.located, error.problems)) from None

    def _units(self) -> dict[str, Any]:
        return {name: value for name, value in self.settings.items() if name not in LIMITS}


def read_products(
    source: Source,
    *,
    sheet: str | None = None,
    columns: Mapping[str, str | None] | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    skip_hidden: bool = False,
    walls: str | None = None,
    density: float | None = None,
) -> ProductList:
    """Read a product list from a path, from bytes, or from an open file.

    The options settle what the file leaves open. `columns` maps our column names to the file's
    headers or letters, or to None for "absent". `decimal` is "point" or "comma".
    `skip_hidden` leaves a workbook's hidden and filtered rows out. `walls` says whether a
    thickness is of "one" or of "both", and `density` is in g/cm³.
    Raises `InputError` with every problem found.
    """
    options = Options(
        sheet=sheet,
        columns={PRODUCTS.name: columns or {}},
        decimal=decimal,
        encoding=encoding,
        skip_hidden=skip_hidden,
        walls=walls,
        density=density,
    )
    reading = read({"": source}, BATCH, options)
    if reading.blocking:
        raise InputError(reading.blocking)
    return ProductList(reading.settings, tuple(reading.notices), reading.decimal, reading)
