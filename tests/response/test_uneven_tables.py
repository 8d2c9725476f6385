import numpy as np
import pytest

from operability import Hull, compute_raos, respond
from operability.raos.files import write_raos
from operability.raos.table import at_roll_amplitude

EVEN = np.arange(0.2, 2.01, 0.05)
GRIDS = {
    "every second": (2 * np.pi / np.arange(2, 31), 0.06),
    "every two seconds": (2 * np.pi / np.arange(2, 31, 2), 0.25),
    "one far point": (np.append(EVEN, 3.0), 0.02),
    "one very far point": (np.append(EVEN, 10.0), 0.02),
    "two points almost the same": (np.append(EVEN, 0.8001), 0.02),
}


def bridge_acceleration(folder, omega):
    write_raos(at_roll_amplitude(compute_raos("dtmb5415", 15, [30], omega), 5), folder / "raos.nc")
    hull = Hull(name="h", length_m=109, draught_m=4.72, raos={"file": folder / "raos.nc"}, points={"b": [75, 0, 19]})
    answer = respond(hull, hs=3, tp=7, speed_kn=15, heading_deg=30, sea={"spreading": "none"})
    value = next(row["value"] for row in answer["responses"] if row["response"] == "vertical_acceleration")
    return value, any("has nothing between" in message for message in answer["warnings"])


@pytest.mark.parametrize("grid", GRIDS)
def test_a_wide_step_invents_no_motion_and_is_reported_where_it_matters(tmp_path, grid):
    (omega, tolerance), (fine, _) = GRIDS[grid], bridge_acceleration(tmp_path, np.arange(0.2, 3.0, 0.02))
    found, warned = bridge_acceleration(tmp_path, omega)
    assert found == pytest.approx(fine, rel=tolerance)
    assert warned == grid.startswith("every")
