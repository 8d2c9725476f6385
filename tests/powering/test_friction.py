import pytest

from operability.powering.friction import friction_coefficient


def test_the_line_has_its_closed_form_values():
    assert friction_coefficient([1e7, 1e9]) == pytest.approx([0.003, 0.075 / 49])


def test_the_pole_of_the_line_is_never_met():
    assert friction_coefficient([0, 100]) == pytest.approx(0.075 / 4)
