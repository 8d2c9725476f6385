from dataclasses import replace

import numpy as np
import pytest
from pytest import approx  # noqa: PT013

from operability.core.errors import InputError
from operability.core.record import capturing
from operability.core.units import KNOT
from operability.powering import holtrop, wake
from tests.powering.ships import CALM, HOLTROP_1982, HOLTROP_1984, published


def test_the_1982_example_is_reproduced():
    form, speed = HOLTROP_1982, 25 * KNOT
    parts, factor = holtrop.components(form, speed, 1982), holtrop.form_factor(form, 1982)
    assert (form.prismatic, form.run_length, form.surface) == approx((0.5833, 81.385, 7381.45), rel=1e-4)
    assert (factor, form.entrance_angle, form.bulb_factor) == approx((1.156, 12.08, 0.7595), rel=1e-3)
    assert (parts.viscous / factor, parts.appendages) == approx((869.63e3, 8.83e3), rel=1e-3)
    assert (parts.waves, parts.correlation, parts.transom) == approx((557.11e3, 221.98e3, 0), rel=1e-3)
    assert parts.bulb == approx(49.1956, rel=1e-3)
    assert holtrop.resistance(form, speed, 1982) == approx(1793.26e3, rel=1e-3)
    assert holtrop.viscous_coefficient(form, speed, 1982) == approx(0.001963, rel=1e-3)
    assert wake.wake_fraction(form, speed, 8, "single", 1982) == approx(0.2584, rel=1e-3)
    assert wake.thrust_deduction(form, 8, "single", 1982) == approx(0.1747, rel=1e-3)
    assert wake.rotative_efficiency(form, 1.0, 0.7393, "single") == approx(0.9931, rel=1e-4)


def test_the_1984_formulas_on_the_1982_ship():
    assert holtrop.form_factor(HOLTROP_1982, 1984) == approx(1.1851, rel=1e-4)
    assert holtrop.components(HOLTROP_1982, 25 * KNOT).waves == approx(553.8e3, rel=1e-3)
    assert wake.wake_fraction(HOLTROP_1982, 25 * KNOT, 8, "single", 1984) == approx(0.2749, abs=5e-4)
    assert wake.thrust_deduction(HOLTROP_1982, 8, "single", 1984) == approx(0.1984, rel=1e-3)


def test_the_1984_example_is_reproduced():
    speeds = np.arange(25, 36, 2) * KNOT
    parts = holtrop.components(HOLTROP_1984, speeds)
    assert (HOLTROP_1984.surface, holtrop.form_factor(HOLTROP_1984, 1984)) == approx((584.9, 1.297), rel=5e-4)
    assert parts.waves / 1e3 == approx([475, 512, 539, 564, 590, 618], abs=0.6)
    assert parts.appendages / 1e3 == approx([21, 24, 28, 31, 35, 39], abs=0.6)
    assert parts.transom / 1e3 == approx([25, 16, 2, 0, 0, 0], abs=0.6)
    assert holtrop.resistance(HOLTROP_1984, speeds) / 1e3 == approx([662, 715, 756, 807, 864, 925], abs=0.6)
    assert holtrop.components(HOLTROP_1984, 20 * KNOT).waves == approx(261.73e3, rel=1e-3)


class StatedCoefficients(holtrop.Form):
    """Leontiou states these on the length between perpendiculars, and uses them with the waterline's."""

    block, prismatic = 0.8479, 0.8508


class AsListed(StatedCoefficients):
    """The thesis's program has 1.38 for 1.89 in c2."""

    @property
    def bulb_factor(self):
        return super().bulb_factor ** (1.38 / 1.89)


def thesis_resistance(kind, lcb, knots):
    form = kind(221.34, 32.26, 12.2, 12.2, 72514.1, 0.9966, 0.933, lcb, 20, 4, 16, 10, ((50, 1.5),))
    parts = holtrop.components(form, knots * KNOT)
    return (sum(parts) - parts.correlation * 50 / form.total_surface) / 1e3  # The thesis has S for S + S_APP.


def test_leontious_calm_curve_is_reproduced_with_the_slips_of_its_program():
    knots = np.arange(2, 15.1, 0.5)
    assert thesis_resistance(AsListed, -0.0284, knots) == approx(CALM(knots), abs=0.8)
    assert thesis_resistance(AsListed, -0.0284, 13) == approx(674.0, rel=1e-3)


def test_leontious_calm_curve_without_the_slips(shared):
    for row in published(shared, "powering/leontiou_resistance_curves.csv"):
        found = thesis_resistance(StatedCoefficients, -2.84, row["V_kn"])
        assert found == approx(row["calm_recomputed_corrected_kN"], rel=1e-3)


def test_the_mean_of_rules_for_leontious_ship():
    form = holtrop.Form(217, 32.26, 12.2, 12.2, 0.8479 * 217 * 32.26 * 12.2, 0.9966, 0.933, 0)
    assert wake.mean_of_rules(form, 7.2) == approx((0.40614, 0.27682), abs=2e-5)


def test_twin_screw_factors_are_those_of_the_1984_example():
    """The paper's figures are recalled, and were not checked against a copy of it."""
    assert wake.thrust_deduction(HOLTROP_1984, 3.231, "twin", 1984) == approx(0.054, abs=5e-4)
    assert wake.wake_fraction(HOLTROP_1984, 30 * KNOT, 3.231, "twin", 1984) == approx(0.039, abs=1e-3)
    assert wake.rotative_efficiency(HOLTROP_1984, 1.136, 0.763, "twin") == approx(0.980, abs=1e-3)


@pytest.mark.parametrize("edition", [1982, 1984])
def test_resistance_rises_from_zero_without_a_jump(edition):
    resistance = holtrop.resistance(HOLTROP_1984, np.linspace(0, 18, 3001), edition)
    assert resistance[0] == 0
    assert 0 <= np.diff(resistance).min() + 100 < np.diff(resistance).max() + 100 < 2500


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"volume": 70000}, "prismatic"),
        ({"waterplane": 1.0}, "waterplane"),
        ({"lcb": 20}, "centre of buoyancy"),
        ({"transom_area": 400}, "transom"),
        ({"bulb_height": 7}, "bulb"),
    ],
)
def test_an_impossible_form_is_refused(change, cause):
    with pytest.raises(InputError, match=cause):
        replace(HOLTROP_1982, **change)


def test_a_warning_names_each_parameter_out_of_range():
    with capturing() as inside:
        holtrop.warn_of_range(HOLTROP_1982, 25 * KNOT)
    with capturing() as outside:
        holtrop.warn_of_range(HOLTROP_1984, 30 * KNOT)
    assert not inside.warnings
    assert [message.split(" is ")[0] for message in outside.warnings] == ["the Froude number", "length/beam"]
