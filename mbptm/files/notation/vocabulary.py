"""The word lists of vocabulary.toml, and how text is cut into such words."""

import re
import tomllib
import unicodedata
from collections.abc import Iterable, Mapping
from importlib.resources import files
from typing import Any


def _parsed(entry: Any) -> Any:
    if isinstance(entry, str):
        return frozenset(entry.split())
    if isinstance(entry, dict):
        return {name: _parsed(inner) for name, inner in entry.items()}
    return entry


_SOURCE = files(__package__) / "vocabulary.toml"
VOCABULARY = _parsed(tomllib.loads(_SOURCE.read_text(encoding="utf-8")))
"""The tables of vocabulary.toml. A string there is a set of words here; lists and numbers stay."""


def meanings(group: Mapping[str, Iterable[str]]) -> dict[str, str]:
    """Returns what each spelling means, from a table that lists spellings by their meaning."""
    return {spelling: meaning for meaning, spellings in group.items() for spelling in spellings}


def any_of(spellings: Iterable[str]) -> str:
    """Returns a pattern, without a capturing group, that matches any one of the spellings."""
    longest_first = sorted(spellings, key=len, reverse=True)
    return f"(?:{'|'.join(map(re.escape, longest_first))})"


_UNIT_OF_MEASURE = re.compile(r"(?i)\bu ?[./] ?m\b")
"""Matches U.M. and U/M, which would fall apart into letters."""
_INCHES = re.compile(r'\( ?in\.? ?\)|^in\.?$|\( ?["″] ?\)')
"""Matches (in), (") and a lone "in". Anywhere else, "in" is an ordinary word."""
_CAMEL_CASE_JOINT = re.compile(r"(?<=[a-z]{2})(?=[A-Z][a-z])")
_WORD_FOR_PHRASE = meanings(VOCABULARY["phrases"])
_PHRASE = re.compile(rf"\b{any_of(_WORD_FOR_PHRASE)}\b")
_WORD = re.compile(r"\w+|[%$€£]")


def plain(text: str) -> str:
    """Returns the text in lower case and without accents."""
    parts = unicodedata.normalize("NFKD", text.casefold())
    return "".join(part for part in parts if not unicodedata.combining(part))


def words(text: str) -> list[str]:
    """Returns the words of a text as the vocabulary spells them.

    "StockLimit (kg/h)" has the words stock, limit, kg, per and h.
    """
    text = _UNIT_OF_MEASURE.sub("um", text)
    text = _INCHES.sub(" inch ", text)
    text = _CAMEL_CASE_JOINT.sub(" ", text)
    text = text.replace("/", " per ").replace("º", " ").replace("_", " ")
    text = _PHRASE.sub(lambda phrase: _WORD_FOR_PHRASE[phrase[0]], plain(text))
    return _WORD.findall(text)
