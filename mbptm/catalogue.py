"""Looks up the sentences in `en.toml`, which the pages, exports and command line share."""

import tomllib
from importlib.resources import files
from typing import Any

_SECTIONS = tomllib.loads((files("mbptm") / "en.toml").read_text(encoding="utf-8"))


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
