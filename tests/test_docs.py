"""The manual stays true to the product."""

import doctest
import inspect
import re

import pandas as pd
import pytest

import mbptm
from tests.batches import ROOT
from tests.words.sentences import catalogue

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
TASKS = [page for page in PAGES if page.parent.name == "guide" and page.stem != "glossary"]
EXPLAINED_THERE = {"draft"}
"""Bold words that are no text of a page."""


def text_of(page):
    return page.read_text(encoding="utf-8")


def anchors_in(page):
    headings = re.findall(r"^#+ (.*)", text_of(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def assert_examples_hold(text, name, names):
    examples = doctest.DocTestParser().get_doctest(text, names, name, name, 0)
    failed, tried = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(examples)
    assert tried
    assert not failed


@pytest.mark.parametrize("page", ["README.md", "docs/api.md"])
def test_the_examples_in_the_docs_give_what_they_show(page, monkeypatch):
    monkeypatch.chdir(ROOT)
    assert_examples_hold(text_of(ROOT / page).replace("```", ""), page, {})


@pytest.mark.parametrize("name", mbptm.__all__)
def test_each_public_name_has_examples_that_give_what_they_show(name, monkeypatch):
    monkeypatch.chdir(ROOT)
    public = getattr(mbptm, name)
    assert_examples_hold(inspect.getdoc(public), name, {"mbptm": mbptm, "pd": pd})
    for method, member in vars(public).items():
        if not method.startswith("_") and ">>>" in (text := inspect.getdoc(member) or ""):
            assert_examples_hold(text, method, {"mbptm": mbptm, "pd": pd})


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_a_file_and_a_heading(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text_of(page)):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors_in(target), anchor


@pytest.mark.parametrize("page", TASKS, ids=lambda page: page.name)
def test_what_the_guide_puts_in_bold_is_on_a_page(page):
    sentences = [each.id.lower() for each in catalogue("pt") if isinstance(each.id, str)]
    for bold in re.findall(r"\*\*(.+?)\*\*", " ".join(text_of(page).split())):
        for label in {*bold.lower().split(" → ")} - EXPLAINED_THERE:
            assert any(sentence.startswith(label) for sentence in sentences), label


def test_the_glossary_has_the_words_of_the_pages_in_each_language():
    rows = re.findall(
        r"^\| (.+?) \| (.+?) \| (.+?) \|", text_of(TASKS[0].with_stem("glossary")), re.M
    )
    assert len(rows) > 30
    for english, portuguese, spanish in rows[1:]:
        assert catalogue("pt")[english].string == portuguese
        assert catalogue("es")[english].string == spanish


def test_the_developing_guide_names_files_that_exist():
    paths = re.findall(r"`((?:mbptm|tests|pages)/[\w/.]*)`", text_of(ROOT / "docs/developing.md"))
    assert paths
    assert [path for path in paths if not (ROOT / path).exists()] == []
