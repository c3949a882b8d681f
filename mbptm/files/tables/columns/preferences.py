"""Judges columns by their cells and their neighbours, where headers alone would mislead.

Each rule gets the positions that fit by header. One position is taken, and several are asked about.
"""

import re
from collections.abc import Callable, Sequence

import numpy as np

from mbptm.files.notation import dates
from mbptm.files.notation.headers import LIKELY, SURE, candidates, fit, is_irrelevant
from mbptm.files.notation.numbers import read_numbers
from mbptm.files.notation.times import DAY, read_clock_times
from mbptm.files.notation.typed import read_priorities
from mbptm.files.notation.units import only_unit
from mbptm.files.notation.vocabulary import VOCABULARY, words
from mbptm.files.sheets.text import number_like, text_array
from mbptm.files.tables.columns.amounts import SETTLED_PARTS, Fits, demand_fits, on_hand_fits
from mbptm.files.tables.columns.naming import product_fits
from mbptm.files.tables.table import SAMPLED, Table, measure_in
from mbptm.schedule.plant.codes import ProductIndex

_OF_A_LANE = ("film", "grammage", "resin", "colour", "thickness", "density")
_HEADER_WORDS = VOCABULARY["header_words"]
_AMOUNT_WORDS = VOCABULARY["columns"]["quantity"]["sure"] | _HEADER_WORDS["amount"]
_ONE_PIECE_WORDS = (VOCABULARY["columns"]["piece_weight"]["also"] - _HEADER_WORDS["net"]).union(
    VOCABULARY["measures"]["units"], VOCABULARY["measures"]["thousand"], VOCABULARY["measures"]["g"]
)
_UNMISTAKABLE_MEASURES = {"kg", "t", "thousand"}


def preferred(table: Table, headers: Sequence[str], products: ProductIndex) -> Fits:
    """Returns the positions that each of our columns could have, for those that have any.

    `headers` are empty for columns that are spoken for. `products` are the known ones.
    """
    ours = table.layout.columns
    fits = candidates(headers, ours)
    spare = [
        position
        for position in table.used()
        if headers[position] and [position] not in fits.values()
    ]
    fits["unit"] = _unit(table, fits.get("unit", []), spare)
    fits |= product_fits(table, headers, fits, products)
    fits["rate"] = _rate(headers, fits.get("rate", []))
    fits["outlet_sales"] = [
        position for position in fits.get("outlet_sales", []) if not fit(headers[position], "unit")
    ]
    if "date" in fits:
        fits["date"] = _due_date(table, headers, spare)
    if "delivered" in ours:
        fits |= demand_fits(table, headers, fits.get("demand", []), spare)
        fits[table.layout.open_amount] = fits.pop("demand")
    if "on_hand" in ours:
        fits["on_hand"] = on_hand_fits(table, headers, spare)
    if "run_time" in ours and fits["rate"]:
        fits |= {"run_time": [], "base_quantity": []}
    fits["operation"] = _first_that(Table.holds_numbers, table, fits.get("operation", []))
    if "minutes" in fits:
        fits |= {name: [] for name in ("end", "break", "break_start", "break_end")}
        fits["start"] = _first_that(_holds_clocks, table, fits.get("start", []))
    fits |= _rare(table, fits)
    return {name: positions for name, positions in fits.items() if positions and name in ours}


def may_be_on_hand(table: Table, name: str, fits: Fits) -> bool:
    """Says whether a limit's column, if just called "Stock", may as well hold what is there."""
    if not table.layout.columns[name].is_limit:
        return False
    position = fits[name][0]
    says_stock = _says_stock(table, position)
    if fit(table.headers[position], name) != LIKELY:
        limit_words = table.header_words(position) & VOCABULARY["limits"]
        return says_stock and len(limit_words) == 1 and limit_words <= _HEADER_WORDS["free"]
    # "Outlets" and "Stock" side by side are the two limits.
    is_paired = name != "outlet_limit" and any(
        fit(table.headers[outlets], "outlet_limit") == LIKELY and not _says_stock(table, outlets)
        for outlets in fits.get("outlet_limit", [])
    )
    return "opening_stock" in table.layout.columns or (says_stock and not is_paired)


def unexplained(table: Table, spare: list[int], fits: Fits) -> list[int]:
    """Returns the columns of numbers that could be an expected column under another name."""
    demand_headers = [table.headers[position] for position in fits.get("demand", [])]
    is_called_demand = any(fit(header, "demand") == SURE for header in demand_headers)
    about_orders = ("demand", *SETTLED_PARTS) if demand_headers else ()

    def could_be_ours(position: int) -> bool:
        header = table.headers[position]
        if is_irrelevant(header) or not table.holds_numbers(position):
            return False
        header_words = table.header_words(position)
        if table.layout.stand_ins and not is_called_demand:
            # An ERP's list of orders is full of numbers, and hardly ever has the outlets' sales.
            of_outlets = VOCABULARY["columns"]["outlet_limit"]["likely"] - VOCABULARY["describing"]
            is_a_code = any(re.match(r"0\d", cell) for cell in table.sample(position))
            return bool(header_words & of_outlets) and not is_a_code
        if "stock_limit" in fits and header_words & VOCABULARY["least"]:
            return False
        return not any(fit(header, name) for name in about_orders)

    return list(filter(could_be_ours, spare[:SAMPLED]))


def holds_dates(table: Table, position: int) -> bool:
    """Says whether most cells of a column are dates."""
    sample = table.sample(position)
    # A column of order numbers would pass for dates that have lost their format.
    is_called_date = fit(table.headers[position], "date")
    texts = [text for text in sample if is_called_date or not text.isdecimal()]
    return sum(map(dates.is_date, texts)) > len(sample) / 2


