from dataclasses import replace

import numpy as np
from pytest import approx  # noqa: PT013

from operability.core.units import KNOT
from operability.powering import wind
from tests.powering.ships import published

LADEN = wind.Fujiwara(274.19, 50, 802, 420.63 + 7.1 * 268, 420.63, -16.175, 6.57, 22)


def test_the_wind_resistance_of_raftiss_tanker():
    true, angle = wind.true_wind(12, 30, 12 * KNOT)
    assert (true, angle + 45) == approx((7.3348, 99.887), rel=1e-4)
    felt = wind.apparent_wind(wind.at_height(true, 50.5, 10), angle, 12 * KNOT)
    assert felt == approx((10.6449, 26.567), rel=1e-4)
    assert LADEN(np.array([26.567, 0])) == approx([0.85748, 0.90462], rel=1e-4)
    assert wind.wind_resistance(LADEN, 802, *felt, 12 * KNOT) == approx(30_795, rel=1e-3)


def test_still_air_adds_nothing_and_both_sides_are_alike():
    assert wind.wind_resistance(LADEN, 802, 6, 0, 6) == 0
    assert wind.wind_resistance(LADEN, 802, 15, 320, 6) == approx(wind.wind_resistance(LADEN, 802, 15, 40, 6))


def test_fujiwaras_coefficients_are_those_that_raftis_prints(shared):
    rows = published(shared, "in-service/tanker_wind_coefficients.csv")
    angle, printed, ballast, recomputed = (
        np.array([row[key] for row in rows])
        for key in ("angle_deg", "printed_fujiwara_laden", "printed_fujiwara_ballast", "recomputed_fujiwara_laden")
    )
    as_run = replace(LADEN, length=264, frontal_area=820, smoothing=0.1)
    light = wind.Fujiwara(264, 50, 1237, 420.63 + 15.8 * 268, 420.63, -8.205, 9.72, 30.7, 0.1)
    assert as_run(angle) == approx(printed, abs=5e-5)
    assert light(angle) == approx(ballast, abs=5e-6)
    assert LADEN(angle) == approx(recomputed, abs=1e-5)


def test_standard_air_and_the_sea_that_a_wind_raises():
    assert wind.air_density(101_325, 15) == approx(1.225, rel=1e-4)
    assert wind.developed_height(7.4784) == approx(0.90264, rel=1e-4)
    assert wind.developing_wind([0, 0.01614 * 25, 4 + 0.8134 * 8]) == approx([0, 5, 20], abs=1e-3)
