import statistics
import subprocess
import sys
import time

# A fresh parent, because a child's peak memory starts from that of the process that forked it.
_PARENT = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], check=True, stderr=subprocess.DEVNULL)
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def seconds(work, repeats):
    """The median."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def process(*arguments):
    """Seconds and peak gigabytes of a Python process. Needs Linux."""
    command = [sys.executable, "-c", _PARENT, sys.executable, *map(str, arguments)]
    took, kilobytes = subprocess.check_output(command).split()[-2:]
    return float(took), int(kilobytes) * 1024 / 1e9


def compare(what, first, second, target):
    """Two times in seconds, and their ratio."""
    times = " against ".join(f"{value * 1000:,.4g} ms" for value in (first, second))
    print(f"{what}: {times}, {first / second:,.2f}x (target: {target})", flush=True)
