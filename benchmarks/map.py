"""Time and memory of `operability map`: a year at 3-hourly steps, one hull, 5 speeds and 24 courses.

Run from the repository root: python -m benchmarks.map [CELLS...]
The default is 10,000 and 100,000 cells. The grids are generated in a temporary folder, packed in 16 bits and stored
time by time, which is the least convenient order. Each run is the whole command in one process, from an empty cache
of RAOs to the figure. Memory is read from the operating system, so the script needs Linux or macOS.
"""

import math
import os
import shutil
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

STEPS = 2920
STUDY = 'hulls = ["meko"]\nmissions = ["frigate-study/all"]\nspeeds_kn = [5, 10, 15, 20, 25]\n'
RESULT_BYTES_PER_CELL = 4 * 5 * (5 * 24 + 2 * 5 + 2)
"""Single precision; the year and four seasons; every speed and course, the best of each speed, and two totals."""


def write_grid(path, cells):
    """Every cell is sea, and every record is drawn on its own, so no two cells are alike."""
    import netCDF4
    import numpy as np

    rows = next(n for n in range(math.isqrt(cells), 0, -1) if cells % n == 0)
    shape, random = (rows, cells // rows), np.random.default_rng(0)
    pool = 1_000_000 + cells
    hs = np.minimum(2 * random.weibull(1.5, pool) + 0.1, 20)
    tp = np.minimum(3 + 3.5 * np.sqrt(hs) * random.lognormal(0, 0.2, pool), 30)
    packed = {"swh": hs * 100, "pp1d": tp * 100, "mwd": random.uniform(0, 360, pool) * 10}
    with netCDF4.Dataset(path, "w") as file:
        axes = {
            "time": (3 * np.arange(STEPS), "hours since 2023-01-01"),
            "latitude": (np.linspace(30, 60, shape[0]), "degrees_north"),
            "longitude": (np.linspace(-50, -10, shape[1]), "degrees_east"),
        }
        for name, (values, unit) in axes.items():
            file.createDimension(name, len(values))
            file.createVariable(name, "f8", name)[:] = values
            file[name].units = unit
        starts = random.integers(pool - cells, size=STEPS)
        for name, values in packed.items():
            variable = file.createVariable(name, "i2", tuple(axes), chunksizes=(1, *shape))
            variable.scale_factor = 0.1 if name == "mwd" else 0.01
            variable.set_auto_scale(False)
            for step, start in enumerate(starts):
                variable[step] = values[start : start + cells].astype("i2").reshape(shape)


def measure(cells):
    """Wall seconds, CPU seconds and peak bytes."""
    with tempfile.TemporaryDirectory() as name:
        folder, needed = Path(name), cells * (6 * STEPS + RESULT_BYTES_PER_CELL)
        if shutil.disk_usage(folder).free < 2 * needed:
            sys.exit(f"{cells:,} cells need {2 * needed / 1e9:.1f} GB free in {folder.parent}")
        with ProcessPoolExecutor(1) as pool:  # The command's peak would start from this process's size.
            pool.submit(write_grid, folder / "grid.nc", cells).result()
        (folder / "study.toml").write_text(STUDY)
        arguments = ["map", folder / "study.toml", folder / "grid.nc", "-o", folder / "out", "--jobs", "1"]
        start = time.perf_counter()
        process = subprocess.Popen(
            [sys.executable, "-m", "operability", *arguments],
            env=os.environ | {"OPERABILITY_CACHE": str(folder / "cache")},
            stdout=subprocess.DEVNULL,
        )
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            sys.exit("the command failed")
        peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
        return time.perf_counter() - start, usage.ru_utime + usage.ru_stime, peak


if __name__ == "__main__":
    print(f"{'cells':>8} {'wall [s]':>9} {'CPU [s]':>8} {'peak [MB]':>10} {'result [MB]':>12} {'beyond it [MB]':>15}")
    for cells in map(int, sys.argv[1:] or (10_000, 100_000)):
        wall, cpu, peak = measure(cells)
        result = cells * RESULT_BYTES_PER_CELL
        print(
            f"{cells:8,} {wall:9.1f} {cpu:8.1f} {peak / 1e6:10.0f} {result / 1e6:12.0f} {(peak - result) / 1e6:15.0f}"
        )
