"""Which of our columns a header means. The words and their rules are in vocabulary.toml."""

import re
from collections.abc import Collection, Sequence
from functools import lru_cache

from mbptm.files.notation.units import Unit, split_unit
from mbptm.files.notation.vocabulary import VOCABULARY, words

NO_FIT, LIKELY, SURE, BETTER, BEST = range(5)
"""How well a header fits a column. A better fit is a greater number."""

_LONGEST_HEADER = 100
_NO_WORDS = frozenset[str]()
_COLUMNS = VOCABULARY["columns"]
_KNOWN = VOCABULARY["limits"].union(
    VOCABULARY["fillers"], *(group for column in _COLUMNS.values() for group in column.values())
)
"""Every word that the header of any of our columns may have."""
_JOINABLE = _KNOWN - VOCABULARY["never_joined"]
_MINIMUM = re.compile(r"(?<!per) min\b")


def candidates(headers: Sequence[str], names: Collection[str]) -> dict[str, list[int]]:
    """Returns the positions of the best fitting headers, for each named column that has any."""
    positions = {}
    for name in names:
        fits = [fit(header, name) for header in headers]
        best = max(fits, default=NO_FIT)
        if best != NO_FIT:
            positions[name] = [position for position, grade in enumerate(fits) if grade == best]
    return positions


def fit(header: str, name: str) -> int:
    """Returns how well a header fits the column `name`, from BEST down to NO_FIT, which is 0."""
    if not header or len(header) > _LONGEST_HEADER or header.isdecimal():
        return NO_FIT
    return _fit_of_words(header, name)


@lru_cache(maxsize=16_384)
def _fit_of_words(header: str, name: str) -> int:
    unit, header_words = _taken_apart(header, keep_units=name == "unit")
    if _is_ruled_out(header, header_words, name):
        return NO_FIT

    def has(grade: str) -> bool:
        return not header_words.isdisjoint(_COLUMNS[name].get(grade, _NO_WORDS))

    if has("best"):
        return BEST
    if has("better"):
        return BETTER
    if has("sure") or (has("likely") and header_words & _limit_words(name)):
        return SURE
    if name == "rate":
        return LIKELY if unit.period else NO_FIT
    if name == "product" and any(unit):
        return NO_FIT  # "Prod. (kg)" is an amount produced.
    return LIKELY if has("likely") else NO_FIT


def is_known(header: str) -> bool:
    """Says whether a header has only words that our columns, or their rivals, are headed with."""
    _, header_words = _taken_apart(header, keep_units=False)
    known = _KNOWN | VOCABULARY["other_dates"] | VOCABULARY["least"]
    return bool(header_words) and header_words <= known


def is_irrelevant(header: str) -> bool:
    """Says whether a header, like "Price", names something that cannot be a limit."""
    header_words = set(words(header))
    if header_words & VOCABULARY["limits"]:
        return False
    return bool(header_words & VOCABULARY["irrelevant"])


def is_of_something_else(header: str) -> bool:
    """Says whether a header, like "Branch", names neither a status nor a part of an order."""
    telling = VOCABULARY["irrelevant"] | VOCABULARY["describing"] | VOCABULARY["places"]
    return not telling.isdisjoint(words(header))


def _is_ruled_out(header: str, header_words: frozenset[str], name: str) -> bool:
    """Says whether a header has a word that the column's headers never have, or lacks one."""
    if not header_words <= _KNOWN:
        return True
    # "To" is a filler elsewhere.
    if name == "from_film" and header_words & _COLUMNS["to_film"]["sure"]:
        return True
    column = _COLUMNS[name]
    limit_words = _limit_words(name)
    if not header_words <= limit_words.union(VOCABULARY["fillers"], *column.values()):
        return True
    needed = column.get("needs")
    if needed and not header_words & needed:
        return True
    # "Stock (kg) min" is no stock per minute.
    return bool(limit_words and _MINIMUM.search(" ".join(words(header))))


def _limit_words(name: str) -> frozenset[str]:
    """Returns words like "maximum" if the column is a limit, and otherwise none."""
    return VOCABULARY["limits"] if name.endswith("_limit") else _NO_WORDS


@lru_cache(maxsize=2**16)
def _taken_apart(header: str, *, keep_units: bool) -> tuple[Unit, frozenset[str]]:
    """Returns a header's unit and its words, among which those of the unit only if asked for."""
    header = _without_path(header)
    unit, other_words = split_unit(header)
    header_words = words(header) if keep_units else other_words
    return unit, frozenset(part for word in header_words for part in _unjoined(word))


def _without_path(header: str) -> str:
    """Returns "Product" for "Order Lines/Product"."""
    path, slash, name = header.partition("/")
    if not slash:
        return header
    path_words = words(path)
    is_path = len(path_words) > 1 and VOCABULARY["header_paths"].issuperset(path_words)
    return name if is_path else header


def _unjoined(word: str) -> list[str]:
    """Returns the known words that were written as one, like "stocklimit", or else the word."""
    if word in _KNOWN:
        return [word]
    for cut in range(len(word) - 1, 1, -1):
        start = word[:cut]
        if start in _KNOWN:
            rest = _unjoined(word[cut:])
            if _JOINABLE.issuperset(rest):
                return [start, *rest]
    return [word]
