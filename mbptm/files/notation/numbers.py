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
"""The two decimal marks, by the name that options and messages give them."""

_DIGITS = r"([.,]?\d[\d.,' ]*?)"
_OTHER_MINUS = rf"^(?:[-–−] ?{_DIGITS}|{_DIGITS} ?[-–−]|\({_DIGITS}\)|<{_DIGITS}>)$"
"""ERPs write minus 4.5 as −4.5, 4.5-, (4.5) or <4.5>."""
_DASH = "[-–—−]{1,3}"
"""Accountants write 0 as a dash."""
_KEPT_AS_TEXT = r"""^'(.+)$|^="(.+)"$"""
"""'12 and ="12" are how programs make a spreadsheet keep a number as text."""
_NUMBER_AND_SUFFIX = r"^(?P<number>[^\pL]*\d[-)]?)[\s\x{a0}]*(?P<suffix>[\pL/].*)$"
_GROUP_SPACES = " \xa0\u2009\u202f'’"
"""What may part the thousands under either decimal mark."""
_MOST_SUFFIXES = 500
_LARGEST = 1e300
_EXPONENT_FROM = 1e10
_EXPONENT_BELOW = 1e-5
"""PyArrow may write a number with an exponent from and below these sizes."""


@dataclass(frozen=True)
class Readings:
    """What each cell of a column says with a decimal point, and with a decimal comma.

    `1,5` has one reading, and `1.500` has two. Every array has one entry for each row.
    """

    cells: Text
    point: Floats
    """The numbers under a decimal point, with NaN for a cell that is none in that style."""
    comma: Floats
    """The numbers under a decimal comma. For a column of digits alone, it is `point` itself."""
    empty: Flags
    units: Mapping[Unit, Flags] = field(default_factory=dict)
    """For each unit that cells carry themselves, like "12 kg", the cells that do."""

    def under(self, decimal: str) -> Floats:
        """Returns the numbers under the decimal mark "point" or "comma"."""
        return self.point if decimal == "point" else self.comma

    def only(self, decimal: str) -> Flags:
        """Returns which cells are a number under this decimal mark, and not under the other."""
        return ~np.isnan(self.under(decimal)) & ~self._has_both

    @property
    def ambiguous(self) -> Flags:
        """Says of each cell whether it is a different number under each mark, like 1.500."""
        return (self.point != self.comma) & self._has_both

    @property
    def unmistakable(self) -> Floats:
        """Returns the number of each cell that can mean only one, and NaN for the others."""
        return np.where(self.ambiguous, np.nan, np.fmax(self.point, self.comma))

    @property
    def _has_both(self) -> Flags:
        return ~np.isnan(self.point + self.comma)


def read_numbers(cells: Text, typed: Flags | None = None) -> Readings:
    """Returns what each cell of a column says under each decimal mark.

    The quick ways come first, and each slower one gets only the cells that are still unread.

    Args:
        cells: The column's texts, without outer spaces.
        typed: Which cells a workbook held as numbers. Those have a point in any file.
    """
    empty = flags(pc.equal(cells, ""))
    is_whole = flags(pc.ascii_is_decimal(cells))
    if is_whole.all():
        whole_numbers = _as_floats(cells)
        return Readings(cells, whole_numbers, whole_numbers, empty)

    point = np.full(len(cells), np.nan)
    point[is_whole] = _as_floats(cells.filter(is_whole))
    comma = point.copy()
    units: dict[Unit, Flags] = {}
    unread = ~is_whole & ~empty
    for values, mark in ((point, "."), (comma, ",")):
        if unread.any():
            is_simple = _is_simple_decimal(cells, mark) & unread
            values[is_simple] = _as_floats(pc.replace_substring(cells.filter(is_simple), mark, "."))
            unread &= ~is_simple
    if unread.any():
        # Words would only slow the patterns down.
        unread &= ~_starts_with_letter(cells)
        point[unread], comma[unread] = _under_both_marks(cells.filter(unread))
        unread &= np.isnan(point) & np.isnan(comma)
    if unread.any():
        unwrapped = pc.replace_substring_regex(cells.filter(unread), _KEPT_AS_TEXT, r"\1\2")
        point[unread], comma[unread] = _under_both_marks(unwrapped)
        unread &= np.isnan(point) & np.isnan(comma)
    if unread.any():
        numbers, suffixes = _split_suffixes(cells.filter(unread))
        point[unread], comma[unread] = _under_both_marks(numbers)
        units, has_no_unit = _units_of(suffixes, unread)
        point[has_no_unit] = np.nan
        comma[has_no_unit] = np.nan
    if typed is not None:
        comma = np.where(typed, point, comma)
    return Readings(cells, point, comma, empty, units)


