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
_SAMPLE_LETTERS, _SAMPLE_LINES = 20_000, 100


def delimited_sheet(text: str) -> Sheet:
    # Excel hides this line, so it takes no row number.
    if declared := re.match(r'(?i)"?sep=(.)"?[;,\t]*(\r\n?|\n)', text):
        separator, text = declared[1], text[declared.end() :]
        if separator in '"\r' or separator.isalnum():
            raise InputError([Problem("bad_separator", value=declared[0].strip())])
    else:
        separator = max(SEPARATORS, key=lambda candidate: _fit(text[:_SAMPLE_LETTERS], candidate))
    lone_returns = text.count("\r") - text.count("\r\n") if "\r" in text else 0
    lines = text.count("\n") + lone_returns + (text[-1:] not in "\r\n")
    refuse_oversize(lines, 1)
    refuse_oversize(1, text.count(separator) // max(lines, 1))
    if len(text) > lines * MAX_CELL_LENGTH:
        within = f"[^{re.escape(separator)}\r\n]"
        if huge := re.search(f"(?<!{within}){within}{{{MAX_CELL_LENGTH + 1}}}", text):
            raise long_cell(text.count("\n", 0, huge.start()))
    sheet = _regular(text, separator, lines) or _irregular(text, separator)
    # ="0017" is how programs make a spreadsheet keep a cell as text.
    if not pc.any(pc.starts_with(sheet.text, '="')).as_py():
        return sheet
    inner = pc.replace_substring_regex(sheet.text, r'^="([^"]*)"$', r"\1")
    return replace(sheet, text=pc.utf8_trim(inner, OUTER_SPACE))


def _fit(start: str, separator: str) -> tuple[int, int]:
    """The right separator sets the most numbers free; decimal commas split none cleanly."""
    rows = csv.reader(io.StringIO(start, newline=""), delimiter=separator, skipinitialspace=True)
    cells = [cell for row in islice(rows, _SAMPLE_LINES) if len(row) > 1 for cell in row]
    return sum(map(number_like, cells)), len(cells)


def _regular(text: str, separator: str, lines: int) -> Sheet | None:
    """The fast way, for a file whose every line is one row of the same width."""
    width = re.split("[\r\n]", text[:_SAMPLE_LETTERS])[0].count(separator) + 1
    if f'{separator} "' in text or not separator.isascii():
        return None
    refuse_oversize(lines, width)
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
    if len(table) != lines:
        return None
    cells = pa.concat_arrays([chunk for column in table.columns for chunk in column.chunks])
    del table  # Fresh memory is slow to get, and the trimmed copy can have this.
    return Sheet.of("", cells, np.arange(len(cells)).reshape(width, lines).T, separator=separator)


def _irregular(text: str, separator: str) -> Sheet:
    # Spaces after a closing quote are harmless, but the strict parser would refuse them.
    text = re.sub(f'" +(?=[{re.escape(separator)}\r\n])', '"', text) if '" ' in text else text
    reader = csv.reader(
        io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=True
    )
    cells, counts, widest = [""], array("q"), 1
    try:
        for row in reader:
            cells += row
            counts.append(len(row))
            widest = max(widest, len(row))
            refuse_oversize(len(counts), widest)
    except csv.Error as error:
        # A quote that stays open makes a long cell too, but of ordinary lines.
        lines = islice(io.StringIO(text, newline=""), reader.line_num)
        if "limit" in str(error) and max(map(len, lines)) > MAX_CELL_LENGTH:
            raise long_cell(len(counts)) from None
        raise InputError([Problem("open_quote", row=len(counts) + 1)]) from None
    widths = np.array(counts, dtype=np.int64)
    # The cells that a short row lacks all point at the empty one in front.
    at = np.zeros((len(widths), widest), dtype=np.int64)
    at[np.arange(widest) < widths[:, None]] = np.arange(1, len(cells))
    return Sheet.of("", text_array(cells), at, separator=separator, widths=widths)
