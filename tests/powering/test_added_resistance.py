from dataclasses import replace

import numpy as np
import pytest
from pytest import approx  # noqa: PT013
from scipy.integrate import quad

from operability.core.errors import InputError
from operability.core.record import capturing
from operability.core.units import KNOT
from operability.powering import seaway, wave_formulas
from operability.powering.seaway import integrated, mean_added_resistance, snnm_method
from operability.powering.wave_formulas import liu_papanikolaou, snnm, snnm_motion, snnm_reflection
from operability.waves.sea import Sea
from tests.powering.ships import ADDED, BULKER, BULKER_TP, SNNM_SHIP, published

LONG = Sea(spreading="none")


def snnm_coefficients(heading, wavelength):
    case = SNNM_SHIP, 0.182 * np.sqrt(9.81 * 194), heading, np.sqrt(2 * np.pi * 9.81 / (wavelength * 194))
    return np.array([snnm_motion(*case), snnm_reflection(*case)]) / (1025 * 9.81 * 32.266**2 / 194)


def test_snnm_agrees_with_an_independent_implementation():
    motion, reflection = snnm_coefficients(np.array([0, 30, -60, 270]), 1.6)
    assert motion == approx([4.575251, 2.507841, 0.385745, 0.026239], abs=1e-6)
    assert reflection == approx([0.373270, 0.492348, 0.647731, 0.428645], abs=1e-6)


def test_snnm_at_every_heading_and_wavelength(shared):
    for row in published(shared, "powering/snnm_checks.csv"):
        found = snnm_coefficients(row["alpha_deg"], row["lambda_over_L"])
        assert found == approx([row["C_motion"], row["C_reflection"]], abs=1e-6)


def test_the_head_sea_formula_for_leontious_ship():
    assert liu_papanikolaou(BULKER, 12 * KNOT, 0.55) == approx((258_375, 91_925), rel=1e-3)


def test_leontious_added_resistance_is_reproduced_over_the_frequencies_of_the_thesis():
    def cut_off(speed, _, omega):
        return np.add(*liu_papanikolaou(BULKER, speed, omega)) * (omega > 0.345) * (omega < 2.755)

    knots = np.arange(3, 14.1, 0.5)
    mean = 16e-3 * mean_added_resistance(integrated(cut_off), knots * KNOT, 0, BULKER_TP, LONG).ravel()
    assert mean == approx(ADDED(knots), rel=0.022)
    assert mean[knots == 12] == approx(369.0, rel=1e-3)
    assert 16e-3 * mean_added_resistance(snnm_method(BULKER), 12 * KNOT, 0, BULKER_TP, LONG) == approx(281, rel=0.01)


@pytest.mark.parametrize("tp", [3, 9, 20])
def test_the_mean_counts_the_shortest_waves(tp):
    def integrand(omega):
        peak = 2 * np.pi / tp
        return 2 * 5 / 16 * peak**4 / omega**5 * np.exp(-1.25 * (peak / omega) ** 4) * snnm(BULKER, 7.0, 20, omega)

    expected = quad(integrand, 0.05, 3, limit=200, epsrel=1e-5)[0] + quad(integrand, 3, np.inf)[0]
    assert mean_added_resistance(snnm_method(BULKER), 7.0, 20, tp, LONG) == approx(expected, rel=1e-3)


@pytest.mark.parametrize("spectrum", ["bretschneider", "jonswap"])
def test_a_force_that_follows_the_cosine_of_the_heading_is_spread_in_closed_form(spectrum):
    method = integrated(lambda speed, heading, omega: np.cos(np.radians(heading)))
    mean = mean_added_resistance(method, 1, [0, 60, 203], 8, Sea(spectrum=spectrum)).ravel()
    assert mean == approx(2 / 16 * 8 / (3 * np.pi) * np.cos(np.radians([0, 60, 203])), rel=1e-3)


def test_the_head_sea_formula_takes_its_other_headings_from_snnm():
    own = integrated(lambda speed, _, omega: np.add(*liu_papanikolaou(BULKER, speed, omega)))
    whole, head, guide = (
        mean_added_resistance(method, [3, 7], [0, 50, 180], [7, 11], LONG)
        for method in (seaway.liu_papanikolaou_method(BULKER), own, snnm_method(BULKER))
    )
    assert whole == approx(head * guide / guide[:, :1])


def test_rows_of_a_log_get_the_means_of_their_own_conditions():
    speed, heading, tp = np.random.default_rng(1).uniform([4, -70, 4], [8, 70, 15], (6, 3)).T
    method = snnm_method(BULKER)
    expected = [mean_added_resistance(method, *row, Sea()).item() for row in zip(speed, heading, tp, strict=True)]
    assert seaway.mean_by_row(method, speed, heading, tp, Sea()) == approx(expected, rel=3e-3)


def test_a_form_that_breaks_the_formulas_is_refused_and_a_doubtful_one_named():
    with pytest.raises(InputError, match="trim"):
        replace(BULKER, draught_fore=4)
    with pytest.raises(InputError, match="beam"):
        replace(BULKER, beam=12)
    with capturing() as record:
        wave_formulas.warn_of_range(replace(BULKER, block=0.45), 7, "SNNM")
    assert [message.split(" is ")[0] for message in record.warnings] == ["the block coefficient"]


@pytest.mark.parametrize(
    ("length", "beam", "draught", "block", "speed", "hs", "tp", "kgf", "by_snnm", "by_head_sea_formula"),
    [
        (5.11, 0.677, 0.207, 0.82, 1.461, 0.1465, 2.0, 0.914, 1.20, 1.82),
        (5.237, 0.677, 0.29, 0.82, 1.289, 0.1411, 2.03, 0.809, 1.46, 1.71),
        (4.33, 0.646, 0.163, 0.591, 1.919, 0.1445, 2.0, 0.9753, 1.05, 1.85),
    ],
)
def test_the_formulas_exceed_tank_measurements_by_the_factors_in_the_manual(
    length, beam, draught, block, speed, hs, tp, kgf, by_snnm, by_head_sea_formula
):
    """The NTUA tank's bulk carrier in ballast and laden, and its RoPax, in irregular head seas and fresh water."""
    ends = wave_formulas.typical_entrance_and_run(length, block)
    hull = wave_formulas.Particulars(length, beam, draught, draught, block, length / 4, *ends)
    means = [
        mean_added_resistance(f(hull), speed, 0, tp, LONG).item() for f in (snnm_method, seaway.liu_papanikolaou_method)
    ]
    assert np.array(means) * hs**2 / 1.025 / (9.81 * kgf) == approx([by_snnm, by_head_sea_formula], abs=0.006)
