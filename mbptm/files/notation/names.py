"""Keeps a name text on its way into a CSV file, and gives it back unchanged on the way in."""

import unicodedata

import pyarrow.compute as pc

from mbptm.files.sheets.text import Text, flags, patched


def guarded(names: Text) -> Text:
    """An apostrophe before each name that a spreadsheet would run as a formula.

    A name that already looks guarded gets one more, so that `unguarded` can always take one off.
    """
    if not _any_start(names, "'-=+@"):
        return names
    return pc.replace_substring_regex(names, r"^('*[-=+@])", r"'\1")


def unguarded(names: Text) -> Text:
    """Undoes `guarded`."""
    if not _any_start(names, "'"):
        return names
    return pc.replace_substring_regex(names, r"^'('*[-=+@])", r"\1")


def composed(names: Text) -> Text:
    """Names that look alike become alike: accents are composed and no-break spaces plain."""
    accented = ~flags(pc.string_is_ascii(names))
    found = (unicodedata.normalize("NFC", name) for name in names.filter(accented).to_pylist())
    return patched(names, accented, [name.replace("\xa0", " ") for name in found])


def _any_start(names: Text, letters: str) -> bool:
    """Far quicker than a pattern, and few lists have such a name."""
    return any(pc.any(pc.starts_with(names, letter)).as_py() for letter in letters)
