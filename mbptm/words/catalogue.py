"""Looks an English sentence up in the current language's gettext catalogue, in `locale/`."""

import gettext
import io
import string
from decimal import Decimal
from functools import cache
from pathlib import Path

from mbptm.base.language import current_language, locale_of, marks, marks_in

LOCALE = Path(__file__).with_name("locale")
"""The folder with one .po file for each language but English."""


@cache
def languages() -> list[str]:
    """Returns the codes of the languages that mbptm speaks, English first."""
    return ["en", *sorted(path.stem for path in LOCALE.glob("*.po"))]


def spoken(language: str | None, home: str) -> str:
    """Returns the tag to speak in: for the chosen language, or else for that of `home`.

    `home` is a browser's or a system's tag, like pt-BR, and may be empty.
    """
    if not language:
        home_language = locale_of(home).language
        language = home_language if home_language in languages() else "en"
    return _spanish_for(home) if language == "es" else language


def _spanish_for(home: str) -> str:
    """Returns a tag with a region if `home` suggests one, since Spanish has both decimal marks."""
    if locale_of(home).language == "es":
        return home
    if not home:
        return "es"
    home_decimal_mark, _thousands = marks_in(home)
    # Computers all over Latin America are set to English, so a point there proves nothing.
    return "es-ES" if home_decimal_mark == "," else "es-419"


def decimal_mark() -> str:
    """Returns "." or ",", whichever comes before the decimals in the current language."""
    mark, _thousands = marks()
    return mark


def with_local_marks(text: str) -> str:
    """Returns a number that is written the English way with the current language's marks."""
    mark, thousands = marks()
    return text.translate({ord("."): mark, ord(","): thousands})


def _(sentence: str, /, **fields: object) -> str:
    """Returns an English sentence in the current language, with its {fields} filled in."""
    translated = _catalogue(current_language()).gettext(sentence)
    return _Filler().vformat(translated, (), fields)


def ngettext(singular: str, plural: str, /, count: int, **fields: object) -> str:
    """Returns the form that suits the count, as `_` would. {count} is one of its fields."""
    translated = _catalogue(current_language()).ngettext(singular, plural, count)
    return _Filler().vformat(translated, (), {"count": count, **fields})


def in_every_language(sentence: str) -> set[str]:
    """Returns all versions of a sentence, to read back what was exported in another language."""
    return {_catalogue(language).gettext(sentence) for language in languages()}


def N_(sentence: str) -> str:  # noqa: N802
    """Marks a sentence in a constant, to be looked up with `_` when it is shown."""
    return sentence


def Nn_(singular: str, plural: str) -> tuple[str, str]:  # noqa: N802
    """Marks both forms of a sentence in a constant, to be looked up with `ngettext`."""
    return singular, plural


class _Filler(string.Formatter):
    """Fills in a sentence's fields, and gives the numbers among them the local marks."""

    def format_field(self, value: object, format_spec: str) -> str:
        text = format(value, format_spec)
        needs_marks = format_spec or isinstance(value, float | Decimal)
        return with_local_marks(text) if needs_marks else text


@cache
def _catalogue(tag: str) -> gettext.NullTranslations:
    """Returns the translations into a tag's language.

    They are compiled here, so that no kind of install can have stale or missing ones.
    """
    language = tag.partition("-")[0]
    path = LOCALE / f"{language}.po"
    if not path.exists():
        return gettext.NullTranslations()
    from babel.messages import mofile, pofile  # English commands start sooner without.

    messages = pofile.read_po(io.BytesIO(path.read_bytes()))
    compiled = io.BytesIO()
    mofile.write_mo(compiled, messages)
    compiled.seek(0)
    return gettext.GNUTranslations(compiled)
