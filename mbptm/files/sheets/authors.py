"""The paper's two benchmark formats: COPSolver's text file and LINGO's .ldt."""

import re

import numpy as np

from mbptm.base.problems import InputError, Problem, refusal
from mbptm.base.settings import LIMITS
from mbptm.files.sheets.sheet import Held, Sheet, refuse_oversize
from mbptm.files.sheets.text import text_array
from mbptm.words.labels import LABELS

ITEMS = ("rate", "demand", "outlet_total", "outlet_limit", "stock_total", "stock_limit", "max_time")
_NUMBERS = re.compile(r"(?:\s*+[-+]?\d[\d.]*+(?!\S))++\s*")


def authors_sheets(text: str) -> list[Sheet] | None:
    """The file as a sheet of products and a sheet of limits; None if it is in neither format."""
    found = _lingo(text) or _copsolver(text)
    if found is None:
        return None
    names, groups = found
    if len(groups) != len(ITEMS):
        raise refusal("benchmark_items", count=len(groups) + 1)
    items = dict(zip(ITEMS, groups, strict=True))
    if problems := [
        Problem("benchmark_count", name, details={"count": len(values), "expected": expected})
        for name, values in items.items()
        if len(values) != (expected := 1 if name in LIMITS else len(names))
    ]:
        raise InputError(problems)

    columns = [["product", *names], ["rate (g/min)", *items["rate"]]]
    columns += [[f"{name} (g)", *items[name]] for name in ITEMS[1:] if name not in LIMITS]
    limits = [[LABELS[name] for name in LIMITS], [items[name][0] for name in LIMITS]]
    return [_sheet("", columns), _sheet("Limits", limits)]


def _lingo(text: str) -> tuple[list[str], list[list[str]]] | None:
    if "~" not in text:
        return None
    names, *items = re.sub(r"![^;]*+;", " ", text).split("~")
    groups = [item.replace(",", " ").split() for item in items]
    if sum(bool(_NUMBERS.fullmatch(" ".join(group))) for group in groups) < 4:
        return None
    return names.replace(",", " ").split(), groups if groups[-1] else groups[:-1]


def _copsolver(text: str) -> tuple[list[str], list[list[str]]] | None:
    # A table gives itself away in its first lines, which spares a large one the full pass.
    if not _NUMBERS.fullmatch(" ".join(_unlabelled(text[:5000].rpartition("\n")[0])[:3])):
        return None
    lines = _unlabelled(text)
    if len(lines[0].split()) != 1 or not lines[0].strip().isdecimal():
        return None
    count, values = int(lines[0]), " ".join(lines[1:]).split()
    if len(values) != 4 * count + 3:
        raise refusal("benchmark_values", count=count, expected=4 * count + 3, found=len(values))
    ends = np.cumsum([1 if name in LIMITS else count for name in ITEMS]).tolist()
    groups = [values[start:end] for start, end in zip([0, *ends], ends, strict=False)]
    return [f"P{number}" for number in range(1, count + 1)], groups


def _unlabelled(text: str) -> list[str]:
    """The lines that hold something once comments, labels and a title are taken away."""
    lines = [line.partition("//")[0] for line in text.splitlines()]
    first_label = next((number for number, line in enumerate(lines) if ":" in line), 0)
    title = [line for line in lines[:first_label] if _NUMBERS.fullmatch(line) or _is_row(line)]
    values = (line.rpartition(":")[2] for line in title + lines[first_label:])
    return [line for line in values if line.strip()]


def _is_row(line: str) -> bool:
    return len(re.findall(r"[,;|\t]", line)) >= 2


def _sheet(name: str, columns: list[list[str]]) -> Sheet:
    refuse_oversize(len(columns[0]), len(columns))
    cells = [cell for column in columns for cell in column]
    at = np.arange(len(cells)).reshape(len(columns), -1).T
    return Sheet.of(name, text_array(cells), at, np.full(len(cells), Held.NUMBER))
