"""What was stored with a release, or written against it, still works. The files of a version are never edited."""

from pathlib import Path

import netCDF4
import numpy as np
import pytest
from matplotlib.figure import Figure

import operability as op
from tests.released import interface

V1 = Path(__file__).with_name("v1")
# A corrected method may move a result a little. An input that is understood otherwise moves it by more.
DRIFT = 0.01


def test_every_name_that_was_offered_still_is():
    assert sorted(interface.recorded() - interface.offered()) == []


def test_every_name_that_is_offered_is_on_record():
    assert sorted(interface.offered() - interface.recorded()) == [], "If it is to stay for good, record it."


@pytest.mark.parametrize("path", sorted(V1.glob("*.toml")), ids=lambda path: path.name)
def test_an_input_file_is_sound(cli, path):
    assert " is sound: " in cli("check", path).stdout


def test_results_open_whole():
    results = op.read_results(V1 / "results.nc")
    with netCDF4.Dataset(V1 / "results.nc") as stored:
        stored.set_auto_mask(False)
        assert set(stored.ncattrs()) <= set(results.attrs)
        for name, variable in stored.variables.items():
            assert results[name].shape == variable[...].shape
            assert np.array_equal(results[name].values, variable[...]), name


def test_results_can_be_drawn_and_reported(tmp_path):
    results = op.read_results(V1 / "results.nc")
    for figure in (op.plot_comparison(results), op.plot_polar(results, area="record")):
        assert isinstance(figure, Figure)
    assert op.plot_limits(results, area="scatter").axes
    op.write_report(results, tmp_path / "report.html")
    assert "89.5" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_the_study_gives_what_it_gave():
    stored, results = op.read_results(V1 / "results.nc"), op.run_study(V1 / "study.toml")
    assert set(stored.attrs) <= set(results.attrs)
    for name, variable in stored.variables.items():
        assert (results[name].dims, results[name].attrs.get("units")) == (variable.dims, variable.attrs.get("units"))
    for name in ("operability", "criterion_operability", "overall_by_year"):
        assert results[name].values == pytest.approx(stored[name].values, abs=DRIFT)


def test_each_kind_of_hull_and_a_sweep_give_what_they_gave():
    overall = op.run_study(V1 / "hulls.toml")["overall"].squeeze().to_pandas().to_dict()
    assert overall == pytest.approx({"table": 0.857, "stored": 0.818, "generated": 0.825, "lines": 0.574}, abs=DRIFT)
    swept = op.run_sweep(V1 / "sweep.toml", jobs=1)
    assert swept["parameter_value"].values.tolist() == [[1.469, -9.2], [1.093, -0.8]]
    assert swept["overall"].values[:, 0] == pytest.approx([0.822, 0.829], abs=DRIFT)
