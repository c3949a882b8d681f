"""Which of our columns a header means."""

import re
from collections.abc import Collection, Sequence
from functools import lru_cache

from mbptm.files.notation.units import Unit, split_unit
from mbptm.files.notation.vocabulary import VOCABULARY, words

LIKELY, SURE, BETTER, BEST = range(1, 5)

_COLUMNS = VOCABULARY["columns"]
_KNOWN = VOCABULARY["limits"].union(
    VOCABULARY["fillers"], *(group for column in _COLUMNS.values() for group in column.values())
)


def candidates(headers: Sequence[str], names: Collection[str]) -> dict[str, list[int]]:
    """For each of our columns that some header fits, the positions of the best fits."""
    found = {}
    for name in names:
        fits = [fit(header, name) for header in headers]
        if best := max(fits, default=0):
            found[name] = [position for position, each in enumerate(fits) if each == best]
    return found


def fit(header: str, name: str) -> int:
    """From BEST down to LIKELY, or 0."""
    if not header or len(header) > 100 or header.isdecimal():
        return 0
    unit, said = _taken_apart(header, name == "unit")
    if name == "from_film" and said & _COLUMNS["to_film"]["sure"]:
        return 0
    if not said <= _KNOWN:
        return 0
    column = _COLUMNS[name]
    best, better, sure, likely, needs = (
        column.get(key, frozenset()) for key in ("best", "better", "sure", "likely", "needs")
    )
    limits = VOCABULARY["limits"] if name.endswith("_limit") else frozenset()
    if not said <= limits.union(VOCABULARY["fillers"], *column.values()):
        return 0
    if needs and not said & needs:
        return 0
    # "Stock (kg) min" is no stock per minute.
    if limits and re.search(r"(?<!per) min\b", " ".join(words(header))):
        return 0
    if said & (best | better):
        return BEST if said & best else BETTER
    if said & sure or (said & likely and said & limits):
        return SURE
    if name == "rate":
        return LIKELY if unit.period else 0
    # "Prod. (kg)" is an amount produced.
    return LIKELY if said & likely and not (name == "product" and any(unit)) else 0


def is_known(header: str) -> bool:
    """Whether it has only words that headers of ours, or their rivals, have."""
    said = _taken_apart(header, False)[1]
    return bool(said) and said <= _KNOWN | VOCABULARY["other_dates"] | VOCABULARY["least"]


def is_irrelevant(header: str) -> bool:
    said = set(words(header))
    return bool(said & VOCABULARY["irrelevant"]) and not said & VOCABULARY["limits"]


@lru_cache(maxsize=2**16)
def _taken_apart(header: str, with_units: bool) -> tuple[Unit, frozenset[str]]:
    path, slash, name = header.partition("/")
    if slash and len(words(path)) > 1 and {*words(path)} <= VOCABULARY["header_paths"]:
        header = name  # As in "Order Lines/Product".
    unit, rest = split_unit(header)
    said = words(header) if with_units else rest
    return unit, frozenset(part for word in said for part in _parts(word))


def _parts(word: str) -> list[str]:
    """Takes apart known words that were written as one, like "stocklimit"."""
    if word in _KNOWN:
        return [word]
    for cut in range(len(word) - 1, 1, -1):
        if word[:cut] in _KNOWN and set(rest := _parts(word[cut:])) <= _KNOWN - set("aoip"):
            return [word[:cut], *rest]
    return [word]