def _says_stock(table: Table, position: int) -> bool:
    return bool(table.header_words(position) & VOCABULARY["on_hand"])


def _first_that(
    test: Callable[[Table, int], object], table: Table, positions: list[int]
) -> list[int]:
    """Returns the first of the columns that passes a test, as a list of one or none."""
    return [position for position in positions if test(table, position)][:1]


def _unit(table: Table, fitting: list[int], spare: list[int]) -> list[int]:
    """Returns the columns that give each row's unit: by their header, or else by their cells."""
    called_so = [position for position in fitting if _is_unit_of_measure(table, position)]
    return called_so or _first_that(_holds_unmistakable_units, table, spare[:SAMPLED])


def _is_unit_of_measure(table: Table, position: int) -> bool:
    """Says whether a column called "Unit" is one of measure. Otherwise it is a business unit."""
    if any(map(only_unit, table.distinct(position))):
        return True
    says_measure = bool(table.header_words(position) & _HEADER_WORDS["of_measure"])
    return says_measure and bool(table.sample(position)) and not table.holds_numbers(position)


def _holds_unmistakable_units(table: Table, position: int) -> bool:
    if is_irrelevant(table.headers[position]):
        return False
    texts = table.distinct(position)
    if not all(text[0].isalpha() and only_unit(text) for text in texts):
        return False
    # Under any other header than "Unit", single letters could be sizes.
    return any(measure_in(text) in _UNMISTAKABLE_MEASURES for text in texts if len(text) > 1)


def _rate(headers: Sequence[str], fitting: list[int]) -> list[int]:
    """Returns the columns for the rate. A bare "Speed" may be the haul-off's, so it has rivals."""
    is_bare_speed = len(fitting) == 1 and set(words(headers[fitting[0]])) <= _HEADER_WORDS["speed"]
    if not is_bare_speed:
        return fitting
    return [position for position, header in enumerate(headers) if fit(header, "rate")]


def _due_date(table: Table, headers: Sequence[str], spare: list[int]) -> list[int]:
    """Returns the columns for the date. Among orders, a bare "Date" has other dates as rivals."""
    over_dates = [
        header if fit(header, "date") and holds_dates(table, position) else ""
        for position, header in enumerate(headers)
    ]
    fitting = (candidates(over_dates, ["date"]) or candidates(headers, ["date"]))["date"]
    if "delivered" not in table.layout.columns or fit(headers[fitting[0]], "date") > SURE:
        return fitting
    rivals = [
        position
        for position in spare[:SAMPLED]
        if not table.header_words(position) & VOCABULARY["other_dates"]
        and not all(map(number_like, table.sample(position)))
        and holds_dates(table, position)
    ]
    return sorted({*fitting, *rivals})


def _holds_clocks(table: Table, position: int) -> bool:
    minutes = read_clock_times(text_array(table.distinct(position))).unmistakable
    return bool((minutes <= DAY).sum() > len(minutes) / 2)


def _rare(table: Table, fits: Fits) -> Fits:
    """Returns the position of each rare column. One that is in doubt is not used, nor asked for."""
    layout = table.layout
    names = [name for name in fits if name in layout.columns and name not in layout.usual]
    taken = {position for name in fits if name not in names for position in fits[name]}
    rare = {name: [position for position in fits[name] if position not in taken] for name in names}
    rare["width"] = [position for position in rare.get("width", []) if _is_width(table, position)]
    for name in ("code", "customer"):
        rare[name] = rare.get(name, [])[:1]
    for name in rare.keys() & _TESTS_OF_RARE_COLUMNS:
        rare[name] = _first_that(_TESTS_OF_RARE_COLUMNS[name], table, rare[name])
    has_width = len(rare["width"]) == 1 or "width" in table.columns
    # In a plant, a film without a width still counts for the changes of film.
    unusable = () if has_width or not layout.form.alone else _OF_A_LANE
    return {
        name: positions if len(positions) == 1 and name not in unusable else []
        for name, positions in rare.items()
    }


def _is_width(table: Table, position: int) -> bool:
    """Says whether a column holds numbers, or is headed as ours is, whatever it holds."""
    return table.holds_numbers(position) or measure_in(table.headers[position]) == "mm"


def _is_waste(table: Table, position: int) -> bool:
    """Says whether a column holds shares. A "Scrap (kg)" is an amount."""
    return measure_in(table.headers[position]) in (None, "%")


def _holds_priorities(table: Table, position: int) -> bool:
    """Says whether a column has our priorities, and no scale like high and low, or one from 0."""
    readings = read_priorities(table.column(position)[:SAMPLED])
    priorities = readings.unmistakable[~readings.empty]
    return bool((priorities > 0).sum() >= len(priorities) / 2 and not (priorities == 0).any())


def _is_order_number(table: Table, position: int) -> bool:
    header = table.headers[position]
    says_amount = table.header_words(position) & _AMOUNT_WORDS
    return not (says_amount or fit(header, "quantity") or measure_in(header))


def _is_piece_weight(table: Table, position: int) -> bool:
    """Says whether a weight is of one piece. A bare "Weight" may be a pack's or the stock's."""
    if not table.header_words(position) & _ONE_PIECE_WORDS:
        return False
    numbers = read_numbers(text_array(table.sample(position))).point
    return table.holds_numbers(position) or not np.isnan(numbers).any()


def _is_centre(table: Table, position: int) -> bool:
    """Says whether a header surely names a work centre. In SAP, a bare "Centro" is a factory."""
    return fit(table.headers[position], "centre") >= SURE


_TESTS_OF_RARE_COLUMNS = {
    "centre": _is_centre,
    "waste": _is_waste,
    "priority": _holds_priorities,
    "order": _is_order_number,
    "piece_weight": _is_piece_weight,
}
