"""The language and region in which the system writes numbers."""

import ctypes
import sys

from babel import default_locale

_LONGEST_NAME = 85
"""The most characters in the name of a locale of Windows."""


def system_tag() -> str:
    """Returns a tag like es-MX from the environment, else from Windows's settings, else ""."""
    if stated := default_locale("LC_NUMERIC"):
        return stated.replace("_", "-")
    # A sort order may follow, as in es-ES_tradnl.
    tag, _, _ = _regional_format_of_windows().partition("_")
    return tag


def _regional_format_of_windows() -> str:
    if sys.platform != "win32":
        return ""
    name = ctypes.create_unicode_buffer(_LONGEST_NAME)
    ctypes.windll.kernel32.GetUserDefaultLocaleName(name, len(name))
    return name.value
