import numpy as np
import pytest
from pytest import approx  # noqa: PT013

from operability.core.errors import InputError
from operability.core.record import capturing
from operability.core.units import KNOT
from operability.powering import curves
from operability.powering.seaway import mean_added_resistance, snnm_method
from operability.powering.wave_formulas import snnm
from operability.waves.sea import Sea
from tests.powering.ships import BULKER

LONG = Sea(spreading="none")
ADDED = "speed [kn],heading [deg],omega [rad/s],added resistance [N/m2]\n"


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (tmp_path / "table.csv").write_text(text, encoding="utf-8")
        return tmp_path / "table.csv"

    return save


@pytest.mark.parametrize(
    "text",
    [
        "speed [m/s],resistance [N]\n0,0\n2,2000\n4,8000\n6,18000\n",
        "speed [m/s],resistance [N]\n6,18000\n",
        "Model 7\nrun;Resistance (kN);Speed (km/h)\nc;18,0;21,6\na;2,0;7,2\n",
    ],
)
def test_a_resistance_curve_is_read_in_any_unit_and_order_and_keeps_a_square_law(saved, text):
    curve = curves.read_resistance_curve(saved(text))
    assert curve(np.array([0, 1, 3, 5.5])) == approx([0, 500, 4500, 15125])
    assert curve.highest == approx(6)


@pytest.mark.parametrize("text", ["J,KT,KQ\n0,0.4,0.05\n1,0.04,0.01\n", "J [-],K_T,10KQ\n0,0.4,0.5\n1,0.04,0.1\n"])
def test_open_water_curves_may_hold_ten_times_the_torque(saved, text):
    read = curves.read_open_water(saved(text))
    assert np.interp(0.5, read.advance, read.torque) == approx(0.03)


def test_wind_coefficients_may_have_the_sign_of_the_ittc(saved):
    assert curves.read_wind_coefficients(saved("angle [deg],CX\n0,-0.9\n180,0.7\n"))(np.array(45)) == approx(0.5)


def both_ends(ahead, astern):
    return "".join(f"0,0,{w},{ahead}\n0,180,{w},{astern}\n" for w in (0.4, 0.5, 0.6))


@pytest.mark.parametrize(
    ("reader", "text", "message"),
    [
        ("resistance_curve", "speed,resistance [N]\n1,2\n2,8\n", "line 1, column 'speed'.*no unit"),
        ("resistance_curve", "speed [kn],resistance [kW]\n1,2\n2,8\n", "'kw' is not known"),
        ("resistance_curve", "speed [kn],drag [N]\n1,2\n2,8\n", r"It needs: speed \[kn\], resistance \[N\]"),
        ("resistance_curve", "speed [kn],resistance [N]\n1,2\n2,-8\n", "line 3.*positive"),
        ("resistance_curve", "speed [kn],resistance [N]\n1,2\n2,8\n1,3\n", "line 4.*twice"),
        ("resistance_curve", "speed [kn],resistance [N]\n0,0\n", "no speed above zero"),
        ("open_water", "J,KT,KQ\n0,0.4,0.5\n1,0.04,0.1\n", "10KQ"),
        ("open_water", "J,KT,KQ\n0,0.4,0.05\n0.8,0.2,0.02\n", "line 3.*so little torque"),
        ("open_water", "J,KT,KQ\n0,0.2,0.05\n0.5,0.3,0.06\n", "fall as J rises"),
        ("wind_coefficients", "angle [deg],coefficient\n0,-0.9\n180,0.7\n", "head wind"),
        ("wind_coefficients", "angle [deg],coefficient\n0,0.9\n90,0\n", "to 180"),
        ("added_resistance", ADDED + "12,180,0.4,1\n12,180,0.5,2\n12,180,0.6,1\n", "Head seas are 0°"),
        ("added_resistance", ADDED + both_ends(1, 8), "greater in following seas.*Head seas are 0°"),
        ("added_resistance", ADDED + both_ends(-2, 8), "Head seas are 0°"),
        ("added_resistance", ADDED + both_ends(-8, 2), "sign"),
        ("added_resistance", ADDED + "12,0,0.4,-1\n12,0,0.5,-2\n12,0,0.6,-1\n", "sign"),
        ("added_resistance", ADDED + "12,0,0.4,1\n12,0,0.5,2\n12,0,0.6,1\n14,0,0.5,1\n", "14 kn at 0°"),
    ],
)
def test_a_bad_table_is_refused_with_its_cause(saved, reader, text, message):
    with pytest.raises(InputError, match=message):
        getattr(curves, f"read_{reader}")(saved(text))


def no_guide():
    raise AssertionError("a whole table needs no formula")


def test_a_whole_table_is_interpolated_in_speed_and_heading(saved):
    rows = [
        f"{v},{h},{w},{1000 * (1 + v / 10) * (2 - h / 180)}\n" for v in (0, 20) for h in (0, 180) for w in (0.1, 1, 9)
    ]
    method = curves.read_added_resistance(saved(ADDED + "".join(rows))).method(no_guide)
    assert mean_added_resistance(method, 5 * KNOT, [0, 270], 8, LONG).ravel() == approx([3000 / 8, 2250 / 8])


def test_a_head_sea_table_at_one_speed_scales_the_formula_elsewhere_and_says_so(saved):
    rows = [f"12,0,{w},{1.3 * snnm(BULKER, 12 * KNOT, 0, w)}\n" for w in np.geomspace(0.2, 12, 300)]
    table, case = curves.read_added_resistance(saved(ADDED + "".join(rows))), ([3, 12 * KNOT], [0, 70, 180], 9, Sea())
    with capturing() as record:
        found = mean_added_resistance(table.method(lambda: snnm_method(BULKER)), *case)
        table.warn_of_speeds(3, 6)
    assert found == approx(1.3 * mean_added_resistance(snnm_method(BULKER), *case), rel=2e-3)
    assert [message.split(";")[0] for message in record.warnings] == [
        "table.csv covers 0° from the bow",
        "table.csv covers 12 kn",
    ]


@pytest.mark.parametrize(
    ("frequency", "force", "doubts"),
    [
        pytest.param(1, 1, [], id="the ship"),
        pytest.param(1, 1 / 48_000, ["peaks at"], id="coefficients"),
        pytest.param(1, 1000, ["peaks at"], id="newtons headed kN"),
        pytest.param(35**0.5, 1 / 35, ["peaks at", "has only"], id="the model"),
        pytest.param(1 / (2 * np.pi), 1, ["has only"], id="hertz headed rad/s"),
    ],
)
def test_a_table_that_is_not_at_the_ships_scale_is_warned_of(saved, frequency, force, doubts):
    rows = [f"12,0,{frequency * w},{force * snnm(BULKER, 12 * KNOT, 0, w)}\n" for w in (0.3, 0.5, 0.7, 1.2)]
    with capturing() as record:
        curves.read_added_resistance(saved(ADDED + "".join(rows))).warn_of_scale(BULKER.length)
    assert [" ".join(message.split()[1:3]) for message in record.warnings] == doubts


def test_short_waves_beyond_a_table_count_with_its_last_value_and_are_warned_of(saved):
    table = curves.read_added_resistance(saved(ADDED + "12,0,0.2,0\n12,0,0.5,700\n12,0,0.5,900\n12,0,0.7,800\n"))
    with capturing() as record:
        assert mean_added_resistance(table.method(no_guide), 12 * KNOT, 0, 4, LONG) == approx(100)
    assert "frequencies that table.csv lacks" in record.warnings[0]