def written(values: Any) -> Text:
    """Returns an array of numbers as text: with a decimal point, in full and without groups.

    NaN becomes an empty text.
    """
    text = pc.cast(pa.array(values, from_pandas=True), pa.large_string()).fill_null("")
    if values.dtype.kind != "f":
        return text
    is_huge = np.abs(values) >= _EXPONENT_FROM
    is_tiny = (np.abs(values) < _EXPONENT_BELOW) & (values != 0)
    has_exponent = is_huge | is_tiny
    in_full = [np.format_float_positional(value, trim="-") for value in values[has_exponent]]
    return patched(text, has_exponent, in_full)


def unmistakably_written(values: Floats) -> Text:
    """Returns the numbers as `written` does, but 1.125 as 1.1250, which nobody takes for 1125."""
    return pc.replace_substring_regex(written(values), r"^([1-9]\d{0,2}\.\d{3})$", r"\10")


def _is_simple_decimal(cells: Text, mark: str) -> Flags:
    """Says of each cell whether it is digits and one mark that cannot part thousands.

    Most cells are, and need no slow pattern.
    """
    without_mark = pc.replace_substring(cells, mark, "", max_replacements=1)
    length_from_mark = pc.subtract(pc.binary_length(cells), pc.find_substring(cells, mark))
    is_no_group = pc.not_equal(length_from_mark, len(".000"))
    return flags(pc.and_(pc.ascii_is_decimal(without_mark), is_no_group))


def _starts_with_letter(cells: Text) -> Flags:
    return flags(pc.utf8_is_alpha(pc.utf8_slice_codeunits(cells, 0, 1)))


def _under_both_marks(cells: Text) -> tuple[Floats, Floats]:
    """Returns the numbers under a decimal point, and those under a decimal comma."""
    is_dash = matches(cells, _DASH)
    cells = pc.replace_substring_regex(cells, _OTHER_MINUS, r"-\1\2\3\4")
    point = _under_mark(cells, mark=".", group_mark=",")
    comma = _under_mark(cells, mark=",", group_mark=".")
    return np.where(is_dash, 0, point), np.where(is_dash, 0, comma)


def _under_mark(cells: Text, mark: str, group_mark: str) -> Floats:
    values = np.full(len(cells), np.nan)
    is_ungrouped = matches(cells, rf"[-+]?(\d+[{mark}]?\d*|[{mark}]\d+)([eE][-+]?\d+)?")
    values[is_ungrouped] = _as_floats(pc.replace_substring(cells.filter(is_ungrouped), mark, "."))
    if is_ungrouped.all():
        return values

    groups = rf"(([{group_mark}]\d{{3}})+|([{_GROUP_SPACES}]\d{{3}})+)"
    is_grouped = matches(cells, rf"[-+]?[1-9]\d{{0,2}}{groups}([{mark}]\d*)?")
    between_groups = f"[{group_mark}{_GROUP_SPACES}]"
    joined = pc.replace_substring_regex(cells.filter(is_grouped), between_groups, "")
    values[is_grouped] = _as_floats(pc.replace_substring(joined, mark, "."))
    return values


def _split_suffixes(cells: Text) -> tuple[Text, Text]:
    """Returns "12" and "kg" for "12 kg". Both are empty for a cell of another shape."""
    parts = pc.extract_regex(cells, _NUMBER_AND_SUFFIX)
    numbers = pc.struct_field(parts, "number").fill_null("")
    suffixes = pc.struct_field(parts, "suffix").fill_null("")
    return numbers, suffixes


def _units_of(suffixes: Text, has_suffix: Flags) -> tuple[dict[Unit, Flags], Flags]:
    """Returns the cells in each unit, and the cells whose suffix is no unit.

    There is one suffix for each cell that `has_suffix` flags.
    """
    units: dict[Unit, Flags] = {}
    has_no_unit = has_suffix.copy()
    for suffix in pc.unique(suffixes)[:_MOST_SUFFIXES].to_pylist():
        if unit := only_unit(suffix):
            has_this_suffix = has_suffix.copy()
            has_this_suffix[has_suffix] = flags(pc.equal(suffixes, suffix))
            units[unit] = units.get(unit, False) | has_this_suffix
            has_no_unit &= ~has_this_suffix
    return units, has_no_unit


def _as_floats(cells: Text) -> Floats:
    values = pc.cast(cells, pa.float64()).to_numpy()
    # A number too large for a float must stay too large, and not become "no limit".
    return np.asarray(np.clip(values, -_LARGEST, _LARGEST), float)
