"""The paper's two benchmark formats: COPSolver's text file and LINGO's .ldt."""

import re
from itertools import islice
from typing import NamedTuple

import numpy as np

from mbptm.base.problems import InputError, Problem, refusal
from mbptm.base.settings import LIMITS
from mbptm.files.sheets.sheet import Held, Sheet, refuse_oversize
from mbptm.files.sheets.text import text_array
from mbptm.words.labels import LABELS

ITEMS = ("rate", "demand", "outlet_total", "outlet_limit", "stock_total", "stock_limit", "max_time")
"""What both formats list after the products, in this order."""

_NUMBERS = re.compile(r"(?:\s*+[-+]?\d[\d.]*+(?!\S))++\s*")
_LINGO_COMMENT = re.compile(r"![^;]*+;")
_LEAST_LINGO_ITEMS = 4
"""With fewer items of numbers than this, a text is a table that happens to hold a tilde."""
_SAMPLE_LETTERS = 5000
_SAMPLE_LINES = 3


class _Benchmark(NamedTuple):
    products: list[str]
    items: list[list[str]]
    """The values of each item, in the order of the file."""


def authors_sheets(text: str) -> list[Sheet] | None:
    """Returns the file as a sheet of products and one of limits, or None for any other format.

    Raises:
        InputError: If the file has too many or too few values.
    """
    benchmark = _read_lingo(text) or _read_copsolver(text)
    if benchmark is None:
        return None
    items = _checked_items(benchmark)

    columns = [["product", *benchmark.products]]
    for name, values in items.items():
        if name not in LIMITS:
            unit = "g/min" if name == "rate" else "g"
            columns.append([f"{name} ({unit})", *values])
    labels = [LABELS[name] for name in LIMITS]
    limits = [items[name][0] for name in LIMITS]
    return [_sheet("", columns), _sheet("Limits", [labels, limits])]


def _checked_items(benchmark: _Benchmark) -> dict[str, list[str]]:
    """Returns each item's values by its name, and refuses a file in which they do not add up."""
    if len(benchmark.items) != len(ITEMS):
        # In the file, the products' names are an item too.
        raise refusal("benchmark_items", count=len(benchmark.items) + 1)
    items = dict(zip(ITEMS, benchmark.items, strict=True))
    problems = []
    for name, values in items.items():
        expected = _value_count(name, len(benchmark.products))
        if len(values) != expected:
            details = {"count": len(values), "expected": expected}
            problems.append(Problem("benchmark_count", name, details=details))
    if problems:
        raise InputError(problems)
    return items


def _value_count(item: str, product_count: int) -> int:
    return 1 if item in LIMITS else product_count


def _read_lingo(text: str) -> _Benchmark | None:
    """Returns what a LINGO file holds: the names and then the items, each ended by a tilde."""
    if "~" not in text:
        return None
    records = _LINGO_COMMENT.sub(" ", text).split("~")
    products, *items = (record.replace(",", " ").split() for record in records)
    items_of_numbers = [values for values in items if _NUMBERS.fullmatch(" ".join(values))]
    if len(items_of_numbers) < _LEAST_LINGO_ITEMS:
        return None
    if not items[-1]:
        items.pop()  # Nothing follows the last tilde.
    return _Benchmark(products, items)


def _read_copsolver(text: str) -> _Benchmark | None:
    """Returns what a COPSolver file holds: the number of products, and then all the values."""
    if not _starts_with_numbers(text):
        return None
    first_line, *lines = _unlabelled_lines(text)
    if not first_line.strip().isdecimal():
        return None
    count = int(first_line)
    values = " ".join(lines).split()
    sizes = [_value_count(name, count) for name in ITEMS]
    if len(values) != sum(sizes):
        raise refusal("benchmark_values", count=count, expected=sum(sizes), found=len(values))
    unread = iter(values)
    items = [list(islice(unread, size)) for size in sizes]
    return _Benchmark([f"P{number}" for number in range(1, count + 1)], items)


def _starts_with_numbers(text: str) -> bool:
    """Says whether the first lines hold numbers alone.

    A table gives itself away there, which spares a large one the full pass.
    """
    whole_lines, _, _ = text[:_SAMPLE_LETTERS].rpartition("\n")
    first_lines = _unlabelled_lines(whole_lines)[:_SAMPLE_LINES]
    return bool(_NUMBERS.fullmatch(" ".join(first_lines)))


def _unlabelled_lines(text: str) -> list[str]:
    """Returns the lines that hold something once comments, labels and a title are taken away."""
    lines = [line.partition("//")[0] for line in text.splitlines()]
    first_label = next((number for number, line in enumerate(lines) if ":" in line), 0)
    above_labels = [line for line in lines[:first_label] if not _is_title(line)]
    values = (line.rpartition(":")[-1] for line in above_labels + lines[first_label:])
    return [line for line in values if line.strip()]


def _is_title(line: str) -> bool:
    is_row_of_table = len(re.findall(r"[,;|\t]", line)) >= 2
    return not (is_row_of_table or _NUMBERS.fullmatch(line))


def _sheet(name: str, columns: list[list[str]]) -> Sheet:
    refuse_oversize(len(columns[0]), len(columns))
    cells = [cell for column in columns for cell in column]
    at = np.arange(len(cells)).reshape(len(columns), -1).T
    return Sheet.of(name, text_array(cells), at, np.full(len(cells), Held.NUMBER))
