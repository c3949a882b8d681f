"""Where headers alone would mislead: the columns that can be ours, by their cells and neighbours.

Each rule gets the positions that fit by header. One position is taken, and several are asked about.
"""

from collections.abc import Sequence

import numpy as np

from mbptm.files.notation import dates
from mbptm.files.notation.headers import LIKELY, SURE, candidates, fit, is_irrelevant
from mbptm.files.notation.numbers import read_numbers
from mbptm.files.notation.times import DAY, read_clock_times
from mbptm.files.notation.typed import read_priorities
from mbptm.files.notation.units import only_unit, split_unit
from mbptm.files.notation.vocabulary import VOCABULARY, words
from mbptm.files.sheets.text import number_like, text_array
from mbptm.files.tables.columns.amounts import SETTLED_PARTS, Fits, demand_fits, on_hand_fits
from mbptm.files.tables.columns.naming import product_fits
from mbptm.files.tables.columns.statuses import closed_texts
from mbptm.files.tables.table import SAMPLED, Table
from mbptm.schedule.plant.codes import ProductIndex

_OF_A_LANE = ("film", "grammage", "resin", "colour", "thickness", "density")
_FREE = ({"free"}, {"livre"}, {"libre"})
_SPEED = {"speed", "velocidade", "velocidad"}
_OF_MEASURE = {"um", "uom", "udm", "umb", "medida", "med", "measure"}
_AMOUNTS = VOCABULARY["columns"]["quantity"]["sure"] | {"amount"}
_OF_ONE = VOCABULARY["columns"]["piece_weight"]["also"] - {"net", "liquido", "neto"}


def preferred(table: Table, headers: Sequence[str], index: ProductIndex) -> Fits:
    """`headers` are empty for columns that are spoken for. `index` has the known products."""
    ours = table.layout.columns
    fits = candidates(headers, ours)
    spare = [at for at in table.used() if headers[at] and [at] not in fits.values()]
    fits["unit"] = _unit(table, fits.get("unit", []), spare)
    fits |= product_fits(table, headers, fits, index)
    fits["rate"] = _rate(headers, fits.get("rate", []))
    fits["outlet_sales"] = [
        at for at in fits.get("outlet_sales", []) if not fit(headers[at], "unit")
    ]
    if "date" in fits:
        fits["date"] = _due_date(table, headers, spare)
    if "demand" in ours:
        fits |= demand_fits(table, headers, fits.get("demand", []), spare)
    if "on_hand" in ours:
        fits["on_hand"] = on_hand_fits(table, headers, spare)
    fits["status"] = [at for at in fits.get("status", []) if closed_texts(table, at)][:1]
    if "minutes" in fits:
        fits |= {name: [] for name in ("end", "break", "break_start", "break_end")}
        fits["start"] = [at for at in fits.get("start", []) if _holds_clocks(table, at)][:1]
    fits |= _rare(table, fits)
    return {name: positions for name, positions in fits.items() if positions and name in ours}


def may_be_on_hand(table: Table, name: str, fits: Fits) -> bool:
    """Whether a limit's column, if just called "Stock", may as well hold what is there."""
    ours, header = table.layout.columns, table.headers[fits[name][0]]
    if not ours[name].is_limit:
        return False
    said = {*words(header)}
    if fit(header, name) != LIKELY:
        return bool(said & VOCABULARY["on_hand"]) and said & VOCABULARY["limits"] in _FREE
    # "Outlets" and "Stock" side by side are the two limits.
    outlets = [table.headers[at] for at in fits.get("outlet_limit", []) if name != "outlet_limit"]
    paired = any(
        fit(each, "outlet_limit") == LIKELY and not {*words(each)} & VOCABULARY["on_hand"]
        for each in outlets
    )
    return "opening_stock" in ours or (not paired and bool(said & VOCABULARY["on_hand"]))


def unexplained(table: Table, spare: list[int], fits: Fits) -> list[int]:
    """The columns of numbers that could be an expected column under another name."""
    found = [
        at
        for at in spare[:SAMPLED]
        if not is_irrelevant(table.headers[at]) and table.holds_numbers(at)
    ]
    demand = [table.headers[at] for at in fits.get("demand", [])]
    if table.layout.stand_ins and not any(fit(each, "demand") == SURE for each in demand):
        # An ERP's list of orders is full of numbers, and hardly ever has the outlets' sales.
        sales = VOCABULARY["columns"]["outlet_limit"]["likely"]
        return [at for at in found if {*words(table.headers[at])} & sales]
    if "stock_limit" in fits:
        found = [at for at in found if not {*words(table.headers[at])} & VOCABULARY["least"]]
    about_orders = ("demand", *SETTLED_PARTS) if demand else ()
    return [at for at in found if not any(fit(table.headers[at], name) for name in about_orders)]


