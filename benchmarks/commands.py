"""Time and memory of whole commands.

python -m benchmarks.commands [STUDY ...]
"""

import sys
import tempfile
from pathlib import Path

from benchmarks.timing import run_python

if __name__ == "__main__":
    pairs = [(run_python("-m", "operability", "--help")[0], run_python("-c", "import xarray")[0]) for _ in range(9)]
    helping, importing = map(min, zip(*pairs, strict=True))
    print(f"--help {helping:.3f} s, importing xarray {importing:.3f} s: {helping / importing:.2f} of it")
    for study in ["frigates", *sys.argv[1:]]:
        with tempfile.TemporaryDirectory() as scratch:
            cache = {"OPERABILITY_CACHE": str(Path(scratch) / "cache")}
            for state in ("empty", "filled"):
                seconds, megabytes = run_python("-m", "operability", "run", study, "-o", scratch, environment=cache)
                print(f"run {study}, cache {state}: {seconds:.1f} s, {megabytes:.0f} MB")
