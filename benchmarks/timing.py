"""What the benchmarks share: timing, and the peak memory of a command."""

import os
import subprocess
import sys
import time


def best_time(work, repeats=5):
    """The shortest of several runs [s], and what the last returned."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return min(times), result


def run_python(*arguments, environment=None):
    """Seconds and peak megabytes of a new Python process. Needs a Unix."""
    start = time.perf_counter()
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    process = subprocess.Popen([sys.executable, *map(str, arguments)], env=os.environ | (environment or {}), **quiet)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise RuntimeError(f"{arguments} failed")
    return time.perf_counter() - start, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
