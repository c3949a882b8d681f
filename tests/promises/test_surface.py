"""A program written against a release keeps working: things may be added, and nothing else."""

import json

import pytest

import mbptm
from tests.batches import CASES
from tests.promises.surface import surface

RELEASES = {path.stem: json.loads(path.read_text()) for path in (CASES / "releases").glob("*.json")}
each_release = pytest.mark.parametrize("release", RELEASES)


@pytest.fixture(scope="module")
def today():
    return surface()


@each_release
def test_no_name_flag_key_or_page_is_gone(release, today):
    for group, names in RELEASES[release]["names"].items():
        assert set(names) <= set(today["names"][group]), group


@each_release
def test_every_call_still_fits(release, today):
    for function, released in RELEASES[release]["signatures"].items():
        now = today["signatures"][function]
        by_name = {name: (kind, default) for name, kind, default in now}
        for position, (name, kind, default) in enumerate(released):
            assert by_name[name][0] == kind, (function, name)
            assert default in (None, by_name[name][1]), (function, name)
            assert kind != "POSITIONAL_OR_KEYWORD" or now[position][0] == name, (function, name)
        known = {name for name, _, _ in released}
        assert all(default for name, _, default in now if name not in known), function


def test_errors_are_caught_as_they_were():
    assert issubclass(mbptm.InputError, ValueError)
    assert issubclass(mbptm.StoreError, OSError)


def test_a_problem_and_a_notice_made_by_a_program_print_as_sentences():
    assert str(mbptm.Problem("zero", "rate", 3, "0")).startswith('Row 3, rate: "0" is not allowed')
    assert str(mbptm.Notice("read", {"count": 2})) == "Read 2 products."
