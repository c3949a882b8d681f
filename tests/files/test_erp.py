"""Lists and plant tables as ERPs and spreadsheets write them."""

import json
import shutil
from collections import namedtuple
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
REFUSED = [name for name in EXPECTED if "refused_naming" in EXPECTED[name] or name in ASKED]
Opened = namedtuple("Opened", ["content", "notices"])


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
    """What a case holds, and its notices. A folder's tables replace those of the plain plant."""
    if (ERP / name).is_file():
        product_list = read_products(ERP / name, **options)
        return Opened(rows(product_list), product_list.notices)
    shutil.copytree(ERP / "plant", folder, copy_function=shutil.copy)
    for path in (ERP / name).iterdir():
        (folder / f"{path.stem}.csv").unlink()
        shutil.copy(path, folder)
    files = read_plant(folder, **options)
    scaled = vars(ScaledPlant.of(files.plant())) | {"shifts": None}  # The twin has no starts.
    return Opened(plain(scaled), files.notices)


@pytest.mark.parametrize("name", [name for name in EXPECTED if name not in REFUSED])
def test_a_case_is_read_as_its_plain_twin(name, tmp_path):
    expected = EXPECTED[name]
    for word in expected.get("or_notice_naming", []):
        assert word in " ".join(map(str, opened(name, tmp_path / "noticed").notices))
    twin = opened(expected["same_as"], tmp_path / "twin")
    case = opened(name, tmp_path / "case", skip_hidden=True)
    assert_equal(case.content, twin.content)  # NaN equals NaN.


@pytest.mark.parametrize("name", REFUSED)
def test_a_case_that_cannot_be_settled_is_refused_with_its_cause(name, tmp_path):
    expected = EXPECTED[name]
    with pytest.raises(InputError) as caught:
        opened(name, tmp_path / "case")
    for word in expected.get("refused_naming") or expected["or_refused_naming"]:
        assert word in str(caught.value).lower()
