"""Awkward tables, through `respond` and `run_study`, against direct integration of the generated ship."""

import numpy as np
import pytest

from operability import InputError, respond, run_study
from operability.raos.files import write_raos
from operability.raos.table import make_table
from operability.raos.transforms import move_origin
from tests import made_up
from tests.raos.helpers import hull_file
from tests.raos.programs import saved

HS, TP = 3.0, 9.5
LONG_CRESTED = {"spreading": "none"}
BRIDGE = np.subtract([70, 3, 15], made_up.ORIGIN)
OMEGA = np.linspace(0.2, 2.4, 45)


def exact(response, heading, spread=False, **options):
    """The RMS at rest in a Bretschneider sea, by the trapezium rule on a fine grid."""
    omega = np.linspace(0.2, 2.4, 2201)
    offsets = np.arange(-90.0, 91.0, 3.0)[:, None] if spread else np.zeros((1, 1))
    motions = made_up.motions(0, heading + offsets, omega, **options)
    motions["vertical_motion"] = motions["heave"] + BRIDGE[1] * motions["roll"] - BRIDGE[0] * motions["pitch"]
    peak = 2 * np.pi / TP
    spectrum = 5 / 16 * HS**2 * peak**4 / omega**5 * np.exp(-1.25 * (peak / omega) ** 4)
    variances = np.trapezoid(np.abs(motions[response]) ** 2 * spectrum, omega)
    rms = np.sqrt(np.average(variances, weights=np.cos(np.radians(offsets[:, 0])) ** 2))
    return np.degrees(rms) if response in ("roll", "pitch") else rms


def found(hull, response, heading, **sea):
    rows = respond(hull, hs=HS, tp=TP, speed_kn=0, heading_deg=heading, sea=sea)["responses"]
    return next(row["value"] for row in rows if row["response"] == response)


def typed_table(folder, headings, phases=True):
    """A native CSV with the headings just as given."""
    names = ("surge", "sway", "heave", "roll", "pitch", "yaw")
    header = ["speed [kn]", "heading [deg]", "omega [rad/s]"]
    heading, omega = (axis.ravel() for axis in np.meshgrid(headings, OMEGA))
    columns = [0 * omega, heading, omega]
    for name, values in made_up.motions(0, heading, omega).items():
        header += [f"{name} [{'rad/m' if name in names[3:] else 'm/m'}]", *[f"{name} phase [deg]"] * phases]
        columns += [abs(values), *[np.angle(values, deg=True)] * phases]
    return saved(folder / "raos.csv", [",".join(header), *(",".join(map(str, r)) for r in np.transpose(columns))]).name


@pytest.mark.parametrize("shift", [0.0, 0.01, 0.025, 0.04])
@pytest.mark.parametrize("damping", [0.01, 0.03])
def test_a_narrow_resonance_between_table_frequencies_keeps_its_energy(tmp_path, damping, shift):
    write_raos(made_up.table((0,), (0, 90, 180), OMEGA + shift, roll_damping=damping), tmp_path / "raos.csv")
    roll = found(hull_file(tmp_path, "raos.csv"), "roll", 90, **LONG_CRESTED)
    assert roll == pytest.approx(exact("roll", 90, roll_damping=damping), rel=0.01)


def test_phases_that_wrap_many_times_do_no_harm(tmp_path):
    table = move_origin(made_up.table((0,), (0, 30, 180), OMEGA), (0.0, 0.0, 0.0))  # To the stern.
    assert (np.abs(np.diff(np.angle(table["pitch"].values[0, 1]))) > np.pi).sum() >= 3
    write_raos(table, tmp_path / "raos.csv")
    value = found(hull_file(tmp_path, "raos.csv", origin=(0.0, 0.0, 0.0)), "vertical_motion", 30, **LONG_CRESTED)
    assert value == pytest.approx(exact("vertical_motion", 30), rel=0.002)


