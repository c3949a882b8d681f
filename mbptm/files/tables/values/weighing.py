"""In a plant that works by weight, tables that count pieces are read again, as weights."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from mbptm.base.settings import GRAMS
from mbptm.files.notation.pieces import Pieces
from mbptm.files.notation.units import PIECES
from mbptm.files.tables.table import Table
from mbptm.files.tables.values.cells import Values


def by_weight(
    tables: dict[str, Values],
    read: Callable[[Table], Values],
    measure: str | None,
    kept_grams: Mapping[str, float],
) -> dict[str, Values]:
    """`measure` and `kept_grams` are those of the plant that these tables go into, if any."""
    measures = [measure] if measure else [each.unit.measure for each in tables.values()]
    if (
        not measure
        and "extruders" in tables
        and tables["extruders"].columns.keys() & {"throughput", "speed"}
    ):
        measures.append("kg")
    if not (measure := next((each for each in measures if each in GRAMS), None)):
        return tables
    listed, grams = tables["products"].columns if "products" in tables else {}, dict(kept_grams)
    if "piece_weight" in listed:
        grams = dict(zip(listed["product"], listed["piece_weight"], strict=True))
    return tables | {
        name: read(replace(values.table, pieces=Pieces(values.columns["product"], grams, measure)))
        for name, values in tables.items()
        if name in ("products", "orders", "stock", "arrivals")
        and (
            values.unit.measure in PIECES
            or any(each.kind.endswith("unit_clash") for each in values.problems)
        )
    }
