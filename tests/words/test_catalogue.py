import ast
import re
import string
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from threading import Barrier

import pytest
from hatchling.builders.wheel import WheelBuilder

from mbptm import Problem
from mbptm.base.language import speaking
from mbptm.words.catalogue import languages
from tests.batches import ROOT
from tests.words.sentences import KEYWORDS, SOURCES, catalogue, template

SPEAKING = [path for path in SOURCES if {"pages", "ui", "cli", "words", "exports"} & {*path.parts}]
PROSE = re.compile(r"[A-Z][a-z]+( |$)|.*\b[a-z]{2,} [a-z]{2,} [a-z]{2,}\b", re.DOTALL)


LANGUAGES = languages()[1:]


def forms(text):
    return [text] if isinstance(text, str) else list(text)


def fields(sentence):
    return {part[1:3] for part in string.Formatter().parse(sentence) if part[1] is not None}


@pytest.mark.parametrize("language", LANGUAGES)
def test_no_translation_is_missing_or_stale_or_has_other_fields(language):
    words = {each.id: each for each in catalogue(language) if each.id}
    assert words.keys() == {each.id for each in template() if each.id}
    for sentence, said in words.items():
        assert not said.fuzzy
        assert all(forms(said.string)), sentence
        assert list(map(fields, forms(said.string))) == list(map(fields, forms(sentence))), sentence
        assert all(name.isidentifier() for form in forms(sentence) for name, _ in fields(form))


def test_the_wheel_has_the_catalogues_and_all_else_that_is_not_python():
    packed = {Path(each.path) for each in WheelBuilder(str(ROOT)).recurse_included_files()}
    ours = {path for path in (ROOT / "mbptm").rglob("*.*") if "__pycache__" not in path.parts}
    assert ROOT / "mbptm/words/locale/pt.po" in ours <= packed


def test_two_languages_are_spoken_at_the_same_moment():
    both = Barrier(2)

    def said(language):
        with speaking(language):
            both.wait()
            sentence = str(Problem("twice", "product", 3, "bag", {"first_row": 2}))
            both.wait()
        return sentence.partition(":")[0]

    with ThreadPoolExecutor(2) as threads:
        assert list(threads.map(said, ["pt", "en"])) == ["Linha 3, produto", "Row 3, product"]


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
