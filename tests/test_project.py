import ast
import os
import subprocess
import sys
import tomllib

import pytest

import run
from tests.batches import ROOT


def test_the_package_imports_no_streamlit():
    code = "import sys, mbptm, mbptm.cli; print('streamlit' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"


def test_the_dashboard_keeps_to_this_machine():
    config = tomllib.loads((ROOT / ".streamlit" / "config.toml").read_text())
    assert config["server"]["address"] == "127.0.0.1"
    assert config["browser"]["gatherUsageStats"] is False


LAYERS = ["pages", "ui cli", "files store", "words", "schedule", "lanes", "batch", "base"]
DEPTH = {part: depth for depth, parts in enumerate(LAYERS) for part in parts.split()}


def imports(path):
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path} has a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("part", DEPTH)
def test_imports_point_one_way(part):
    paths = list((ROOT / ("pages" if part == "pages" else f"mbptm/{part}")).rglob("*.py"))
    assert paths
    for path in paths:
        for name in (name for name in imports(path) if name.startswith("mbptm")):
            other = name.split(".")[1]
            assert other == part or DEPTH[other] > DEPTH[part], (path, name)
            if name.startswith("mbptm.schedule.search") and "search" not in path.parts:
                assert name.startswith("mbptm.schedule.search.running"), (path, name)


def test_every_part_has_its_layer():
    assert {path.parent.name for path in ROOT.glob("mbptm/*/__init__.py")} == {*DEPTH} - {"pages"}


@pytest.mark.skipif(os.name == "nt", reason="a link needs special rights there")
def test_a_venv_whose_python_is_gone_is_made_anew(tmp_path, monkeypatch):
    (python := tmp_path / "python").symlink_to(tmp_path / "gone")
    assert (run.runs(python), run.runs(sys.executable)) == (False, True)
    commands = []
    monkeypatch.setattr(run, "VENV", tmp_path)
    monkeypatch.setattr(run, "runs", lambda python: False)
    monkeypatch.setattr(subprocess, "run", lambda command, **_: commands.append(command))
    run.set_up("")
    assert commands[0][1:] == ["-m", "venv", "--clear", tmp_path]


def test_no_page_has_a_number_field_that_follows_the_browsers_notation():
    sources = [*(ROOT / "mbptm").rglob("*.py"), *(ROOT / "pages").glob("*.py")]
    assert [path for path in sources if b"number_input(" in path.read_bytes()] == []


def test_an_intel_mac_is_told_why_it_cannot_install(monkeypatch):
    monkeypatch.setattr(run.platform, "system", lambda: "Darwin")
    monkeypatch.setattr(run.platform, "machine", lambda: "x86_64")
    with pytest.raises(SystemExit, match="Mac with an Intel processor, because Numba"):
        run.main([])