@pytest.mark.parametrize(
    ("headings", "keys"),
    [
        (range(-180, 181, 10), ""),
        (range(0, 361, 10), ""),
        ([0, 5, 15, 30, 40, 55, 60, 75, 80, 90, 105, 110, 125, 140, 150, 165, 170, 180], ""),
        (range(0, 181, 10), ""),
        (range(180, 361, 10), ""),
        (range(0, 91, 10), "symmetry_plane_x_m = 48"),
        (range(-180, -89, 10), "symmetry_plane_x_m = 48"),
    ],
    ids=["-180 to 180", "both ends", "uneven", "starboard half", "port half", "bow quarter", "stern quarter"],
)
def test_every_layout_of_headings_gives_the_same_ship(tmp_path, headings, keys):
    hull = hull_file(tmp_path, typed_table(tmp_path, headings), keys)
    for heading in (50, 235):
        expected = exact("vertical_motion", heading, spread=True)
        assert found(hull, "vertical_motion", heading) == pytest.approx(expected, rel=0.005)


def test_a_quarter_is_mirrored_in_its_plane_of_symmetry_and_not_at_its_origin(tmp_path):
    write_raos(move_origin(made_up.table((0,), range(0, 91, 30), OMEGA), (20.0, 0.0, 0.0)), tmp_path / "raos.nc")
    hull = hull_file(tmp_path, "raos.nc", "symmetry_plane_x_m = 48", origin=(20.0, 0.0, 0.0))
    assert found(hull, "vertical_motion", 150, **LONG_CRESTED) == pytest.approx(
        exact("vertical_motion", 150), rel=0.002
    )


def study_of(folder, hull, criterion):
    (folder / "mission.toml").write_text(f'name = "work"\n[[criteria]]\nname = "limit"\n{criterion}\n')
    path = folder / "study.toml"
    path.write_text(f'hulls = ["{hull.name}"]\nmissions = ["mission.toml"]\nareas = ["west-crete"]\nspeeds_kn = [0]\n')
    return path


ROLL = 'response = "roll"\nlimit = "3 deg"'


@pytest.mark.parametrize("headings", [range(0, 91, 10), [0, 90, 180], [0]])
def test_a_study_refuses_an_undeclared_quarter_and_too_few_headings(tmp_path, headings):
    with pytest.raises(InputError, match="too few headings"):
        run_study(study_of(tmp_path, hull_file(tmp_path, typed_table(tmp_path, headings)), ROLL), jobs=1)


def test_the_refusal_of_a_quarter_comes_with_the_key_that_completes_it(tmp_path, cli):
    result = cli("check", study_of(tmp_path, hull_file(tmp_path, typed_table(tmp_path, range(0, 91, 10))), ROLL))
    assert result.exit_code == 2
    assert "symmetry_plane_x_m" in result.stderr


def test_a_ship_under_way_is_not_mirrored_fore_and_aft(tmp_path):
    write_raos(made_up.table((0, 10), (0, 45, 90), OMEGA), tmp_path / "raos.nc")
    with pytest.raises(InputError, match="under way"):
        found(hull_file(tmp_path, "raos.nc", "symmetry_plane_x_m = 48"), "roll", 90)


def test_amplitudes_without_phases_serve_at_the_origin_but_not_at_points(tmp_path):
    overall = {}
    for phases in (True, False):
        hull = hull_file(tmp_path, typed_table(tmp_path, range(0, 181, 15), phases))
        overall[phases] = run_study(study_of(tmp_path, hull, ROLL), jobs=1)["overall"].item()
    assert 0.2 < overall[True] < 0.99
    assert overall[False] == pytest.approx(overall[True], abs=0.003)
    assert found(hull, "heave", 45, **LONG_CRESTED) == pytest.approx(exact("heave", 45), rel=0.005)
    at_point = 'response = "vertical_acceleration"\npoint = "bridge"\nlimit = "0.2 g"'
    with pytest.raises(InputError, match="no phases"):
        run_study(study_of(tmp_path, hull, at_point), jobs=1)


def test_a_warning_of_the_checks_reaches_the_results(tmp_path):
    motions = {name: values.values.conj() for name, values in made_up.table((0,)).items()}
    table = make_table(motions, speeds_kn=[0], headings_deg=range(0, 181, 5), omega=made_up.OMEGA)
    write_raos(table, tmp_path / "raos.nc")
    results = run_study(study_of(tmp_path, hull_file(tmp_path, "raos.nc"), ROLL), jobs=1)
    assert "lags were probably read as leads" in str(results.attrs["warnings"])
