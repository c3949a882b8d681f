"""The language of the current command or browser tab, as a tag like pt or es-MX."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import cache

from babel import Locale, UnknownLocaleError
from babel.numbers import get_decimal_symbol, get_group_symbol

DEFAULT_VARIABLE = "MBPTM_LANGUAGE"
"""Of the environment: the dashboard's language for browsers in which none was chosen."""
SPANISH_STYLES = {"es-ES": "1.234,5", "es-MX": "1,234.5"}
"""A tag for each way in which Spanish writes numbers."""
_LATIN_AMERICA = "419"
_SPOKEN = ContextVar[str | None]("language", default=None)
_SOURCES: list[Callable[[], str | None]] = [_SPOKEN.get]


def current_language() -> str:
    return next(filter(None, (source() for source in _SOURCES)), "en")


@contextmanager
def speaking(language: str) -> Iterator[None]:
    with_it = _SPOKEN.set(language)
    try:
        yield
    finally:
        _SPOKEN.reset(with_it)


def also_ask(source: Callable[[], str | None]) -> None:
    """For a tab, whose callbacks and fragments run in threads that the dashboard does not start."""
    _SOURCES.append(source)


def is_english() -> bool:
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
    """The decimal mark, and the one between thousands."""
    return marks_in(current_language())


@cache
def marks_in(language: str) -> tuple[str, str]:
    if language.startswith("en"):
        return ".", ","
    return get_decimal_symbol(locale_of(language)), get_group_symbol(locale_of(language))


@cache
def locale_of(language: str) -> Locale:
    """Of a tag like pt-BR. A region that is not known counts for nothing."""
    for tag in (language, language.partition("-")[0]):
        with suppress(ValueError, UnknownLocaleError):
            return Locale.parse(tag, sep="-", resolve_likely_subtags=False)
    return Locale("en")


def local_style(decimal: str = "point") -> str:
    """Of a CSV file: an Excel that has decimal commas opens no other."""
    return "comma" if marks()[0] == "," else decimal
