"""Looks an English sentence up in the current language's gettext catalogue, in `locale/`."""

import gettext
import io
import string
from decimal import Decimal
from functools import cache
from pathlib import Path

from mbptm.base.language import current_language, locale_of, marks, marks_in

LOCALE = Path(__file__).with_name("locale")


@cache
def languages() -> list[str]:
    return ["en", *sorted(path.stem for path in LOCALE.glob("*.po"))]


def spoken(language: str | None, home: str) -> str:
    """The tag for a chosen language, or else for `home`'s, which is a browser's or a system's.

    Spanish has both decimal marks, so there the region counts.
    """
    own = locale_of(home)
    language = language or (own.language if own.language in languages() else "en")
    if language != "es":
        return language
    if own.language == "es":
        return home
    if not home:
        return "es"
    # Computers all over Latin America are set to English, so a point there proves nothing.
    return "es-ES" if marks_in(home)[0] == "," else "es-419"


@cache
def _catalogue(language: str) -> gettext.NullTranslations:
    """Compiled here, so that no kind of install can have a stale or a missing one."""
    if not (path := LOCALE / f"{language.partition('-')[0]}.po").exists():
        return gettext.NullTranslations()
    from babel.messages import mofile, pofile  # English commands start sooner without.

    mofile.write_mo(compiled := io.BytesIO(), pofile.read_po(io.BytesIO(path.read_bytes())))
    return gettext.GNUTranslations(io.BytesIO(compiled.getvalue()))


def with_local_marks(text: str) -> str:
    """Of a number that is written in English."""
    return text.translate(dict(zip(b".,", marks(), strict=True)))


class _Filler(string.Formatter):
    def format_field(self, value: object, format_spec: str) -> str:
        text = format(value, format_spec)
        return with_local_marks(text) if format_spec or isinstance(value, float | Decimal) else text


def _(sentence: str, /, **fields: object) -> str:
    return _Filler().vformat(_catalogue(current_language()).gettext(sentence), (), fields)


def ngettext(singular: str, plural: str, /, count: int, **fields: object) -> str:
    sentence = _catalogue(current_language()).ngettext(singular, plural, count)
    return _Filler().vformat(sentence, (), {"count": count, **fields})


def in_every_language(sentence: str) -> set[str]:
    """For reading back what was exported in another."""
    return {_catalogue(language).gettext(sentence) for language in languages()}


def N_(sentence: str) -> str:  # noqa: N802
    """Marks a sentence in a constant, to be looked up with `_` when it is shown."""
    return sentence


def Nn_(singular: str, plural: str) -> tuple[str, str]:  # noqa: N802
    return singular, plural
