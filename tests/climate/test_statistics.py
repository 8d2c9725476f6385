import numpy as np
import pandas as pd
import pytest

from operability.climate.files import open_grid, read_series
from operability.climate.statistics import SPLITS, climate_from_series
from operability.core.record import capturing
from tests.climate.generated import grid, record, save


def climate_of(frame, tmp_path, *seasons):
    return climate_from_series(read_series(save(frame, tmp_path / "a.csv")), *seasons)


def test_each_season_is_the_histogram_of_its_records(tmp_path):
    frame = record()
    climate = climate_of(frame, tmp_path)
    assert list(climate["season"]) == ["annual", "DJF", "MAM", "JJA", "SON"]
    winter = frame[frame["time"].dt.month.isin([12, 1, 2])]
    sample = [(winter["direction [deg]"] + 7.5) % 360, winter["hs [m]"], winter["tp [s]"]]
    counts, _ = np.histogramdd(sample, [np.arange(0, 361, 15), climate["hs_edge"], climate["period_edge"]])
    np.testing.assert_allclose(climate["probability"].sel(season="DJF"), counts / len(winter))


def test_records_without_a_direction_take_that_of_like_waves(tmp_path):
    frame = pd.DataFrame({"time": pd.date_range("2001", periods=4), "hs": [1, 1, 1, 3], "tp": 7})
    climate = climate_of(frame.assign(direction=[90, None, None, 270]), tmp_path)
    by_direction = climate["probability"].sel(season="annual").sum(["hs", "period"])
    assert list(by_direction.sel(direction=[90, 270])) == [0.75, 0.25]


def test_a_record_of_part_of_the_year_says_so_and_has_only_its_months(tmp_path):
    with capturing() as said:
        climate = climate_of(record(end="2001-02-10"), tmp_path, SPLITS["months"])
    assert list(climate["season"]) == ["annual", "Jan", "Feb"]
    assert "does not describe a whole year" in said.warnings[0]


def test_a_record_with_two_winters_and_one_summer_says_so(tmp_path):
    with capturing() as said:
        climate_of(record(end="2002-03-31"), tmp_path)
    assert "covers the year unevenly" in said.warnings[0]


def test_only_whole_years_count(tmp_path):
    frame = record("2001-03-01", "2004-12-31")
    frame = frame[~frame["time"].between("2003-01-01", "2003-01-25")]
    with capturing() as said:
        assert list(climate_of(frame, tmp_path)["year"]) == [2002, 2004]
    assert "leaves out 2001, 2003" in said.notes[0]
    assert "year" not in climate_of(record(end="2002-06-01"), tmp_path).coords


def test_a_grid_is_pooled_alike_in_blocks_of_any_size(tmp_path):
    waves = open_grid(save(grid(), tmp_path / "a.nc"))
    by_height = climate_from_series(waves.blocks(values=1))["probability"][0].sum(["direction", "period"])
    counts, _ = np.histogram(grid()["swh"].round(4), 0.25 * np.arange(len(by_height) + 1))
    assert by_height.values == pytest.approx(counts / 54)
