"""A product list in a file."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from mbptm.base.problems import InputError, Notice
from mbptm.base.settings import LIMITS
from mbptm.batch.data import PRODUCTS, Batch
from mbptm.files.kind import Kind
from mbptm.files.reading import Options, read
from mbptm.files.sheets.source import Source
from mbptm.files.tables.derived import DELIVERED, less_delivered
from mbptm.files.tables.table import UNIT, Layout

BATCH = Kind[Batch](
    name="batch",
    layouts={PRODUCTS.name: Layout(PRODUCTS, extra=(UNIT, DELIVERED), derive=less_delivered)},
    limits=tuple(LIMITS),
    make=lambda table, **settings: Batch(table, **settings),
    tables_of=lambda batch: {PRODUCTS.name: batch.products},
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
    _batch: Batch = field(repr=False)

    @property
    def products(self) -> pd.DataFrame:
        return self._batch.products

    def batch(self, **settings: Any) -> Batch:
        """The list as a batch. Limits given here replace the file's; units that it states stay."""
        units = {name: value for name, value in self.settings.items() if name not in LIMITS}
        return self._batch.replace(**settings | units)


def read_products(
    source: Source,
    *,
    sheet: str | None = None,
    columns: Mapping[str, str | None] | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    skip_hidden: bool = False,
) -> ProductList:
    """Read a product list from a path, from bytes, or from an open file.

    The options settle what the file leaves open. `columns` maps our column names to the file's
    headers or letters, or to None for "absent". `decimal` is "point" or "comma".
    `skip_hidden` leaves a workbook's hidden and filtered rows out.
    Raises `InputError` with every problem found.
    """
    options = Options(sheet, {PRODUCTS.name: columns or {}}, decimal, None, encoding, skip_hidden)
    reading = read({"": source}, BATCH, options)
    if reading.model is None:
        raise InputError(reading.problems)
    return ProductList(reading.settings, tuple(reading.notices), reading.decimal, reading.model)
