import numpy as np
import pytest

from operability.raos.table import MOTIONS
from operability.raos.transforms import mirror, move_origin
from tests import made_up


def test_a_mirrored_table_is_the_one_computed_all_round():
    whole, mirrored = made_up.table(headings=range(0, 360, 5)), mirror(made_up.table())
    for name in MOTIONS:
        assert mirrored[name].values == pytest.approx(whole[name].values, abs=1e-12)


def test_in_long_waves_any_origin_follows_the_surface():
    table = made_up.table(speeds=[0], headings=[0, 60, 90], omega=[0.02, 0.03])
    assert move_origin(table, (90.0, 6.0, 5.0))["heave"].values == pytest.approx(1, abs=0.015)


def test_a_point_to_port_rises_when_the_ship_rolls_starboard_down():
    table = made_up.table(speeds=[0], headings=[90], omega=[0.65])
    moved = move_origin(table, (48.0, 5.0, 5.0))
    assert abs(moved["heave"].item()) == pytest.approx(abs(table["heave"].item() + 5 * table["roll"].item()))
    # Waves from starboard reach that point later, so relative to them every motion leads.
    assert np.angle(moved["roll"].item() / table["roll"].item()) == pytest.approx(5 * 0.65**2 / 9.81)
