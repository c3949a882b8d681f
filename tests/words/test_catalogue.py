import ast
import re
import string
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest
from babel.messages import Catalog
from babel.messages.extract import extract_from_file
from babel.messages.mofile import write_mo
from click.testing import CliRunner

from mbptm import Problem
from mbptm.base.language import speaking
from mbptm.cli import main
from mbptm.words import catalogue
from tests.batches import ROOT

KEYWORDS = {"_": None, "N_": None, "ngettext": (1, 2), "Nn_": (1, 2)}
SOURCES = [*(ROOT / "mbptm").rglob("*.py"), *(ROOT / "pages").glob("*.py")]
SPEAKING = [path for path in SOURCES if {"pages", "ui", "cli", "words", "exports"} & {*path.parts}]
PROSE = re.compile(r"[A-Z][a-z]+( |$)|.*\b[a-z]{2,} [a-z]{2,} [a-z]{2,}\b", re.DOTALL)


@pytest.fixture
def shouting(tmp_path, monkeypatch):
    """A language with every sentence that gettext's tools find, in capitals."""
    translations = Catalog("en")
    for path in SOURCES:
        for _, sentence, *_ in extract_from_file("python", path, KEYWORDS):
            single = isinstance(sentence, str)
            forms = [sentence] if single else sentence
            loud = [re.sub(r"(^|})[^{]+", lambda part: part[0].upper(), form) for form in forms]
            translations.add(sentence, loud[0] if single else loud)
    (folder := tmp_path / "xx" / "LC_MESSAGES").mkdir(parents=True)
    with (folder / "mbptm.mo").open("wb") as file:
        write_mo(file, translations)
    monkeypatch.setattr(catalogue, "LOCALE", tmp_path)
    catalogue._catalogue.cache_clear()
    return "xx"


def test_two_languages_are_spoken_at_the_same_moment(shouting):
    both = Barrier(2)

    def said(language):
        with speaking(language):
            both.wait()
            sentence = str(Problem("twice", "product", 3, "bag", {"first_row": 2}))
            both.wait()
        return sentence

    with ThreadPoolExecutor(2) as threads:
        assert list(threads.map(said, [shouting, "en"])) == [
            'ROW 3, PRODUCT: "bag" IS ALREADY IN ROW 2.',
            'Row 3, product: "bag" is already in row 2.',
        ]


def test_help_is_in_the_language_of_the_command(shouting):
    with speaking(shouting):
        shown = CliRunner().invoke(main, ["advise", "--help"]).stdout
    assert "THE MINUTES TO RUN." in shown
    assert "FIND THE LEAST EXTRA SPACE" in shown


def test_every_field_has_a_name():
    for path in SOURCES:
        for _, sentence, *_ in extract_from_file("python", path, KEYWORDS):
            fields = [part[1] for part in string.Formatter().parse("".join(sentence))]
            assert all(name is None or name.isidentifier() for name in fields), sentence


def unmarked(node):
    """Text for people that gettext would miss. Docstrings are for programmers."""
    if isinstance(node, ast.Call) and getattr(node.func, "id", "") in KEYWORDS:
        return []
    if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
        return []
    if isinstance(node, ast.Constant):
        return [node.value] if isinstance(node.value, str) and PROSE.match(node.value) else []
    return [text for child in ast.iter_child_nodes(node) for text in unmarked(child)]


def test_no_text_goes_round_the_catalogue():
    assert unmarked(ast.parse('st.write(f"Saved on {day}")')) == ["Saved on "]
    assert [text for path in SPEAKING for text in unmarked(ast.parse(path.read_bytes()))] == []
