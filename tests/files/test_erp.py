"""Lists and plant tables as ERPs and spreadsheets write them."""

import json
import shutil
from dataclasses import is_dataclass

import pytest
from numpy.testing import assert_equal

from mbptm import InputError, read_plant, read_products
from mbptm.schedule.plant.scaled import ScaledPlant
from tests.batches import CASES
from tests.files.lists import rows

ERP = CASES / "erp"
EXPECTED = json.loads((ERP / "expected.json").read_text(encoding="utf-8"))
ASKED = {"orders-amount-is-money"}
"""Of the cases that may be read or asked about, those that are asked about."""


def plain(value):
    """Arrays cannot be compared with `==`, so they become lists, however deep they lie."""
    if hasattr(value, "tolist"):
        return value.tolist()
    if is_dataclass(value):
        return plain(vars(value))
    if isinstance(value, dict):
        return {name: plain(each) for name, each in value.items()}
    if isinstance(value, list | tuple):
        return [plain(each) for each in value]
    return value


def opened(name, folder, **options):
    if (ERP / name).is_file():
        found = read_products(ERP / name, **options)
        return rows(found), found.notices
    shutil.copytree(ERP / "plant", folder)
    for path in (ERP / name).iterdir():
        (folder / f"{path.stem}.csv").unlink()
        shutil.copy(path, folder)
    found = read_plant(folder, **options)
    scaled = vars(ScaledPlant.of(found.plant())) | {"shifts": None}  # The twin has no starts.
    return plain(scaled), found.notices


@pytest.mark.parametrize("name", EXPECTED)
def test_each_case_is_read_as_its_twin_or_refused(name, tmp_path):
    expected = EXPECTED[name]
    if "refused_naming" in expected or name in ASKED:
        with pytest.raises(InputError) as caught:
            opened(name, tmp_path / "case")
        for word in expected.get("refused_naming") or expected["or_refused_naming"]:
            assert word in str(caught.value).lower()
        return
    for word in expected.get("or_notice_naming", []):
        assert word in " ".join(map(str, opened(name, tmp_path / "noticed")[1]))
    twin = opened(expected["same_as"], tmp_path / "twin")[0]
    assert_equal(opened(name, tmp_path / "case", skip_hidden=True)[0], twin)  # NaN equals NaN.
