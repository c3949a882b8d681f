import resource
import statistics
import tempfile
from functools import cache
from pathlib import Path

from mbptm import Batch, Extruder, advise, milp_time, propose, random_batch, solve
from mbptm.batch.levers import raises, removals
from tests.batches import FIELDS, random_catalogue
from tests.benchmarks.measure import compare, process, seconds

benchmark = cache(random_batch)


def against_highs():
    batch = benchmark(10_000)
    assert solve(batch).time == milp_time(batch) == 70
    highs = seconds(lambda: milp_time(batch), 5)
    compare(
        "HiGHS against solve, 10,000", highs, seconds(lambda: solve(batch), 200), "300x or more"
    )
    given = batch.products, batch.outlet_total, batch.stock_total, batch.max_time
    compare(
        "HiGHS against Batch and solve", highs, seconds(lambda: solve(Batch(*given)), 50), "none"
    )


def advice_and_levers(batch):
    plan = solve(batch)
    return advise(batch, 10**6), raises(plan, 12), removals(plan, 12)


def advice():
    paper = benchmark(10_000)
    # The hard case: every product has a part in what binds, so each is a lever.
    shared = Batch(paper.products.assign(outlet_limit=None, stock_limit=None), 1e10, 1e10)
    for name, batch in {"RMBPTM": paper, "every product a lever": shared}.items():
        both = seconds(lambda b=batch: advice_and_levers(b), 20)
        one = seconds(lambda b=batch: solve(b), 200)
        compare(f"Advice and levers against solve, {name}", both, one, "100x or less")


def scaling():
    small, large = benchmark(100_000), benchmark(1_000_000)
    times = seconds(lambda: solve(large), 9), seconds(lambda: solve(small), 45)
    compare("solve, 1,000,000 against 100,000", *times, "25x or less")


def csv_to_csv():
    batch = benchmark(1_000_000)
    limits = "--outlet-total", batch.outlet_total, "--stock-total", batch.stock_total
    plain = "import sys, pandas; pandas.read_csv(sys.argv[1]).to_csv(sys.argv[2], index=False)"
    whole = batch.products[FIELDS].astype(dict.fromkeys(FIELDS[1:], int))
    decimals = whole.assign(rate=whole["rate"] / 10, demand=whole["demand"] / 4)
    with tempfile.TemporaryDirectory() as folder:
        source, result = Path(folder, "products.csv"), Path(folder, "plan.csv")
        ours = "-m", "mbptm", "solve", source, *limits, "--max-time", 100, "--output", result
        for name, table in {"whole numbers": whole, "decimals": decimals}.items():
            table.to_csv(source, index=False)
            runs = [(*process(*ours), process("-c", plain, source, result)[0]) for _ in range(7)]
            took, peak, pandas = map(statistics.median, zip(*runs, strict=True))
            compare(f"mbptm solve against pandas, {name}", took, pandas, "1.5x or less")
            print(f"  peak memory {peak:.2f} GB (target: under 1.5)")


def layouts():
    """68 products on up to 4 lanes. It prints its own peak memory, so run it first or alone."""
    products, extruder = random_catalogue(68, films=1), Extruder(2500, 0, 4, 20, 120, 40)
    limits = 150, 200, 480
    tried = propose(products, extruder, *limits).layouts
    ours = seconds(lambda: propose(products, extruder, *limits), 3)
    sample = [products.sample(4, random_state=seed).assign(rate=30.125) for seed in range(300)]
    each = seconds(lambda: [solve(Batch(table, *limits, "hour")) for table in sample], 3) / 300
    compare(
        f"Batch and solve for each of {tried:,} layouts, against propose",
        each * tried,
        ours,
        "1,000x or more",
    )
    print(f"Peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e9:.2f} GB")
