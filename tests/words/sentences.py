"""Every sentence that is to be translated. Run as a module, it brings the catalogues up to date.

A language's code as an argument starts a catalogue for it.
"""

import sys
import tomllib
from functools import cache

import pandas as pd
from babel.messages import Catalog
from babel.messages.extract import extract_from_file
from babel.messages.pofile import read_po, write_po

from mbptm.planning.samples import FOLDER, NAME_COLUMNS, name_pattern
from mbptm.words.catalogue import LOCALE, languages
from tests.batches import ROOT

KEYWORDS = {"_": None, "N_": None, "ngettext": (1, 2), "Nn_": (1, 2)}
SOURCES = sorted([*(ROOT / "mbptm").rglob("*.py"), *(ROOT / "pages").glob("*.py")])
TRANSLATED = [language for language in languages() if language != "en"]


def sentences_in_the_source():
    for path in SOURCES:
        for _line, sentence, _comments, _context in extract_from_file("python", path, KEYWORDS):
            yield sentence, path


def sentences_in_the_samples():
    index = tomllib.loads((FOLDER / "index.toml").read_text(encoding="utf-8"))
    for entries in index.values():
        for entry in entries:
            yield entry["title"], FOLDER
            yield entry["note"], FOLDER
    for path in sorted(FOLDER.rglob("*.csv")):
        names = pd.read_csv(path, dtype=str).filter(NAME_COLUMNS).stack().dropna().unique()
        for name in names:
            is_like_p1 = name[1:].isdecimal()
            if not is_like_p1:
                sentence, _size = name_pattern(name)
                yield sentence, FOLDER


def template():
    messages = Catalog(project="mbptm", fuzzy=False)
    for sentence, path in [*sentences_in_the_source(), *sentences_in_the_samples()]:
        messages.add(sentence, locations=[(path.relative_to(ROOT).as_posix(), None)])
    return messages


@cache
def catalogue(language):
    with (LOCALE / f"{language}.po").open("rb") as file:
        return read_po(file)


def forms(text):
    """The singular and the plural, or the only form."""
    return [text] if isinstance(text, str) else list(text)


def update(language):
    if language in languages():
        messages = catalogue(language)
    else:
        messages = Catalog(language, project="mbptm", fuzzy=False, header_comment="# Model-made.")
    messages.update(template(), no_fuzzy_matching=True, update_creation_date=False)
    for message in messages:
        message.flags.clear()
    with (LOCALE / f"{language}.po").open("wb") as file:
        write_po(file, messages, width=None, ignore_obsolete=True)
    missing = [message for message in messages if not all(forms(message.string or ""))]
    print(language, len(missing), "to translate")


if __name__ == "__main__":
    for language in [*TRANSLATED, *sys.argv[1:]]:
        update(language)
