import numpy as np
import pytest

from operability.core.errors import InputError
from operability.core.water import density, kinematic_viscosity


@pytest.mark.parametrize(
    ("water", "temperature", "rho", "nu"),
    [
        ("fresh", 10, 999.7025, 1.3063e-6),
        ("fresh", 15, 999.1026, 1.1386e-6),
        ("fresh", 20, 998.2072, 1.0034e-6),
        ("sea", 2, 1028.0197, 1.7341e-6),
        ("sea", 28, 1022.4389, 0.87837e-6),
    ],
)
def test_properties_are_those_of_the_ittc(water, temperature, rho, nu):
    assert density(temperature, water) == pytest.approx(rho, abs=0.002)
    assert kinematic_viscosity(temperature, water) == pytest.approx(nu, rel=1e-3)


def test_sea_water_follows_the_whole_ittc_table(shared):
    t, rho, nu = np.loadtxt(shared / "published/in-service/seawater_properties.csv", delimiter=",", skiprows=1).T
    np.testing.assert_allclose(density(t, "sea"), rho, atol=0.001, rtol=0)
    np.testing.assert_allclose(kinematic_viscosity(t, "sea"), nu, rtol=1e-4)


def test_a_temperature_in_kelvin_is_refused():
    with pytest.raises(InputError, match="Celsius"):
        density([15, 288.15], "sea")
