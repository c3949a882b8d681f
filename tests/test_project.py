import ast
import re
import subprocess
import sys
import tomllib
from importlib.metadata import version

import pytest

from tests.batches import ROOT


def test_the_package_imports_no_streamlit():
    code = "import sys, mbptm, mbptm.cli; print('streamlit' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"


def test_the_dashboard_keeps_to_this_machine():
    config = tomllib.loads((ROOT / ".streamlit" / "config.toml").read_text())
    assert config["server"]["address"] == "127.0.0.1"
    assert config["browser"]["gatherUsageStats"] is False


def test_only_the_streamlit_that_is_tested_is_allowed():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    major, minor, _ = version("streamlit").split(".")
    assert f"streamlit>={major}.{minor},<{major}.{int(minor) + 1}" in project["dependencies"]


def test_no_path_is_resolved_since_a_mapped_drive_would_become_a_network_path():
    sources = [*(ROOT / "mbptm").rglob("*.py"), *(ROOT / "pages").glob("*.py")]
    resolving = re.compile(rb"\.resolve\(|realpath\(")
    assert [path for path in sources if resolving.search(path.read_bytes())] == []


LAYERS = [
    "pages",
    "ui cli",
    "planning",
    "files store",
    "words",
    "schedule",
    "lanes",
    "batch",
    "base",
]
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


SCHEDULE_LAYERS = [
    *(
        "actuals",
        "publication",
        "revising",
        "tracking",
        "search",
        "fitting",
        "programs",
        "report",
        "numbering",
    ),
    *("explain outline", "audit evaluation", "aims booking", "result", "plant", "record rules"),
]


def test_the_parts_of_the_schedule_import_one_way():
    depth = {part: depth for depth, parts in enumerate(SCHEDULE_LAYERS) for part in parts.split()}
    for path in (ROOT / "mbptm/schedule").rglob("*.py"):
        part = path.relative_to(ROOT / "mbptm/schedule").parts[0].removesuffix(".py")
        for name in (name for name in imports(path) if name.startswith("mbptm.schedule.")):
            other = name.split(".")[2]
            assert other == part or depth[other] > depth[part], (path, name)


def test_every_part_has_its_layer():
    assert {path.parent.name for path in ROOT.glob("mbptm/*/__init__.py")} == {*DEPTH} - {"pages"}


def test_no_page_has_a_number_field_that_follows_the_browsers_notation():
    sources = [*(ROOT / "mbptm").rglob("*.py"), *(ROOT / "pages").glob("*.py")]
    assert [path for path in sources if b"number_input(" in path.read_bytes()] == []
