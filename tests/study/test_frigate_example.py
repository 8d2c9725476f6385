"""The command against a separate brute-force calculation on PDStrip's RAOs for the DTMB 5415."""

import pandas as pd
import pytest
import xarray as xr


@pytest.fixture(scope="module")
def folder(shared):
    return shared / "reference/frigate-example"


@pytest.fixture(scope="module")
def results(folder, cli, tmp_path_factory):
    output = tmp_path_factory.mktemp("example")
    assert cli("run", folder / "study.toml", "-o", output).exit_code == 0
    return xr.load_dataset(output / "results.nc").squeeze()


def at_rows(variable, rows, **columns):
    return variable.sel(
        {dim: xr.DataArray(rows[column].tolist(), dims="row") for dim, column in columns.items()}
    ).values


def test_limiting_heights_are_within_two_per_cent(folder, results):
    rows = pd.read_csv(folder / "expected-limiting-hs.csv")
    found = at_rows(
        results["criterion_hs"], rows, criterion="criterion", speed="speed_kn", heading="heading_deg", tp="tp_s"
    )
    assert found == pytest.approx(rows.limiting_hs_m.to_numpy(), rel=0.02)


@pytest.mark.parametrize(("by", "variable"), [("heading", "operability_by_heading"), ("course", "operability")])
def test_operability_is_within_three_thousandths(folder, results, by, variable):
    rows = pd.read_csv(folder / f"expected-by-{by}.csv")
    found = at_rows(results[variable], rows, area="area", speed="speed_kn", **{by: f"{by}_deg"})
    assert found == pytest.approx(rows.operability.to_numpy(), abs=0.003)
