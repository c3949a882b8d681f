"""CSV, TSV and pasted text to a sheet of cells."""

import csv
import io
import re
from array import array
from dataclasses import replace
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from mbptm.base.problems import InputError, Problem
from mbptm.files.sheets.sheet import MAX_CELL_LENGTH, Sheet, long_cell, refuse_oversize
from mbptm.files.sheets.text import OUTER_SPACE, number_like, text_array

SEPARATORS = "\t;|,"
"""What may part the cells of a line. Of two that fit equally well, the first is taken."""

_DECLARATION = re.compile(r'(?i)"?sep=(?P<separator>.)"?[;,\t]*(\r\n?|\n)')
_SAMPLE_LETTERS = 20_000
_SAMPLE_LINES = 100


def delimited_sheet(text: str) -> Sheet:
    """Returns the cells of a text, parted by the separator that it declares or that fits best.

    Raises:
        InputError: If the text is too large, leaves a quote open or declares a useless separator.
    """
    separator, text = _take_separator(text)
    line_count = _count_lines(text)
    _refuse_oversize_text(text, separator, line_count)
    sheet = _read_regular(text, separator, line_count) or _read_irregular(text, separator)
    return _without_text_formulas(sheet)


def _take_separator(text: str) -> tuple[str, str]:
    """Returns the separator, and the text without a first line like "sep=;".

    Excel hides that line, so it takes no row number.
    """
    declaration = _DECLARATION.match(text)
    if not declaration:
        sample = text[:_SAMPLE_LETTERS]
        return max(SEPARATORS, key=lambda candidate: _fit(sample, candidate)), text
    separator = declaration["separator"]
    if separator in '"\r' or separator.isalnum():
        raise InputError([Problem("bad_separator", value=declaration[0].strip())])
    return separator, text[declaration.end() :]


def _fit(sample: str, separator: str) -> tuple[int, int]:
    """Returns how many numbers, and how many cells, a separator finds in the first lines.

    The right separator sets the most numbers free; decimal commas split none cleanly.
    """
    rows = csv.reader(io.StringIO(sample, newline=""), delimiter=separator, skipinitialspace=True)
    cells = [cell for row in islice(rows, _SAMPLE_LINES) if len(row) > 1 for cell in row]
    return sum(map(number_like, cells)), len(cells)


def _count_lines(text: str) -> int:
    count = text.count("\n")
    if "\r" in text:
        count += text.count("\r") - text.count("\r\n")
    if text and not text.endswith(("\r", "\n")):
        count += 1
    return count


def _refuse_oversize_text(text: str, separator: str, line_count: int) -> None:
    """Refuses what is plainly too large, before a parser takes memory for it."""
    refuse_oversize(rows=line_count, columns=1)
    separators_a_line = text.count(separator) // max(line_count, 1)
    refuse_oversize(rows=1, columns=separators_a_line)
    if len(text) > line_count * MAX_CELL_LENGTH:
        in_cell = f"[^{re.escape(separator)}\r\n]"
        if huge := re.search(f"(?<!{in_cell}){in_cell}{{{MAX_CELL_LENGTH + 1}}}", text):
            raise long_cell(text.count("\n", 0, huge.start()))


def _read_regular(text: str, separator: str, line_count: int) -> Sheet | None:
    """Returns the sheet the fast way, or None unless every line is one row of the same width."""
    if f'{separator} "' in text or not separator.isascii():
        return None
    first_line = re.split("[\r\n]", text[:_SAMPLE_LETTERS])[0]
    width = first_line.count(separator) + 1
    refuse_oversize(line_count, width)
    names = [str(column) for column in range(width)]
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(text.encode()),
            pyarrow.csv.ReadOptions(column_names=names),
            pyarrow.csv.ParseOptions(delimiter=separator, ignore_empty_lines=False),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.large_string())),
        )
    except pa.ArrowInvalid:
        return None
    if len(table) != line_count:
        return None
    cells = pa.concat_arrays([chunk for column in table.columns for chunk in column.chunks])
    del table  # Fresh memory is slow to get, and the trimmed copy can have this.
    at = np.arange(len(cells)).reshape(width, line_count).T
    return Sheet.of("", cells, at, separator=separator)


def _read_irregular(text: str, separator: str) -> Sheet:
    """Returns the sheet the slow way, in which rows may differ in width or span lines."""
    if '" ' in text:
        # Spaces after a closing quote are harmless, but the strict parser would refuse them.
        text = re.sub(f'" +(?=[{re.escape(separator)}\r\n])', '"', text)
    reader = csv.reader(
        io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=True
    )
    # The cells that a short row lacks will all point at this empty one in front.
    cells = [""]
    row_widths = array("q")
    widest = 1
    try:
        for row in reader:
            cells += row
            row_widths.append(len(row))
            widest = max(widest, len(row))
            refuse_oversize(len(row_widths), widest)
    except csv.Error as error:
        raise _why_unreadable(error, text, reader.line_num, row=len(row_widths)) from None

    widths = np.array(row_widths, dtype=np.int64)
    is_present = np.arange(widest) < widths[:, np.newaxis]
    at = np.zeros(is_present.shape, dtype=np.int64)
    at[is_present] = np.arange(1, len(cells))
    return Sheet.of("", text_array(cells), at, separator=separator, widths=widths)


def _why_unreadable(error: csv.Error, text: str, lines_read: int, row: int) -> InputError:
    """Returns the refusal of the row at which the parser stopped: a long cell or an open quote."""
    # A quote that stays open makes a long cell too, but of ordinary lines.
    lines = islice(io.StringIO(text, newline=""), lines_read)
    if "limit" in str(error) and max(map(len, lines)) > MAX_CELL_LENGTH:
        return long_cell(row)
    return InputError([Problem("open_quote", row=row + 1)])


def _without_text_formulas(sheet: Sheet) -> Sheet:
    """Returns the sheet with 0017 for ="0017", which makes a spreadsheet keep a cell as text."""
    if not pc.any(pc.starts_with(sheet.text, '="')).as_py():
        return sheet
    unwrapped = pc.replace_substring_regex(sheet.text, r'^="([^"]*)"$', r"\1")
    return replace(sheet, text=pc.utf8_trim(unwrapped, OUTER_SPACE))
