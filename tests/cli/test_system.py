"""The commands under the system's region and code page."""

import os
import subprocess
import sys

import pytest
from click.testing import CliRunner

from mbptm.base.language import locale_of
from mbptm.cli import main, region
from tests.batches import ROOT

NO_REGION = dict.fromkeys(["LANGUAGE", "LC_ALL", "LC_CTYPE", "LC_NUMERIC", "LANG"])


def solved(total, language, **environment):
    arguments = ["solve", str(ROOT / "sample_data" / "shift.csv"), "--format=json"]
    flags = ["--outlet-total=0", f"--stock-total={total}", f"--language={language}"]
    result = CliRunner().invoke(main, [*arguments, *flags], env=NO_REGION | environment)
    assert result.exit_code == 0, result.output
    return result.stdout


@pytest.mark.parametrize(
    ("name", "meant"), [("es-MX", "1500"), ("es-AR", "1.5"), ("es-ES_tradnl", "1.5")]
)
def test_spanish_follows_the_regional_format_of_windows(name, meant, monkeypatch):
    monkeypatch.setattr(region, "_regional_format_of_windows", lambda: name)
    assert solved("1,500", "es") == solved(meant, "en")


def test_a_region_in_the_environment_comes_first(monkeypatch):
    monkeypatch.setattr(region, "_regional_format_of_windows", lambda: "es-AR")
    assert solved("1,500", "es", LANG="es_MX.UTF-8") == solved("1500", "en")


def test_only_windows_has_a_region_beside_the_environment(monkeypatch):
    for name in NO_REGION:
        monkeypatch.delenv(name, raising=False)
    assert bool(locale_of(region.system_tag()).territory) == (os.name == "nt")


@pytest.mark.parametrize(
    ("arguments", "code", "words"),
    [(["propose", "--help"], 0, "g/cm³"), (["solve", "são.csv"], 2, "são.csv")],
)
def test_what_is_redirected_is_utf_8_whatever_the_code_page(arguments, code, words):
    result = subprocess.run(
        [sys.executable, "-m", "mbptm", *arguments],
        cwd=ROOT,
        env=os.environ | {"PYTHONIOENCODING": "cp1250"},
        capture_output=True,
    )
    assert result.returncode == code
    assert words.encode() in result.stdout + result.stderr
