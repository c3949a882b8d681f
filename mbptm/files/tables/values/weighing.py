"""Reads the tables that count pieces again, as weights, in a plant that works by weight."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from mbptm.base.settings import GRAMS
from mbptm.files.notation.pieces import Pieces
from mbptm.files.notation.units import PIECES
from mbptm.files.tables.table import Table
from mbptm.files.tables.values.cells import Values

_TABLES_WITH_AMOUNTS = ("products", "orders", "stock", "arrivals", "steps")


def by_weight(
    tables: dict[str, Values],
    read: Callable[[Table], Values],
    measure: str | None,
    kept_grams: Mapping[str, float],
) -> dict[str, Values]:
    """Returns the tables with their pieces as weights, if the plant works by weight.

    `read` gives a table's values anew. `measure` and `kept_grams`, the grams of one piece by
    product, are those of the plant that these tables go into, if any.
    """
    measure = measure or _unit_of_weight(tables)
    if measure is None or measure not in GRAMS:
        return tables
    grams = piece_weights(tables, kept_grams)
    weighed = dict(tables)
    for name, values in tables.items():
        if name in _TABLES_WITH_AMOUNTS and _may_count_pieces(values):
            pieces = Pieces(values.columns["product"], grams, measure)
            weighed[name] = read(replace(values.table, pieces=pieces))
    return weighed


def piece_weights(tables: Mapping[str, Values], kept: Mapping[str, float]) -> dict[str, float]:
    """Returns the grams of one piece by product: those in the files, or else the `kept` ones."""
    if "products" not in tables or "piece_weight" not in tables["products"].columns:
        return dict(kept)
    products = tables["products"].columns
    return dict(zip(products["product"], products["piece_weight"], strict=True))


def _unit_of_weight(tables: dict[str, Values]) -> str | None:
    """Returns the first weight that a table states, or "kg" if an extruder's figures need one."""
    for values in tables.values():
        if values.unit.measure in GRAMS:
            return values.unit.measure
    if "extruders" in tables and tables["extruders"].columns.keys() & {"throughput", "speed"}:
        return "kg"
    return None


def _may_count_pieces(values: Values) -> bool:
    has_other_units = any(problem.kind.endswith("unit_clash") for problem in values.problems)
    return values.unit.measure in PIECES or has_other_units
