import json
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
import xarray as xr

from operability import run_study
from operability.core import netcdf
from tests import made_up


def test_help_does_not_import_the_numerical_stack():
    code = "import sys, operability.cli; print({'numpy', 'xarray', 'pydantic', 'matplotlib'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_init_writes_a_study_that_runs_and_never_overwrites(tmp_path, cli):
    assert cli("init", tmp_path).exit_code == 0
    for name in ("study", "hull", "mission", "area"):
        assert f"is sound: {'a' if name == 'study' else 'the'} {name}" in cli("check", tmp_path / f"{name}.toml").stdout
    done = cli("run", tmp_path / "study.toml", "-o", tmp_path / "out", "--json")
    assert json.loads(done.stdout)["warnings"] == []
    assert [row["hull"] for row in json.loads(done.stdout)["ranking"][:2]] == ["meko", "my-hull"]
    (tmp_path / "hull.toml").write_text("mine")
    assert cli("init", tmp_path).exit_code == 2
    assert (tmp_path / "hull.toml").read_text() == "mine"


def test_run_writes_what_run_study_returns(tmp_path, cli):
    study = made_up.write_study(tmp_path)
    done = cli("run", study, "-o", tmp_path / "out")
    results = run_study(study)
    xr.testing.assert_identical(xr.load_dataset(tmp_path / "out/results.nc"), results)
    summary = pd.read_csv(tmp_path / "out/summary.csv")
    assert summary.operability.to_numpy() == pytest.approx(results["operability"].values.ravel(), abs=1e-6)
    assert "gun vertical velocity" in done.stdout


@pytest.mark.parametrize(
    ("failure", "status"), [(OSError(28, "No space left on device"), 2), (KeyboardInterrupt(), 130)]
)
def test_a_failed_or_interrupted_run_leaves_earlier_results_whole(tmp_path, cli, monkeypatch, failure, status):
    study, output = made_up.write_study(tmp_path), tmp_path / "out"
    cli("run", study, "-o", output)
    before = {path: path.read_bytes() for path in output.iterdir()}

    def fail(dataset, path):
        path.write_bytes(b"half")
        raise failure

    monkeypatch.setattr(netcdf, "write_netcdf", fail)
    assert cli("run", study, "-o", output).exit_code == status
    assert {path: path.read_bytes() for path in output.iterdir()} == before


def test_list_names_the_library(cli):
    listing = json.loads(cli("list", "--json").stdout)
    assert [entry["name"] for entry in listing["hulls"]] == ["dtmb5415", "meko", "onr-tumblehome"]
    assert "stanag-4154/tap" in cli("list", "missions").stdout


def test_respond_judges_a_sea_state_against_a_mission(cli):
    def verdict(hs):
        return cli(
            "respond", "meko", "--hs", hs, "--tp", 8, "--speed", 15, "--heading", 0, "--mission", "frigate-study/aaw"
        )

    assert "Workable: gun vertical velocity" in verdict(0.5).stdout
    assert "Not workable: gun vertical velocity" in verdict(3).stdout
    assert verdict("nan").exit_code == verdict(-1).exit_code == 2


def test_hull_prints_hydrostatics_and_draws_the_body_plan(tmp_path, cli):
    figures = json.loads(cli("hull", "meko", "-o", tmp_path, "--json").stdout)
    assert figures["gm_m"] == pytest.approx(1.41, abs=0.01)
    assert figures["roll_period_s"] == pytest.approx(9.23, rel=0.05)  # The thesis's estimate.
    assert (tmp_path / "body-plan_meko.png").read_bytes().startswith(b"\x89PNG")


def test_a_result_never_replaces_an_input(tmp_path, cli):
    cli("init", tmp_path)
    scatter = (tmp_path / "scatter.csv").rename(tmp_path / "summary.csv").read_text()
    (tmp_path / "area.toml").write_text('name = "a"\nscatter = "summary.csv"\n')
    done = cli("run", tmp_path / "study.toml", "-o", tmp_path)
    assert (done.exit_code, (tmp_path / "summary.csv").read_text()) == (2, scatter)
    assert "summary.csv: is an input" in done.stderr


@pytest.mark.parametrize(
    ("file", "kind"),
    [
        ("tank-campaign/campaign.toml", "a tank campaign"),
        ("bulk-carrier/ship.toml", "for monitoring"),
        ("holtrop-1984/hull.toml", "with propulsion"),
    ],
)
def test_check_knows_every_kind_of_file(cli, file, kind):
    assert kind in cli("check", Path(__file__).parents[2] / "examples" / file).stdout
