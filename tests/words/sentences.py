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

from mbptm.files.drafts.samples import FOLDER, NAMING, name_pattern
from mbptm.words.catalogue import LOCALE, languages
from tests.batches import ROOT

KEYWORDS = {"_": None, "N_": None, "ngettext": (1, 2), "Nn_": (1, 2)}
SOURCES = sorted([*(ROOT / "mbptm").rglob("*.py"), *(ROOT / "pages").glob("*.py")])


def template():
    found = Catalog(project="mbptm", fuzzy=False)

    def add(sentence, path):
        found.add(sentence, locations=[(path.relative_to(ROOT).as_posix(), None)])

    for path in SOURCES:
        for _, sentence, *_ in extract_from_file("python", path, KEYWORDS):
            add(sentence, path)
    for entries in tomllib.loads((FOLDER / "index.toml").read_text(encoding="utf-8")).values():
        for entry in entries:
            add(entry["title"], FOLDER)
            add(entry["note"], FOLDER)
    for path in sorted(FOLDER.rglob("*.csv")):
        for name in pd.read_csv(path, dtype=str).filter(NAMING).stack().dropna().unique():
            if not name[1:].isdecimal():
                add(name_pattern(name)[0], FOLDER)
    return found


@cache
def catalogue(language):
    with (LOCALE / f"{language}.po").open("rb") as file:
        return read_po(file)


if __name__ == "__main__":
    for language in [*languages()[1:], *sys.argv[1:]]:
        new = Catalog(language, project="mbptm", fuzzy=False, header_comment="# Model-made.")
        words = catalogue(language) if language in languages() else new
        words.update(template(), no_fuzzy_matching=True, update_creation_date=False)
        for message in words:
            message.flags.clear()
        with (LOCALE / f"{language}.po").open("wb") as file:
            write_po(file, words, width=None, ignore_obsolete=True)
        print(
            language,
            sum(not all(each.string if each.pluralizable else [each.string]) for each in words),
            "to translate",
        )
