"""The language of the current command or browser tab, as a tag like pt or es-MX."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import cache

from babel import Locale, UnknownLocaleError
from babel.numbers import get_decimal_symbol, get_group_symbol

DEFAULT_VARIABLE = "MBPTM_LANGUAGE"
"""The environment variable with the dashboard's language for browsers that have chosen none."""
SPANISH_STYLES = {"es-ES": "1.234,5", "es-MX": "1,234.5"}
"""The ways in which Spanish writes numbers: a tag for each, and an example."""
_LATIN_AMERICA = "419"
_SPOKEN = ContextVar[str | None]("language", default=None)
_SOURCES: list[Callable[[], str | None]] = [_SPOKEN.get]


def current_language() -> str:
    """Returns the tag from `speaking`, else from one of the added sources, else "en"."""
    for source in _SOURCES:
        if language := source():
            return language
    return "en"


@contextmanager
def speaking(language: str) -> Iterator[None]:
    """Makes `language` the current one within a `with` block, or a function that it decorates."""
    token = _SPOKEN.set(language)
    try:
        yield
    finally:
        _SPOKEN.reset(token)


def add_language_source(source: Callable[[], str | None]) -> None:
    """Adds a function that `current_language` asks where `speaking` has set none.

    A tab needs it: its callbacks and fragments run in threads that the dashboard does not start.
    """
    _SOURCES.append(source)


def is_english() -> bool:
    """Says whether the current language is English, of any region."""
    return current_language().startswith("en")


def is_mark_settled() -> bool:
    """Says whether the language and region tell what 1.500 means to whoever typed it.

    English does not, nor does Spanish without a country: Mexico and Argentina differ.
    """
    locale = locale_of(current_language())
    if locale.language == "es":
        return locale.territory not in (None, _LATIN_AMERICA)
    return not is_english()


def marks() -> tuple[str, str]:
    """Returns the current language's decimal mark, and its mark between thousands."""
    return marks_in(current_language())


@cache
def marks_in(language: str) -> tuple[str, str]:
    """Returns a language's decimal mark, and its mark between thousands."""
    if language.startswith("en"):
        return ".", ","
    locale = locale_of(language)
    return get_decimal_symbol(locale), get_group_symbol(locale)


@cache
def locale_of(language: str) -> Locale:
    """Returns the locale of a tag like pt-BR.

    An unknown region is ignored, and an unknown language gives English.
    """
    without_region, _, _ = language.partition("-")
    for tag in (language, without_region):
        with suppress(ValueError, UnknownLocaleError):
            return Locale.parse(tag, sep="-", resolve_likely_subtags=False)
    return Locale("en")


def local_decimal_style(decimal: str = "point") -> str:
    """Returns "comma" if the current language writes decimal commas, and else `decimal`.

    It is the style for a CSV file, since an Excel that has decimal commas opens no other.
    """
    decimal_mark, _ = marks()
    return "comma" if decimal_mark == "," else decimal
