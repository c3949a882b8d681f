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
from tests.batches import ROOT
from tests.words.sentences import KEYWORDS, SOURCES, TRANSLATED, catalogue, forms, template

SPEAKING = [
    path
    for path in SOURCES
    if {"pages", "ui", "cli", "planning", "words", "exports"} & {*path.parts}
]
PROSE = re.compile(r"[A-Z][a-z]+( |$)|.*\b[a-z]{2,} [a-z]{2,} [a-z]{2,}\b", re.DOTALL)


def fields(sentence):
    parts = string.Formatter().parse(sentence)
    return {(name, spec) for _text, name, spec, _conversion in parts if name is not None}


@pytest.mark.parametrize("language", TRANSLATED)
def test_no_translation_is_missing_or_stale_or_has_other_fields(language):
    messages = {message.id: message for message in catalogue(language) if message.id}
    assert messages.keys() == {message.id for message in template() if message.id}
    for sentence, message in messages.items():
        assert not message.fuzzy
        for english, translated in zip(forms(sentence), forms(message.string), strict=True):
            assert translated, sentence
            assert fields(translated) == fields(english), sentence
            assert all(name.isidentifier() for name, _spec in fields(english)), sentence


def test_the_wheel_has_the_catalogues_and_all_else_that_is_not_python():
    packed = {Path(file.path) for file in WheelBuilder(str(ROOT)).recurse_included_files()}
    ours = {path for path in (ROOT / "mbptm").rglob("*.*") if "__pycache__" not in path.parts}
    assert ROOT / "mbptm/words/locale/pt.po" in ours
    assert ours <= packed


def test_two_languages_are_spoken_at_the_same_moment():
    both = Barrier(2)

    def place_in(language):
        with speaking(language):
            both.wait()
            sentence = str(Problem("twice", "product", 3, "bag", {"first_row": 2}))
            both.wait()
        return sentence.partition(":")[0]

    with ThreadPoolExecutor(2) as threads:
        places = list(threads.map(place_in, ["pt", "en"]))
    assert places == ["Linha 3, produto", "Row 3, product"]


def unmarked(node):
    """Text for people that gettext would miss. Docstrings are for programmers."""
    if isinstance(node, ast.Call) and getattr(node.func, "id", "") in KEYWORDS:
        return []
    if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
        return []
    if isinstance(node, ast.Constant):
        return [node.value] if isinstance(node.value, str) and PROSE.match(node.value) else []
    return [text for child in ast.iter_child_nodes(node) for text in unmarked(child)]


def test_text_without_a_mark_is_found():
    assert unmarked(ast.parse('st.write(f"Saved on {day}")')) == ["Saved on "]


def test_no_text_goes_round_the_catalogue():
    assert [text for path in SPEAKING for text in unmarked(ast.parse(path.read_bytes()))] == []
