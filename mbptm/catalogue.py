"""Looks up the sentences in `en/`, which the pages, exports and command line share.

They are the sentences that are made from data. A pair is the singular and the plural.
"""

import tomllib
from collections import defaultdict
from importlib.resources import files
from typing import Any


def _load() -> dict[str, dict[str, Any]]:
    sections: dict[str, dict[str, Any]] = defaultdict(dict)
    for file in (files("mbptm") / "en").iterdir():
        if file.name.endswith(".toml"):
            for name, sentences in tomllib.loads(file.read_text(encoding="utf-8")).items():
                sections[name] |= sentences
    return sections


_SECTIONS = _load()


def say(key: str, /, **fields: Any) -> str:
    """Fill in the sentence `section.name`. A `count` of 1 picks its singular form, if any."""
    section, name = key.split(".")
    template = _SECTIONS[section][name]
    if isinstance(template, list):
        template = template[fields["count"] != 1]
    return str(template).format(**fields)


def label(name: str) -> str:
    """The planner's word for a column or a limit."""
    return str(_SECTIONS["label"].get(name, name))
