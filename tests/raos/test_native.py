import pytest
import xarray as xr

from operability import InputError, compute_raos
from operability.raos.formats.native_csv import read_native_csv, write_native_csv
from operability.raos.formats.native_netcdf import read_native_netcdf, write_native_netcdf
from tests import made_up


@pytest.fixture
def lines(tmp_path):
    write_native_csv(made_up.table(speeds=[0], headings=[0, 90], omega=[0.5, 1.0]), tmp_path / "raos.csv")
    return (tmp_path / "raos.csv").read_text().splitlines()


def refusal(folder, lines):
    (folder / "raos.csv").write_text("\n".join(lines))
    with pytest.raises(InputError) as caught:
        read_native_csv(folder / "raos.csv")
    return str(caught.value)


def test_csv_gives_rotations_in_degrees_and_phases_as_leads(tmp_path):
    (tmp_path / "raos.csv").write_text(
        "speed [kn],heading [deg],omega [rad/s],pitch [deg/m],pitch phase [deg]\n0,0,0.6,2,-90\n0,0,0.5,1,0\n"
    )
    assert read_native_csv(tmp_path / "raos.csv")["pitch"].values.ravel() == pytest.approx(
        [0.0174533, -0.0349066j], abs=1e-7
    )


def test_a_hole_and_a_repeat_are_named(tmp_path, lines):
    assert "no row for speed 0 kn, heading 90°, omega 0.5" in refusal(tmp_path, lines[:3] + lines[4:])
    assert "line 6: a second row" in refusal(tmp_path, [*lines, lines[1]])


@pytest.mark.parametrize("cell", ["nan", "inf", "", "n/a"])
def test_a_cell_that_is_no_number_is_named(tmp_path, lines, cell):
    cells = lines[2].split(",")
    lines[2] = ",".join([*cells[:7], cell, *cells[8:]])
    assert "raos.csv, line 3, column 'heave [m/m]'" in refusal(tmp_path, lines)


def test_netcdf_keeps_roll_amplitudes_loads_and_origin(tmp_path):
    table = compute_raos("meko", [0, 15], [0, 90], [0.5, 0.8], loads=True)
    write_native_netcdf(table, tmp_path / "raos.nc")
    xr.testing.assert_identical(read_native_netcdf(tmp_path / "raos.nc"), table)


def test_a_table_from_a_later_release_is_refused(tmp_path):
    write_native_netcdf(made_up.table().assign_attrs(format_version=99), tmp_path / "raos.nc")
    with pytest.raises(InputError, match="format version 99"):
        read_native_netcdf(tmp_path / "raos.nc")
