"""The word lists of vocabulary.toml, and how text is cut into such words."""

import re
import tomllib
import unicodedata
from importlib.resources import files
from typing import Any


def _as_sets(entry: Any) -> Any:
    if isinstance(entry, str):
        return frozenset(entry.split())
    return {name: _as_sets(inner) for name, inner in entry.items()}


_SOURCE = files(__package__) / "vocabulary.toml"
VOCABULARY = _as_sets(tomllib.loads(_SOURCE.read_text(encoding="utf-8")))


def plain(text: str) -> str:
    """Lower case, without accents."""
    parts = unicodedata.normalize("NFKD", text.casefold())
    return "".join(part for part in parts if not unicodedata.combining(part))


def words(text: str) -> list[str]:
    text = re.sub(r"(?i)\bu ?[./] ?m\b", "um", text)
    text = re.sub(r'\( ?in\.? ?\)|^in\.?$|\( ?["″] ?\)', " inch ", text)
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text).replace("/", " per ")
    spaced = plain(spaced.replace("º", " ").replace("_", " "))
    spaced = re.sub(r"\b(in ?(the )?batch|no lote|en (el )?lote)\b", "inbatch", spaced)
    return re.findall(r"\w+|[%$€£]", spaced)
