import subprocess
import sys

from tests.batches import ROOT


def test_a_program_can_end_during_a_long_search():
    code = (
        "from mbptm.ui.schedule.job import Job; from tests.plants import plant_case\n"
        "Job().start(plant_case('large'), 3600)"
    )
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT, timeout=120).returncode == 0
