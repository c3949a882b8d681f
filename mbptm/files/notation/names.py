"""Keeps a name text on its way into a CSV file, and gives it back unchanged on the way in."""

import unicodedata

import pyarrow.compute as pc

from mbptm.files.sheets.text import Text, flags, patched

_FORMULA_STARTS = "-=+@"


def guarded(names: Text) -> Text:
    """Returns the names, with an apostrophe before each that a spreadsheet would run as a formula.

    A name that already looks guarded gets one more, so that `unguarded` can always take one off.
    """
    if not _any_starts_with(names, f"'{_FORMULA_STARTS}"):
        return names
    return pc.replace_substring_regex(names, f"^('*[{_FORMULA_STARTS}])", r"'\1")


def unguarded(names: Text) -> Text:
    """Returns the names without the apostrophe that `guarded` puts before some."""
    if not _any_starts_with(names, "'"):
        return names
    return pc.replace_substring_regex(names, f"^'('*[{_FORMULA_STARTS}])", r"\1")


def composed(names: Text) -> Text:
    """Returns the names with composed accents and plain spaces, so that look-alikes are equal."""
    beyond_ascii = ~flags(pc.string_is_ascii(names))
    normalised = [
        unicodedata.normalize("NFC", name).replace("\N{NO-BREAK SPACE}", " ")
        for name in names.filter(beyond_ascii).to_pylist()
    ]
    return patched(names, beyond_ascii, normalised)


def _any_starts_with(names: Text, letters: str) -> bool:
    """Says whether any name starts with one of the letters.

    This is far quicker than a pattern, and few lists have such a name.
    """
    return any(pc.any(pc.starts_with(names, letter)).as_py() for letter in letters)
