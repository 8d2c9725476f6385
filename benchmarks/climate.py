"""How long a record takes to become a climate, and a position to come out of a grid, at one and ten times the size.

Run from the repository root: python -m benchmarks.climate
All data are generated. Times are CPU seconds, the best of several runs, with the files in the system's cache.
"""

import tempfile
import time
import tracemalloc
from pathlib import Path

import netCDF4
import numpy as np
import pandas as pd
import xarray as xr

from operability.climate.files import read_series
from operability.climate.statistics import climate_from_series
from operability.core.record import capturing

POSITION = (40.2, 10.3)


def best(function, runs=3):
    seconds = []
    for _ in range(runs):
        start = time.process_time()
        with capturing():
            function()
        seconds.append(time.process_time() - start)
    return min(seconds)


def peak_megabytes(function):
    tracemalloc.start()
    with capturing():
        function()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def write_record(folder, years):
    times, random = pd.date_range("1800-01-01", periods=8766 * years, freq="h"), np.random.default_rng(0)
    hs = np.round(2 * random.weibull(1.6, len(times)) + 0.1, 2)
    tp = np.round(3 + 3 * np.sqrt(hs) * random.lognormal(0, 0.15, len(times)), 2)
    frame = pd.DataFrame({"swh": hs, "pp1d": tp, "mwd": random.uniform(0, 360, len(times)).round(1)}, times)
    frame.index.name = "time"
    frame.to_csv(folder / "record.csv")
    encoding = {name: {"dtype": "float32", "zlib": True, "complevel": 1} for name in frame}
    encoding["time"] = {"units": "hours since 1950-01-01"}  # From 1800, xarray would take a very slow route.
    frame.to_xarray().to_netcdf(folder / "record.nc", encoding=encoding)


def write_grid(path, rows, columns, steps=2920):
    """A year at three-hourly steps, packed and laid out time by time as the old ERA5 downloads are."""
    field = np.random.default_rng(0).integers(1000, 5000, (rows, columns), dtype=np.int16)
    with netCDF4.Dataset(path, "w", format="NETCDF3_64BIT_OFFSET") as stored:
        stored.set_fill_off()
        axes = {"time": 3.0 * np.arange(steps), "latitude": np.linspace(60, 20, rows)}
        axes["longitude"] = np.linspace(0, 40, columns)
        for name, values in axes.items():
            stored.createDimension(name, len(values))
        for name in axes:
            stored.createVariable(name, "f8", (name,))
        stored["time"].units = "hours since 2001-01-01"
        for name, scale in (("swh", 0.001), ("pp1d", 0.003), ("mwd", 0.07)):
            stored.createVariable(name, "i2", tuple(axes)).scale_factor = scale
        stored.set_auto_maskandscale(False)
        for name, values in axes.items():
            stored[name][:] = values
        for name in ("swh", "pp1d", "mwd"):
            for step in range(steps):
                stored[name][step] = field


def bare_position(path):
    with xr.open_dataset(path) as grid:
        return grid.sel(latitude=POSITION[0], longitude=POSITION[1], method="nearest").load()


def compare(case, path, bare, ours):
    theirs, own = best(lambda: bare(path)), best(lambda: ours(path))
    size, memory = path.stat().st_size / 1e6, peak_megabytes(lambda: ours(path))
    print(f"{case:44}{size:9.0f}{theirs:9.3f}{own:9.3f}{own / theirs:7.1f}{memory:11.0f}", flush=True)


def to_climate(path):
    return climate_from_series(read_series(path))


def main():
    print(f"{'':44}{'file MB':>9}{'bare s':>9}{'ours s':>9}{'ratio':>7}{'arrays MB':>11}")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for years in (30, 300):
            write_record(folder, years)
            case = f"{years} years hourly to a climate"
            compare(f"{case}, CSV", folder / "record.csv", lambda p: pd.read_csv(p, parse_dates=["time"]), to_climate)
            compare(f"{case}, netCDF", folder / "record.nc", xr.load_dataset, to_climate)
        for rows, columns in ((100, 100), (250, 400)):
            write_grid(folder / "grid.nc", rows, columns)
            case = f"one position of {rows * columns:,} cells, a year"
            compare(case, folder / "grid.nc", bare_position, lambda path: read_series(path, POSITION))


if __name__ == "__main__":
    main()