def _rare(table: Table, fits: Fits) -> Fits:
    """They never raise a question: one that is in doubt is not used."""
    rare = [
        name for name in fits if name not in table.layout.usual and name in table.layout.columns
    ]
    taken = {at for name, positions in fits.items() if name not in rare for at in positions}
    found = {name: [at for at in fits[name] if at not in taken] for name in rare}
    found["code"] = found.get("code", [])[:1]
    found["width"] = [at for at in found.get("width", []) if table.holds_numbers(at)]
    for name, holds in _RARE_CELLS.items():
        found[name] = [at for at in found.get(name, []) if holds(table, at)][:1]
    has_width = len(found["width"]) == 1 or "width" in table.columns
    return {
        name: positions * (len(positions) == 1 and (has_width or name not in _OF_A_LANE))
        for name, positions in found.items()
    }


def _holds_clocks(table: Table, position: int) -> bool:
    minutes = read_clock_times(text_array(table.distinct(position))).unmistakable
    return bool((minutes <= DAY).sum() * 2 > len(minutes))


def _holds_priorities(table: Table, position: int) -> bool:
    """Not a scale of its own, like high and low, or from 0."""
    readings = read_priorities(table.column(position)[:SAMPLED])
    known = readings.unmistakable[~readings.empty]
    return bool((known > 0).sum() * 2 >= len(known) and not (known == 0).any())


def _is_order_number(table: Table, position: int) -> bool:
    header = table.headers[position]
    return not (
        fit(header, "quantity") or split_unit(header)[0].measure or {*words(header)} & _AMOUNTS
    )


def _is_piece_weight(table: Table, position: int) -> bool:
    """A bare "Weight (kg)" is as often that of a pack, or of the stock."""
    said, measures = {*words(table.headers[position])}, VOCABULARY["measures"]
    of_one = measures["units"] | measures["thousand"] | measures["g"] | _OF_ONE
    numbers = read_numbers(text_array(table.sample(position))).point
    return bool(said & of_one) and (table.holds_numbers(position) or not np.isnan(numbers).any())


def _is_waste(table: Table, position: int) -> bool:
    """A "Scrap (kg)" is an amount, and no share."""
    return split_unit(table.headers[position])[0].measure in (None, "%")


_RARE_CELLS = {
    "waste": _is_waste,
    "priority": _holds_priorities,
    "order": _is_order_number,
    "piece_weight": _is_piece_weight,
    "customer": lambda *_: True,
}


def _rate(headers: Sequence[str], fitting: list[int]) -> list[int]:
    """A bare "Speed" may be the haul-off's."""
    if len(fitting) != 1 or not {*words(headers[fitting[0]])} <= _SPEED:
        return fitting
    return [at for at, header in enumerate(headers) if fit(header, "rate")]


def _unit(table: Table, fitting: list[int], spare: list[int]) -> list[int]:
    # A column called "Unit" that holds no unit is a business unit.
    if fitting := [
        at
        for at in fitting
        if any(map(only_unit, table.distinct(at)))
        or (
            {*words(table.headers[at])} & _OF_MEASURE
            and table.sample(at)
            and not table.holds_numbers(at)
        )
    ]:
        return fitting
    # Under any other header, single letters could be sizes.
    return [
        at
        for at in spare[:SAMPLED]
        if not is_irrelevant(table.headers[at])
        and (texts := table.distinct(at))
        and all(text[0].isalpha() and only_unit(text) for text in texts)
        and {split_unit(text)[0].measure for text in texts if len(text) > 1}
        & {"kg", "t", "thousand"}
    ][:1]


def holds_dates(table: Table, position: int) -> bool:
    """Says whether most cells of a column are dates."""
    # A column of order numbers would pass for dates that have lost their format.
    sample = table.sample(position)
    named = fit(table.headers[position], "date")
    found = [dates.is_date(text) for text in sample if named or not text.isdecimal()]
    return sum(found) * 2 > len(sample)


def _due_date(table: Table, headers: Sequence[str], spare: list[int]) -> list[int]:
    dated = [
        header if fit(header, "date") and holds_dates(table, at) else ""
        for at, header in enumerate(headers)
    ]
    fitting = (candidates(dated, ["date"]) or candidates(headers, ["date"]))["date"]
    if "demand" not in table.layout.columns or fit(headers[fitting[0]], "date") > SURE:
        return fitting
    rivals = [
        at
        for at in spare[:SAMPLED]
        if not {*words(headers[at])} & VOCABULARY["other_dates"]
        and not all(map(number_like, table.sample(at)))
        and holds_dates(table, at)
    ]
    return sorted({*fitting, *rivals})
