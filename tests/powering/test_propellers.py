import numpy as np
import pytest
from pytest import approx  # noqa: PT013
from scipy.optimize import brentq

from operability.core.errors import InputError
from operability.core.record import capturing
from operability.core.units import KNOT
from operability.powering import b_series, shaft
from operability.powering.b_series import Screw
from operability.powering.propeller import Propeller, advance_ratio_at
from tests.powering.ships import published

B4_55 = Screw(4, 1.0, 0.55)


def test_the_polynomials_of_the_b4_55():
    thrust, torque = b_series.polynomials(B4_55)
    advance = np.array([0, 0.4, 0.8])
    assert thrust(advance) == approx([0.42425, 0.30380, 0.13555], abs=1e-5)
    assert torque(advance) == approx([0.061290, 0.046552, 0.024773], abs=1e-6)


def test_the_reynolds_correction_vanishes_at_the_reynolds_number_of_the_tests():
    assert [c(0.6) for c in b_series.reynolds_correction(B4_55, 2e6)] == approx([0, 0], abs=2e-5)
    assert [c(0.6) for c in b_series.reynolds_correction(B4_55, 2e7)] == approx([0.000511, -0.000876], abs=1e-6)


def test_the_propeller_of_holtrops_1982_example():
    thrust, inflow, revolutions = 1793.26e3 / (1 - 0.1747), 25 * KNOT * (1 - 0.2584), 1.6594
    assert b_series.least_area_ratio(thrust, 4, 8, 5.8, 1) == approx(0.7393, rel=1e-3)
    assert b_series.chord(Screw(4, 1, 0.7393), 8) == approx(3.065, rel=1e-3)
    assert b_series.holtrop_correction(Screw(4, 1, 0.7393), 8)[1] == approx(-0.25 * 0.000956 * 3.065 / 2, rel=1e-3)

    def forces(pitch):
        screw = Screw(4, pitch, 0.7393)
        curves = b_series.open_water(screw, b_series.holtrop_correction(screw, 8))
        return Propeller.from_open_water(curves, screw, 8).forces(inflow, revolutions)

    pitch = brentq(lambda pitch: forces(pitch)[0] - thrust, 0.9, 1.2, xtol=1e-4)
    assert pitch == approx(1.037, abs=1e-3)
    assert thrust * inflow / (2 * np.pi * revolutions * forces(pitch)[1]) == approx(0.6523, abs=5e-4)


def test_the_four_quadrants_of_the_b4_55():
    thrust, torque = b_series.four_quadrant(B4_55, np.radians([0, 90, 180]))
    assert thrust == approx([0.22003, -0.57949, -0.15474], abs=1e-5)
    assert torque == approx([0.03117, -0.07326, -0.02943], abs=1e-5)


def test_the_four_quadrants_of_all_tested_screws(shared):
    for row in published(shared, "powering/four_quadrant_checks.csv"):
        blades, area = row["series"][1:].split("-")
        screw, angle = Screw(int(blades), row["PD"], int(area) / 100), np.radians(row["beta_deg"])
        assert b_series.four_quadrant(screw, angle) == approx((row["CT"], row["CQ"]), abs=1e-5)
        assert b_series.estimated_four_quadrant(screw, angle) == approx((row["CT"], row["CQ"]), abs=1e-5)


def test_continued_curves_keep_their_own_part_and_have_no_jump():
    propeller = Propeller.from_open_water(b_series.open_water(B4_55), B4_55, 2.0)
    thrust, torque = propeller.forces(0.4 * 3 * 2, 3)
    assert (thrust / (1025 * 9 * 16), torque / (1025 * 9 * 32)) == approx((0.30380, 0.046552), rel=5e-5)
    assert propeller.forces(1, 0)[0] / (1025 * np.pi / 2) == approx(-0.57949, abs=1e-5)
    assert np.abs(np.diff(propeller.thrust)).max() < 0.005


def test_the_advance_ratio_is_found_from_either_coefficient():
    curves = b_series.open_water(B4_55)
    assert advance_ratio_at(curves, "thrust", 0.30380) == approx(0.4, abs=1e-4)
    assert advance_ratio_at(curves, "torque", [0.024773, 0.1]) == approx([0.8, np.nan], abs=1e-4, nan_ok=True)


def test_a_screw_outside_the_series_is_named_and_one_far_outside_refused():
    with capturing() as record:
        b_series.open_water(Screw(4, 1.5, 0.7))
        with pytest.raises(InputError, match="no possible propeller"):
            b_series.open_water(Screw(4, 2.5, 0.7))
    assert record.warnings[0].startswith("pitch_ratio is 1.5")


@pytest.mark.parametrize(
    ("diameter", "length", "load", "variable", "torque"),
    [
        (0.45, 0.45, 84242.35, 2.7784, 52.663),
        (0.55, 1.1, 251687.02, 2.71027, 187.588),
        (0.55, 0.4125, 94382.63, 3.4599, 89.803),
    ],
)
def test_leontious_bearings_at_ten_rpm(diameter, length, load, variable, torque):
    assert shaft.sommerfeld_number(10 / 60, diameter, length, load) == approx(0.120189, rel=1e-5)
    assert shaft.journal_torque(variable, diameter, load) == approx(torque, rel=1e-4)


def test_petroffs_law_and_the_thrust_bearing_for_leontious_shaft():
    friction = shaft.petroff_friction([(0.45, 0.45), (0.55, 1.1), (0.55, 0.4125)])
    assert friction(np.array([10, 40, 60]) / 60) == approx([271, 1083, 1625], abs=0.6)
    assert shaft.thrust_bearing_arm(0.7, 1.0) == approx(0.0128824, rel=1e-5)
