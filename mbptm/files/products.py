"""Reads a list of products from one file, for a batch or for proposals."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from mbptm.base.problems import InputError, Notice
from mbptm.base.settings import LIMITS
from mbptm.batch.data import PRODUCTS, Batch
from mbptm.files.kind import Kind
from mbptm.files.reading import Reading, doubts_that_matter, read
from mbptm.files.settled import Options
from mbptm.files.sheets.source import OpenedFile, Source
from mbptm.files.tables.table import UNIT, Layout
from mbptm.files.tables.values.derived import SETTLED, less_delivered
from mbptm.files.tables.values.films import FILM_PARTS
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
"""A batch, as files and drafts hold it: one table of products."""


@dataclass(frozen=True)
class ProductList:
    r"""The products in a file, as `read_products` returns them.

    Attributes:
        settings: The arguments of `Batch` that the file states: its units, and any limits.
        notices: All that was assumed or left out while reading.
        decimal: The file's decimal mark, "point" or "comma".

    Example:
        >>> product_list = mbptm.read_products(b"Produto;Taxa (kg/h);Demanda\nSacola;21,6;300")
        >>> product_list.settings
        {'unit': 'kg', 'rate_per': 'hour'}
        >>> product_list.decimal
        'comma'
    """

    settings: dict[str, Any]
    notices: tuple[Notice, ...]
    decimal: str
    _reading: Reading[Batch] = field(repr=False)

    @property
    def products(self) -> pd.DataFrame:
        r"""Returns the products, one a row, with our column names and in the list's unit.

        Example:
            >>> product_list = mbptm.read_products(b"Item,Rate,Open orders\nBag,20,300")
            >>> product_list.products["demand"].tolist()
            [300.0]
        """
        batch = self._reading.model
        if batch is None:
            return self._reading.values[PRODUCTS.name].as_numbers()
        return batch.products

    def batch(self, **settings: Any) -> Batch:
        r"""Returns the list as a batch.

        Args:
            **settings: Arguments of `Batch`. Limits given here replace the file's, but units that
                the file states stay.

        Returns:
            The batch, ready for `solve`.

        Raises:
            InputError: If a setting is not valid, or the list is a catalogue without rates.

        Example:
            >>> product_list = mbptm.read_products(b"product,rate,demand\nBag,20,300")
            >>> mbptm.solve(product_list.batch(max_time=10)).time
            10
        """
        if self._reading.model is None:
            raise InputError(self._reading.problems)
        return self._reading.model.replace(**settings | self._units())

    def propose(self, extruder: Extruder, **arguments: Any) -> Proposals:
        """Returns the best batches that an extruder can make of the list's products.

        Args:
            extruder: The extruder on which the batch is to run.
            **arguments: Further arguments of `mbptm.propose`. Limits given here replace the
                file's, but units that the file states stay.

        Returns:
            The proposals, as `mbptm.propose` gives them.

        Raises:
            InputError: If a width, a film or an argument is missing or not valid. The problems
                have the file's own row numbers.

        Example:
            >>> catalogue = mbptm.read_products("sample_data/catalogue.csv")
            >>> extruder = mbptm.Extruder(max_width=700, throughput=90)
            >>> len(catalogue.propose(extruder, max_time=480, top=1).batches)
            1
        """
        if doubts := doubts_that_matter(self._reading.doubts, has_speed=bool(extruder.speed)):
            raise InputError(doubts)
        values = self._reading.values[PRODUCTS.name]
        arguments = {**self.settings, **arguments, **self._units()}
        try:
            return propose(values.as_numbers(), extruder, **arguments)
        except InputError as error:
            raise InputError(map(values.table.located, error.problems)) from None

    def _units(self) -> dict[str, Any]:
        return {name: value for name, value in self.settings.items() if name not in LIMITS}


def books_of(products: ProductList) -> Iterable[OpenedFile]:
    """Returns the file that a list was read from. It is no part of the public class."""
    return products._reading.books.values()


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
    """Reads a list of products from a text file or a workbook.

    The options settle what the file leaves open. Most files need none.

    Args:
        source: A path, the file's bytes, or an open file.
        sheet: The name of the workbook's sheet. By default it is the one that fits best.
        columns: For some of our column names, the file's header or letter, or None for "absent".
        decimal: The decimal mark, "point" or "comma".
        encoding: The encoding of a text file, such as "cp1252".
        skip_hidden: Whether to leave out a workbook's hidden and filtered rows.
        walls: Whether a thickness is of "one" wall or of "both".
        density: The density in g/cm³ of a film whose resin is not known.

    Returns:
        The products, with the settings that the file states and notices of what was assumed.

    Raises:
        InputError: With every problem found, by the file's own row numbers.

    Example:
        >>> product_list = mbptm.read_products("sample_data/paper-2.csv")
        >>> len(product_list.products)
        2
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
