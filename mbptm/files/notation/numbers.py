"""Cells of text to numbers, and back."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mbptm.base.exact import Flags, Floats
from mbptm.files.notation.units import Unit, only_unit
from mbptm.files.sheets.text import Text, flags, matches, patched

MARKS = {"point": ".", "comma": ","}
_MOST_SUFFIXES = 500
_DIGITS = r"([.,]?\d[\d.,' ]*?)"
_OTHER_MINUS = rf"^(?:[-–−] ?{_DIGITS}|{_DIGITS} ?[-–−]|\({_DIGITS}\)|<{_DIGITS}>)$"
"""ERPs write minus 4.5 as −4.5, 4.5-, (4.5) or <4.5>."""
_GROUP_SPACES = " \xa0\u2009\u202f'’"


@dataclass(frozen=True)
class Readings:
    """What each cell of a column says with a decimal point, and with a decimal comma.

    NaN where it is no number in that style. `1,5` has one reading; `1.500` has two.
    """

    cells: Text
    point: Floats
    comma: Floats
    empty: Flags
    units: Mapping[Unit, Flags] = field(default_factory=dict)
    """The cells that carry a unit of their own."""

    def under(self, decimal: str) -> Floats:
        return self.point if decimal == "point" else self.comma

    def only(self, decimal: str) -> Flags:
        """The cells that are a number in this style alone."""
        return ~np.isnan(self.under(decimal)) & np.isnan(self.point + self.comma)

    @property
    def ambiguous(self) -> Flags:
        return (self.point != self.comma) & ~np.isnan(self.point + self.comma)

    @property
    def unmistakable(self) -> Floats:
        """The value of each cell that has just one."""
        return np.where(self.ambiguous, np.nan, np.fmax(self.point, self.comma))


def read_numbers(cells: Text, typed: Flags | None = None) -> Readings:
    """`typed` marks the cells that a workbook held as numbers, which have no style."""
    empty, digits = flags(pc.equal(cells, "")), flags(pc.ascii_is_decimal(cells))
    if digits.all():
        whole = _cast(cells)
        return Readings(cells, whole, whole, empty)
    point = np.full(len(cells), np.nan)
    point[digits] = _cast(cells.filter(digits))
    comma, units = point.copy(), dict[Unit, Flags]()
    rest = ~digits & ~empty
    for values, mark in ((point, "."), (comma, ",")):
        if rest.any():
            simple = _simple_decimals(cells, mark) & rest
            values[simple] = _cast(pc.replace_substring(cells.filter(simple), mark, "."))
            rest &= ~simple
    if rest.any():
        # Words would only slow the patterns down.
        rest &= ~flags(pc.utf8_is_alpha(pc.utf8_slice_codeunits(cells, 0, 1)))
        point[rest], comma[rest] = _both(cells.filter(rest))
        rest &= np.isnan(point) & np.isnan(comma)
    if rest.any():
        # '12 and ="12" are how programs make a spreadsheet keep a number as text.
        inner = pc.replace_substring_regex(cells.filter(rest), r"""^'(.+)$|^="(.+)"$""", r"\1\2")
        point[rest], comma[rest] = _both(inner)
        rest &= np.isnan(point) & np.isnan(comma)
    if rest.any():
        point[rest], comma[rest], suffixes = _with_suffix(cells.filter(rest))
        units, unknown = _units_of(suffixes, rest)
        point[unknown] = comma[unknown] = np.nan
    comma = comma if typed is None else np.where(typed, point, comma)
    return Readings(cells, point, comma, empty, units)


def written(values: Any) -> Text:
    """Numbers as text, with a decimal point, in full and without groups. NaN is empty."""
    text = pc.cast(pa.array(values, from_pandas=True), pa.large_string()).fill_null("")
    if values.dtype.kind != "f":
        return text
    exponent = (np.abs(values) >= 1e10) | ((np.abs(values) < 1e-5) & (values != 0))
    in_full = [np.format_float_positional(value, trim="-") for value in values[exponent]]
    return patched(text, exponent, in_full)


def unmistakably_written(values: Floats) -> Text:
    """As `written`, but 1.125 is 1.1250, which nobody can take for 1125."""
    return pc.replace_substring_regex(written(values), r"^([1-9]\d{0,2}\.\d{3})$", r"\10")


def _simple_decimals(cells: Text, mark: str) -> Flags:
    """Digits and one mark that cannot be a group's. Most cells are, and need no slow pattern."""
    digits = pc.ascii_is_decimal(pc.replace_substring(cells, mark, "", max_replacements=1))
    from_end = pc.subtract(pc.binary_length(cells), pc.find_substring(cells, mark))
    return flags(pc.and_(digits, pc.not_equal(from_end, 4)))


def _both(cells: Text) -> tuple[Floats, Floats]:
    dash = matches(cells, "[-–—−]{1,3}")
    cells = pc.replace_substring_regex(cells, _OTHER_MINUS, r"-\1\2\3\4")
    point, comma = _styled(cells, ".", ","), _styled(cells, ",", ".")
    return np.where(dash, 0, point), np.where(dash, 0, comma)


def _styled(cells: Text, mark: str, group: str) -> Floats:
    grouped = rf"[1-9]\d{{0,2}}(([{group}]\d{{3}})+|([{_GROUP_SPACES}]\d{{3}})+)"
    bare = matches(cells, rf"[-+]?(\d+[{mark}]?\d*|[{mark}]\d+)([eE][-+]?\d+)?")
    values = np.full(len(cells), np.nan)
    values[bare] = _cast(pc.replace_substring(cells.filter(bare), mark, "."))
    if not bare.all():
        fits = matches(cells, rf"[-+]?{grouped}([{mark}]\d*)?")
        joined = pc.replace_substring_regex(cells.filter(fits), f"[{group}{_GROUP_SPACES}]", "")
        values[fits] = _cast(pc.replace_substring(joined, mark, "."))
    return values


def _with_suffix(cells: Text) -> tuple[Floats, Floats, Text]:
    parts = pc.extract_regex(cells, r"^(?P<number>[^\pL]*\d[-)]?)[\s\x{a0}]*(?P<suffix>[\pL/].*)$")
    number, suffix = (pc.struct_field(parts, name).fill_null("") for name in ("number", "suffix"))
    return *_both(number), suffix


def _units_of(suffixes: Text, where: Flags) -> tuple[dict[Unit, Flags], Flags]:
    """The cells in each unit, and those whose suffix is none."""
    units, unknown = dict[Unit, Flags](), where.copy()
    for suffix in pc.unique(suffixes)[:_MOST_SUFFIXES].to_pylist():
        if unit := only_unit(suffix):
            marked = where.copy()
            marked[where] = flags(pc.equal(suffixes, suffix))
            units[unit], unknown = units.get(unit, False) | marked, unknown & ~marked
    return units, unknown


def _cast(cells: Text) -> Floats:
    # A number too large for a float must stay too large, and not become "no limit".
    return np.asarray(np.clip(pc.cast(cells, pa.float64()).to_numpy(), -1e300, 1e300), float)
