"""The language of the current command or browser tab."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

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
