"""Generated wave records, and files of them in the providers' layouts. They are of no real sea."""

import numpy as np
import pandas as pd
import xarray as xr

LATITUDE, LONGITUDE = np.array([41.0, 40.5, 40.0]), np.array([358.0, 358.5, 359.0, 359.5])


def record(start="2001-01-01", end="2003-12-31 23:00", step="6h", seed=0):
    """Rougher in winter, and by a tenth from each year to the next; mostly from the north-west."""
    times, random = pd.date_range(start, end, freq=step), np.random.default_rng(seed)
    scale = (1.8 + 0.6 * np.cos(2 * np.pi * times.day_of_year.values / 365)) * (1 + 0.1 * (times.year.values - 2001))
    hs = np.round(scale * random.weibull(1.6, len(times)) + 0.1, 2)
    tp = np.round(3 + 3 * np.sqrt(hs) * random.lognormal(0, 0.15, len(times)), 2)
    direction = np.round(np.degrees(random.vonmises(-0.8, 0.5 + hs / 2)) % 360, 1) % 360
    return pd.DataFrame({"time": times, "hs [m]": hs, "tp [s]": tp, "direction [deg]": direction})


def grid(names=("swh", "pp1d", "mwd"), start="2020-01-01", steps=6, time="time"):
    """Hs is 1 + row + column / 10 + step / 100. The last column is land."""
    step, row, column = np.meshgrid(range(steps), range(3), range(4), indexing="ij")
    land = np.where(column == 3, np.nan, 0)
    values = (1 + row + column / 10 + step / 100 + land, 8 + land, 350 + land)
    coords = {time: pd.date_range(start, periods=steps, freq="h"), "latitude": LATITUDE, "longitude": LONGITUDE}
    return xr.Dataset({name: (tuple(coords), v) for name, v in zip(names, values, strict=False)}, coords)


def save(data, path, **options):
    if isinstance(data, str):
        path.write_text(data, encoding="utf-8")
    elif isinstance(data, pd.DataFrame):
        data.to_csv(path, index=False)
    else:
        data.to_netcdf(path, **options)
    return path


NDBC = """#YY  MM DD hh mm WDIR WSPD  WVHT   DPD   APD MWD   PRES
#yr  mo dy hr mn degT m/s      m   sec   sec deg    hPa
2019 08 01 03 00 231  1.6   0.00  0.00  0.00 999 1017.3
2019 08 01 02 00 231  1.6     MM    MM    MM  MM 1017.3
2019 08 01 01 00 231  1.6  99.00 99.00 99.00 999 1017.3
2019 08 01 00 30 231  1.6   2.00  9.00  7.00 999 1017.3
2019 08 01 00 00 222  1.7    .81  8.30  6.00  99 1017.2
"""
NORA10 = """ NORA10 DATA
 LATITUDE: 60.50, LONGITUDE:   2.25
             TOTAL SEA             WIND SEA         SWELL
YEAR  M  D  H   HS   TP   TM DIRP DIRM    HS   TP DIRP    HS   TP DIRP
1958  1  1  0  2.5  9.0  7.0 310. 320.   1.5  5.0  10.   2.0  9.0 310.
1958  1  1  3  2.0  9.0  7.0 310. 320.   0.1  0.0   0.   2.0  9.0 310.
"""
NORA3 = """#NORA3_wave_sub DATA. LONGITUDE:1.5, LATITUDE:53.5
time,wind_direction_10m,Pdir,hs,hs_sea,hs_swell,thq,thq_sea,thq_swell,tm2,tp,tp_sea,tp_swell
2000-01-01 00:00:00,230,70,2.5,2.0,1.5,50,55,340,5,7,6,11
"""
