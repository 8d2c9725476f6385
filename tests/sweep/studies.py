"""Small studies of an invented patrol vessel and of the Wigley hull."""

import numpy as np

from tests.forms import wigley

PATROL = """
name = "patrol"
length_m = 80.0
draught_m = 4.0
[geometry]
beam_m = 12.0
block_coefficient = 0.51
midship_coefficient = 0.82
waterplane_coefficient = 0.78
lcb_m = 38.0
lcf_m = 35.0
transom_beam_m = 8.0
transom_draught_m = 0.4
[mass]
kg_m = 5.0
gyradii_m = [4.5, 20.0, 20.0]
[appendages]
bilge_keels = [{ from_m = 28.0, to_m = 52.0, breadth_m = 0.6 }]
rudders = [{ centre_m = [2.0, 2.0, 1.6], span_m = 2.4, chord_m = 1.8 }]
[points]
gun = [70.0, 0.0, 8.0]
deck_edge = [[72.0, 4.0, 8.0], [72.0, -4.0, 8.0]]
"""
WIGLEY = """
name = "wigley"
length_m = 100.0
draught_m = 6.25
[geometry]
offsets = "offsets.csv"
[mass]
kg_m = 4.0
gyradii_m = [3.6, 25, 25]
[roll_damping]
fraction_of_critical = 0.1
[points]
gun = [88.0, 0.0, 10.0]
"""
MISSION = """
name = "gunnery"
[[criteria]]
name = "roll"
response = "roll"
limit = "3 deg"
[[criteria]]
name = "gun"
response = "vertical_velocity"
point = "gun"
limit = "0.6 m/s"
"""


def write_study(folder, sweep, hull=PATROL, mission=MISSION, speeds="[12]", more="", name="study"):
    """With `sweep` as its [sweep], unless that is None. Returns its path."""
    folder.mkdir(exist_ok=True)
    (folder / "hull.toml").write_text(hull)
    (folder / "mission.toml").write_text(mission)
    if "offsets.csv" in hull:
        np.savetxt(folder / "offsets.csv", wigley(21, 13).reshape(-1, 3), delimiter=",", header="x,y,z", comments="")
    path = folder / f"{name}.toml"
    head = f'hulls = ["hull.toml"]\nmissions = ["mission.toml"]\nareas = ["west-crete"]\nspeeds_kn = {speeds}\n{more}\n'
    path.write_text(head + (f"[sweep]\n{sweep}\n" if sweep is not None else ""))
    return path


def retyped(text, *pairs):
    for old, new in pairs:
        assert old in text
        text = text.replace(old, new)
    return text
