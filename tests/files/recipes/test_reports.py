"""Each case is one plant with one table laid out like a common ERP's standard report."""

import json

import pytest

from mbptm import InputError, read_plant
from tests.batches import CASES
from tests.files.exported import case_folder

REPORTS = CASES / "reports"
EXPECTED = json.loads((REPORTS / "expected.json").read_text(encoding="utf-8"))
ONLY_WITH_A_NOTICE = {
    "orders-status-numbers": '"-1" (1 line, 500 kg)',
    "orders-zone-utc-west": "is in UTC",
    "stock-code-lost-zero": '"90.75"',
}
ASKED = "orders-balance-three-decimals"


def what_is_planned(folder, **options):
    tables = read_plant(folder, **options).plant().tables
    return (
        tables["orders"].query("demand > 0")[["product", "date", "demand"]].to_numpy().tolist(),
        tables["products"]["opening_stock"].tolist(),
        tables["calendar"][["date", "minutes"]].to_numpy().tolist(),
        tables["arrivals"].to_numpy().tolist() if "arrivals" in tables else [],
    )


@pytest.mark.parametrize(
    "name", [name for name in EXPECTED if name not in (*ONLY_WITH_A_NOTICE, ASKED)]
)
def test_a_report_reads_as_its_plain_twin(name, tmp_path):
    twin = case_folder(REPORTS, EXPECTED[name]["same_as"], tmp_path)
    assert what_is_planned(case_folder(REPORTS, name, tmp_path)) == what_is_planned(twin)


@pytest.mark.parametrize(("name", "notice"), ONLY_WITH_A_NOTICE.items())
def test_what_no_word_settles_is_named(name, notice, tmp_path):
    notices = " ".join(map(str, read_plant(case_folder(REPORTS, name, tmp_path)).notices))
    assert notice in " ".join(notices.split())


def test_a_bare_balance_is_asked_about_however_its_numbers_are_written(tmp_path):
    with pytest.raises(InputError, match="Saldo"):
        read_plant(case_folder(REPORTS, ASKED, tmp_path))
