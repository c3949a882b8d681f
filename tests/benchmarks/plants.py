import json
import tempfile
from pathlib import Path

from mbptm.files.exports.schedule import plant_workbook
from tests.benchmarks.measure import process
from tests.plants import EXPECTED, plant_case, random_plant

# Products, extruders and days; then the seconds allowed, and the target above the bound.
SIZES = {
    "small": ((10, 2, 5), 10, "0.1%"),
    "medium": ((30, 4, 7), 30, "3%"),
    "large": ((100, 10, 14), 120, "10%"),
}


def report(name, plant, seconds, bound=None):
    """Without a known bound, the search's own is used."""
    with tempfile.TemporaryDirectory() as folder:
        source, output = Path(folder, "plant.xlsx"), Path(folder, "schedule.json")
        source.write_bytes(plant_workbook(plant))
        took, peak = process(
            "-m", "mbptm", "schedule", source, "--seconds", seconds, "--output", output
        )
        found = json.loads(output.read_text())
    lateness, baseline = found["lateness"], found["baseline_lateness"]
    bound = bound or found["lateness_bound"]
    print(
        f"{name}: lateness {lateness:,.1f}, {lateness / bound - 1:.2%} above {bound:,.1f}; "
        f"own bound {found['lateness_bound']:,.1f}, {found['status']}; "
        f"baseline {baseline:,.1f}; minutes {found['run_minutes']:,} against "
        f"{found['baseline_run_minutes']:,}; {took:.1f} of {seconds} s, {peak:.2f} GB",
        flush=True,
    )


def known():
    for name, (_, seconds, target) in SIZES.items():
        report(
            f"{name} (target: {target})",
            plant_case(name),
            seconds,
            EXPECTED[name]["lateness_bound"],
        )


def others():
    for name, (size, seconds, _) in SIZES.items():
        for seed in (1, 2):
            report(f"random {name}, seed {seed}", random_plant(*size, seed), seconds)
    report("random, at the size limit", random_plant(500, 30, 31, seed=1), 120)
