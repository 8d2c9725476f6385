"""How a sweep scales: two workers against one, and ten times the variants against the same.

Each run is the whole `operability sweep` command with an empty cache, on the ranges of
examples/sweep/hypercube.toml, where every variant has a form of her own and so no work is shared.
Memory is the peak of the command and its workers together. Needs psutil, which is in the `benchmark` extra.

    python -m benchmarks.sweep [VARIANTS]
"""

import json
import os
import re
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil

EXAMPLE = Path(__file__).parents[1] / "examples" / "sweep" / "hypercube.toml"


def megabytes(process):
    total = 0
    with suppress(psutil.Error):
        for each in (process, *process.children(recursive=True)):
            total += each.memory_info().rss
    return total / 1e6


def sweep(folder, variants, jobs, name):
    """Seconds, peak megabytes and the text of the table; `name` is that of the cache."""
    study, cache = folder / "study.toml", folder / name
    study.write_text(re.sub(r"(?m)^variants = \d+", f"variants = {variants}", EXAMPLE.read_text("utf-8")), "utf-8")
    command = [sys.executable, "-m", "operability", "sweep", study, "-o", folder / "out", "-j", str(jobs), "--json"]
    environment, peak, start = os.environ | {"OPERABILITY_CACHE": str(cache)}, 0, time.perf_counter()
    with (folder / "printed").open("w") as printed, (folder / "said").open("w") as said:
        process = psutil.Popen(command, env=environment, stdout=printed, stderr=said)
        while process.poll() is None:
            peak = max(peak, megabytes(process))
            with suppress(psutil.TimeoutExpired, subprocess.TimeoutExpired):
                process.wait(1)  # Seldom, for looking takes time from the workers.
    seconds = time.perf_counter() - start
    if process.returncode:
        sys.exit((folder / "said").read_text())
    possible = json.loads((folder / "printed").read_text())["possible"]
    stored = sum(path.stat().st_size for path in cache.rglob("*.npz")) / 1e6
    print(f"{variants:8} {possible:8} {jobs:7} {seconds:8.1f} {peak:9.0f} {stored:10.1f}  {name}", flush=True)
    return seconds, peak, (folder / "out" / "variants.csv").read_bytes()


def main(few=100):
    print("variants possible workers  seconds peak [MB] cache [MB]")
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        one, _, alone = sweep(folder, few, 1, "one")
        two, _, together = sweep(folder, few, 2, "two")
        many, peak, _ = sweep(folder, 10 * few, 2, "many")
        again, *_ = sweep(folder, 10 * few, 2, "many")
    if alone != together:
        sys.exit("One worker and two gave different numbers.")
    print(f"\nTwo workers against one: {one / two:.2f} times as fast (target: 1.7 on 100 variants)")
    print(f"{10 * few} variants against {few}: {many / two:.1f} times the time (target: at most 11)")
    print(f"They took {many / 60:.1f} minutes and {peak:.0f} MB (target for 1,000: about 10 minutes, under 2,000 MB)")
    print(f"With all of them in the cache: {again:.1f} s")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
