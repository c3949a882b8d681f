"""Looks an English sentence up in the current language's gettext catalogue, in `locale/`."""

import gettext
import re
from functools import lru_cache
from pathlib import Path

from mbptm.base.language import current_language

LOCALE = Path(__file__).with_name("locale")


@lru_cache
def _catalogue(language: str) -> gettext.NullTranslations:
    return gettext.translation("mbptm", LOCALE, [re.sub(r"\W", "_", language)], fallback=True)


def _(sentence: str, /, **fields: object) -> str:
    return _catalogue(current_language()).gettext(sentence).format(**fields)


def ngettext(singular: str, plural: str, /, count: int, **fields: object) -> str:
    sentence = _catalogue(current_language()).ngettext(singular, plural, count)
    return sentence.format(count=count, **fields)


def N_(sentence: str) -> str:  # noqa: N802
    """Marks a sentence in a constant, to be looked up with `_` when it is shown."""
    return sentence


def Nn_(singular: str, plural: str) -> tuple[str, str]:  # noqa: N802
    return singular, plural
