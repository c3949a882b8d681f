"""Each case is one plant with one table written as some ERP writes it."""

import json

import pytest

from mbptm import InputError, read_plant
from tests.files.exported import EXPORTS, case_folder

EXPECTED = json.loads((EXPORTS / "expected.json").read_text(encoding="utf-8"))
REFUSED = {
    "orders-in-boxes": "cx",
    "orders-date-month": "jan/27",
    "orders-hidden-old-column": "hidden",
    "orders-freight-line": "frete",
    "calendar-overlapping-nights": "overlap",
}


@pytest.fixture
def folder(name, tmp_path):
    return case_folder(EXPORTS, name, tmp_path)


def what_is_planned(folder, **options):
    tables = read_plant(folder, **options).plant().tables
    return (
        tables["orders"].query("demand > 0")[["product", "date", "demand"]].to_numpy().tolist(),
        tables["products"]["opening_stock"].tolist(),
        tables["calendar"].to_numpy().tolist(),
    )


@pytest.mark.parametrize("name", [name for name in EXPECTED if name not in REFUSED])
def test_a_case_reads_as_the_plain_plant(folder):
    assert what_is_planned(folder) == what_is_planned(EXPORTS / "plant")


@pytest.mark.parametrize(("name", "cause"), REFUSED.items())
def test_a_case_that_cannot_be_settled_is_refused_with_its_cause(folder, cause):
    with pytest.raises(InputError) as caught:
        read_plant(folder)
    assert cause in str(caught.value).lower()


@pytest.mark.parametrize("name", ["orders-freight-line"])
def test_an_option_leaves_out_what_the_plant_does_not_make(folder):
    assert what_is_planned(folder, skip_unknown=True) == what_is_planned(EXPORTS / "plant")
    assert "frete" in " ".join(map(str, read_plant(folder, skip_unknown=True).notices)).lower()
