"""Each line of spellings.toml is a test. A new example needs no change here."""

import tomllib
from datetime import date
from pathlib import Path

import pandas as pd
import pytest

from mbptm.files.notation.dates import DAY_FIRST, readings
from mbptm.files.notation.headers import LIKELY, NO_FIT, fit
from mbptm.files.notation.times import minutes_in
from mbptm.files.notation.typed import typed_numbers
from mbptm.files.notation.units import Unit, only_unit

SPELLINGS = tomllib.loads(Path(__file__).with_name("spellings.toml").read_text(encoding="utf-8"))


def each_line_of(heading):
    lines = SPELLINGS[heading]
    return pytest.mark.parametrize(("spelling", "meaning"), lines.items(), ids=list(lines))


def unit_named(name):
    measure, _, period = name.partition("/")
    return Unit(measure or None, period or None)


@each_line_of("headers")
def test_a_header_fits_its_column(spelling, meaning):
    assert fit(spelling, meaning) >= LIKELY


@each_line_of("false_friends")
def test_a_header_does_not_fit_a_column_that_it_only_resembles(spelling, meaning):
    assert fit(spelling, meaning) == NO_FIT


@each_line_of("units")
def test_a_spelling_means_its_unit(spelling, meaning):
    assert only_unit(spelling) == unit_named(meaning)


def assert_cell_reads_as(cell, amount):
    number, unit = amount.split()
    values, problems = typed_numbers("demand", pd.Series([cell], dtype="str"), unit_named(unit))
    assert problems == []
    assert values.tolist() == [float(number)]


@each_line_of("sizes")
def test_an_amount_is_converted_to_the_unit_of_its_column(spelling, meaning):
    assert_cell_reads_as(spelling, meaning)


@each_line_of("cell_units")
def test_a_cell_may_repeat_the_unit_of_its_column(spelling, meaning):
    assert_cell_reads_as(spelling, meaning)


@each_line_of("times")
def test_a_time_means_its_minutes(spelling, meaning):
    assert minutes_in(spelling) == meaning


@each_line_of("dates")
def test_a_date_means_its_day(spelling, meaning):
    assert readings(spelling, near=date(2027, 1, 15)).get(DAY_FIRST) == meaning
