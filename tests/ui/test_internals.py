"""What is not public in Streamlit is used in one place, and nothing breaks without it."""

import ast
import re
import sys
from types import SimpleNamespace

import pytest
from streamlit.testing.v1 import AppTest

from mbptm.ui import internals
from mbptm.ui.frame.pages import PAGES, page_path
from tests.batches import ROOT

INTERNALS = ROOT / "mbptm" / "ui" / "internals"
PUBLIC = {"streamlit", "streamlit.typing", "streamlit.errors", "streamlit.components.v2"}


def outside_internals(*suffixes):
    paths = [ROOT / "app.py", *(ROOT / "pages").iterdir(), *(ROOT / "mbptm").rglob("*")]
    return [path for path in paths if path.suffix in suffixes and path.parent != INTERNALS]


def imported_modules(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            yield node.module or ""
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


def test_no_other_module_imports_what_is_not_public():
    found = {
        (path.name, module)
        for path in outside_internals(".py")
        for module in imported_modules(path)
        if module.startswith("streamlit") and module not in PUBLIC
    }
    assert found == set()


def test_no_other_script_or_style_knows_streamlits_markup():
    markup = re.compile("data-test|dataset\\.test")
    paths = outside_internals(".py", ".js", ".css")
    assert [path.name for path in paths if markup.search(path.read_text(encoding="utf-8"))] == []


@pytest.mark.parametrize("runner", [None, SimpleNamespace()], ids=["gone", "renamed"])
def test_each_use_does_without_a_name_that_is_gone(runner, monkeypatch):
    monkeypatch.setitem(sys.modules, "streamlit.runtime.scriptrunner", runner)
    assert internals.connection_id() is None
    assert internals.is_drawing() is False
    internals.release([SimpleNamespace(file_id="1")])


def test_the_plan_page_answers_without_them(monkeypatch):
    def renamed():
        raise AttributeError

    monkeypatch.setattr(internals, "_run_context", renamed)
    page = AppTest.from_file(ROOT / "app.py", default_timeout=60).run()
    assert not page.exception
    assert page.metric[0].value == "7 h 13 min"


@pytest.mark.parametrize("name", PAGES)
def test_a_page_is_named_without_its_drive(name):
    """Streamlit refuses a path such as //server/share/pages/plan.py."""
    assert (ROOT / page_path(name)).is_file()
    assert page_path(name).startswith("pages/")
